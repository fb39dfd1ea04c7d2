/*
 * What a scan or a rescue has learned of a disk's surface: each block's state, why the bad ones
 * failed, the blocks that the drive read with difficulty, and the time spent in each region.
 */
#ifndef DISK_SURFACE_H
#define DISK_SURFACE_H

#include "base/progress.h"
#include "disk/failure.h"

#define SURFACE_REGIONS 256
/* The most that a region may be told of from outside, so that no sum overflows. */
#define SURFACE_MAX_TALLY (UINT64_C(1) << 48)

struct surface_region {
	uint64_t blocks; /* that were timed */
	uint64_t time_us;
};

struct surface {
	uint32_t block_size;
	struct map map;
	struct map recovered; /* MAP_GOOD where the drive reported a recovered error */
	struct failures failures;
	struct surface_region regions[SURFACE_REGIONS];
};

void surface_init(struct surface *surface, uint64_t blocks, uint32_t block_size);
void surface_free(struct surface *surface);

/* Marks a block bad, after a command for it alone had that verdict. */
void surface_fail(struct surface *surface, uint64_t block, const struct verdict *verdict);

/* The bad blocks that failed in that way. */
uint64_t surface_count_failed(const struct surface *surface, enum failure_kind kind);

/*
 * Where a region starts; number SURFACE_REGIONS starts at the end. On a tiny disk some are empty.
 */
uint64_t surface_region_start(const struct surface *surface, size_t region);

void surface_add_time(struct surface *surface, uint64_t first, uint64_t count, uint64_t time_us);

/* Bytes a second; 0 if nothing was timed. */
uint64_t surface_rate(const struct surface *surface, const struct surface_region *region);
struct surface_region surface_total(const struct surface *surface);

/* Marks the regions that took far longer than most. */
void surface_find_slow(const struct surface *surface, bool slow[SURFACE_REGIONS]);

/* Fills in all of the picture but its address. */
void surface_draw(const struct surface *surface, struct progress_picture *picture);

/* The first block of one of `count` equal parts. */
uint64_t surface_cell_start(const struct surface *surface, size_t cell, size_t count);

#endif
