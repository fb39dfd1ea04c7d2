#include "aha/aha.h"

#include <stdlib.h>

#include "aha/driver.h"
#include "aha/eisa.h"
#include "aha/port.h"
#include "base/mem.h"

#define LEAST_TRANSFER 4096U
#define LONGEST_POLL_US (10 * SECOND)
#define STARTS_PER_BATCH 4
#define LUNS 8
#define MIN_CDB 6
#define MAX_CDB 12

/* A time-out normally counts only on a quiet board; this much later it counts on a busy one too. */
#define OVERDUE_US (30 * SECOND)

bool driver_check(struct aha *aha, bool ok, const struct error *err)
{
	if (!ok && !aha->failure.kind)
		error_format(&aha->failure, ERROR_FAILED, "%s",
			     err ? err->message : "the adapter was lost");
	return ok;
}

static bool is_alive(const struct aha *aha, struct error *err)
{
	return !aha->failure.kind || error_set(err, aha->failure.kind, "%s", aha->failure.message);
}

bool driver_claim(struct host *host, const struct aha_board *board, struct error *err)
{
	if (!aha_check_usable(board, err))
		return false;
	if (board->slot && !host_claim(host, eisa_port(board, EISA_ID), EISA_END - EISA_ID, err))
		return false;
	return board->mode != AHA_STANDARD || host_claim(host, board->port, PORT_COUNT, err);
}

/* A board never takes more than half of what is left, since another may be opened after it. */
static bool reserve_memory(struct aha *aha, uint32_t least, struct error *err)
{
	uint32_t size;

	if (!host_memory_left(aha->host, &size, err))
		return false;
	least = MEMORY_PAGES + (least + DRIVER_PAGE_SIZE - 1) / DRIVER_PAGE_SIZE * DRIVER_PAGE_SIZE;
	size = MIN(size / MAX(2, aha->board.neighbours + 1),
		   MEMORY_PAGES + DRIVER_PAGES * DRIVER_PAGE_SIZE);
	if (!host_reserve(aha->host, least, MAX(least, size), &aha->memory, &aha->memory_size, err))
		return false;
	aha->page_count = MIN(DRIVER_PAGES, (aha->memory_size - MEMORY_PAGES) / DRIVER_PAGE_SIZE);
	return true;
}

/* We poll, and a shared line that nobody serves would storm. */
static bool set_interrupt(struct aha *aha, uint8_t intdef, struct error *err)
{
	return !aha->board.slot ||
	       host_out(aha->host, eisa_port(&aha->board, EISA_CONFIG + INTDEF), intdef, err);
}

struct aha *driver_attach(struct host *host, const struct aha_board *board,
			  const struct driver_mode *mode, uint32_t least, struct error *err)
{
	struct aha *aha = mem_alloc(1, sizeof(*aha));

	aha->host = host;
	aha->board = *board;
	aha->mode = mode;
	aha->segments = aha_has(board, AHA_HAS_SEGMENTS);
	aha->residuals = aha_has(board, AHA_HAS_RESIDUALS);
	if (driver_claim(host, board, err) && reserve_memory(aha, least, err) &&
	    (!mode->check_vacant || mode->check_vacant(aha, err)) &&
	    set_interrupt(aha, board->config[INTDEF] & (uint8_t)~INTDEF_ENABLED, err))
		return aha;
	free(aha);
	return NULL;
}

struct aha *aha_open(struct host *host, const struct aha_board *board, struct error *err)
{
	const struct driver_mode *mode =
		board->mode == AHA_ENHANCED ? &enhanced_mode : &standard_mode;
	struct aha *aha = driver_attach(host, board, mode, LEAST_TRANSFER, err);

	if (aha && !driver_check(aha, mode->start(aha, err), err)) {
		aha_close(aha);
		return NULL;
	}
	return aha;
}

static bool take_everything_back(struct aha *aha, struct error *err)
{
	for (struct job *job = aha->jobs; job; job = job->next) {
		job->verdict = CCB_ABORTED;
		if (job->sent && !recover_job(aha, job, err))
			return false;
	}
	return recover_if_wedged(aha, err) && batch_run(&aha->batch, aha->host, err);
}

void aha_close(struct aha *aha)
{
	if (!aha)
		return;
	if (!aha->failure.kind && take_everything_back(aha, NULL))
		aha->mode->stop(aha);
	set_interrupt(aha, aha->board.config[INTDEF], NULL);
	if (!driver_has_jobs_out(aha))
		host_release(aha->host, aha->memory, aha->memory_size);
	while (aha->jobs) {
		struct job *job = aha->jobs;

		aha->jobs = job->next;
		free(job);
	}
	free(aha);
}

const struct aha_board *aha_board(const struct aha *aha)
{
	return &aha->board;
}

uint32_t aha_max_transfer(const struct aha *aha)
{
	return MIN(aha->mode->max_transfer, aha->page_count * DRIVER_PAGE_SIZE);
}

uint32_t aha_max_discard(const struct aha *aha)
{
	return job_discard_size(aha) * (aha->segments ? DRIVER_SEGMENTS : 1);
}

uint64_t aha_waited(const struct aha *aha)
{
	return aha->batch.waited_us;
}

static bool is_valid(const struct aha *aha, const struct job *job)
{
	const struct ccb *ccb = job->ccb;

	if (ccb->target >= AHA_TARGETS || ccb->target == aha->board.scsi_id || ccb->lun >= LUNS ||
	    ccb->length > (ccb->flags & CCB_DISCARD ? aha_max_discard : aha_max_transfer)(aha))
		return false;
	if (ccb->direction == CCB_NO_DATA && (ccb->length > 0 || job->serves))
		return false;
	return job->serves || (ccb->cdb_length >= MIN_CDB && ccb->cdb_length <= MAX_CDB);
}

static bool enqueue(struct aha *aha, struct ccb *ccb, bool serves, struct error *err)
{
	struct job **end = &aha->jobs;

	if (!is_alive(aha, err))
		return false;
	while (*end)
		end = &(*end)->next;
	*end = mem_alloc(1, sizeof(**end));
	(*end)->ccb = ccb;
	(*end)->serves = serves;
	if (!is_valid(aha, *end))
		job_end(aha, *end, CCB_INVALID);
	return true;
}

bool aha_submit(struct aha *aha, struct ccb *ccb, struct error *err)
{
	return enqueue(aha, ccb, false, err);
}

bool aha_serve(struct aha *aha, struct ccb *ccb, struct error *err)
{
	return enqueue(aha, ccb, true, err);
}

bool aha_enable_target(struct aha *aha, bool *enabled, struct error *err)
{
	*enabled = false;
	if (!is_alive(aha, err))
		return false;
	return !aha_has(&aha->board, AHA_HAS_TARGET_MODE) ||
	       driver_check(aha, aha->mode->enable_target(aha, enabled, err), err);
}

/*
 * Each logical unit has one request in the board at a time: standard mode may reorder more, and so
 * may a full queue in enhanced mode. Returns true if there is more to start than one batch holds.
 */
static bool start_jobs(struct aha *aha)
{
	bool taken[2][AHA_TARGETS][LUNS] = { 0 };
	unsigned started = 0;

	for (struct job *job = aha->jobs; job; job = job->next) {
		if (job->done)
			continue;

		bool *unit = &taken[job->serves][job->ccb->target][job->ccb->lun];
		const bool is_next = !*unit && !job->sent;

		*unit = true;
		if (!is_next)
			continue;
		if (started == STARTS_PER_BATCH)
			return true;
		if (job_place(aha, job)) {
			aha->mode->send(aha, job);
			started++;
		}
	}
	return false;
}

static uint64_t timeout_of(const struct job *job)
{
	return (uint64_t)job->ccb->timeout_ms * MILLISECOND;
}

static void start_clocks(struct aha *aha, uint64_t since)
{
	for (struct job *job = aha->jobs; job; job = job->next)
		if (job->sent && !job->deadline)
			job->deadline = since + timeout_of(job);
}

static uint32_t poll_time(const struct aha *aha, uint64_t now, uint64_t end)
{
	end = MIN(end, now + LONGEST_POLL_US);
	if (aha->hold_until > now)
		end = MIN(end, aha->hold_until);
	for (const struct job *job = aha->jobs; job; job = job->next)
		if (job->sent)
			end = MIN(end, job->deadline ? job->deadline : now + timeout_of(job));
	return end > now ? (uint32_t)(end - now) : 0;
}

static bool take_back_late(struct aha *aha, bool quiet, struct error *err)
{
	const uint64_t now = host_now(aha->host);

	for (struct job *job = aha->jobs; job; job = job->next) {
		if (job->sent && job->deadline && now >= job->deadline + (quiet ? 0 : OVERDUE_US)) {
			job->verdict = CCB_TIMEOUT;
			return recover_job(aha, job, err);
		}
	}
	return true;
}

static bool take_turn(struct aha *aha, uint64_t end, bool *more, struct error *err)
{
	const uint64_t now = host_now(aha->host);
	bool quiet;

	*more = now >= aha->hold_until && start_jobs(aha);

	const uint32_t wait = *more ? 0 : poll_time(aha, now, end);

	if (!aha->mode->exchange(aha, wait, &quiet, err))
		return false;

	/* Sending data down a cable takes seconds, which are not the drive's fault. */
	start_clocks(aha, host_now(aha->host) - (quiet ? wait : 0));
	return take_back_late(aha, quiet, err) && recover_if_wedged(aha, err);
}

static struct ccb *take_done(struct aha *aha)
{
	for (struct job **link = &aha->jobs; *link; link = &(*link)->next) {
		struct job *job = *link;
		struct ccb *ccb = job->ccb;

		if (job->done) {
			*link = job->next;
			free(job);
			return ccb;
		}
	}
	return NULL;
}

bool aha_wait(struct aha *aha, uint64_t wait_us, struct ccb **done, struct error *err)
{
	const uint64_t now = host_now(aha->host);
	const uint64_t end = now + MIN(wait_us, UINT64_MAX - now);
	bool more = true;

	*done = NULL;
	if (!is_alive(aha, err))
		return false;
	for (*done = take_done(aha); !*done && (more || host_now(aha->host) < end);
	     *done = take_done(aha))
		if (!driver_check(aha, take_turn(aha, end, &more, err), err))
			return false;
	return true;
}

bool aha_abort(struct aha *aha, struct ccb *ccb, struct error *err)
{
	struct job *job = aha->jobs;

	if (!is_alive(aha, err))
		return false;
	while (job && job->ccb != ccb)
		job = job->next;
	if (!job || job->done)
		return true;
	job->verdict = CCB_ABORTED;
	if (job->sent)
		return driver_check(aha, recover_job(aha, job, err), err);
	job_end(aha, job, CCB_ABORTED);
	return true;
}

bool aha_reset_device(struct aha *aha, unsigned target, struct error *err)
{
	return is_alive(aha, err) && driver_check(aha, recover_device(aha, target, err), err);
}

bool aha_reset_bus(struct aha *aha, struct error *err)
{
	return is_alive(aha, err) && driver_check(aha, recover_bus(aha, err), err);
}

unsigned aha_take_events(struct aha *aha)
{
	const unsigned events = aha->events;

	aha->events = 0;
	return events;
}
