#include "sim/drive/mechanics.h"

#include <math.h>

#include "base/mem.h"

#define NS_PER_US 1000U
#define NS_PER_MINUTE 60000000000U
#define SETTLING_SHARE 6 /* a seek to the next cylinder takes a sixth of the average */

void drive_mechanics_lay_out(struct drive_mechanics *mechanics, uint64_t blocks,
			     uint32_t block_size, unsigned interleave)
{
	const uint32_t track_blocks = MAX(mechanics->track_bytes / block_size, 1);
	const uint64_t sector_ns = NS_PER_MINUTE / mechanics->rpm / track_blocks;
	const uint32_t cylinder_blocks = track_blocks * mechanics->heads;

	mechanics->track_blocks = track_blocks;
	mechanics->cylinders = (uint32_t)MAX((blocks + cylinder_blocks - 1) / cylinder_blocks, 1);
	mechanics->cache_blocks = mechanics->cache_bytes / block_size;
	mechanics->turn_ns = sector_ns * track_blocks;
	mechanics->block_ns = sector_ns * interleave;
	mechanics->next_block = mechanics->ahead_end = mechanics->cache_start = 0;
}

/* The arm accelerates evenly, so the time grows with the root of the distance. */
static uint64_t seek_ns(const struct drive_mechanics *mechanics, uint64_t block)
{
	const uint32_t cylinder_blocks = mechanics->track_blocks * mechanics->heads;
	const uint64_t from = mechanics->next_block / cylinder_blocks;
	const uint64_t to = block / cylinder_blocks;
	const double thirds = 3.0 * (double)(MAX(from, to) - MIN(from, to)) / mechanics->cylinders;
	const double average = (double)mechanics->seek_us * NS_PER_US;
	const double settling = average / SETTLING_SHARE;

	return from == to ? 0 : (uint64_t)(settling + (average - settling) * sqrt(thirds));
}

/* Takes the head to the start of a block, setting out no sooner than `time_ns`. */
static void go_to(struct drive_mechanics *mechanics, uint64_t block, uint64_t time_ns)
{
	const uint64_t turn = mechanics->turn_ns;
	const uint64_t angle = block % mechanics->track_blocks * mechanics->block_ns % turn;
	const uint64_t arrival = MAX(time_ns, mechanics->next_ns) + seek_ns(mechanics, block);

	mechanics->next_ns = arrival + (angle + turn - arrival % turn) % turn;
	mechanics->next_block = block;
}

static void run_on(struct drive_mechanics *mechanics, uint64_t count)
{
	mechanics->next_block += count;
	mechanics->next_ns += count * mechanics->block_ns;
}

/* Accounts for what was read ahead since the last command. True if the head is still at it. */
static bool catch_up(struct drive_mechanics *mechanics, uint64_t time_ns)
{
	if (mechanics->ahead_end <= mechanics->next_block)
		return false;
	if (time_ns > mechanics->next_ns)
		run_on(mechanics, MIN((time_ns - mechanics->next_ns) / mechanics->block_ns,
				      mechanics->ahead_end - mechanics->next_block));
	return mechanics->next_block < mechanics->ahead_end;
}

/* Returns the time at which the last of the blocks is in the cache. */
static uint64_t read_ahead(struct drive_mechanics *mechanics, uint64_t time_ns, uint64_t first,
			   uint64_t end)
{
	const bool streaming = catch_up(mechanics, time_ns);

	if (first < mechanics->cache_start || first > mechanics->next_block)
		go_to(mechanics, first, time_ns);
	else if (!streaming)
		go_to(mechanics, mechanics->next_block, time_ns);
	mechanics->cache_start = MAX(first, end - MIN(end, mechanics->cache_blocks));
	mechanics->ahead_end = end + mechanics->cache_blocks;
	if (end <= mechanics->next_block)
		return time_ns;
	run_on(mechanics, end - mechanics->next_block);
	return mechanics->next_ns;
}

uint64_t drive_mechanics_pass(struct drive_mechanics *mechanics, uint64_t now_us, uint64_t first,
			      uint64_t count, enum drive_caching caching)
{
	const uint64_t time_ns = (now_us + DRIVE_COMMAND_US) * NS_PER_US;
	uint64_t done_ns;

	if (caching == DRIVE_READ_AHEAD) {
		done_ns = read_ahead(mechanics, time_ns, first, first + count);
	} else {
		catch_up(mechanics, time_ns);
		go_to(mechanics, first, time_ns);
		run_on(mechanics, count);
		mechanics->cache_start = mechanics->ahead_end = mechanics->next_block;
		done_ns = mechanics->next_ns;
		if (caching == DRIVE_WRITE_BEHIND)
			done_ns -= MIN(count, mechanics->cache_blocks) * mechanics->block_ns;
	}
	return (MAX(done_ns, time_ns) + NS_PER_US - 1) / NS_PER_US - now_us;
}

void drive_mechanics_stall(struct drive_mechanics *mechanics, uint64_t microseconds)
{
	mechanics->next_ns += microseconds * NS_PER_US;
	mechanics->cache_start = mechanics->ahead_end = mechanics->next_block;
}
