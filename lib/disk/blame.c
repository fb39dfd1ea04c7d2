#include "disk/blame.h"

#include <stdlib.h>

#include "disk/probe.h"

enum {
	ASC_OUT_OF_RANGE = 0x21,
	ASC_WRONG_TRACK_MODE = 0x64,
};

/* A drive that has reset itself over a bad block may take some seconds to answer again. */
#define READY_TRIES 4
#define READY_PAUSE_US 1000000U

/* Other blocks that are tried, and for how long, before the drive is given up. */
#define PLACE_BITS 6
#define PLACES (1U << PLACE_BITS)
#define PLACES_IF_UNREADY 2
#define SEARCH_US UINT64_C(600000000)

/* A medium error is taken at its word, but after this many in a row the drive is asked again. */
#define MEDIUM_ERRORS_TRUSTED 16

/* The audio tracks of a CD are refused block by block; a seek for each would take days. */
#define REFUSALS_CHECKED 8
#define REFUSALS_APART 64

/* Writes that hang or meet a hardware error in a row, before the drive is given up. */
#define DOUBT_LIMIT 64

static bool is_read(uint8_t opcode)
{
	return opcode == SCSI_READ_6 || opcode == SCSI_READ_10 || opcode == SCSI_VERIFY;
}

static bool is_medium_error(const struct verdict *verdict)
{
	return verdict->outcome == OUTCOME_MEDIUM_ERROR && !verdict->cut_short;
}

/* No other block would fare better. Through the kernel, one failed call need not be the end. */
static bool is_final(const struct disk *disk)
{
	const struct verdict *verdict = &disk->verdict;

	if (verdict->outcome == OUTCOME_PATH_LOST)
		return disk->info->path->kind != CAM_PATH_KERNEL ||
		       verdict->status != CCB_NO_ADAPTER;
	return verdict->outcome == OUTCOME_MEDIUM_CHANGED || verdict->outcome == OUTCOME_FORMATTING;
}

bool disk_is_unrecorded(const struct disk *disk)
{
	return disk->info->path->kind == CAM_PATH_TRACE && disk->verdict.status == CCB_INVALID;
}

static bool becomes_ready(struct disk *disk)
{
	for (unsigned tries = 1;; tries++) {
		enum outcome outcome = disk_test_ready(disk);

		if (outcome == OUTCOME_NOT_READY)
			outcome = probe_start(disk);
		if (outcome_is_done(outcome) || outcome == OUTCOME_REJECTED ||
		    disk_is_unrecorded(disk))
			return true;
		/* Those that have retries of their own have had their wait. */
		if (tries == READY_TRIES || is_final(disk) || disk->stop_wanted ||
		    outcome == OUTCOME_NOT_READY || outcome == OUTCOME_TIMEOUT ||
		    outcome == OUTCOME_STARTING || outcome == OUTCOME_BUSY)
			return false;
		disk_sleep(disk, READY_PAUSE_US);
	}
}

/* The block that was read last; then the start, the middle, the quarters, the eighths... */
static uint64_t place(const struct disk *disk, unsigned number)
{
	uint64_t reversed = 0;

	if (disk->record.has_read && number-- == 0)
		return disk->record.last_read;
	for (unsigned bit = 0; bit < PLACE_BITS; bit++)
		reversed = reversed << 1 | (number >> bit & 1);
	return (disk_reach(disk) - 1) * reversed / (PLACES - 1);
}

/* From a drive that calls itself ready, a medium error is a proper answer too. */
static bool gives_a_block(struct disk *disk, const struct verdict *failure, bool ready)
{
	const enum io_op op = failure->opcode == SCSI_VERIFY ? IO_VERIFY : IO_READ;
	const uint64_t until_us = disk_now(disk) + SEARCH_US;
	uint8_t *data = mem_alloc(1, disk->id.block_size);
	bool gives = false;

	for (unsigned i = 0; !gives && i < (ready ? PLACES : PLACES_IF_UNREADY); i++) {
		const uint64_t block = place(disk, i);
		struct disk_request request;

		io_prepare(disk, &request, op, block, 1, data);
		request.once = failure->outcome == OUTCOME_TIMEOUT;
		gives = outcome_is_done(disk_run(disk, &request));
		if (gives && !disk_was_weak(disk)) {
			disk->record.has_read = true;
			disk->record.last_read = block;
		}
		gives |= ready && (is_medium_error(&disk->verdict) || disk_is_unrecorded(disk));
		if (is_final(disk) || disk->stop_wanted || disk_now(disk) >= until_us)
			break;
	}
	free(data);
	return gives;
}

static bool needs_check(struct disk *disk, const struct verdict *failure)
{
	const unsigned failures = ++disk->record.failures;

	if (is_medium_error(failure))
		return failures % MEDIUM_ERRORS_TRUSTED == 0;
	if (failure->outcome != OUTCOME_REJECTED)
		return true;
	return ++disk->record.refusals <= REFUSALS_CHECKED ||
	       disk->record.refusals % REFUSALS_APART == 0;
}

static bool survives_read(struct disk *disk, struct error *err)
{
	const struct verdict failure = disk->verdict;
	struct error cause;
	bool ready, alive;

	if (is_final(disk))
		return disk_fail(disk, err);
	if (!needs_check(disk, &failure))
		return true;
	disk_format_failure(disk, &cause);
	ready = becomes_ready(disk);
	/* A drive that still gives sense data may fail TEST UNIT READY alone. */
	alive = (ready && is_medium_error(&failure)) ||
		((ready || disk->verdict.status == CCB_ERROR) && !is_final(disk) &&
		 gives_a_block(disk, &failure, ready));
	if (!alive && (is_final(disk) || disk->verdict.outcome == OUTCOME_NO_MEDIUM))
		return disk_fail(disk, err);
	disk->verdict = failure;
	if (alive)
		return true;
	return disk_advance(disk, disk->state.done, err) &&
	       error_set(err, cause.kind, "%s: %s",
			 ready ? "every block that was tried fails"
			       : "the drive no longer answers, or is not ready",
			 cause.message);
}

/* No other block can be written as a check, so fewer kinds of failure are passed over. */
static bool survives_write(struct disk *disk, struct error *err)
{
	const struct verdict failure = disk->verdict;
	bool alive;

	if (failure.outcome == OUTCOME_MEDIUM_ERROR)
		return true;
	/* A damaged spot can also make the heads lose their track, or the drive retry for ever. */
	if (failure.outcome != OUTCOME_HARDWARE_ERROR && failure.outcome != OUTCOME_TIMEOUT)
		return disk_fail(disk, err);
	alive = ++disk->record.failures <= DOUBT_LIMIT && outcome_is_done(disk_test_ready(disk));
	disk->verdict = failure;
	return alive || disk_fail(disk, err);
}

bool disk_blames_medium(struct disk *disk, struct error *err)
{
	const struct verdict *failure = &disk->verdict;

	if (failure->outcome == OUTCOME_REJECTED && disk->cdb_size == 6 &&
	    (failure->opcode == SCSI_READ_10 || failure->opcode == SCSI_WRITE_10))
		return disk_out_of_reach(disk, ERROR_FAILED, err);
	/* The end of a disk whose size is only the user's word. */
	if (failure->outcome == OUTCOME_REJECTED && failure->sense.asc == ASC_OUT_OF_RANGE &&
	    disk->overrides.blocks > disk->id.capacity)
		return disk_fail(disk, err);
	return is_read(failure->opcode) ? survives_read(disk, err) : survives_write(disk, err);
}

/* Old firmware may refuse a count that is larger than its buffer. */
bool disk_refused_length(const struct disk *disk, enum io_op op, uint32_t count)
{
	const struct verdict *verdict = &disk->verdict;

	return verdict->outcome == OUTCOME_REJECTED && count > MAX(disk->record.longest[op], 1) &&
	       verdict->sense.asc != ASC_OUT_OF_RANGE && verdict->sense.asc != ASC_WRONG_TRACK_MODE;
}
