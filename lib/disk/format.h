/* Low-level formatting. What the drive says that it did is checked against what it then does. */
#ifndef DISK_FORMAT_H
#define DISK_FORMAT_H

#include "disk/resize.h"

#define FORMAT_LONGEST_HOURS 24

struct format_options {
	uint32_t block_size; /* 0 to keep it */
	uint32_t blocks;     /* RESIZE_MAX for all that fit; 0 is that too, with a new block size */
	uint16_t interleave; /* 0 for the drive's own choice */
	bool drop_grown;     /* forget the defects found since the factory */
	bool no_primary;     /* for a drive that cannot read its factory list */
	bool blocking;	     /* one long command, for a drive that dislikes being polled */
};

enum format_manner {
	FORMAT_IMMEDIATE,
	FORMAT_BLOCKING,
	FORMAT_FOLLOWED, /* it was running already */
};

/* It is filled in as far as the format came, after a failure too. */
struct format_result {
	enum format_manner manner;
	unsigned erased_blocks; /* those that show that it took place; 0 if none could */
	uint64_t old_blocks;	/* 0 if unknown */
	uint32_t old_block_size;
	uint64_t lost_bytes; /* of capacity; the part of a block that no longer fits is not counted
			      */
};

const char *format_manner_name(enum format_manner manner);

/* Is the drive at work on a format that an earlier run started? */
bool format_is_running(const struct disk_identity *id);

/* Fails for a device that cannot be formatted now. It needs no capacity. */
bool format_check(struct disk *disk, const struct format_options *options, struct error *err);

/* Formats, or follows the running format. After success the disk is ready for transfers. */
bool format_run(struct disk *disk, const struct format_options *options,
		struct format_result *result, struct error *err);

#endif
