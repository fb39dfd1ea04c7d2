/*
 * Telling a drive the size and number of blocks for its next format, and taking that back. A drive
 * keeps a count that is too small for good, so none is sent but the user's or the one it had.
 */
#ifndef DISK_RESIZE_H
#define DISK_RESIZE_H

#include "disk/mode.h"

#define RESIZE_MAX UINT32_MAX /* as many blocks as fit */

struct resize {
	struct disk *disk;
	struct mode_descriptor old;	/* by the drive's own word; zeros where it gave none */
	struct mode_descriptor pending; /* what its next format would have made */
	bool sent;
};

/* Notes the size that the drive has. It changes nothing. */
void resize_open(struct resize *resize, struct disk *disk);

/*
 * Either number is 0 to keep it; a new block size then gets as many blocks as fit. After a failure,
 * call resize_withdraw.
 */
bool resize_request(struct resize *resize, uint32_t block_size, uint32_t blocks, struct error *err);

/* For a format that did not happen: a drive that waits for one may refuse to be read. */
void resize_withdraw(struct resize *resize);

#endif
