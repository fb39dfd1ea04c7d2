/* Checks a control block, and sets SCSI commands going. */
#include "sim/adapter/ecb.h"

#include <string.h>

#define SEGMENT_LIMIT (UINT32_C(4) << 20)
#define TOTAL_LIMIT ((size_t)16 << 20)

static uint8_t read_list(struct sim_job *job, uint32_t address, uint32_t size)
{
	const uint8_t *list;

	if (size == 0 || size % SIM_ECB_ENTRY_SIZE || size > SIM_MAX_SEGMENTS * SIM_ECB_ENTRY_SIZE)
		return SIM_HA_BAD_LIST;
	list = sim_adapter_memory(job->adapter, address, size, "a scatter/gather list");
	if (!list)
		return SIM_HA_BAD_LIST;
	for (const uint8_t *entry = list; entry < list + size; entry += SIM_ECB_ENTRY_SIZE) {
		uint32_t length = get_le(entry + 4, 4);

		if (length >= SEGMENT_LIMIT || !sim_job_add_segment(job, get_le(entry, 4), length))
			return SIM_HA_BAD_LIST;
	}
	return job->total < TOTAL_LIMIT ? SIM_HA_OK : SIM_HA_BAD_LIST;
}

static uint8_t read_buffers(struct sim_job *job, bool with_sense)
{
	uint32_t address = sim_ecb_long(job, SIM_ECB_DATA);
	uint32_t length = sim_ecb_long(job, SIM_ECB_LENGTH);
	unsigned flags = sim_ecb_word(job, SIM_ECB_FLAGS_2);

	if (flags & SIM_DAT)
		job->direction = flags & SIM_DIR ? DRIVE_DATA_IN : DRIVE_DATA_OUT;
	if (with_sense && !sim_job_set_sense(job, sim_ecb_long(job, SIM_ECB_SENSE),
					     job->block[SIM_ECB_SENSE_LENGTH]))
		return SIM_HA_BAD_PARAMETER;
	if (sim_ecb_word(job, SIM_ECB_FLAGS_1) & SIM_SG)
		return read_list(job, address, length);
	return length < SEGMENT_LIMIT && sim_job_add_segment(job, address, length)
		       ? SIM_HA_OK
		       : SIM_HA_BAD_PARAMETER;
}

static uint8_t initiator(struct sim_job *job)
{
	unsigned flags = sim_ecb_word(job, SIM_ECB_FLAGS_2);
	size_t length = job->block[SIM_ECB_CDB_LENGTH];
	uint8_t error = read_buffers(job, sim_ecb_word(job, SIM_ECB_FLAGS_1) & SIM_ARS);

	if (error)
		return error;
	job->discard = (flags & SIM_DAT) && (flags & SIM_ST);
	job->recovery = flags & SIM_REC;
	if ((length != 6 && length != 10 && length != 12) ||
	    (job->discard && job->direction == DRIVE_DATA_OUT) ||
	    ((flags & SIM_TAG) && ((flags & SIM_TT) == SIM_TT || job->recovery)) ||
	    (job->recovery && !(job->adapter->extended_allegiance & 1U << job->task.target)))
		return SIM_HA_BAD_PARAMETER;
	if (sim_fault_listed(&job->adapter->faults, SIM_86BOX) && job->task.lun > 0)
		return SIM_HA_SELECTION_TIMEOUT;
	if (flags & SIM_TAG)
		return SIM_HA_TAG_REJECTED; /* no simulated drive takes tags */
	job->retry_busy = !(flags & SIM_NRB);
	job->task.no_disconnect = flags & SIM_ND;
	job->task.cdb_length = length;
	memcpy(job->task.cdb, job->block + SIM_ECB_CDB, length);
	sim_job_queue(job);
	return SIM_HA_OK;
}

static uint8_t read_sense(struct sim_job *job)
{
	uint8_t length = job->block[SIM_ECB_SENSE_LENGTH];
	const uint8_t cdb[6] = { SIM_REQUEST_SENSE,
				 (uint8_t)(job->task.lun << SIM_CDB_LUN_SHIFT), [4] = length };

	if (!sim_job_add_segment(job, sim_ecb_long(job, SIM_ECB_SENSE), length))
		return SIM_HA_BAD_PARAMETER;
	job->recovery = job->retry_busy = true;
	job->task.no_disconnect = sim_ecb_word(job, SIM_ECB_FLAGS_2) & SIM_ND;
	job->task.cdb_length = sizeof(cdb);
	memcpy(job->task.cdb, cdb, sizeof(cdb));
	sim_job_queue(job);
	return SIM_HA_OK;
}

static uint8_t target(struct sim_job *job)
{
	uint8_t error = read_buffers(job, true);

	return error ? error : sim_target_prepare(job);
}

enum addressee {
	ANYONE,
	ITSELF,
	ANOTHER,
};

/* The flags are each command's "Supported Options". */
static const struct operation {
	unsigned opcode;
	enum addressee addressee;
	unsigned flags_1, flags_2;
	uint8_t (*begin)(struct sim_job *job);
} operations[] = {
	{ SIM_OP_NOTHING, ANYONE, SIM_CNE | SIM_DI, SIM_LUN, sim_ecb_nothing },
	{ SIM_OP_INITIATOR, ANOTHER, SIM_CNE | SIM_DI | SIM_SES | SIM_SG | SIM_ARS,
	  UINT16_MAX & ~SIM_CHK, initiator },
	{ SIM_OP_DIAGNOSTIC, ITSELF, SIM_DI, UINT16_MAX, sim_ecb_diagnostic },
	{ SIM_OP_INITIALIZE, ITSELF, SIM_DI, 0, sim_ecb_initialize },
	{ SIM_OP_READ_SENSE, ANOTHER, SIM_SES, SIM_LUN | SIM_ND, read_sense },
	{ SIM_OP_DOWNLOAD, ITSELF, SIM_DI, SIM_CHK, sim_ecb_download },
	{ SIM_OP_INQUIRY, ITSELF, SIM_DI | SIM_SES, 0, sim_ecb_inquiry },
	{ SIM_OP_TARGET, ANOTHER, SIM_SES | SIM_SG | SIM_ARS, SIM_LUN | SIM_DAT | SIM_DIR, target },
};

static uint8_t check_and_begin(struct sim_job *job, const struct operation *operation)
{
	bool itself = job->task.target == job->adapter->plug.id;

	if (job->task.target >= DRIVE_IDS || (operation->addressee == ANOTHER && itself))
		return SIM_HA_NOT_ASSIGNED;
	if ((operation->addressee == ITSELF && !itself) ||
	    (sim_ecb_word(job, SIM_ECB_FLAGS_1) & ~(operation->flags_1 | SIM_DSB)) ||
	    (sim_ecb_word(job, SIM_ECB_FLAGS_2) & ~operation->flags_2))
		return SIM_HA_BAD_PARAMETER;
	job->task.lun = sim_ecb_word(job, SIM_ECB_FLAGS_2) & SIM_LUN;
	return operation->begin(job);
}

static uint8_t begin(struct sim_job *job)
{
	struct sim_adapter *adapter = job->adapter;
	unsigned opcode = job->block[SIM_ECB_COMMAND];

	if (sim_jobs_count(adapter) > SIM_ECB_QUEUE ||
	    sim_fault_strikes(&adapter->faults, SIM_QUEUE_FULL))
		return SIM_HA_QUEUE_FULL;
	if (adapter->enhanced.reset_unheard)
		return SIM_HA_ABORTED_BY_ADAPTER;
	if (sim_fault_rejects(&adapter->faults, sim_ecb_word(job, SIM_ECB_COMMAND)))
		return SIM_HA_BAD_OPCODE;
	if (sim_fault_listed(&adapter->faults, SIM_86BOX) && opcode != SIM_OP_INITIATOR)
		return sim_ecb_nothing(job);
	if (opcode != SIM_OP_DOWNLOAD && !sim_enhanced_has_firmware(adapter))
		return SIM_HA_NO_FIRMWARE;
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		if (operations[i].opcode == opcode)
			return check_and_begin(job, &operations[i]);
	return SIM_HA_BAD_OPCODE;
}

static void report_and_chain(struct sim_job *job, uint8_t error)
{
	if (sim_ecb_report(job, error) && (sim_ecb_word(job, SIM_ECB_FLAGS_1) & SIM_CNE))
		sim_ecb_start(job->adapter, job->task.target, sim_ecb_long(job, SIM_ECB_CHAIN));
}

void sim_ecb_start(struct sim_adapter *adapter, unsigned target_id, uint32_t address)
{
	struct sim_job *job = sim_job_new(adapter, address, SIM_ECB_SIZE, report_and_chain);
	uint8_t error;

	if (!job)
		return;
	job->task.target = target_id;
	error = begin(job);
	if (error)
		sim_job_finish(job, error);
}
