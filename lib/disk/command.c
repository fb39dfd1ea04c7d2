/* Sending one command to a disk: waiting, judging, retrying, and progress meanwhile. */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "disk/crew.h"
#include "disk/io.h"

#define TICK_US 200000U	 /* between reports while a drive is waited for */
#define REDRAW_US 50000U /* by this computer's clock, not the drive's */
#define CDB_LUN_SHIFT 5
#define ASC_OUT_OF_RANGE 0x21

uint64_t disk_now(const struct disk *disk)
{
	return cam_now(disk->device);
}

void disk_show(struct disk *disk, const struct surface *surface)
{
	if (surface || disk->shown)
		surface_draw(surface ? surface : disk->shown, &disk->picture);
	disk->shown = surface;
	disk->picture.address = disk->info->address;
	disk->redraw_us = clock_now_us() + REDRAW_US;
}

static void report(struct disk *disk)
{
	if (!disk->progress || !disk->step)
		return;
	disk->state.elapsed_us = disk_now(disk) - disk->step_started_us;
	if (disk->shown && clock_now_us() >= disk->redraw_us)
		disk_show(disk, disk->shown);
	disk->state.pictures = &disk->picture;
	disk->state.picture_count = disk->picture.address ? 1 : 0;
	if (!progress_report(disk->progress, &disk->state))
		disk->stop_wanted = true;
}

void disk_step(struct disk *disk, const char *verb, uint64_t total, uint32_t unit_bytes)
{
	free(disk->step);
	disk->step = mem_printf("%s %s", verb, disk->info->address);
	disk->step_started_us = disk_now(disk);
	disk->state = (struct progress_state){
		.step = disk->step,
		.total = total,
		.unit_bytes = unit_bytes,
	};
}

bool disk_advance(struct disk *disk, uint64_t done, struct error *err)
{
	disk->state.done = done;
	report(disk);
	return !disk->stop_wanted ||
	       error_set(err, ERROR_CANCELLED, "stopped while %s", disk->step);
}

void disk_sleep(struct disk *disk, uint64_t microseconds)
{
	static const bool never;
	uint64_t until = disk_now(disk) + microseconds;

	for (uint64_t now = disk_now(disk); now < until; now = disk_now(disk)) {
		crew_wait(disk, &never, MIN(until - now, TICK_US));
		report(disk);
	}
}

/*
 * Nothing that was meant for one medium may reach the next. The drive's settings may be put back.
 */
static bool is_barred(const struct disk *disk, const struct disk_request *request)
{
	return disk->change.outcome == OUTCOME_MEDIUM_CHANGED &&
	       request->ccb.cdb[0] != SCSI_MODE_SELECT;
}

void disk_submit(struct disk *disk, struct disk_request *request)
{
	struct ccb *ccb = &request->ccb;

	/* A SCSI-1 bridge takes the LUN from here; after SCSI-2 these bits have other uses. */
	if (disk->id.version <= SCSI_VERSION_2 && disk->info->lun < CAM_LUNS)
		ccb->cdb[1] |= (uint8_t)(disk->info->lun << CDB_LUN_SHIFT);
	/* With no residual to go by, what the drive leaves out must read as zeros. */
	if (ccb->direction == CCB_IN && !request->whole)
		memset(ccb->data, 0, ccb->length);
	if (request->counted)
		ccb->marked = ccb->length - ccb->length % CCB_MARK_SIZE;
	else if (request->whole)
		ccb->marked = CCB_MARK_SIZE;
	ccb->flags |= CCB_NO_FREEZE;
	ccb->owner = request;
	request->back = is_barred(disk, request);
	if (!request->back)
		cam_submit(disk->device, ccb);
}

size_t disk_received(const struct disk_request *request)
{
	return request->ccb.length - MIN(request->ccb.residual, request->ccb.length);
}

/*
 * A drive may be set to stop at a block that it had to recover. Some kernel drivers copy from a
 * buffer of their own, which hides that even from the mark; so only a single block is believed.
 */
static bool is_cut_short(const struct disk *disk, const struct disk_request *request)
{
	const struct ccb *ccb = &request->ccb;

	return ccb->residual || (!disk->info->path->residuals && disk_was_weak(disk) &&
				 disk->id.block_size && ccb->length > disk->id.block_size);
}

static enum outcome judge(struct disk *disk, const struct disk_request *request)
{
	struct verdict *verdict = &disk->verdict;

	if (is_barred(disk, request)) {
		*verdict = disk->change;
		return verdict->outcome;
	}
	*verdict = verdict_of(&request->ccb, disk->id.version >= SCSI_VERSION_2);
	if (request->whole && outcome_is_done(verdict->outcome) && is_cut_short(disk, request)) {
		verdict->cut_short = true;
		verdict->outcome =
			verdict->outcome == OUTCOME_OK ? OUTCOME_BUS_FAULT : OUTCOME_MEDIUM_ERROR;
	}
	/* Sense data that did not show why the drive is not ready will not show it now either. */
	if (verdict->outcome == OUTCOME_NOT_READY && disk->identified &&
	    disk->id.readiness.outcome == OUTCOME_NO_MEDIUM) {
		verdict->outcome = OUTCOME_NO_MEDIUM;
		verdict->presumed = true;
	}
	if (verdict->outcome == OUTCOME_MEDIUM_CHANGED && !(disk->identified && disk->id.removable))
		verdict->outcome = OUTCOME_ATTENTION;
	if (verdict->outcome == OUTCOME_MEDIUM_CHANGED)
		disk->change = *verdict;
	if (verdict->outcome == OUTCOME_ATTENTION)
		disk->attentions++;
	if (verdict->outcome == OUTCOME_BUS_FAULT || verdict->outcome == OUTCOME_TIMEOUT)
		disk->bus_faults++;
	return verdict->outcome;
}

enum outcome disk_await(struct disk *disk, struct disk_request *request)
{
	/* The request's own time-out bounds this. */
	while (!request->back) {
		crew_wait(disk, &request->back, TICK_US);
		if (!request->back)
			report(disk);
	}
	return judge(disk, request);
}

enum outcome disk_retry(struct disk *disk, struct disk_request *request)
{
	unsigned tries[OUTCOME_COUNT] = { 0 };

	for (;;) {
		enum outcome outcome = disk->verdict.outcome;
		const struct outcome_policy *policy = outcome_policy(outcome);
		bool waiting = outcome == OUTCOME_STARTING || outcome == OUTCOME_BUSY;

		if (tries[outcome]++ == policy->retries ||
		    (request->once && policy->may_have_run) ||
		    (waiting && disk->stop_wanted && !disk->state.must_finish))
			return outcome;
		disk_sleep(disk, policy->pause_ms * UINT64_C(1000));
		disk_submit(disk, request);
		disk_await(disk, request);
	}
}

enum outcome disk_run(struct disk *disk, struct disk_request *request)
{
	disk_submit(disk, request);
	disk_await(disk, request);
	return disk_retry(disk, request);
}

enum outcome disk_test_ready(struct disk *disk)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_TEST_UNIT_READY },
			 .cdb_length = 6,
			 .timeout_ms = DISK_QUICK_MS },
	};

	return disk_run(disk, &request);
}

static const char *advise(const struct disk *disk)
{
	const struct verdict *verdict = &disk->verdict;
	const char *detail = cam_failure(disk->device);

	if (verdict->outcome == OUTCOME_PATH_LOST && *detail)
		return detail;
	if (verdict->outcome == OUTCOME_TIMEOUT && verdict->opcode == SCSI_INQUIRY &&
	    disk->info->lun > 0)
		return "some old drives hang at any LUN above 0: try LUN 0";
	if (disk->overrides.blocks && verdict->outcome == OUTCOME_REJECTED &&
	    verdict->sense.asc == ASC_OUT_OF_RANGE)
		return "the drive ends there: give a smaller --assume-blocks";
	if ((verdict->outcome == OUTCOME_NOT_READY || verdict->outcome == OUTCOME_STARTING) &&
	    disk->overrides.stop_first)
		return "it does not start after STOP UNIT either: listen for the spindle, and "
		       "check the power supply";
	if (disk->overrides.block_size && (verdict->status == CCB_OVERRUN || verdict->cut_short))
		return "its blocks seem to be of another size: check --assume-block-size";
	return verdict_advice(verdict);
}

void disk_format_failure(const struct disk *disk, struct error *err)
{
	const struct verdict *verdict = &disk->verdict;
	struct buffer words = { 0 };

	verdict_describe(verdict, &words);
	error_format(err, verdict->outcome == OUTCOME_PROTECTED ? ERROR_REFUSED : ERROR_FAILED,
		     "%s: %s; %s", disk->info->address, buffer_text(&words), advise(disk));
	buffer_free(&words);
}
