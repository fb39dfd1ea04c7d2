#include "disk/format.h"

#include <inttypes.h>

#include "base/bytes.h"
#include "disk/crew.h"
#include "disk/erasure.h"
#include "disk/io.h"
#include "disk/probe.h"

#define LONGEST_MS (FORMAT_LONGEST_HOURS * 3600U * 1000U)
#define POLL_US 2000000U

/* SCSI-2, 9.2.1 */
enum {
	CDB_HAS_LIST = 0x10,
	CDB_LIST_IS_COMPLETE = 0x08,
	CDB_INTERLEAVE = 3,
	HEADER_SIZE = 4,
	HEADER_FLAGS = 1,
	FLAG_OPTIONS_VALID = 0x80,
	FLAG_NO_PRIMARY = 0x40,
	FLAG_IMMEDIATE = 0x02,
	SENSE_SIZE = 18,
};

struct run {
	struct disk *disk;
	const struct format_options *options;
	struct format_result *result;
	struct resize resize;
	struct erasure erasure;
	uint64_t new_bytes; /* the capacity afterwards, if the drive tells it */
	bool only_busy;	    /* it never said that it was formatting */
	bool untouched;	    /* it is known that nothing was formatted */
};

/* What the polls have met so far. */
struct watch {
	bool was_reset;
	unsigned bus_faults; /* in a row */
};

const char *format_manner_name(enum format_manner manner)
{
	static const char *const names[] = { "immediate", "blocking", "followed" };

	return names[manner];
}

/* BUSY has lasted a minute by now, and some drives have no other way to tell of a format. */
bool format_is_running(const struct disk_identity *id)
{
	return id->readiness.outcome == OUTCOME_FORMATTING ||
	       (id->readiness.outcome == OUTCOME_BUSY &&
		(disk_type_has_blocks(id->type) || !id->has_inquiry));
}

/* A disk that would come out too large could be neither checked nor formatted back. */
static bool check_count(const struct disk *disk, const struct format_options *options,
			struct error *err)
{
	const struct disk_identity *id = &disk->id;
	const bool all = options->blocks == 0 || options->blocks == RESIZE_MAX;

	if (id->too_large)
		return disk_too_large(disk->info->address, id, ERROR_REFUSED, err);
	if (all && options->block_size &&
	    id->blocks * id->block_size / options->block_size > DISK_MAX_BLOCKS)
		return error_set(err, ERROR_REFUSED,
				 "with %" PRIu32 "-byte blocks %s would be too large: the limit is "
				 "%" PRIu32 " blocks; give a larger --block-size, or --blocks N",
				 options->block_size, disk->info->address, DISK_MAX_BLOCKS);
	return all || options->blocks <= mode_most_blocks(id) ||
	       error_set(err, ERROR_REFUSED,
			 "%s cannot be asked for more than %" PRIu32 " blocks; use --blocks max",
			 disk->info->address, mode_most_blocks(id));
}

bool format_check(struct disk *disk, const struct format_options *options, struct error *err)
{
	if (format_is_running(&disk->id))
		return true;
	if (!disk_require_writable(disk, err) || !check_count(disk, options, err))
		return false;
	disk->verdict = disk->id.readiness;
	switch (disk->verdict.outcome) {
	case OUTCOME_OK:
	case OUTCOME_FORMAT_CORRUPT:
	case OUTCOME_MEDIUM_ERROR:
	case OUTCOME_HARDWARE_ERROR:
	case OUTCOME_UNEXPLAINED:
	/* Older drives have no other way to say that they are unformatted. */
	case OUTCOME_NOT_READY:
		return true;
	default:
		return disk_fail(disk, err);
	}
}

/* Even an immediate format gets the long time-out: a drive may ignore the bit. */
static enum outcome send_format(struct disk *disk, const struct format_options *options,
				bool immediate)
{
	uint8_t header[HEADER_SIZE] = { 0 };
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_FORMAT_UNIT }, .cdb_length = 6, .timeout_ms = LONGEST_MS },
		.once = true,
	};
	struct ccb *ccb = &request.ccb;

	put_be(ccb->cdb + CDB_INTERLEAVE, 2, options->interleave);
	if (immediate || options->drop_grown || options->no_primary) {
		ccb->cdb[1] = CDB_HAS_LIST | (options->drop_grown ? CDB_LIST_IS_COMPLETE : 0);
		header[HEADER_FLAGS] =
			(immediate ? FLAG_IMMEDIATE : 0) |
			(options->no_primary ? FLAG_OPTIONS_VALID | FLAG_NO_PRIMARY : 0);
		ccb->direction = CCB_OUT;
		ccb->data = header;
		ccb->length = sizeof(header);
	}
	disk_step(disk, "formatting", 0, 0);
	disk->state.must_finish = true;
	disk_run(disk, &request);
	disk->state.must_finish = false;
	return disk->verdict.outcome;
}

/* Some drives tell of a format only when asked for their sense data. */
static struct sense ask_sense(struct disk *disk)
{
	uint8_t data[SENSE_SIZE];
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_REQUEST_SENSE, 0, 0, 0, sizeof(data) },
			 .cdb_length = 6,
			 .direction = CCB_IN,
			 .data = data,
			 .length = sizeof(data),
			 .timeout_ms = LONGEST_MS },
	};

	if (!disk->info->path->request_sense || !outcome_is_done(disk_run(disk, &request)))
		return (struct sense){ 0 };
	return sense_decode(data, disk_received(&request));
}

/*
 * One poll; false when the format is over, for better or worse. It too has the long time-out,
 * since the reset that follows a time-out would spoil the format.
 */
static bool is_still_formatting(struct disk *disk, struct watch *watch)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_TEST_UNIT_READY },
			 .cdb_length = 6,
			 .timeout_ms = LONGEST_MS },
	};
	struct verdict verdict;
	struct sense sense;

	disk_submit(disk, &request);
	disk_await(disk, &request);
	verdict = disk->verdict;
	sense = verdict.sense;
	if (!sense.has_progress &&
	    (verdict.outcome == OUTCOME_OK || verdict.outcome == OUTCOME_FORMATTING))
		sense = ask_sense(disk);
	if (sense.has_progress) {
		disk->state.total = SENSE_PROGRESS_WHOLE;
		disk->state.done = sense.progress;
	}
	disk->verdict = verdict;
	watch->bus_faults = verdict.outcome == OUTCOME_BUS_FAULT ? watch->bus_faults + 1 : 0;
	switch (verdict.outcome) {
	case OUTCOME_ATTENTION:
		watch->was_reset = true;
		return true;
	case OUTCOME_FORMATTING:
	case OUTCOME_BUSY:
	case OUTCOME_STARTING:
		return true;
	case OUTCOME_NOT_READY:
		return !watch->was_reset;
	case OUTCOME_BUS_FAULT:
		return watch->bus_faults <= outcome_policy(OUTCOME_BUS_FAULT)->retries;
	default:
		return sense.has_progress;
	}
}

static bool follow(struct disk *disk, struct error *err)
{
	const uint64_t limit = disk_now(disk) + LONGEST_MS * UINT64_C(1000);
	struct watch watch = { 0 };

	disk_step(disk, "formatting", 0, 0);
	disk->identified = false;
	while (is_still_formatting(disk, &watch)) {
		if (!disk_advance(disk, disk->state.done, NULL))
			return error_set(
				err, ERROR_CANCELLED,
				"%s goes on formatting by itself: leave it switched on, and "
				"run the same command to follow it again",
				disk->info->address);
		if (disk_now(disk) > limit)
			return error_set(
				err, ERROR_FAILED,
				"%s is still not ready after the limit of %d hours; switch it "
				"off and on, and try with --blocking",
				disk->info->address, FORMAT_LONGEST_HOURS);
		disk_sleep(disk, POLL_US);
	}
	if (disk->verdict.outcome == OUTCOME_TIMEOUT)
		return error_set(
			err, ERROR_FAILED,
			"%s stopped answering while it formatted; try again with --blocking",
			disk->info->address);
	/* A format that fails after its command has ended reports that to the next one. */
	return !disk->verdict.sense.deferred || disk_fail(disk, err);
}

static bool start_and_wait(struct run *run, struct error *err)
{
	struct disk *disk = run->disk;
	/* IMMED came with SCSI-2. */
	bool immediate = !run->options->blocking && disk->id.version >= SCSI_VERSION_2;

	if (immediate && send_format(disk, run->options, true) == OUTCOME_REJECTED)
		immediate = false;
	if (!immediate)
		send_format(disk, run->options, false);
	run->result->manner = immediate ? FORMAT_IMMEDIATE : FORMAT_BLOCKING;
	if (outcome_is_done(disk->verdict.outcome))
		return !immediate || follow(disk, err);
	disk_format_failure(disk, err);
	run->untouched = disk->verdict.outcome == OUTCOME_REJECTED ||
			 disk->verdict.outcome == OUTCOME_PROTECTED ||
			 disk->verdict.outcome == OUTCOME_RESERVED ||
			 disk->verdict.outcome == OUTCOME_MEDIUM_CHANGED;
	return run->untouched && error_prefix(err, "nothing was formatted");
}

/*
 * A drive that cannot disconnect holds the bus all through a blocking format. Another drive's
 * ordinary command would time out behind it, and the reset would spoil the format. So the drives on
 * one cable enter and leave this part together.
 */
static bool format_together(struct run *run, struct error *err)
{
	struct disk *disk = run->disk;
	const bool running = format_is_running(&disk->id);
	bool ok;

	crew_meet(disk);
	ok = disk_advance(disk, 0, err);
	run->untouched = !ok && !running;
	ok = ok && (running ? follow(disk, err) : start_and_wait(run, err));
	crew_meet(disk);
	return ok;
}

/* Marks come first: a drive that waits for a new block size may take no writes. */
static bool get_ready(struct run *run, uint32_t block_size, struct error *err)
{
	struct disk *disk = run->disk;
	const uint32_t blocks = run->options->blocks;

	if (disk_require_medium(disk, NULL)) {
		const uint64_t kept =
			blocks ? (uint64_t)blocks * block_size / disk->id.block_size : UINT64_MAX;

		erasure_prepare(&run->erasure, disk, MIN(disk_reach(disk), MAX(kept, 1)));
	}
	resize_open(&run->resize, disk);
	run->result->old_blocks = run->resize.old.blocks;
	run->result->old_block_size = run->resize.old.block_size;
	run->untouched = !resize_request(&run->resize, block_size, blocks, err);
	return !run->untouched;
}

static bool measure(struct run *run, struct error *err)
{
	struct disk *disk = run->disk;
	const struct disk_overrides stated = disk->overrides;

	/* A drive may announce the end of a format as a change of medium. */
	disk->identified = false;
	/* The size is to come from the drive, now that it may be able to give one. */
	disk->overrides.blocks = disk->overrides.block_size = 0;
	probe_medium(disk);
	disk->overrides = stated;
	run->new_bytes = disk->id.blocks * disk->id.block_size;
	if (!disk->id.blocks)
		probe_medium(disk);
	disk->identified = true;
	return disk_require_medium(disk, err) ||
	       error_prefix(err, "the format did not leave a usable disk");
}

static bool check_erased(struct run *run, struct error *err)
{
	const char *address = run->disk->info->address;
	const struct erasure_finding found = erasure_check(&run->erasure, run->disk);

	run->untouched = found.survived && !found.erased;
	if (found.survived)
		return error_set(err, ERROR_FAILED,
				 "%s only pretended to format: %u of %u sampled blocks are as they "
				 "were; `adl wipe --all` erases such a drive",
				 address, found.survived, found.survived + found.erased);
	if (found.with_data && run->only_busy)
		return error_set(err, ERROR_FAILED,
				 "%s was busy, but not with a format: it still holds data; run "
				 "the same command to format it now",
				 address);
	if (found.unreadable == ERASURE_PLACES)
		return error_set(err, ERROR_FAILED,
				 "%s reports a format, but no block that was tried can be read; "
				 "try with --drop-grown or --no-primary",
				 address);
	/* Blank blocks show a format only on a drive that could not be read before it. */
	run->result->erased_blocks =
		found.erased + (found.with_data || run->only_busy ? 0 : found.blank);
	return true;
}

static bool check_size(struct run *run, uint32_t block_size, struct error *err)
{
	const struct disk *disk = run->disk;
	const uint32_t blocks = run->options->blocks;
	const uint64_t old_bytes = run->result->old_blocks * run->result->old_block_size;

	if (run->new_bytes && run->new_bytes + disk->id.block_size <= old_bytes)
		run->result->lost_bytes = old_bytes - run->new_bytes;
	if (block_size && disk->id.block_size != block_size)
		return error_set(err, ERROR_FAILED,
				 "%s was asked for %" PRIu32
				 "-byte blocks, but formatted itself with "
				 "%" PRIu32 "-byte ones; its manual lists the sizes that it has",
				 disk->info->address, block_size, disk->id.block_size);
	return !blocks || blocks == RESIZE_MAX || !run->new_bytes || disk->id.blocks == blocks ||
	       error_set(err, ERROR_FAILED,
			 "%s was asked for %" PRIu32 " blocks, but has %" PRIu64
			 " after its format",
			 disk->info->address, blocks, disk->id.blocks);
}

bool format_run(struct disk *disk, const struct format_options *options,
		struct format_result *result, struct error *err)
{
	const uint32_t block_size = options->block_size ? options->block_size : disk->id.block_size;
	struct run run = {
		.disk = disk,
		.options = options,
		.result = result,
		.resize = { .disk = disk },
		.only_busy = disk->id.readiness.outcome == OUTCOME_BUSY,
	};
	bool ok;

	*result = (struct format_result){ .manner = FORMAT_FOLLOWED };
	ok = (format_is_running(&disk->id) || get_ready(&run, block_size, err)) &&
	     format_together(&run, err) && measure(&run, err) && check_erased(&run, err) &&
	     check_size(&run, block_size, err);
	if (run.untouched) {
		resize_withdraw(&run.resize);
		erasure_unmark(&run.erasure, disk);
	}
	erasure_free(&run.erasure);
	return ok;
}
