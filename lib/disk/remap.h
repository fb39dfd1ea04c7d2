/*
 * Mending bad and weak blocks, one at a time. A block is first written again, since a torn write
 * is no defect, and is given a spare only if that does not help.
 */
#ifndef DISK_REMAP_H
#define DISK_REMAP_H

#include "disk/map.h"
#include "disk/recovery.h"

enum remap_action {
	REMAP_UNTOUCHED, /* it reads well after all */
	REMAP_REWRITTEN,
	REMAP_REASSIGNED,
	REMAP_FAILED,
};

struct remap_result {
	uint64_t block;
	enum remap_action action;
	bool data_lost;		/* it could not be read, and now holds zeros if anything */
	struct verdict verdict; /* why it failed */
};

struct remap {
	struct disk *disk;
	bool force; /* reassign even a block that reads well */

	/*
	 * Puts a block's data where a crash cannot reach it, before the block is touched; and, with
	 * NULL, says that the data is back on the disk.
	 */
	bool (*keep)(void *context, uint64_t block, const uint8_t *data, struct error *err);
	void *context;

	struct remap_result *results; /* the caller frees them */
	size_t count;
};

/* "rewritten" */
const char *remap_action_name(enum remap_action action);

/* Mends the blocks that are MAP_BAD in `blocks`. One that stays bad is no failure. */
bool remap_run(struct remap *remap, const struct map *blocks, struct error *err);

#endif
