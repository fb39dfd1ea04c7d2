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
	uint8_t *data = mem_alloc_pages(count, disk->id.block_size);
	uint64_t block = 0, seed = 0;
	bool ok = true;

	disk_step(disk, seeking ? "timing random reads of" : "timing repeated reads of",
		  SEPARATE_READS, 0);
	for (unsigned i = 0; ok && i < SEPARATE_READS && has_time(test); i++) {
		const uint64_t began_us = disk_now(disk);
		const bool done = outcome_is_done(io_run(disk, IO_READ, block, count, data));

		ok = tally(test, count, disk_now(disk) - began_us, i + 1);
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
	return kind == BENCH_SEQUENTIAL ? read_in_order(&test)
					: read_separately(&test, kind == BENCH_RANDOM);
}
