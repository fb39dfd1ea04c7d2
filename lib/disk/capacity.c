#include "disk/capacity.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "disk/blame.h"
#include "disk/recovery.h"

#define LARGEST_MEASURED 16384U /* block */
#define SMALLEST_MEASURED 128U
#define MEASURED_PLACES 12
#define FIRST_GUESS 4096

/* Blocks near the start, by which a drive that wraps round is recognised. */
#define LANDMARKS 4
#define LANDMARK_NEIGHBOURS 16
#define LANDMARK_LIMIT 65536
#define SHORTEST_WRAP 64

/* What seems to be the end may be damage, so this many blocks are tried after it, twice over. */
#define LOOKS_BEYOND 32
#define LOOKS_IF_ALIKE 512 /* where the drive fails beyond its end as it may on a bad block */

enum answer {
	ANSWER_DATA,
	ANSWER_ERROR,
	ANSWER_REFUSAL,
};

struct search {
	struct disk *disk;
	uint64_t guess;
	uint64_t limit;	       /* of the addresses that can name a block of their own */
	bool refuses;	       /* addresses beyond its end; so a block that merely fails exists */
	struct verdict beyond; /* if not, how it fails there */
	uint64_t landmarks[LANDMARKS];
	size_t landmark_count;
	bool has_data;	/* in the landmarks; if not, they match any empty block */
	uint8_t *known; /* their data */
	uint8_t *block;
	bool failed; /* after which nothing more is sent */
	struct error *err;
};

const char *capacity_source_name(enum capacity_source source)
{
	static const char *const names[] = { "given", "refusal", "wrap", "last-readable",
					     "no-end" };

	return names[source];
}

static bool is_needed(const struct disk *disk)
{
	const struct disk_identity *id = &disk->id;
	const enum outcome outcome = id->readiness.outcome;
	const bool only_capacity_failed =
		id->readiness.opcode == SCSI_READ_CAPACITY && outcome != OUTCOME_FORMAT_CORRUPT &&
		outcome != OUTCOME_NO_MEDIUM && outcome != OUTCOME_NOT_READY;

	return (disk_type_has_blocks(id->type) || !id->has_inquiry) && !id->too_large &&
	       (outcome == OUTCOME_OK || only_capacity_failed) &&
	       (id->capacity == 0 || disk->overrides.blocks > id->capacity);
}

/* The bytes that came for one block, into a buffer that is too large for it; 0 if not known. */
static uint32_t measure_at(struct disk *disk, uint64_t block, uint8_t *data)
{
	struct disk_request request;

	io_prepare(disk, &request, IO_READ, block, 1, data);
	request.whole = false;
	request.counted = true;
	request.once = true;
	disk_run(disk, &request);
	/* Some adapters call any wrong length an overrun. */
	if ((!outcome_is_done(disk->verdict.outcome) && request.ccb.status != CCB_OVERRUN) ||
	    request.ccb.residual == 0 || disk_received(&request) < SMALLEST_MEASURED)
		return 0;
	return (uint32_t)disk_received(&request);
}

/* Two reads must agree. */
static uint32_t measure_block_size(struct disk *disk)
{
	uint8_t *data = mem_alloc(1, LARGEST_MEASURED);
	uint32_t size = 0, before = 0;

	disk->id.block_size = MIN(LARGEST_MEASURED, disk->info->path->max_transfer);
	disk->cdb_size = disk->overrides.cdb_size ? disk->overrides.cdb_size : 10;
	for (unsigned i = 0; i < MEASURED_PLACES && !(size && size == before); i++) {
		const uint64_t block = (UINT64_C(1) << i) - 1;

		before = size ? size : before;
		size = measure_at(disk, block, data);
		if (i == 0 && io_may_lack_long_commands(disk)) {
			disk->cdb_size = 6;
			size = measure_at(disk, block, data);
		}
		if (disk->verdict.outcome == OUTCOME_TIMEOUT || disk->stop_wanted)
			break;
	}
	free(data);
	return size == before ? size : 0;
}

static bool find_block_size(struct disk *disk, struct error *err)
{
	const uint32_t stated = disk->id.block_size;
	uint32_t size = disk->id.capacity ? stated : measure_block_size(disk);
	struct mode_reply reply;

	if (size && stated && size != stated)
		return error_set(err, ERROR_FAILED,
				 "%s has blocks of %" PRIu32 " bytes, and not of %" PRIu32
				 "; leave out --assume-block-size",
				 disk->info->address, size, stated);
	if (!size)
		size = stated;
	if (!size && mode_sense_header(disk, &reply) &&
	    reply.descriptor.block_size <= DISK_MAX_BLOCK_SIZE)
		size = reply.descriptor.block_size;
	disk->id.block_size = size;
	return size ||
	       error_set(err, ERROR_FAILED,
			 "%s gives no size, and no block by which to measure it; state it with "
			 "--assume-blocks N and --assume-block-size N, or if a format was cut "
			 "short, run `adl format`",
			 disk->info->address);
}

/* A failure that may have been a passing one gets a second try. */
static enum answer ask(struct search *search, uint64_t block)
{
	struct disk *disk = search->disk;

	for (unsigned tries = 0; tries < 2 && !search->failed; tries++) {
		const enum outcome outcome = io_run(disk, IO_READ, block, 1, search->block);

		search->failed = !disk_advance(disk, 0, search->err);
		if (outcome_is_done(outcome))
			return ANSWER_DATA;
		if (outcome == OUTCOME_REJECTED)
			return ANSWER_REFUSAL;
		search->failed = search->failed || !disk_blames_medium(disk, search->err);
		if (outcome == OUTCOME_MEDIUM_ERROR || outcome == OUTCOME_TIMEOUT)
			break;
	}
	return ANSWER_ERROR;
}

static void find_landmarks(struct search *search)
{
	const size_t size = search->disk->id.block_size;

	for (uint64_t block = 0; block < LANDMARK_LIMIT && search->landmark_count < LANDMARKS;
	     block += block < LANDMARK_NEIGHBOURS ? 1 : block / 2) {
		if (ask(search, block) != ANSWER_DATA)
			continue;

		const bool has_data = io_holds_data(search->block, size);

		if (has_data && !search->has_data)
			search->landmark_count = 0;
		if (!has_data && search->landmark_count > 0)
			continue;
		search->has_data = has_data;
		memcpy(search->known + search->landmark_count * size, search->block, size);
		search->landmarks[search->landmark_count++] = block;
	}
}

static bool starts_again_at(struct search *search, uint64_t start)
{
	const size_t size = search->disk->id.block_size;

	for (size_t i = 0; i < search->landmark_count; i++) {
		const uint64_t block = start + search->landmarks[i];

		if (block >= search->limit)
			return i > 0;
		if (ask(search, block) != ANSWER_DATA ||
		    memcmp(search->block, search->known + i * size, size) != 0)
			return false;
	}
	return search->landmark_count > 0;
}

/* A disk may hold a copy of its first blocks, but not one at each multiple up to the limit. */
static bool wraps_at(struct search *search, uint64_t period)
{
	const uint64_t last = (search->limit - 1 - search->landmarks[0]) / period;

	return period > 0 && last >= 3 && starts_again_at(search, period) &&
	       starts_again_at(search, 2 * period) && starts_again_at(search, 3 * period) &&
	       starts_again_at(search, last * period);
}

/* A controller may ignore the upper bits of an address. Returns the period, or 0. */
static uint64_t find_ignored_bits(struct search *search)
{
	for (uint64_t period = SHORTEST_WRAP; period < search->limit; period *= 2)
		if (wraps_at(search, period) &&
		    (search->has_data || ask(search, period - 1) != ANSWER_DATA))
			return period;
	return 0;
}

/* For a wrap at any other place, the disk must be read until its first landmark comes again. */
static uint64_t find_repeat(struct search *search)
{
	struct disk *disk = search->disk;
	const size_t size = disk->id.block_size;
	const uint64_t landmark = search->landmarks[0];
	uint8_t *data = mem_alloc_pages(io_fit(disk, IO_READ, 0, UINT32_MAX), size);
	uint64_t period = 0;
	uint32_t count;

	for (uint64_t first = landmark + 1; !period && !search->failed && first < IO_SHORT_REACH;
	     first += count) {
		count = io_fit(disk, IO_READ, first, IO_SHORT_REACH - first);

		const bool came = outcome_is_done(io_run(disk, IO_READ, first, count, data));

		search->failed = !disk_advance(disk, 0, search->err);
		for (uint32_t i = 0; !period && i < count; i++)
			if ((!came || memcmp(data + i * size, search->known, size) == 0) &&
			    wraps_at(search, first + i - landmark))
				period = first + i - landmark;
	}
	free(data);
	return period;
}

static bool fails_alike(const struct verdict *a, const struct verdict *b)
{
	return a->outcome == b->outcome && a->sense.key == b->sense.key &&
	       a->sense.asc == b->sense.asc;
}

static bool exists(struct search *search, uint64_t block)
{
	const enum answer answer = block < search->limit ? ask(search, block) : ANSWER_REFUSAL;
	const struct verdict *verdict = &search->disk->verdict;

	if (answer != ANSWER_ERROR || search->failed)
		return answer == ANSWER_DATA;
	return search->refuses ||
	       (verdict->outcome == OUTCOME_MEDIUM_ERROR && !fails_alike(verdict, &search->beyond));
}

/* Raises *end to take in `block`, if that lies beyond it and exists. */
static bool extends(struct search *search, uint64_t *end, uint64_t block)
{
	if (block < *end || !exists(search, block))
		return false;
	*end = block + 1;
	return true;
}

static bool goes_on(struct search *search, uint64_t *end)
{
	const uint64_t span = MAX(search->guess, 2 * *end) - *end;
	const uint64_t next = !search->refuses && search->beyond.outcome == OUTCOME_MEDIUM_ERROR
				      ? LOOKS_IF_ALIKE
				      : LOOKS_BEYOND;

	for (uint64_t leap = LOOKS_BEYOND; leap < search->limit; leap *= 2)
		if (extends(search, end, *end + leap))
			return true;
	for (uint64_t i = LOOKS_BEYOND; i > 0; i--)
		if (extends(search, end, *end + (span - MIN(span, 1)) * i / LOOKS_BEYOND))
			return true;
	for (uint64_t i = next; i > 0; i--)
		if (extends(search, end, *end + i))
			return true;
	return false;
}

static uint64_t bisect(struct search *search)
{
	uint64_t end = 0;

	do {
		for (uint64_t most = search->limit; end < most;) {
			const uint64_t middle = end + MIN((most - end) / 2, end + FIRST_GUESS);

			if (!extends(search, &end, middle))
				most = middle;
		}
	} while (goes_on(search, &end));
	return end;
}

/* Returns 0 if there is no telling. */
static uint64_t find_end(struct search *search, enum capacity_source *source)
{
	uint64_t period;
	enum answer last;

	find_landmarks(search);
	period = find_ignored_bits(search);
	if (period)
		search->limit = period;
	last = ask(search, search->limit - 1);
	if (last != ANSWER_DATA) {
		const uint64_t limit = search->limit;
		uint64_t end;

		search->refuses = last == ANSWER_REFUSAL;
		search->beyond = search->disk->verdict;
		*source = search->refuses ? CAPACITY_REFUSAL : CAPACITY_READABLE;
		end = bisect(search);
		/* Most of all the addresses: it wraps, and the last one fell on a bad block. */
		if (period || end < limit / 4 * 3 || !search->has_data)
			return end;
		period = find_repeat(search);
		if (!period)
			return end;
	}
	if (!period && search->has_data)
		period = find_repeat(search);
	*source = period ? CAPACITY_WRAP : CAPACITY_NO_END;
	if (period)
		return period;
	return search->guess || search->limit > IO_SHORT_REACH ? search->guess : search->limit;
}

/* A drive that began to refuse every address on the way would seem to end there. */
static void check_still_reading(struct search *search)
{
	if (search->landmark_count > 0 && ask(search, search->landmarks[0]) == ANSWER_REFUSAL)
		search->failed = !disk_fail(search->disk, search->err);
}

static bool probe_end(struct disk *disk, uint64_t guess, enum capacity_source *source,
		      struct error *err)
{
	struct search search = {
		.disk = disk,
		.guess = guess,
		.limit = disk->cdb_size == 6 ? IO_SHORT_REACH : DISK_MAX_BLOCKS,
		.known = mem_alloc(LANDMARKS, disk->id.block_size),
		.block = mem_alloc(1, disk->id.block_size),
		.err = err,
	};
	const uint64_t end = find_end(&search, source);

	check_still_reading(&search);
	free(search.known);
	free(search.block);
	/* A trace of an earlier version holds none of these reads. */
	if (search.failed && guess && disk_is_unrecorded(disk)) {
		*source = CAPACITY_GIVEN;
		disk->overrides.blocks = guess;
		return true;
	}
	if (search.failed)
		return false;
	disk->id.blocks = end;
	disk->id.probed = true;
	return end || error_set(err, ERROR_FAILED,
				"%s gives no size, and reading finds no end to it; state it with "
				"--assume-blocks N",
				disk->info->address);
}

bool capacity_require(struct disk *disk, enum capacity_source *source, struct error *err)
{
	const uint64_t guess = disk->overrides.blocks;
	struct recovery recovery;
	bool ok;

	*source = CAPACITY_GIVEN;
	if (!is_needed(disk))
		return disk_require_medium(disk, err);
	disk_step(disk, "finding the size of", 0, 0);
	disk->overrides.blocks = 0;
	disk->id.blocks = guess ? guess : FIRST_GUESS;
	disk->id.readiness.outcome = OUTCOME_OK;
	if (!disk->id.has_inquiry)
		disk->id.type = SCSI_TYPE_DISK;
	recovery_begin(&recovery, disk);
	ok = find_block_size(disk, err) && disk_require_medium(disk, err) &&
	     probe_end(disk, guess, source, err);
	recovery_end(&recovery);
	return ok;
}
