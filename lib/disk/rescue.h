/*
 * Getting all that can be got from a failing disk, in ddrescue's order: the easy areas first, in
 * case this is the drive's last hour; then the edges of the damage; then its inside; then retries.
 * The map is the only state, so the work can stop anywhere and go on from any map.
 */
#ifndef DISK_RESCUE_H
#define DISK_RESCUE_H

#include "disk/journal.h"

struct rescue {
	struct disk *disk;
	struct surface *surface;
	struct journal *journal;
	unsigned retries; /* of each bad block */

	/* Takes blocks that were read, before the map calls them good. */
	bool (*store)(void *context, uint64_t first, uint32_t count, const uint8_t *data,
		      struct error *err);
	void *context;

	bool reallocates; /* a result: the drive would not switch that off */
};

/* Bad blocks are no failure. Call disk_require_medium first. */
bool rescue_run(struct rescue *rescue, struct error *err);

#endif
