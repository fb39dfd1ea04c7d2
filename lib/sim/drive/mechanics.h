/*
 * How long a drive takes: seeking, waiting for the sector to come round, and passing over it. The
 * angle of the platter is a function of the time alone. All tracks are alike, and going on to the
 * next one costs nothing, as if their skew were perfect.
 */
#ifndef SIM_DRIVE_MECHANICS_H
#define SIM_DRIVE_MECHANICS_H

#include <stdbool.h>
#include <stdint.h>

#define DRIVE_COMMAND_US 500 /* the firmware's time for any command */

struct drive_mechanics {
	uint32_t rpm;
	uint32_t heads;
	uint32_t track_bytes;
	uint32_t seek_us; /* over a third of the cylinders, which is the average seek */
	uint32_t cache_bytes;

	/* Set by drive_mechanics_lay_out. */
	uint32_t track_blocks;
	uint32_t cylinders;
	uint32_t cache_blocks;
	uint64_t turn_ns;
	uint64_t block_ns;

	/* The head reaches `next_block` at `next_ns`, and reads on until `ahead_end`. */
	uint64_t next_block;
	uint64_t next_ns;
	uint64_t ahead_end;
	uint64_t cache_start; /* the blocks from here to `next_block` are in the cache */
};

enum drive_caching {
	DRIVE_UNCACHED,
	DRIVE_READ_AHEAD,
	DRIVE_WRITE_BEHIND,
};

void drive_mechanics_lay_out(struct drive_mechanics *mechanics, uint64_t blocks,
			     uint32_t block_size, unsigned interleave);

/* Microseconds until a command that arrives at `now_us` is done with `count` blocks. */
uint64_t drive_mechanics_pass(struct drive_mechanics *mechanics, uint64_t now_us, uint64_t first,
			      uint64_t count, enum drive_caching caching);

/* The last pass spent this much longer on retries, and its reading ahead is lost. */
void drive_mechanics_stall(struct drive_mechanics *mechanics, uint64_t microseconds);

#endif
