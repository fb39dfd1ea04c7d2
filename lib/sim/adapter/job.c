#include "sim/adapter/job.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define BUSY_RETRY_US (20 * SIM_MS)

struct sim_job *sim_job_find(struct sim_adapter *adapter, uint32_t address)
{
	struct sim_job *job = adapter->jobs;

	while (job && job->address != address)
		job = job->next;
	return job;
}

size_t sim_jobs_count(const struct sim_adapter *adapter)
{
	size_t count = 0;

	for (const struct sim_job *job = adapter->jobs; job; job = job->next)
		count++;
	return count;
}

struct sim_job *sim_job_new(struct sim_adapter *adapter, uint32_t address, size_t size,
			    void (*report)(struct sim_job *job, uint8_t error))
{
	const uint8_t *block =
		sim_adapter_memory(adapter, address, (uint32_t)size, "a control block");
	struct sim_job **end = &adapter->jobs;
	struct sim_job *job;

	if (!block)
		return NULL;
	if (sim_job_find(adapter, address)) {
		sim_adapter_violation(adapter,
				      "the control block at %" PRIX32
				      "h was sent again before it came back",
				      address);
		return NULL;
	}
	while (*end)
		end = &(*end)->next;
	job = *end = mem_alloc(1, sizeof(*job));
	job->adapter = adapter;
	job->address = address;
	job->block_size = size;
	job->report = report;
	job->task.plug = &adapter->plug;
	memcpy(job->block, block, size);
	return job;
}

bool sim_job_add_segment(struct sim_job *job, uint32_t address, uint32_t length)
{
	if (length == 0)
		return true;
	if (!sim_adapter_memory(job->adapter, address, length, "a data buffer"))
		return false;
	job->segments[job->segment_count++] = (struct sim_segment){ address, length };
	job->total += length;
	return true;
}

bool sim_job_set_sense(struct sim_job *job, uint32_t address, uint32_t length)
{
	if (length > 0 && !sim_adapter_memory(job->adapter, address, length, "a sense buffer"))
		return false;
	job->auto_sense = true;
	job->sense = (struct sim_segment){ address, length };
	return true;
}

static uint8_t *memory_at(const struct sim_job *job, uint32_t address)
{
	return job->adapter->chassis->memory + address;
}

void sim_job_gather(struct sim_job *job, uint8_t *to, size_t size)
{
	for (const struct sim_segment *segment = job->segments; size > 0; segment++) {
		size_t part = MIN(size, segment->length);

		memcpy(to, memory_at(job, segment->address), part);
		to += part;
		size -= part;
	}
}

void sim_job_scatter(struct sim_job *job, const uint8_t *from, size_t size)
{
	for (const struct sim_segment *segment = job->segments; size > 0; segment++) {
		size_t part = MIN(size, segment->length);

		memcpy(memory_at(job, segment->address), from, part);
		from += part;
		size -= part;
	}
}

void sim_job_store_sense(struct sim_job *job, const uint8_t *sense, size_t size)
{
	job->sense_stored = true;
	job->sense_size = MIN(size, job->sense.length);
	if (job->sense_size > 0)
		memcpy(memory_at(job, job->sense.address), sense, job->sense_size);
}

void sim_job_after(struct sim_job *job, uint64_t delay, void (*step)(void *job))
{
	sim_timer_start(&job->adapter->chassis->clock, &job->timer, delay, step, job);
}

static void unlink_job(struct sim_job *job)
{
	struct sim_job **place = &job->adapter->jobs;

	while (*place != job)
		place = &(*place)->next;
	*place = job->next;
	sim_timer_stop(&job->adapter->chassis->clock, &job->timer);
	sim_cable_withdraw(&job->task);
	free(job->bounce);
}

void sim_job_finish(struct sim_job *job, uint8_t error)
{
	struct sim_adapter *adapter = job->adapter;
	bool aborted = error == SIM_HA_ABORTED_BY_HOST || error == SIM_HA_ABORTED_BY_ADAPTER;

	unlink_job(job);
	if (memcmp(job->block, memory_at(job, job->address), job->block_size) != 0)
		sim_adapter_violation(adapter,
				      "the control block at %" PRIX32
				      "h was changed before it came back",
				      job->address);
	if (aborted || !sim_fault_strikes(&adapter->faults, SIM_LOST_COMPLETION))
		job->report(job, error);
	free(job);
	sim_jobs_dispatch(adapter);
}

void sim_jobs_drop(struct sim_adapter *adapter, unsigned target)
{
	uint8_t kept = (uint8_t)(target == SIM_ALL_TARGETS ? 0 : ~(1U << target));
	struct sim_job *next;

	for (struct sim_job *job = adapter->jobs; job; job = next) {
		next = job->next;
		if (target == SIM_ALL_TARGETS || job->task.target == target) {
			unlink_job(job);
			free(job);
		}
	}
	adapter->allegiance &= kept;
	adapter->extended_allegiance &= kept;
}

static bool overlaps(const struct sim_job *job, const struct sim_segment *segment)
{
	for (size_t i = 0; i < job->segment_count; i++)
		if (job->segments[i].address < segment->address + segment->length &&
		    segment->address < job->segments[i].address + job->segments[i].length)
			return true;
	return false;
}

static void receive_data(struct sim_job *job)
{
	for (const struct sim_job *other = job->adapter->jobs; other; other = other->next)
		for (size_t i = 0; other != job && i < other->segment_count; i++)
			if (overlaps(job, &other->segments[i]))
				sim_adapter_violation(job->adapter,
						      "data came in to the buffer at %" PRIX32
						      "h while another command still had it",
						      other->segments[i].address);
	if (job->bounce)
		sim_job_scatter(job, job->bounce, MIN(job->task.reply.length, job->total));
}

static uint8_t fetch_sense(struct sim_job *job)
{
	uint8_t sense[UINT8_MAX];
	size_t size = job->sense.length;

	if (sim_fault_strikes(&job->adapter->faults, SIM_SENSE_FAILS) ||
	    !sim_cable_ask_sense(job->task.plug, job->task.target, job->task.lun, sense, &size))
		return SIM_HA_SENSE_FAILED;
	sim_job_store_sense(job, sense, size);
	return SIM_HA_OK;
}

static void retry(void *context)
{
	struct sim_job *job = context;

	job->retried = true;
	sim_cable_submit(&job->task);
}

static void got_status(struct sim_job *job)
{
	const struct drive_reply *reply = &job->task.reply;

	if (reply->status == SIM_BUSY && job->retry_busy) {
		sim_job_after(job, BUSY_RETRY_US, retry);
		return;
	}
	if (reply->phase == DRIVE_DATA_IN && !job->discard && job->direction != DRIVE_DATA_OUT)
		receive_data(job);
	if (reply->status == SIM_CHECK_CONDITION && job->auto_sense)
		sim_job_finish(job, fetch_sense(job));
	else
		sim_job_finish(job, SIM_HA_OK);
}

static void task_done(void *context)
{
	struct sim_job *job = context;
	const struct drive_reply *reply = &job->task.reply;
	bool wrong_way = job->direction != DRIVE_NO_DATA && reply->length > 0 &&
			 reply->phase != job->direction;

	if (!job->task.answered)
		sim_job_finish(job, SIM_HA_SELECTION_TIMEOUT);
	else if (reply->ending == DRIVE_BUS_FREE)
		sim_job_finish(job, SIM_HA_BUS_FREE);
	else if (reply->ending == DRIVE_PHASE_ERROR ||
		 (wrong_way && job->adapter->mode == SIM_MODE_ENHANCED))
		sim_adapter_rescue_bus(job->adapter, job, SIM_HA_BAD_PHASE);
	else if (wrong_way)
		sim_job_finish(job, SIM_HA_LENGTH);
	else
		got_status(job);
}

static void start(struct sim_job *job)
{
	struct sim_task *task = &job->task;

	job->state = SIM_JOB_STARTED;
	task->done = task_done;
	task->context = job;
	task->capacity = job->total;
	if (job->segment_count == 1 && !job->discard && job->direction != DRIVE_DATA_OUT) {
		task->data = memory_at(job, job->segments[0].address);
	} else if (job->total > 0) {
		task->data = job->bounce = mem_alloc(job->total, 1);
		sim_job_gather(job, job->bounce, job->total);
	}
	sim_cable_submit(task);
}

/* One command for each unit, so that none comes between CHECK CONDITION and its REQUEST SENSE. */
void sim_jobs_dispatch(struct sim_adapter *adapter)
{
	unsigned held = adapter->allegiance | adapter->extended_allegiance;
	uint8_t busy[DRIVE_IDS] = { 0 };

	for (const struct sim_job *job = adapter->jobs; job; job = job->next)
		if (job->state == SIM_JOB_STARTED)
			busy[job->task.target] |= (uint8_t)(1U << job->task.lun);
	for (struct sim_job *job = adapter->jobs; job; job = job->next) {
		const struct sim_task *task = &job->task;

		if (job->state != SIM_JOB_QUEUED || (busy[task->target] & 1U << task->lun) ||
		    ((held & 1U << task->target) && !job->recovery))
			continue;
		busy[task->target] |= (uint8_t)(1U << task->lun);
		start(job);
	}
}

void sim_job_queue(struct sim_job *job)
{
	job->state = SIM_JOB_QUEUED;
	sim_jobs_dispatch(job->adapter);
}

static void force_off_bus(void *context)
{
	struct sim_job *job = context;

	sim_adapter_rescue_bus(job->adapter, job, SIM_HA_NO_ATTENTION);
}

void sim_job_abort(struct sim_job *job)
{
	if (job->task.state == SIM_TASK_CONNECTED && job->task.reply.ending == DRIVE_HANG)
		sim_job_after(job, SIM_ATTENTION_US, force_off_bus);
	else
		sim_job_finish(job, SIM_HA_ABORTED_BY_HOST);
}
