/*
 * Finding out whether a format erased a disk, since some drives only say so. Blocks across the disk
 * are read before and after. One that holds nothing to know it by is first given a mark.
 */
#ifndef DISK_ERASURE_H
#define DISK_ERASURE_H

#include "disk/disk.h"

#define ERASURE_PLACES 8

struct erasure_sample {
	uint64_t block;
	struct buffer data;	/* what the format must remove; empty if there is nothing */
	struct buffer unmarked; /* what the block held, if a mark was written over it */
};

/* Start with a zeroed one, for a disk that cannot be read. */
struct erasure {
	uint32_t block_size;
	struct erasure_sample samples[ERASURE_PLACES];
	size_t count;
	bool flushed; /* the marks are on the medium, and not only in a cache */
};

/* What the blocks hold afterwards. */
struct erasure_finding {
	unsigned erased;   /* samples that are gone */
	unsigned survived; /* and those that are not */
	unsigned blank;	   /* these three are counted only if there were no samples */
	unsigned with_data;
	unsigned unreadable;
};

/* Samples the first `blocks` of a disk that is ready for transfers. It passes over what fails. */
void erasure_prepare(struct erasure *erasure, struct disk *disk, uint64_t blocks);

/* The disk must be ready for transfers again. Its block size may have changed. */
struct erasure_finding erasure_check(const struct erasure *erasure, struct disk *disk);

/* For a format that did not happen: gives each block that still has its mark its old content. */
void erasure_unmark(const struct erasure *erasure, struct disk *disk);

void erasure_free(struct erasure *erasure);

#endif
