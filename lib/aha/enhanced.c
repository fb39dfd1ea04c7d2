/* SCSI commands through enhanced mode's single mailbox (manual, chapter 6). */
#include <string.h>

#include "aha/ecb.h"
#include "aha/eisa.h"
#include "base/bytes.h"
#include "base/mem.h"

#define MAX_TRANSFER (128U << 10)
#define LIST_ENTRY_SIZE 8

enum attention {
	ATTENTION_IMMEDIATE = 0x10,
	ATTENTION_START = 0x40,
	ATTENTION_ABORT = 0x50,
};

enum immediate {
	IMMEDIATE_RESET = 0x00000080,
	IMMEDIATE_RESUME_SILENTLY = 0x00200090,
};

enum interrupt {
	INTERRUPT_ID = 0x0F,
	INTERRUPT_DONE = 0x10,
	INTERRUPT_RETRIED = 0x50,
	INTERRUPT_HARDWARE = 0x70,
	INTERRUPT_IMMEDIATE_DONE = 0xA0,
	INTERRUPT_FAILED = 0xC0,
	INTERRUPT_EVENT = 0xD0,
	INTERRUPT_IMMEDIATE_FAILED = 0xE0,
};

static void ring(struct aha *aha, enum attention attention, unsigned target, uint32_t mailbox)
{
	const struct aha_board *board = &aha->board;

	batch_until(&aha->batch, eisa_port(board, EISA_G2_STATUS), G2_BUSY | G2_MAILBOX_EMPTY,
		    G2_MAILBOX_EMPTY, DRIVER_ACCEPT_US);
	batch_out_dword(&aha->batch, eisa_port(board, EISA_MAILBOX_OUT), mailbox);
	if (attention == ATTENTION_IMMEDIATE)
		batch_out(&aha->batch, eisa_port(board, EISA_G2_CONTROL), G2_HOST_READY);
	batch_out(&aha->batch, eisa_port(board, EISA_ATTENTION), attention | target);
}

void ecb_post(struct aha *aha, struct job *job, unsigned target)
{
	const uint32_t address = job_address(aha, job);
	const uint32_t end = job->fetching_sense ? ECB_SENSE : SLOT_LIST;

	put_le(&job->block[ECB_STATUS_POINTER], 4, address + ECB_STATUS_BLOCK);
	batch_write(&aha->batch, address, job->block, ECB_SIZE);
	batch_write(&aha->batch, address + ECB_SIZE, NULL, end - ECB_SIZE);
	ring(aha, ATTENTION_START, target, address);
}

static void begin_ecb(const struct aha *aha, struct job *job, enum ecb_command command,
		      unsigned flags_1, unsigned flags_2)
{
	uint8_t *ecb = job->block;

	memset(ecb, 0, ECB_SIZE);
	put_le(&ecb[ECB_COMMAND], 2, command);
	put_le(&ecb[ECB_FLAGS_1], 2, flags_1 | FLAG1_ALLOW_UNDERRUN);
	put_le(&ecb[ECB_FLAGS_2], 2, flags_2 | job->ccb->lun);
	put_le(&ecb[ECB_SENSE_POINTER], 4, job_address(aha, job) + ECB_SENSE);
	ecb[ECB_SENSE_LENGTH] = CCB_SENSE_SIZE;
}

static void put_list_entry(uint8_t *entry, struct segment segment)
{
	put_le(entry, 4, segment.address);
	put_le(entry + 4, 4, segment.size);
}

static void send_job(struct aha *aha, struct job *job)
{
	const struct ccb *ccb = job->ccb;
	const struct segment data = job_describe_data(aha, job, LIST_ENTRY_SIZE, put_list_entry);
	const unsigned segments = job->segment_count > 1 ? FLAG1_SEGMENTS : 0;

	if (job->serves) {
		begin_ecb(aha, job, ECB_TARGET, segments,
			  FLAG2_CHECK_DIRECTION | (ccb->direction == CCB_IN ? FLAG2_INBOUND : 0));
	} else {
		begin_ecb(aha, job, ECB_INITIATOR, segments | FLAG1_AUTO_SENSE,
			  FLAG2_NO_BUSY_RETRY);
		job->block[ECB_CDB_LENGTH] = ccb->cdb_length;
		memcpy(&job->block[ECB_CDB], ccb->cdb, ccb->cdb_length);
	}
	put_le(&job->block[ECB_DATA], 4, data.address);
	put_le(&job->block[ECB_LENGTH], 4, data.size);
	ecb_post(aha, job, ccb->target);
}

static void abort_job(struct aha *aha, struct job *job)
{
	ring(aha, ATTENTION_ABORT, job->ccb->target, job_address(aha, job));
}

/*
 * The board counts the current segment only. The manual names that segment by its entry in the
 * list and FreeBSD by its buffer, so both are accepted.
 */
static uint32_t residual_of(const struct aha *aha, const struct job *job)
{
	const uint32_t named = get_le(&job->reply[STATUS_RESIDUAL_ADDRESS], 4);
	const uint32_t in_segment = get_le(&job->reply[STATUS_RESIDUAL], 4);
	uint32_t later = 0;

	if (!(get_le16(&job->reply[STATUS_WORD]) & WORD_UNDERRUN))
		return 0;
	for (uint32_t i = (uint32_t)job->segment_count; i > 1; i--) {
		const struct segment *segment = &job->segments[i - 1];

		if (named == job_address(aha, job) + SLOT_LIST + (i - 1) * LIST_ENTRY_SIZE ||
		    named - segment->address < segment->size)
			break;
		later += segment->size;
	}
	return in_segment + later;
}

static uint8_t adapter_status_of(const struct job *job)
{
	const unsigned word = get_le16(&job->reply[STATUS_WORD]);
	const uint8_t status = job->reply[STATUS_ADAPTER];

	if (word & WORD_DONE)
		return ADAPTER_OK;
	if (status && word & (WORD_SPECIFICATION | WORD_NEEDS_INIT | WORD_MAJOR_ERROR))
		return status;
	if (word & WORD_OVERRUN)
		return ADAPTER_OVERRUN;

	/* A failure that names no cause must still not pass for success. */
	return job->reply[STATUS_TARGET] == SCSI_GOOD ? ADAPTER_BAD_PHASE : ADAPTER_OK;
}

/* The board had no room. The request never reached a drive, so it is safe to send again. */
static void requeue(struct aha *aha, struct job *job)
{
	job_release(aha, job);

	/* While the board holds others of ours, room will come when they end. */
	if (job->verdict || (!driver_has_jobs_out(aha) && ++job->refusals > ECB_MAX_REFUSALS))
		job_end(aha, job, CCB_BUSY);
	aha->hold_until = MAX(aha->hold_until, host_now(aha->host) + ECB_REFUSAL_PAUSE_US);
}

static bool complete(struct aha *aha, struct job *job, struct error *err)
{
	const unsigned word = get_le16(&job->reply[STATUS_WORD]);
	const bool has_sense = word & WORD_SENSE_STORED;
	const uint8_t status = adapter_status_of(job);
	struct ccb *ccb = job->ccb;

	if (word & WORD_QUEUE_FULL && !job->fetching_sense) {
		requeue(aha, job);
		return true;
	}
	if (status == ADAPTER_BAD_OPCODE && !job->serves && !job->fetching_sense) {
		job_release(aha, job);
		return error_set(err, ERROR_FAILED,
				 "adapter %s rejected command %04Xh; run `adl diagnose %s`",
				 aha->board.address, ECB_INITIATOR, aha->board.address);
	}
	if (!job->fetching_sense) {
		ccb->scsi_status = job->reply[STATUS_TARGET];
		ccb->residual = residual_of(aha, job);

		/* Contingent allegiance: the target's queue stalls until the sense is read. */
		if (ccb->scsi_status == SCSI_CHECK_CONDITION && !has_sense && !job->serves &&
		    !aha->immediate_pending) {
			job->fetching_sense = true;
			begin_ecb(aha, job, ECB_READ_SENSE, 0, 0);
			ecb_post(aha, job, ccb->target);
			return true;
		}
	}
	if (word & WORD_ALLEGIANCE)
		ring(aha, ATTENTION_IMMEDIATE, ccb->target, IMMEDIATE_RESUME_SILENTLY);
	if (status == ADAPTER_HARDWARE)
		aha->wedged = true;
	return job_finish(aha, job, status, ECB_SENSE,
			  has_sense ? job->reply[STATUS_SENSE_LENGTH] : 0, err);
}

static void note_event(struct aha *aha, unsigned id, uint32_t mailbox)
{
	if (id != aha->board.scsi_id)
		aha->events |= AHA_EVENT_SELECTED;
	else if ((uint8_t)mailbox == ADAPTER_FOREIGN_RESET)
		recover_note_bus_reset(aha, AHA_EVENT_FOREIGN_RESET);
	else
		recover_note_bus_reset(aha, AHA_EVENT_BUS_RESET);
}

static void end_immediate(struct aha *aha, bool failed, uint8_t status)
{
	if (failed && (status == ADAPTER_HARDWARE || status == ADAPTER_NO_FIRMWARE))
		aha->wedged = true;
	aha->immediate_done = aha->immediate_pending;
}

static bool serve_interrupt(struct aha *aha, unsigned interrupt, uint32_t mailbox,
			    struct error *err)
{
	const unsigned code = interrupt & ~(unsigned)INTERRUPT_ID;
	struct job *job = job_at(aha, mailbox);

	/* A job's status block was zeroed, so one that is still blank was not the one meant. */
	if ((code == INTERRUPT_DONE || code == INTERRUPT_RETRIED || code == INTERRUPT_FAILED) &&
	    job && get_le(job->reply, 4) != 0) {
		aha->strays = 0;
		if (job->ccb)
			return complete(aha, job, err);
		job_end(aha, job, CCB_OK);
		return true;
	}

	recover_note_stray(aha);
	if (code == INTERRUPT_HARDWARE)
		aha->wedged = true;
	else if (code == INTERRUPT_EVENT)
		note_event(aha, interrupt & INTERRUPT_ID, mailbox);
	else if (code == INTERRUPT_IMMEDIATE_DONE || code == INTERRUPT_IMMEDIATE_FAILED)
		end_immediate(aha, code == INTERRUPT_IMMEDIATE_FAILED, (uint8_t)mailbox);
	else if (interrupt == (INTERRUPT_DONE | aha->board.scsi_id))
		end_immediate(aha, false, 0); /* as Mach saw after resetting the adapter */
	return true;
}

static bool exchange(struct aha *aha, uint32_t wait_us, bool *quiet, struct error *err)
{
	const struct aha_board *board = &aha->board;
	struct batch *batch = &aha->batch;
	const size_t poll = batch_until(batch, eisa_port(board, EISA_G2_STATUS), G2_PENDING,
					G2_PENDING, wait_us);
	const size_t interrupt = batch_in(batch, eisa_port(board, EISA_G2_INTERRUPT));
	const size_t mailbox = batch_in_dword(batch, eisa_port(board, EISA_MAILBOX_IN));

	batch_out(batch, eisa_port(board, EISA_G2_CONTROL), G2_CLEAR_INTERRUPT);

	/* Fetching every status block is cheaper than a second trip for the right one. */
	for (unsigned slot = 0; slot < DRIVER_SLOTS; slot++) {
		struct job *job = aha->slots[slot];

		if (job)
			batch_read(batch, job_address(aha, job) + ECB_STATUS_BLOCK, job->reply,
				   JOB_REPLY_SIZE);
	}

	const bool ok = batch_run(batch, aha->host, err);

	batch->count = 0;
	*quiet = batch->done == poll;
	if (batch->done < poll)
		aha->wedged = true;
	if (!ok || batch->done <= poll)
		return ok;
	return serve_interrupt(aha, batch_byte(batch, interrupt), batch_dword(batch, mailbox), err);
}

/* The board forgets the target's ECBs, or all of them if the target is itself. */
static bool reset_device(struct aha *aha, unsigned target, bool *answered, struct error *err)
{
	aha->immediate_pending = true;
	aha->immediate_done = false;
	ring(aha, ATTENTION_IMMEDIATE, target, IMMEDIATE_RESET);

	const bool ok = recover_await(aha, &aha->immediate_done, DRIVER_ANSWER_US, err);

	aha->immediate_pending = false;
	*answered = aha->immediate_done;
	return ok;
}

static bool reset_bus(struct aha *aha, struct error *err)
{
	bool answered;

	if (!reset_device(aha, aha->board.scsi_id, &answered, err))
		return false;
	if (!answered)
		aha->wedged = true;
	return true;
}

const struct driver_mode enhanced_mode = {
	.max_transfer = MAX_TRANSFER,
	.check_vacant = ecb_check_vacant,
	.start = ecb_start,
	.stop = ecb_stop,
	.send = send_job,
	.abort = abort_job,
	.exchange = exchange,
	.reset_device = reset_device,
	.reset_bus = reset_bus,
	.reset_hard = ecb_reset_hard,
	.enable_target = ecb_enable_target,
};
