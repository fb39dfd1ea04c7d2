#include "disk/compare.h"

#include <stdlib.h>

#include "base/file.h"
#include "disk/sweep.h"

/*
 * The drive may be in its last hour, or behind a serial cable, so the samples come to about 1 MiB,
 * and to a quarter of what was copied at most.
 */
#define SAMPLES 64
#define SAMPLE_BYTES 8192U
#define SAMPLE_SHARE 12
/* The boot sector, the allocation tables and the root directory, which most use changes. */
#define START_BYTES (128U * 1024)

/* The image is searched for data in this many equal parts of what was copied, to this depth. */
#define PARTS 1024
#define PART_BYTES (1U << 20)
#define PIECE_BYTES DISK_MAX_BLOCK_SIZE

struct source {
	int fd;
	size_t block_size;
};

/* Walks the copied blocks as if there were no gaps between them. */
struct cursor {
	const struct map *copied;
	struct map_run run;
	uint64_t passed; /* copied blocks before run.first */
};

static bool fetch(void *context, uint64_t first, uint32_t count, uint8_t *data, struct error *err)
{
	const struct source *source = context;

	return file_read_at(source->fd, data, count * source->block_size,
			    first * source->block_size) ||
	       error_errno(err, ERROR_FAILED, "the image cannot be read");
}

/* From copied block number `rank` to the end of its run. Ranks must not fall. */
static struct map_run seek(struct cursor *cursor, uint64_t rank)
{
	struct map_run *run = &cursor->run;

	while (rank - cursor->passed >= run->end - run->first) {
		cursor->passed += run->end - run->first;
		map_next(cursor->copied, run->end, MAP_GOOD, run);
	}
	return (struct map_run){ run->first + rank - cursor->passed, run->end, MAP_GOOD };
}

/* The first block with data among the ranks from `rank` to `end`. */
static bool find_data(struct source *source, struct cursor *cursor, uint64_t rank, uint64_t end,
		      uint8_t *piece, uint64_t *block)
{
	const size_t size = source->block_size;

	while (rank < end) {
		const struct map_run run = seek(cursor, rank);
		const uint32_t count =
			(uint32_t)MIN(MIN(run.end - run.first, end - rank), PIECE_BYTES / size);

		if (!fetch(source, run.first, count, piece, NULL))
			return false;
		for (uint32_t i = 0; i < count; i++)
			if (io_holds_data(piece + i * size, size)) {
				*block = run.first + i;
				return true;
			}
		rank += count;
	}
	return false;
}

static void add_sample(struct map *wanted, const struct map *copied, uint64_t first,
		       uint64_t length)
{
	map_set(wanted, first, MIN(first + length, map_at(copied, first)->end), MAP_UNTRIED);
}

/* Free space is alike on any two disks, so these go where the image has data. */
static void sample_data(struct source *source, const struct map *copied, uint64_t total,
			uint64_t length, struct map *wanted)
{
	struct cursor cursor = { .copied = copied };
	uint8_t *piece = mem_alloc(1, PIECE_BYTES);
	uint64_t found[PARTS];
	size_t count = 0;

	for (uint64_t part = 0; part < PARTS; part++) {
		const uint64_t rank = total * part / PARTS;
		const uint64_t end =
			MIN(total * (part + 1) / PARTS, rank + PART_BYTES / source->block_size);

		count += find_data(source, &cursor, rank, end, piece, &found[count]);
	}
	for (size_t i = 0; count > 0 && i < SAMPLES; i++)
		add_sample(wanted, copied, found[(count - 1) * i / (SAMPLES - 1)], length);
	free(piece);
}

/* The others are spread evenly, since the drive may have data now where the image has none. */
static void choose_samples(struct source *source, const struct map *copied, struct map *wanted)
{
	const uint64_t total = map_total(copied, MAP_GOOD);
	const uint64_t share = total / SAMPLE_SHARE;
	const uint64_t length = MAX(MIN(SAMPLE_BYTES / source->block_size, share / SAMPLES), 1);
	struct cursor cursor = { .copied = copied };

	if (total == 0)
		return;
	add_sample(wanted, copied, seek(&cursor, 0).first,
		   MIN(START_BYTES / source->block_size, share));
	for (uint64_t i = 0; i < SAMPLES; i++)
		add_sample(wanted, copied, seek(&cursor, (total - 1) * (i + 1) / SAMPLES).first,
			   length);
	sample_data(source, copied, total, length, wanted);
}

bool compare_run(struct comparison *comparison, struct disk *disk, int fd, const struct map *copied,
		 struct error *err)
{
	struct source file = { fd, disk->id.block_size };
	const struct sweep_source source = { fetch, &file };
	struct recovery recovery;
	struct surface surface;
	const struct sweep sweep = {
		.disk = disk,
		.surface = &surface,
		.source = &source,
		.recovery = &recovery,
		.skips_failures = !comparison->whole,
		.until_difference = comparison->until_difference,
		.unseen = true,
	};
	uint64_t wanted;
	bool ok;

	/* A sweep takes the untried blocks, and leaves alone any state but its own three. */
	surface_init(&surface, copied->blocks, disk->id.block_size);
	map_set(&surface.map, 0, copied->blocks, MAP_UNSCRAPED);
	if (comparison->whole)
		map_overlay(&surface.map, MAP_UNTRIED, copied, MAP_GOOD);
	else
		choose_samples(&file, copied, &surface.map);
	map_set(&surface.map, disk_reach(disk), copied->blocks, MAP_UNSCRAPED);
	wanted = map_total(&surface.map, MAP_UNTRIED);

	recovery_begin(&recovery, disk);
	ok = sweep_run(&sweep, IO_READ, "comparing the image with", err);
	recovery_end(&recovery);

	map_free(&comparison->different);
	failures_select(&surface.failures, &surface.map, FAILURE_WRONG_DATA,
			&comparison->different);
	comparison->compared =
		map_total(&surface.map, MAP_GOOD) + map_total(&comparison->different, MAP_BAD);
	comparison->unread = wanted - comparison->compared;
	surface_free(&surface);
	return ok;
}
