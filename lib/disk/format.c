#include "disk/format.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "disk/crew.h"
#include "disk/io.h"
#include "disk/mode.h"
#include "disk/probe.h"

#define LONGEST_MS (FORMAT_LONGEST_HOURS * 3600U * 1000U)
#define POLL_US 2000000U
/* A format's own fill repeats within a few bytes; a block with this many values held data. */
#define DATA_LEAST_VALUES 12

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

bool format_check(struct disk *disk, struct error *err)
{
	if (format_is_running(&disk->id))
		return true;
	if (!disk_require_writable(disk, err))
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

/* 0 if the drive will not say. */
static uint32_t pending_block_size(struct disk *disk, uint8_t *density)
{
	struct mode_reply reply;

	if (!mode_sense_header(disk, &reply))
		return 0;
	*density = reply.density;
	return reply.block_size;
}

/* Some drives take any size without complaint, so the descriptor is read back. */
static bool set_block_size(struct disk *disk, uint32_t wanted, struct error *err)
{
	uint8_t density = 0;
	const uint32_t before = pending_block_size(disk, &density);
	uint32_t taken;

	if (wanted == (before ? before : disk->id.block_size))
		return true;
	if (!mode_put_descriptor(disk, density, 0, wanted)) {
		disk_format_failure(disk, err);
		return error_prefix(err,
				    "the drive does not take %" PRIu32 "-byte blocks, so nothing "
				    "was formatted",
				    wanted);
	}
	taken = pending_block_size(disk, &density);
	if (taken == 0 || taken == wanted)
		return true;
	if (before && taken != before)
		mode_put_descriptor(disk, density, 0, before);
	return error_set(err, ERROR_FAILED,
			 "%s was asked for %" PRIu32 "-byte blocks and chose %" PRIu32
			 ", so nothing was formatted; its manual lists the sizes that it has",
			 disk->info->address, wanted, taken);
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

/* A drive that is left waiting for a format to a new size may refuse to be read. */
static void withdraw_block_size(struct disk *disk)
{
	if (disk->id.block_size)
		set_block_size(disk, disk->id.block_size, NULL);
}

static bool start_and_wait(struct disk *disk, const struct format_options *options,
			   enum format_manner *manner, struct error *err)
{
	/* IMMED came with SCSI-2. */
	bool immediate = !options->blocking && disk->id.version >= SCSI_VERSION_2;

	if (immediate && send_format(disk, options, true) == OUTCOME_REJECTED)
		immediate = false;
	if (!immediate)
		send_format(disk, options, false);
	*manner = immediate ? FORMAT_IMMEDIATE : FORMAT_BLOCKING;
	if (outcome_is_done(disk->verdict.outcome))
		return !immediate || follow(disk, err);
	disk_format_failure(disk, err);
	if (disk->verdict.outcome != OUTCOME_REJECTED)
		return false;
	withdraw_block_size(disk);
	return error_prefix(err, "nothing was formatted");
}

static bool holds_data(const uint8_t *block, size_t size)
{
	bool seen[UINT8_MAX + 1] = { false };
	size_t values = 0;

	for (size_t i = 0; i < size; i++) {
		values += !seen[block[i]];
		seen[block[i]] = true;
	}
	return values >= DATA_LEAST_VALUES;
}

/* The first block if it holds data, and otherwise nothing. */
static struct buffer take_sample(struct disk *disk)
{
	struct buffer sample = { 0 };

	if (!disk_require_medium(disk, NULL) ||
	    !disk_read(disk, 0, 1, buffer_extend(&sample, disk->id.block_size), NULL) ||
	    !holds_data(sample.data, sample.size))
		buffer_free(&sample);
	return sample;
}

static bool check_erased(struct disk *disk, const struct buffer *before, struct error *err)
{
	struct buffer after = take_sample(disk);
	const bool survived = before->size > 0 && after.size == before->size &&
			      memcmp(after.data, before->data, after.size) == 0;

	buffer_free(&after);
	return !survived ||
	       error_set(err, ERROR_FAILED,
			 "%s only pretended to format: its first block still holds the "
			 "old data; `adl wipe --all` erases such a drive",
			 disk->info->address);
}

/* The drive never said that it was formatting, so its first block must. */
static bool check_blank(struct disk *disk, struct error *err)
{
	struct buffer sample = take_sample(disk);
	const bool blank = sample.size == 0;

	buffer_free(&sample);
	return blank || error_set(err, ERROR_FAILED,
				  "%s was busy, but not with a format: it still holds data; run "
				  "the same command to format it now",
				  disk->info->address);
}

static bool check_result(struct disk *disk, uint32_t wanted, struct error *err)
{
	const struct disk_overrides stated = disk->overrides;

	/* A drive may announce the end of a format as a change of medium. */
	disk->identified = false;
	/* The size is to come from the drive, now that it may be able to give one. */
	disk->overrides.blocks = disk->overrides.block_size = 0;
	probe_medium(disk);
	disk->overrides = stated;
	if (!disk->id.blocks)
		probe_medium(disk);
	disk->identified = true;
	if (!disk_require_medium(disk, err))
		return error_prefix(err, "the format did not leave a usable disk");
	return !wanted || disk->id.block_size == wanted ||
	       error_set(err, ERROR_FAILED,
			 "%s was asked for %" PRIu32 "-byte blocks, but formatted itself with "
			 "%" PRIu32 "-byte ones; its manual lists the sizes that it has",
			 disk->info->address, wanted, disk->id.block_size);
}

/*
 * A drive that cannot disconnect holds the bus all through a blocking format. Another drive's
 * ordinary command would time out behind it, and the reset would spoil the format. So the drives on
 * one cable enter and leave this part together.
 */
static bool format_together(struct disk *disk, const struct format_options *options,
			    enum format_manner *manner, struct error *err)
{
	crew_meet(disk);
	if (!disk_advance(disk, 0, err)) {
		withdraw_block_size(disk);
		return false;
	}
	if (!(format_is_running(&disk->id) ? follow(disk, err)
					   : start_and_wait(disk, options, manner, err)))
		return false;
	crew_meet(disk);
	return true;
}

bool format_run(struct disk *disk, const struct format_options *options, enum format_manner *manner,
		struct error *err)
{
	const uint32_t wanted = options->block_size ? options->block_size : disk->id.block_size;
	const bool was_busy = disk->id.readiness.outcome == OUTCOME_BUSY;
	struct buffer sample = { 0 };
	bool ok = true;

	*manner = FORMAT_FOLLOWED;
	if (!format_is_running(&disk->id)) {
		sample = take_sample(disk);
		ok = !wanted || set_block_size(disk, wanted, err);
	}
	ok = ok && format_together(disk, options, manner, err) && check_result(disk, wanted, err) &&
	     (was_busy ? check_blank(disk, err) : check_erased(disk, &sample, err));
	buffer_free(&sample);
	return ok;
}
