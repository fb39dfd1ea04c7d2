/*
 * After a transfer has failed: is it that block, or the drive or its bus? Sense data cannot tell,
 * since drives and bridges report a bad block in every way there is. So the drive is asked for
 * another block: while it can give one, the work goes on (safety rule 11).
 */
#ifndef DISK_BLAME_H
#define DISK_BLAME_H

#include "disk/io.h"

/*
 * True if the work can go on elsewhere, with disk->verdict as it was. If the drive or the bus has
 * failed, or the user asked for a stop meanwhile, false, with the error.
 */
bool disk_blames_medium(struct disk *disk, struct error *err);

/* Was the last transfer, of `count` blocks, perhaps refused only for being too long? */
bool disk_refused_length(const struct disk *disk, enum io_op op, uint32_t count);

/* Did the last command fail only because a trace, from another version, holds no reply to it? */
bool disk_is_unrecorded(const struct disk *disk);

#endif
