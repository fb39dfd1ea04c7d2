/*
 * Does a drive still hold what its image does? Two cartridges, two drives with no serial number,
 * or one drive before and after use differ in nothing but their data.
 */
#ifndef DISK_COMPARE_H
#define DISK_COMPARE_H

#include "disk/disk.h"

struct comparison {
	bool whole;	       /* every copied block, and not samples */
	bool until_difference; /* the first one ends it */

	/* Results */
	uint64_t compared;
	uint64_t unread;      /* blocks that the drive could not give now */
	struct map different; /* MAP_BAD there; each run replaces it, and the caller frees it */
};

/* Compares the blocks that are MAP_GOOD in `copied` with those of the open file. */
bool compare_run(struct comparison *comparison, struct disk *disk, int fd, const struct map *copied,
		 struct error *err);

#endif
