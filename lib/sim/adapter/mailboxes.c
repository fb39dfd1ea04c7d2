/* The mailboxes and command control blocks of standard mode (chapter 5). */
#include <string.h>

#include "base/bytes.h"
#include "sim/adapter/job.h"

#define SCAN_US 20
#define FULL_RETRY_US SIM_MS
#define MAX_JOBS 32
#define MAILBOX_SIZE 4
#define ENTRY_SIZE 6
#define MAX_ENTRIES 17

enum {
	OUT_START = 0x01,
	OUT_ABORT = 0x02,

	IN_DONE = 0x01,
	IN_ABORTED = 0x02,
	IN_NOT_FOUND = 0x03,
	IN_ERROR = 0x04,
	IN_WANTS_CCB = 0x10,
};

enum {
	CCB_OPCODE = 0,
	CCB_ADDRESS = 1,
	CCB_CDB_LENGTH = 2,
	CCB_SENSE_LENGTH = 3,
	CCB_LENGTH = 4,
	CCB_DATA = 7,
	CCB_HOST_STATUS = 14,
	CCB_TARGET_STATUS = 15,
	CCB_CDB = 18,

	OP_INITIATOR = 0x00,
	OP_TARGET = 0x01,
	OP_LIST = 0x02,
	OP_RESIDUAL = 0x03,
	OP_LIST_RESIDUAL = 0x04,
	OP_DEVICE_RESET = 0x81,

	ID_SHIFT = 5,
	DATA_IN = 0x08,
	DATA_OUT = 0x10,
	LUN = 0x07,

	SENSE_USUAL = 0x00,
	SENSE_NONE = 0x01,
	SENSE_LEAST = 0x08,
};

static uint8_t *mailbox(struct sim_adapter *adapter, unsigned index)
{
	return sim_adapter_memory(adapter,
				  adapter->standard.mailboxes.address + index * MAILBOX_SIZE,
				  MAILBOX_SIZE, "a mailbox");
}

static void fill_mailboxes(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_mailboxes *mailboxes = &adapter->standard.mailboxes;

	while (mailboxes->events.first && mailboxes->count > 0) {
		uint8_t *entry = mailbox(adapter, mailboxes->count + mailboxes->next_in);
		struct sim_event event;

		if (!entry || entry[0] || !sim_events_take(&mailboxes->events, &event)) {
			sim_adapter_after(adapter, &mailboxes->post_timer, FULL_RETRY_US,
					  fill_mailboxes);
			return;
		}
		put_be(entry + 1, 3, event.value);
		entry[0] = event.code;
		mailboxes->next_in = (mailboxes->next_in + 1) % mailboxes->count;
		sim_standard_interrupt(adapter, SIM_FLAG_MBIF);
	}
}

static void post(struct sim_adapter *adapter, uint8_t code, uint32_t value)
{
	sim_events_add(&adapter->standard.mailboxes.events, (struct sim_event){ code, 0, value });
	fill_mailboxes(adapter);
}

void sim_mailboxes_ask_for_ccb(struct sim_adapter *adapter, const struct drive_command *command)
{
	unsigned who = command->initiator << ID_SHIFT | command->lun |
		       (command->cdb[0] == SIM_SEND ? DATA_IN : DATA_OUT);

	post(adapter, IN_WANTS_CCB, who << 16 | get_be16(command->cdb + 2));
}

static bool is_read_or_write(uint8_t opcode)
{
	return opcode == SIM_RECEIVE || opcode == SIM_SEND || opcode == SIM_READ_10 ||
	       opcode == SIM_WRITE_10;
}

/* A 174x counts short INQUIRY or sense data as an underrun, where the ISA boards do not. */
static bool length_is_wrong(const struct sim_job *job)
{
	const struct sim_task *task = &job->task;

	if (job->direction == DRIVE_NO_DATA || task->reply.length == job->total)
		return false;
	if (job->state == SIM_JOB_TARGET || task->reply.length > job->total)
		return true;
	return task->reply.status == SIM_GOOD &&
	       (sim_adapter_has(job->adapter, SIM_MODEL_174X) || is_read_or_write(task->cdb[0]));
}

static void write_results(const struct sim_job *job, uint8_t *ccb)
{
	uint32_t moved = (uint32_t)MIN(job->task.reply.length, job->total);

	ccb[CCB_TARGET_STATUS] = job->task.reply.status;
	if (ccb[CCB_OPCODE] == OP_RESIDUAL || ccb[CCB_OPCODE] == OP_LIST_RESIDUAL)
		put_be(ccb + CCB_LENGTH, 3, (uint32_t)job->total - moved);
	if (job->state == SIM_JOB_TARGET) {
		put_be(ccb + CCB_LENGTH, 3, moved);
		memcpy(ccb + CCB_CDB, job->task.cdb, job->task.cdb_length);
	}
}

static void report(struct sim_job *job, uint8_t error)
{
	struct sim_adapter *adapter = job->adapter;
	uint8_t *ccb = adapter->chassis->memory + job->address;

	if (adapter->standard.mailboxes.scanning)
		sim_mailboxes_scan(adapter);
	if (error == SIM_HA_ABORTED_BY_HOST || error == SIM_HA_NO_ATTENTION) {
		post(adapter, IN_ABORTED, job->address);
		return;
	}
	write_results(job, ccb);
	if (!error && length_is_wrong(job))
		error = SIM_HA_LENGTH;
	ccb[CCB_HOST_STATUS] = error == SIM_HA_SENSE_FAILED ? SIM_HA_BAD_PHASE : error;
	post(adapter, error || ccb[CCB_TARGET_STATUS] ? IN_ERROR : IN_DONE, job->address);
}

static bool read_list(struct sim_job *job, uint32_t address, uint32_t size)
{
	const uint8_t *list;
	uint32_t end = 0;

	if (size == 0 || size % ENTRY_SIZE || size > MAX_ENTRIES * ENTRY_SIZE)
		return false;
	list = sim_adapter_memory(job->adapter, address, size, "a scatter/gather list");
	for (uint32_t at = 0; list && at < size; at += ENTRY_SIZE) {
		uint32_t length = get_be(list + at, 3);
		uint32_t start = get_be(list + at + 3, 3);

		/* A segment starts on an odd byte just if the one before it ended on one. */
		if (length == 0 || (at > 0 && ((end ^ start) & 1)) ||
		    !sim_job_add_segment(job, start, length))
			return false;
		end = start + length;
	}
	return list != NULL;
}

static bool read_cdb_and_sense(struct sim_job *job)
{
	uint32_t length = job->block[CCB_CDB_LENGTH];
	uint32_t sense = job->block[CCB_SENSE_LENGTH];
	const uint8_t *cdb =
		sim_adapter_memory(job->adapter, job->address + CCB_CDB, length, "a CDB");

	if (!cdb || length == 0 || length > SIM_CDB_SIZE ||
	    (sense > SENSE_NONE && sense < SENSE_LEAST))
		return false;
	job->task.cdb_length = length;
	memcpy(job->task.cdb, cdb, length);
	return sense == SENSE_NONE ||
	       sim_job_set_sense(job, job->address + CCB_CDB + length,
				 sense == SENSE_USUAL ? SIM_SENSE_SIZE : sense);
}

/* The message itself has no LUN, and does not wait for what was queued: that is aborted. */
static void reset_device(struct sim_job *job)
{
	for (struct sim_job *other = job->adapter->jobs; other != job;) {
		struct sim_job *next = other->next;

		if (other->task.target == job->task.target)
			sim_job_finish(other, SIM_HA_ABORTED_BY_HOST);
		other = next;
	}
	job->task.device_reset = true;
	sim_job_queue(job);
}

static uint8_t begin(struct sim_job *job)
{
	const uint8_t *ccb = job->block;
	unsigned direction = ccb[CCB_ADDRESS] & (DATA_IN | DATA_OUT);
	uint32_t length = get_be(ccb + CCB_LENGTH, 3);
	uint32_t address = get_be(ccb + CCB_DATA, 3);
	bool listed = ccb[CCB_OPCODE] == OP_LIST || ccb[CCB_OPCODE] == OP_LIST_RESIDUAL;

	job->task.target = ccb[CCB_ADDRESS] >> ID_SHIFT;
	if (ccb[CCB_OPCODE] == OP_DEVICE_RESET) {
		reset_device(job);
		return SIM_HA_OK;
	}
	if (ccb[CCB_OPCODE] > OP_LIST_RESIDUAL)
		return SIM_HA_BAD_OPCODE;
	if (!read_cdb_and_sense(job) ||
	    !(listed ? read_list(job, address, length) : sim_job_add_segment(job, address, length)))
		return SIM_HA_BAD_LIST;
	job->task.lun = ccb[CCB_ADDRESS] & LUN;
	job->discard = direction == (DATA_IN | DATA_OUT);
	if (direction && !job->discard)
		job->direction = direction == DATA_IN ? DRIVE_DATA_IN : DRIVE_DATA_OUT;
	if (ccb[CCB_OPCODE] == OP_TARGET)
		return sim_target_prepare(job);
	job->retry_busy = true;
	sim_job_queue(job);
	return SIM_HA_OK;
}

static void serve(struct sim_adapter *adapter, uint8_t action, uint32_t address)
{
	struct sim_job *job;
	uint8_t error;

	if (action == OUT_ABORT) {
		job = sim_job_find(adapter, address);
		if (job)
			sim_job_abort(job);
		else
			post(adapter, IN_NOT_FOUND, address);
		return;
	}
	if (action != OUT_START && sim_adapter_has(adapter, SIM_MODEL_174X))
		return;
	job = sim_job_new(adapter, address, CCB_CDB, report);
	if (!job)
		return;
	error = action == OUT_START ? begin(job) : SIM_HA_BAD_MAILBOX;
	if (error)
		sim_job_finish(job, error);
}

/* A CCB for which there is no room stays in its mailbox, and the scan goes on when one ends. */
static void scan(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_mailboxes *mailboxes = &adapter->standard.mailboxes;
	unsigned first = mailboxes->next_out;

	mailboxes->scanning = false;
	for (unsigned i = 0; i < mailboxes->count; i++) {
		unsigned index = (first + i) % mailboxes->count;
		uint8_t *entry = mailbox(adapter, index);
		uint8_t action = entry ? entry[0] : 0;

		if (action == 0)
			continue;
		if (action == OUT_START && sim_jobs_count(adapter) >= MAX_JOBS) {
			mailboxes->scanning = true;
			continue;
		}
		entry[0] = 0;
		mailboxes->next_out = (index + 1) % mailboxes->count;
		if (mailboxes->announce_free)
			sim_standard_interrupt(adapter, SIM_FLAG_MBOA);
		serve(adapter, action, get_be(entry + 1, 3));
	}
}

void sim_mailboxes_scan(struct sim_adapter *adapter)
{
	struct sim_mailboxes *mailboxes = &adapter->standard.mailboxes;

	mailboxes->scanning = true;
	if (!mailboxes->scan_timer.expire)
		sim_adapter_after(adapter, &mailboxes->scan_timer, SCAN_US, scan);
}
