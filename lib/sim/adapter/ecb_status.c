/* The status block. */
#include <string.h>

#include "sim/adapter/ecb.h"

enum {
	STATUS_WORD = 0x00,
	STATUS_ADAPTER = 0x02,
	STATUS_TARGET = 0x03,
	STATUS_RESIDUAL = 0x04,
	STATUS_RESIDUAL_ADDRESS = 0x08,
	STATUS_MORE_LENGTH = 0x0C,
	STATUS_SENSE_LENGTH = 0x0E,
	STATUS_CDB = 0x1A,
};

enum {
	DON = 1 << 0,
	DU = 1 << 1,
	QF = 1 << 3,
	SC = 1 << 4,
	DO = 1 << 5,
	CH = 1 << 6,
	INT = 1 << 7,
	ASA = 1 << 8,
	SNS = 1 << 9,
	INI = 1 << 11,
	ME = 1 << 12,
	ECA = 1 << 14,
};

static unsigned flag_for(uint8_t error)
{
	switch (error) {
	case SIM_HA_OK:
		return 0;
	case SIM_HA_QUEUE_FULL:
		return QF;
	case SIM_HA_NO_FIRMWARE:
		return INI;
	case SIM_HA_NOT_ASSIGNED:
	case SIM_HA_BAD_OPCODE:
	case SIM_HA_BAD_PARAMETER:
	case SIM_HA_DUPLICATE:
	case SIM_HA_BAD_LIST:
		return SC;
	default:
		return ME;
	}
}

/* The residual is that of the segment last used, whatever comes after it. */
static unsigned note_length(const struct sim_job *job, uint8_t *status)
{
	size_t wanted = job->task.reply.length;
	size_t left = MIN(wanted, job->total);
	size_t last = 0;
	uint32_t address = job->segments[0].address;

	if (wanted == job->total)
		return 0;
	while (last + 1 < job->segment_count && left >= job->segments[last].length)
		left -= job->segments[last++].length;
	if (sim_ecb_word(job, SIM_ECB_FLAGS_1) & SIM_SG)
		address = sim_fault_listed(&job->adapter->faults, SIM_RESIDUAL_BUFFER)
				  ? job->segments[last].address
				  : sim_ecb_long(job, SIM_ECB_DATA) +
					    (uint32_t)last * SIM_ECB_ENTRY_SIZE;
	put_le(status + STATUS_RESIDUAL, 4, job->segments[last].length - (uint32_t)left);
	put_le(status + STATUS_RESIDUAL_ADDRESS, 4, address);
	return wanted > job->total ? DO : DU;
}

static unsigned note_extras(const struct sim_job *job, uint8_t *status)
{
	unsigned flags = 0;

	if (job->sense_stored) {
		status[STATUS_SENSE_LENGTH] = (uint8_t)job->sense_size;
		status[STATUS_MORE_LENGTH] = 1;
		flags = ASA | SNS;
	}
	if (job->state == SIM_JOB_TARGET) {
		memcpy(status + STATUS_CDB, job->task.cdb, SIM_STATUS_BLOCK_SIZE - STATUS_CDB);
		status[STATUS_MORE_LENGTH] = SIM_STATUS_BLOCK_SIZE - STATUS_SENSE_LENGTH;
		flags |= ASA;
	}
	return flags;
}

/* After CHECK CONDITION a target's queue waits until its sense data has been read. */
static void track_allegiance(struct sim_job *job)
{
	struct sim_adapter *adapter = job->adapter;
	uint8_t target = (uint8_t)(1U << job->task.target);

	if (job->block[SIM_ECB_COMMAND] == SIM_OP_READ_SENSE) {
		adapter->allegiance &= (uint8_t)~target;
		job->sense_stored = job->task.reply.status == SIM_GOOD;
		job->sense_size = MIN(job->task.reply.length, job->total);
	} else if (job->task.reply.status == SIM_CHECK_CONDITION) {
		if (!job->sense_stored)
			adapter->allegiance |= target;
		if (sim_fault_strikes(&adapter->faults, SIM_EXTENDED_ALLEGIANCE))
			adapter->extended_allegiance |= target;
	}
}

static unsigned build(struct sim_job *job, uint8_t error, uint8_t *status)
{
	unsigned flags = sim_ecb_word(job, SIM_ECB_FLAGS_1);
	bool got_status = !error || error == SIM_HA_SENSE_FAILED;
	unsigned word = 0;

	if (got_status && job->state == SIM_JOB_STARTED)
		track_allegiance(job);
	if (got_status || job->task.reply.status == SIM_BUSY)
		status[STATUS_TARGET] = job->task.reply.status;
	if (got_status)
		word = note_length(job, status) | note_extras(job, status);
	if (sim_fault_listed(&job->adapter->faults, SIM_86BOX))
		word &= ~(unsigned)DU;
	if (!error && ((word & DO) || ((word & DU) && !(flags & SIM_SES))))
		error = SIM_HA_LENGTH;
	if (error != SIM_HA_QUEUE_FULL)
		status[STATUS_ADAPTER] = error;
	word |= flag_for(error);
	if (job->adapter->extended_allegiance & 1U << job->task.target)
		word |= ECA | INT;
	if (error || status[STATUS_TARGET] != SIM_GOOD)
		return word | INT | (flags & SIM_CNE ? CH : 0U);
	return word | DON | (flags & SIM_DI ? 0U : INT);
}

bool sim_ecb_report(struct sim_job *job, uint8_t error)
{
	struct sim_adapter *adapter = job->adapter;
	uint8_t status[SIM_STATUS_BLOCK_SIZE] = { 0 };
	uint8_t *memory = sim_adapter_memory(adapter, sim_ecb_long(job, SIM_ECB_STATUS),
					     sizeof(status), "a status block");
	bool emulated = sim_fault_listed(&adapter->faults, SIM_86BOX);
	unsigned word = build(job, error, status);
	uint8_t success = job->retried ? SIM_INT_AFTER_RETRY : SIM_INT_SUCCESS;
	size_t size = word & ASA ? STATUS_SENSE_LENGTH + (size_t)status[STATUS_MORE_LENGTH]
				 : STATUS_SENSE_LENGTH;

	put_le(status + STATUS_WORD, 2, word);
	if (emulated && error == SIM_HA_SELECTION_TIMEOUT) {
		put_le(status + STATUS_WORD, 2, INI | ME);
		status[STATUS_ADAPTER] = SIM_HA_NOT_ASSIGNED;
	}
	if (memory && !((word & DON) && (sim_ecb_word(job, SIM_ECB_FLAGS_1) & SIM_DSB)))
		memcpy(memory, status, emulated ? STATUS_RESIDUAL : size);
	if (word & INT)
		sim_enhanced_post(adapter, word & DON ? success : SIM_INT_ERROR, job->task.target,
				  job->address);
	return word & DON;
}
