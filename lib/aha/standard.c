/* SCSI commands through standard mode's mailboxes and CCBs (manual, chapter 5). */
#include <string.h>

#include "aha/mailbox.h"
#include "aha/port.h"
#include "base/bytes.h"

#define MAX_TRANSFER (64U << 10)
#define LIST_ENTRY_SIZE 6
#define TARGET_CDB_SIZE 6

/* After a quiet wait this long, the mailboxes are read in case an interrupt was lost. */
#define RESCAN_US (100 * MILLISECOND)

/* The board's command control block; a `struct ccb` is ours. */
enum block_field {
	BLOCK_OPCODE = 0,
	BLOCK_ADDRESS = 1,
	BLOCK_CDB_LENGTH = 2,
	BLOCK_SENSE_LENGTH = 3,
	BLOCK_LENGTH = 4,
	BLOCK_DATA = 7,
	BLOCK_ADAPTER_STATUS = 14,
	BLOCK_TARGET_STATUS = 15,
	BLOCK_CDB = 18,
};

enum block_opcode {
	BLOCK_INITIATOR = 0x00,
	BLOCK_TARGET = 0x01,
	BLOCK_SEGMENTS = 0x02,
	BLOCK_RESIDUAL = 0x03,
	BLOCK_SEGMENTS_RESIDUAL = 0x04,
	BLOCK_RESET_DEVICE = 0x81,
};

enum {
	ADDRESS_TARGET_SHIFT = 5,
	ADDRESS_INBOUND = 0x08,
	ADDRESS_OUTBOUND = 0x10,
};

enum mailbox_code {
	MAILBOX_FREE = 0x00,
	OUT_START = 0x01,
	OUT_ABORT = 0x02,
	IN_DONE = 0x01,
	IN_ABORTED = 0x02,
	IN_NOT_FOUND = 0x03,
	IN_FAILED = 0x04,
	IN_SELECTED = 0x10,
};

/* The action goes in last, since the board may be scanning. */
static void post(struct aha *aha, enum mailbox_code action, const struct job *job)
{
	const uint32_t address = mailbox_address(aha, aha->next_out);
	uint8_t *mailbox = aha->mailboxes_out[aha->next_out];

	aha->next_out = (aha->next_out + 1) % DRIVER_MAILBOXES;
	mailbox[0] = (uint8_t)action;
	put_be(&mailbox[1], 3, job_address(aha, job));
	batch_write(&aha->batch, address + 1, &mailbox[1], 3);
	batch_write(&aha->batch, address, mailbox, 1);
	batch_until(&aha->batch, aha->board.port + PORT_STATUS, STATUS_COMMAND_FULL, 0,
		    DRIVER_ACCEPT_US);
	batch_out(&aha->batch, aha->board.port + PORT_DATA, OP_START);
}

static uint32_t sense_offset(const struct job *job)
{
	return BLOCK_CDB + (uint32_t)job->block[BLOCK_CDB_LENGTH];
}

static void start_block(struct aha *aha, const struct job *job)
{
	const uint32_t address = job_address(aha, job);

	batch_write(&aha->batch, address, job->block, sense_offset(job));
	batch_write(&aha->batch, address + sense_offset(job), NULL, CCB_SENSE_SIZE);
	post(aha, OUT_START, job);
}

static void put_list_entry(uint8_t *entry, struct segment segment)
{
	put_be(entry, 3, segment.size);
	put_be(entry + 3, 3, segment.address);
}

static enum block_opcode opcode_for(const struct aha *aha, const struct job *job)
{
	if (job->serves)
		return BLOCK_TARGET;
	if (job->segment_count > 1)
		return aha->residuals ? BLOCK_SEGMENTS_RESIDUAL : BLOCK_SEGMENTS;
	return aha->residuals ? BLOCK_RESIDUAL : BLOCK_INITIATOR;
}

static void send_job(struct aha *aha, struct job *job)
{
	static const uint8_t directions[] = {
		[CCB_NO_DATA] = ADDRESS_INBOUND | ADDRESS_OUTBOUND,
		[CCB_IN] = ADDRESS_INBOUND,
		[CCB_OUT] = ADDRESS_OUTBOUND,
	};
	const struct ccb *ccb = job->ccb;
	const struct segment data = job_describe_data(aha, job, LIST_ENTRY_SIZE, put_list_entry);
	uint8_t *block = job->block;

	memset(block, 0, SLOT_LIST);
	block[BLOCK_OPCODE] = (uint8_t)opcode_for(aha, job);
	block[BLOCK_ADDRESS] = (uint8_t)(ccb->target << ADDRESS_TARGET_SHIFT |
					 directions[ccb->direction] | ccb->lun);
	block[BLOCK_CDB_LENGTH] = job->serves ? TARGET_CDB_SIZE : ccb->cdb_length;
	block[BLOCK_SENSE_LENGTH] = CCB_SENSE_SIZE;
	put_be(&block[BLOCK_LENGTH], 3, data.size);
	put_be(&block[BLOCK_DATA], 3, data.address);
	if (!job->serves)
		memcpy(&block[BLOCK_CDB], ccb->cdb, ccb->cdb_length);
	start_block(aha, job);
}

static void abort_job(struct aha *aha, struct job *job)
{
	post(aha, OUT_ABORT, job);
}

static bool counts_residual(const struct job *job)
{
	return job->block[BLOCK_OPCODE] == BLOCK_RESIDUAL ||
	       job->block[BLOCK_OPCODE] == BLOCK_SEGMENTS_RESIDUAL;
}

static bool complete(struct aha *aha, struct job *job, bool failed, struct error *err)
{
	const uint32_t length = get_be(&job->reply[BLOCK_LENGTH], 3);
	uint8_t status = job->reply[BLOCK_ADAPTER_STATUS];
	struct ccb *ccb = job->ccb;

	/* A 154xA answers as a B board does, and is told from one only here. */
	if (status == ADAPTER_BAD_OPCODE && counts_residual(job) && !job->verdict) {
		aha->residuals = false;
		job_release(aha, job);
		return true;
	}
	ccb->scsi_status = job->reply[BLOCK_TARGET_STATUS];
	if (failed && status == ADAPTER_OK && ccb->scsi_status == SCSI_GOOD)
		status = ADAPTER_BAD_PHASE;
	if (job->serves)
		ccb->residual = ccb->length - length;
	else if (counts_residual(job))
		ccb->residual = length;

	/* An AHA-174x gives the same status for a short transfer as for an overrun. */
	if (status == ADAPTER_OVERRUN && ccb->residual > 0)
		status = ADAPTER_OK;
	if (status == ADAPTER_BAD_PHASE && ccb->scsi_status == SCSI_CHECK_CONDITION)
		status = ADAPTER_SENSE_FAILED;
	return job_finish(aha, job, status, sense_offset(job), 0, err);
}

static bool take_mailbox(struct aha *aha, const uint8_t *mailbox, struct error *err)
{
	struct job *job = job_at(aha, get_be(&mailbox[1], 3));
	const unsigned code = mailbox[0];

	if (code == IN_SELECTED)
		aha->events |= AHA_EVENT_SELECTED;
	if (!job || code > IN_FAILED)
		return true;

	/* Unless we are aborting it, this is a late answer about the slot's earlier job. */
	if (code == IN_NOT_FOUND && !job->aborting)
		return true;
	aha->strays = 0;
	aha->has_started = true;
	if (job->ccb && (code == IN_DONE || code == IN_FAILED))
		return complete(aha, job, code == IN_FAILED, err);
	job_end(aha, job, CCB_DEVICE_RESET);
	return true;
}

/* Results come before "not found", which the board says of a job that it has just returned. */
static bool take_mailboxes(struct aha *aha, bool *any, struct error *err)
{
	*any = false;
	for (unsigned i = 0; i < 2 * DRIVER_MAILBOXES; i++) {
		const unsigned number = i % DRIVER_MAILBOXES;
		const uint8_t *mailbox = aha->mailboxes_in[number];

		if (mailbox[0] == MAILBOX_FREE || (mailbox[0] == IN_NOT_FOUND) == (i == number))
			continue;
		*any = true;
		batch_write(&aha->batch, mailbox_address(aha, DRIVER_MAILBOXES + number), NULL, 1);
		if (!take_mailbox(aha, mailbox, err))
			return false;
	}
	return true;
}

/* In this order, the block of a job that is in the ring is final when it is read. */
static void add_ring_reads(struct aha *aha)
{
	batch_read(&aha->batch, mailbox_address(aha, DRIVER_MAILBOXES), aha->mailboxes_in,
		   sizeof(aha->mailboxes_in));
	for (unsigned slot = 0; slot < DRIVER_SLOTS; slot++) {
		struct job *job = aha->slots[slot];

		if (job)
			batch_read(&aha->batch, job_address(aha, job), job->reply, JOB_REPLY_SIZE);
	}
}

static bool run_batch(struct aha *aha, struct error *err)
{
	const bool ok = batch_run(&aha->batch, aha->host, err);

	aha->batch.count = 0;
	return ok;
}

static bool rescan(struct aha *aha, bool *quiet, struct error *err)
{
	bool any;

	add_ring_reads(aha);
	if (!run_batch(aha, err) || !take_mailboxes(aha, &any, err))
		return false;
	*quiet = !any;
	if (any)
		recover_note_stray(aha);
	return true;
}

/* A start command is answered only to reject it, as a board that has lost its mailboxes does. */
static bool take_rejection(struct aha *aha, struct error *err)
{
	uint8_t status;

	if (!host_in(aha->host, aha->board.port + PORT_STATUS, &status, err))
		return false;
	if (!aha->has_started && !(status & STATUS_NEEDS_MAILBOXES))
		return port_check_outcome(&aha->board, OP_START, PORT_REJECTED, err);
	aha->wedged = true;
	return true;
}

static bool exchange(struct aha *aha, uint32_t wait_us, bool *quiet, struct error *err)
{
	struct batch *batch = &aha->batch;
	const size_t poll =
		batch_until(batch, aha->board.port + PORT_FLAGS, FLAG_ANY, FLAG_ANY, wait_us);
	bool any;

	batch_out(batch, aha->board.port + PORT_CONTROL, CONTROL_CLEAR_FLAGS);
	add_ring_reads(aha);
	if (!run_batch(aha, err))
		return false;
	*quiet = batch->done == poll;
	if (*quiet)
		return wait_us < RESCAN_US || rescan(aha, quiet, err);

	const uint8_t flags = batch_byte(batch, poll);

	if (batch->done < poll) {
		aha->wedged = true;
		return true;
	}
	if (flags & FLAG_COMMAND_DONE)
		return take_rejection(aha, err);
	recover_note_stray(aha);
	if (!take_mailboxes(aha, &any, err))
		return false;
	if (!(flags & FLAG_BUS_RESET))
		return true;

	/* The board does not say whose reset it was. */
	recover_note_bus_reset(aha, AHA_EVENT_FOREIGN_RESET);
	return mailbox_restart(aha, err);
}

/* The manual does not say that the target's CCBs are returned, so each is asked for. */
static bool reset_device(struct aha *aha, unsigned target, bool *answered, struct error *err)
{
	struct job *spare = job_place_spare(aha);

	spare->block[BLOCK_OPCODE] = BLOCK_RESET_DEVICE;
	spare->block[BLOCK_ADDRESS] = (uint8_t)(target << ADDRESS_TARGET_SHIFT);
	start_block(aha, spare);
	if (!recover_await(aha, &spare->done, DRIVER_ANSWER_US, err))
		return false;
	*answered = spare->done;
	for (struct job *job = aha->jobs; job && *answered; job = job->next) {
		if (!job->sent || job->ccb->target != target)
			continue;
		if (!recover_abort(aha, job, err))
			return false;
		*answered = job->done;
	}
	return true;
}

const struct driver_mode standard_mode = {
	.max_transfer = MAX_TRANSFER,
	.start = mailbox_start,
	.stop = mailbox_stop,
	.send = send_job,
	.abort = abort_job,
	.exchange = exchange,
	.reset_device = reset_device,
	.reset_bus = mailbox_reset_bus,
	.reset_hard = mailbox_reset_hard,
	.enable_target = mailbox_enable_target,
};
