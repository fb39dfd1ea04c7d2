/*
 * One pass over a surface's untried blocks, which leaves each of them good or bad. Large commands
 * are queued; one that fails is narrowed down to single blocks. Scans, pattern tests, restores and
 * wipes are all made of these.
 */
#ifndef DISK_SWEEP_H
#define DISK_SWEEP_H

#include "disk/io.h"
#include "disk/journal.h"
#include "disk/recovery.h"

/* What the disk is to hold. */
struct sweep_source {
	bool (*fetch)(void *context, uint64_t first, uint32_t count, uint8_t *data,
		      struct error *err);
	void *context;
};

struct sweep {
	struct disk *disk;
	struct surface *surface; /* it may be of the disk's first blocks only */
	uint32_t chunk;		 /* blocks in a command; 0 to leave it to us */
	/* Each of these may be NULL. */
	const struct sweep_source *source; /* written by IO_WRITE; IO_READ compares with it */
	struct journal *journal;
	struct recovery *recovery;

	bool skips_failures; /* a failed command's blocks stay untried, and are not narrowed down */
	bool until_difference; /* it ends at the first block that is not the source's */
	bool unseen;	       /* the surface is not for the user's eyes */
};

/* Bad blocks are no failure. A fault of the drive or the bus is, and leaves the rest untried. */
bool sweep_run(const struct sweep *sweep, enum io_op op, const char *verb, struct error *err);

/* Makes the good blocks untried again, for another pass. */
void sweep_rewind(struct surface *surface);

/* Writes the source, empties the drive's cache, and reads it all back. */
bool sweep_write(const struct sweep *sweep, const char *verb, struct error *err);

#endif
