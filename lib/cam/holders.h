/* Who else is using a disk or an image file (safety rule 2). */
#ifndef CAM_HOLDERS_H
#define CAM_HOLDERS_H

#include "base/mem.h"

/* Where the block device `name` ("sda"), or one of its partitions, is mounted; or NULL. */
const char *holders_mount_point(struct arena *arena, const char *name);

/*
 * Locks an open image file until it is closed: against all others to write it, and against writers
 * to read it. If it is held already, an ERROR_REFUSED that says by whom.
 */
bool holders_lock_image(int fd, const char *path, bool writing, struct error *err);

#endif
