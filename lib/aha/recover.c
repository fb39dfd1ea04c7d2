/*
 * The recovery ladder: abort, device reset, bus reset, hard reset. Each rung is given two seconds,
 * and a job's memory is freed only once the board has returned it or has been reset.
 */
#include "aha/driver.h"
#include "aha/eisa.h"

#define BUS_SETTLE_US (2 * SECOND) /* as long as the board's own BIOS waits */
#define MAX_HARD_RESETS 3
#define MAX_STRAYS 128 /* twice the commands that a board can hold */

void recover_note_bus_reset(struct aha *aha, enum aha_event event)
{
	aha->events |= event;
	aha->hold_until = host_now(aha->host) + BUS_SETTLE_US;
}

void recover_note_stray(struct aha *aha)
{
	if (++aha->strays > MAX_STRAYS)
		aha->wedged = true;
}

bool recover_await(struct aha *aha, const bool *flag, uint32_t time_us, struct error *err)
{
	const uint64_t end = host_now(aha->host) + time_us;
	bool quiet = false;

	/* Only a quiet board has run out of time: on a slow cable, the answer may be waiting. */
	while (!*flag && !aha->wedged && !quiet) {
		const uint64_t now = host_now(aha->host);

		if (!aha->mode->exchange(aha, now < end ? (uint32_t)(end - now) : 0, &quiet, err))
			return false;
	}
	return true;
}

bool recover_if_wedged(struct aha *aha, struct error *err)
{
	if (!aha->wedged)
		return true;
	for (unsigned tries = 1;; tries++) {
		aha->wedged = false;
		aha->strays = 0;
		aha->batch.count = 0;
		if (aha->mode->reset_hard(aha, err))
			break;
		if (tries == MAX_HARD_RESETS)
			return false;
	}
	aha->events |= AHA_EVENT_ADAPTER_RESET;
	if (!aha->board.slot || aha->board.config[SCSIDEF] & SCSIDEF_RESET_BUS)
		recover_note_bus_reset(aha, AHA_EVENT_BUS_RESET);
	job_end_all(aha, DRIVER_ALL_TARGETS, CCB_BUS_RESET);
	return true;
}

bool recover_bus(struct aha *aha, struct error *err)
{
	if (!aha->wedged && !aha->mode->reset_bus(aha, err))
		return false;
	if (aha->wedged)
		return recover_if_wedged(aha, err);
	recover_note_bus_reset(aha, AHA_EVENT_BUS_RESET);
	job_end_all(aha, DRIVER_ALL_TARGETS, CCB_BUS_RESET);
	return true;
}

bool recover_device(struct aha *aha, unsigned target, struct error *err)
{
	bool answered = false;

	if (!aha->wedged && !aha->mode->reset_device(aha, target, &answered, err))
		return false;
	if (!answered || aha->wedged)
		return recover_bus(aha, err);
	aha->events |= AHA_EVENT_DEVICE_RESET;
	job_end_all(aha, target, CCB_DEVICE_RESET);
	return true;
}

bool recover_abort(struct aha *aha, struct job *job, struct error *err)
{
	job->aborting = true;
	aha->mode->abort(aha, job);
	return recover_await(aha, &job->done, DRIVER_ANSWER_US, err);
}

bool recover_job(struct aha *aha, struct job *job, struct error *err)
{
	if (!recover_abort(aha, job, err))
		return false;
	if (job->done)
		return true;
	return job->serves ? recover_bus(aha, err) : recover_device(aha, job->ccb->target, err);
}
