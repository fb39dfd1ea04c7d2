#include "sim/adapter/target.h"

#include <string.h>

#include "base/bytes.h"
#include "sim/adapter/job.h"

enum {
	CODE_BAD_OPCODE = 0x20,
	CODE_BAD_LUN = 0x25,
	CODE_DUMB_INITIATOR = 0x2B,

	SENSE_VALID = 0x80, /* in byte 0 */
	SENSE_ILI = 0x20,   /* in the key's byte */
	SENSE_RESIDUE = 3,

	TYPE_ABSENT = 0x20,
};

void sim_target_enable(struct sim_adapter *adapter, uint8_t luns)
{
	adapter->target = (struct sim_target){ .luns = luns, .attention = UINT8_MAX };
	adapter->plug.is_target = luns != 0;
}

void sim_target_saw_reset(struct sim_target *target)
{
	target->attention = UINT8_MAX;
}

static struct sim_job *find_job(struct sim_adapter *adapter, unsigned initiator, unsigned lun,
				enum drive_phase direction)
{
	struct sim_job *job = adapter->jobs;

	while (job && (job->state != SIM_JOB_TARGET || job->task.target != initiator ||
		       job->task.lun != lun || job->direction != direction))
		job = job->next;
	return job;
}

uint8_t sim_target_prepare(struct sim_job *job)
{
	struct sim_adapter *adapter = job->adapter;

	if (!adapter->target.luns || job->direction == DRIVE_NO_DATA)
		return SIM_HA_BAD_PARAMETER;
	if (find_job(adapter, job->task.target, job->task.lun, job->direction))
		return SIM_HA_DUPLICATE;
	job->state = SIM_JOB_TARGET;
	sim_cable_resume(&adapter->plug, job->task.target, job->task.lun);
	return SIM_HA_OK;
}

static struct drive_reply refuse(uint8_t *sense, uint8_t key, uint8_t code)
{
	sim_sense_build(sense, key, code);
	return (struct drive_reply){ .status = SIM_CHECK_CONDITION };
}

static struct drive_reply inquiry(const struct drive_command *command, bool installed)
{
	uint8_t data[] = "\x03\x00\x02\x02\x1F\x00\x00\x18"
			 "ADAPTEC AHA-1540        SIM ";

	if (!installed)
		data[0] |= TYPE_ABSENT;
	return sim_reply_data(command, data, sizeof(data) - 1);
}

static struct drive_reply request_sense(const struct drive_command *command, uint8_t *sense)
{
	struct drive_reply reply;

	if (!sense[0])
		sim_sense_build(sense, 0, 0);
	reply = sim_reply_data(command, sense, SIM_SENSE_SIZE);
	sense[0] = 0;
	return reply;
}

/* "Incorrect Length Management": the initiator hears of it only if it wanted more. */
static struct drive_reply transfer(struct sim_job *job, const struct drive_command *command,
				   uint8_t *sense)
{
	size_t wanted = get_be(command->cdb + 2, 3);
	bool incoming = job->direction == DRIVE_DATA_IN;
	struct drive_reply reply = {
		.status = wanted > job->total ? SIM_CHECK_CONDITION : SIM_GOOD,
		.phase = incoming ? DRIVE_DATA_OUT : DRIVE_DATA_IN,
		.length = MIN(wanted, job->total),
	};

	if (incoming)
		sim_job_scatter(job, command->data, MIN(reply.length, command->capacity));
	else
		sim_job_gather(job, command->data, MIN(reply.length, command->capacity));
	if (wanted != job->total) {
		sim_sense_build(sense, SENSE_ILI, 0);
		sense[0] |= SENSE_VALID;
		put_be(sense + SENSE_RESIDUE, 4, (uint32_t)(wanted - job->total));
		sim_job_store_sense(job, sense, SIM_SENSE_SIZE);
	}
	if (reply.status == SIM_GOOD)
		sense[0] = 0;
	memcpy(job->task.cdb, command->cdb, MIN(command->cdb_length, (size_t)SIM_CDB_SIZE));
	job->task.reply = (struct drive_reply){ .status = reply.status, .length = wanted };
	sim_job_finish(job, SIM_HA_OK);
	return reply;
}

static struct drive_reply send_or_receive(struct sim_adapter *adapter,
					  const struct drive_command *command, bool may_disconnect,
					  uint8_t *sense)
{
	struct sim_job *job =
		find_job(adapter, command->initiator, command->lun,
			 command->cdb[0] == SIM_SEND ? DRIVE_DATA_IN : DRIVE_DATA_OUT);

	if (job)
		return transfer(job, command, sense);
	if (!may_disconnect)
		return refuse(sense, SIM_KEY_ILLEGAL_REQUEST, CODE_DUMB_INITIATOR);
	if (adapter->mode == SIM_MODE_ENHANCED)
		sim_enhanced_was_selected(adapter, command);
	else
		sim_mailboxes_ask_for_ccb(adapter, command);
	return (struct drive_reply){ .ending = DRIVE_SILENT };
}

struct drive_reply sim_target_serve(void *context, const struct drive_command *command,
				    bool may_disconnect)
{
	struct sim_adapter *adapter = context;
	struct sim_target *target = &adapter->target;
	uint8_t *sense = target->sense[command->initiator][command->lun];
	bool installed = target->luns & 1U << command->lun;
	uint8_t opcode = command->cdb[0];

	if (opcode == SIM_REQUEST_SENSE)
		return request_sense(command, sense);
	sense[0] = 0;
	if (opcode == SIM_INQUIRY)
		return inquiry(command, installed);
	if (!installed)
		return refuse(sense, SIM_KEY_ILLEGAL_REQUEST, CODE_BAD_LUN);
	if (target->attention & 1U << command->initiator) {
		target->attention &= (uint8_t) ~(1U << command->initiator);
		return refuse(sense, SIM_KEY_UNIT_ATTENTION, SIM_CODE_RESET);
	}
	if (opcode == SIM_SEND || opcode == SIM_RECEIVE)
		return send_or_receive(adapter, command, may_disconnect, sense);
	if (opcode == SIM_TEST_UNIT_READY)
		return (struct drive_reply){ .status = SIM_GOOD };
	return refuse(sense, SIM_KEY_ILLEGAL_REQUEST, CODE_BAD_OPCODE);
}
