/*
 * The size of a drive that cannot tell it, found by reading single blocks. A size that the user
 * gave for such a drive is only a hint.
 */
#ifndef DISK_CAPACITY_H
#define DISK_CAPACITY_H

#include "disk/disk.h"

enum capacity_source {
	CAPACITY_GIVEN,	   /* by the drive or the user: nothing was probed */
	CAPACITY_REFUSAL,  /* the drive refuses the next block's address */
	CAPACITY_WRAP,	   /* from there on, it gives its first blocks again */
	CAPACITY_READABLE, /* every later block fails alike, but some may be bad ones */
	CAPACITY_NO_END, /* it takes every address: this is the guess, or all that can be reached */
};

/* "given", "refusal", "wrap", "last-readable" or "no-end". */
const char *capacity_source_name(enum capacity_source source);

/*
 * Does what disk_require_medium does; but if the drive gives no size, or a smaller one than the
 * user did, it first finds the size and puts that in disk->id.
 */
bool capacity_require(struct disk *disk, enum capacity_source *source, struct error *err);

#endif
