#include "disk/erasure.h"

#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "disk/io.h"

/* A format's own fill repeats within a few bytes; a block with this many values held data. */
#define DATA_LEAST_VALUES 12
#define TRIES_AT_A_PLACE 4
#define MARK_TEXT "eisautils: a format should have erased this mark\n"

static bool holds_data(const struct buffer *block)
{
	bool seen[UINT8_MAX + 1] = { false };
	size_t values = 0;

	for (size_t i = 0; i < block->size; i++) {
		values += !seen[block->data[i]];
		seen[block->data[i]] = true;
	}
	return values >= DATA_LEAST_VALUES;
}

static bool is_same(const struct buffer *a, const struct buffer *b)
{
	return a->size > 0 && a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

/* Replaces the content of `data`, which is empty after a failure. */
static bool read_blocks(struct disk *disk, uint64_t first, uint32_t count, struct buffer *data)
{
	buffer_free(data);
	if (disk_read(disk, first, count, buffer_extend(data, (size_t)count * disk->id.block_size),
		      NULL))
		return true;
	buffer_free(data);
	return false;
}

/* The places run from the first block to the last. A bad block gives way to one further on. */
static bool read_place(struct disk *disk, uint64_t blocks, unsigned place,
		       struct erasure_sample *sample)
{
	const uint64_t step = blocks / ((uint64_t)ERASURE_PLACES * TRIES_AT_A_PLACE) + 1;

	for (unsigned try = 0; try < TRIES_AT_A_PLACE; try++) {
		sample->block = (place * (blocks - 1) / (ERASURE_PLACES - 1) + try * step) % blocks;
		if (read_blocks(disk, sample->block, 1, &sample->data))
			return true;
		if (disk->verdict.outcome != OUTCOME_MEDIUM_ERROR)
			break;
	}
	return false;
}

static bool is_sampled(const struct erasure *erasure, uint64_t block)
{
	for (size_t i = 0; i < erasure->count; i++)
		if (erasure->samples[i].block == block)
			return true;
	return false;
}

/* Content that recurs may be an earlier format's fill, however varied, which this one repeats. */
static bool needs_mark(const struct erasure *erasure, const struct erasure_sample *sample)
{
	for (size_t i = 0; i < erasure->count; i++) {
		const struct erasure_sample *other = &erasure->samples[i];

		if (other != sample &&
		    is_same(&sample->data, other->unmarked.size ? &other->unmarked : &other->data))
			return true;
	}
	return !holds_data(&sample->data);
}

static void write_mark(struct disk *disk, struct erasure_sample *sample)
{
	const size_t size = sample->data.size;
	uint64_t seed = sample->block;
	uint8_t *mark;

	sample->unmarked = sample->data;
	sample->data = (struct buffer){ 0 };
	mark = buffer_extend(&sample->data, size);
	for (size_t i = 0; i < size; i++)
		mark[i] =
			i < strlen(MARK_TEXT) ? (uint8_t)MARK_TEXT[i] : (uint8_t)random_next(&seed);
	if (!outcome_is_done(io_run(disk, IO_WRITE, sample->block, 1, mark)))
		buffer_free(&sample->data);
}

/* Only what was seen on the disk counts, since a write may be lost. */
static void read_mark(struct disk *disk, struct erasure_sample *sample)
{
	if (read_blocks(disk, sample->block, 1, &sample->data) &&
	    (is_same(&sample->data, &sample->unmarked) || !holds_data(&sample->data)))
		buffer_free(&sample->data);
}

void erasure_prepare(struct erasure *erasure, struct disk *disk, uint64_t blocks)
{
	struct erasure_sample *const samples = erasure->samples;

	erasure->block_size = disk->id.block_size;
	for (unsigned place = 0; place < ERASURE_PLACES; place++) {
		struct erasure_sample sample = { 0 };

		if (read_place(disk, blocks, place, &sample) && !is_sampled(erasure, sample.block))
			samples[erasure->count++] = sample;
		else
			buffer_free(&sample.data);
	}
	for (size_t i = 0; i < erasure->count; i++)
		if (needs_mark(erasure, &samples[i]))
			write_mark(disk, &samples[i]);

	/* A drive that only drops its write cache would lose a mark too, and seem to erase it. */
	erasure->flushed = disk_flush(disk, NULL);
	for (size_t i = 0; i < erasure->count; i++)
		if (samples[i].unmarked.size && samples[i].data.size)
			read_mark(disk, &samples[i]);
}

static void check_sample(const struct erasure *erasure, const struct erasure_sample *sample,
			 struct disk *disk, struct erasure_finding *finding)
{
	const uint32_t size = disk->id.block_size;
	const uint64_t offset = sample->block * erasure->block_size;
	const uint64_t first = offset / size;
	const uint64_t end = (offset + sample->data.size + size - 1) / size;
	struct buffer now = { 0 };

	if (sample->data.size == 0 || end > disk_reach(disk) ||
	    !read_blocks(disk, first, (uint32_t)(end - first), &now))
		return;
	if (memcmp(now.data + offset % size, sample->data.data, sample->data.size) == 0)
		finding->survived++;
	else if (erasure->flushed || !sample->unmarked.size)
		finding->erased++;
	buffer_free(&now);
}

static void check_place(struct disk *disk, unsigned place, struct erasure_finding *finding)
{
	struct erasure_sample sample = { 0 };

	if (!read_place(disk, disk_reach(disk), place, &sample))
		finding->unreadable += disk->verdict.outcome == OUTCOME_MEDIUM_ERROR;
	else if (holds_data(&sample.data))
		finding->with_data++;
	else
		finding->blank++;
	buffer_free(&sample.data);
}

struct erasure_finding erasure_check(const struct erasure *erasure, struct disk *disk)
{
	struct erasure_finding finding = { 0 };

	for (size_t i = 0; i < erasure->count; i++)
		check_sample(erasure, &erasure->samples[i], disk, &finding);
	for (unsigned place = 0; erasure->count == 0 && place < ERASURE_PLACES; place++)
		check_place(disk, place, &finding);
	return finding;
}

void erasure_unmark(const struct erasure *erasure, struct disk *disk)
{
	struct buffer now = { 0 };
	bool written = false;

	for (size_t i = 0; i < erasure->count && disk->id.block_size == erasure->block_size; i++) {
		const struct erasure_sample *sample = &erasure->samples[i];

		if (!sample->unmarked.size || !read_blocks(disk, sample->block, 1, &now) ||
		    !(is_same(&now, &sample->data) ||
		      text_starts_with(buffer_text(&now), MARK_TEXT)))
			continue;
		io_run(disk, IO_WRITE, sample->block, 1, sample->unmarked.data);
		written = true;
	}
	if (written)
		disk_flush(disk, NULL);
	buffer_free(&now);
}

void erasure_free(struct erasure *erasure)
{
	for (size_t i = 0; i < erasure->count; i++) {
		buffer_free(&erasure->samples[i].data);
		buffer_free(&erasure->samples[i].unmarked);
	}
}
