#include "disk/bench.h"

#include <stdlib.h>

#include "base/random.h"
#include "disk/blame.h"
#include "disk/stream.h"

/* Each test ends at its amount or at this time, whichever comes first. */
#define LONGEST_US 10000000U
#define SEQUENTIAL_BYTES (64U << 20)
#define SEPARATE_READS 200
/* It fits the smallest caches. */
#define REPEATED_BYTES (16U << 10)

/* By cable. One read should end within one wait of the agent's, which is two seconds. */
#define CABLE_SEQUENTIAL_BYTES (8U << 20)
#define CABLE_TRIAL_BYTES (64U << 10)
#define CABLE_READ_US 1000000U
#define CABLE_LEAST_READS 4
#define CABLE_STEPS 16
#define CABLE_SPREAD_BLOCKS 256U /* more than a track */
#define CABLE_TRIAL_SHARE 16	 /* of a small disk, at its end */

struct test {
	struct disk *disk;
	struct bench_result *result;
	uint64_t until_us;
	struct error *err;
};

const char *bench_kind_name(enum bench_kind kind)
{
	static const char *const names[BENCH_KINDS] = { "sequential", "random", "repeated" };

	return names[kind];
}

bool bench_is_by_cable(const struct disk *disk)
{
	return disk->info->path->max_discard > 0;
}

static uint64_t stopwatch(const struct disk *disk)
{
	return bench_is_by_cable(disk) ? cam_waited(disk->device) : disk_now(disk);
}

/* Returns the time that it took. The outcome is in disk->verdict. */
static uint64_t time_read(struct disk *disk, uint64_t first, uint32_t count, uint8_t *data)
{
	const uint64_t began_us = stopwatch(disk);

	io_run(disk, IO_READ, first, count, data);
	return stopwatch(disk) - began_us;
}

static bool tally(struct test *test, uint32_t count, uint64_t time_us, uint64_t done)
{
	struct disk *disk = test->disk;

	if (outcome_is_done(disk->verdict.outcome)) {
		test->result->reads++;
		test->result->bytes += (uint64_t)count * disk->id.block_size;
		test->result->time_us += time_us;
	} else if (disk_blames_medium(disk, test->err)) {
		test->result->failures++;
	} else {
		return false;
	}
	return disk_advance(disk, done, test->err);
}

static bool has_time(const struct test *test)
{
	return disk_now(test->disk) < test->until_us;
}

static bool read_in_order(struct test *test)
{
	struct disk *disk = test->disk;
	const struct stream_piece *piece;
	struct stream stream;
	uint64_t last_us = disk_now(disk);
	bool ok = true;

	stream_open(&stream, disk, IO_READ, UINT32_MAX);
	stream.end = MIN(disk->id.blocks, SEQUENTIAL_BYTES / disk->id.block_size);
	disk_step(disk, "timing sequential reads of", stream.end, disk->id.block_size);
	while (ok && has_time(test) && (piece = stream_next(&stream))) {
		const uint64_t now_us = disk_now(disk);

		ok = tally(test, piece->count, now_us - last_us, piece->first + piece->count);
		last_us = now_us;
	}
	stream_close(&stream);
	return ok;
}

/* A read that does not count takes the heads to `first`, and shows how much fits in the time. */
static uint32_t choose_count(struct disk *disk, uint64_t first)
{
	const uint64_t wanted = MAX(CABLE_TRIAL_BYTES / disk->id.block_size, 1);
	const uint32_t trial = io_fit_discard(disk, first, MIN(wanted, disk_reach(disk) - first));
	const uint64_t time_us = time_read(disk, first, trial, NULL);
	const uint64_t in_time = MAX(trial, (uint64_t)trial * CABLE_READ_US / MAX(time_us, 1));

	return io_fit_discard(disk, 0, MAX(MIN(in_time, first / CABLE_LEAST_READS), 1));
}

/* Equal steps would meet the same wait for the sector every time, and not the average one. */
static uint32_t vary(uint32_t count, uint64_t *seed)
{
	return count - random_below(seed, MIN(count / 2, CABLE_SPREAD_BLOCKS) + 1);
}

/* The average time to step back by about `stride` blocks and read one. */
static uint64_t time_step_back(struct disk *disk, uint64_t top, uint32_t stride, uint64_t *seed)
{
	uint64_t total_us = 0, steps = 0, block = 0;

	while (steps < CABLE_STEPS && stride <= top && !disk->stop_wanted) {
		/* A step up only takes the heads to the top. */
		const bool back = block >= stride;

		block = back ? block - vary(stride, seed) : top;

		const uint64_t time_us = time_read(disk, block, 1, NULL);

		if (disk->verdict.outcome != OUTCOME_OK)
			break;
		total_us += back ? time_us : 0;
		steps += back;
	}
	return total_us / MAX(steps, 1);
}

/*
 * During each round trip the drive reads ahead, and the next blocks would come from its cache in
 * no time. So each read is long, and lies before the last; the time of that step is taken off.
 */
static bool read_backwards(struct test *test)
{
	struct disk *disk = test->disk;
	const uint64_t reach = disk_reach(disk);
	const uint64_t top = MIN(reach - 1 - reach / CABLE_TRIAL_SHARE,
				 CABLE_SEQUENTIAL_BYTES / disk->id.block_size);
	uint64_t seed = 0;
	bool ok = true;

	disk_step(disk, "timing sequential reads of", top, disk->id.block_size);

	uint32_t count = choose_count(disk, top);

	for (uint64_t end = MAX(top, 1); ok && end >= count && has_time(test);) {
		const uint32_t length = vary(count, &seed);
		const uint64_t time_us = time_read(disk, end - length, length, NULL);

		if (disk_refused_length(disk, IO_READ, length)) {
			count /= 2;
			continue;
		}
		end -= length;
		ok = tally(test, length, time_us, top - MIN(top, end));
	}
	if (ok)
		test->result->time_us -=
			MIN(time_step_back(disk, top, count, &seed) * test->result->reads,
			    test->result->time_us / 2);
	return ok;
}

/* A third of the disk from `block`, give or take a little so that no track comes round again. */
static uint64_t third_stroke(uint64_t block, uint64_t blocks, uint64_t *seed)
{
	const uint32_t spread = (uint32_t)(blocks / 10);
	const uint64_t stroke = blocks / 3 - spread / 2 + random_below(seed, spread + 1);
	const bool can_rise = block + stroke < blocks;

	if (block >= stroke && (!can_rise || random_below(seed, 2)))
		return block - stroke;
	return can_rise ? block + stroke : block;
}

static bool read_separately(struct test *test, bool seeking)
{
	struct disk *disk = test->disk;
	const uint64_t repeated = MAX(REPEATED_BYTES / disk->id.block_size, 1);
	const uint32_t count =
		seeking ? 1 : io_fit(disk, IO_READ, 0, MIN(repeated, disk->id.blocks));
	uint8_t *data =
		bench_is_by_cable(disk) ? NULL : mem_alloc_pages(count, disk->id.block_size);
	uint64_t block = 0, seed = 0;
	bool ok = true;

	disk_step(disk, seeking ? "timing random reads of" : "timing repeated reads of",
		  SEPARATE_READS, 0);
	for (unsigned i = 0; ok && i < SEPARATE_READS && has_time(test); i++) {
		const uint64_t time_us = time_read(disk, block, count, data);
		const bool done = outcome_is_done(disk->verdict.outcome);

		ok = tally(test, count, time_us, i + 1);
		/* A damaged spot is not to be worn by repeating. */
		if (seeking || !done)
			block = third_stroke(block, disk_reach(disk) - count + 1, &seed);
	}
	free(data);
	return ok;
}

bool bench_run(struct disk *disk, enum bench_kind kind, struct bench_result *result,
	       struct error *err)
{
	struct test test = { disk, result, disk_now(disk) + LONGEST_US, err };

	*result = (struct bench_result){ 0 };
	if (kind != BENCH_SEQUENTIAL)
		return read_separately(&test, kind == BENCH_RANDOM);
	return bench_is_by_cable(disk) ? read_backwards(&test) : read_in_order(&test);
}
