#include "sim/cable.h"

#include <string.h>

#define SELECTION_US 50 /* arbitration, selection, IDENTIFY and the command */
#define STATUS_US 20	/* reselection if any, status, and COMMAND COMPLETE */
#define ASYNCHRONOUS_NS 500
#define CODE_PARITY_ERROR 0x47
#define EXTENDED_SENSE 0x70
#define OLD_NOT_READY 0x04 /* byte 0 of non-extended sense data */
#define KEY_MASK 0x0F

enum {
	SENSE_KEY = 2,
	SENSE_MORE_LENGTH = 7,
	SENSE_CODE = 12,
};

static void arbitrate(struct sim_cable *cable);

void sim_sense_build(uint8_t sense[SIM_SENSE_SIZE], uint8_t key, uint8_t code)
{
	memset(sense, 0, SIM_SENSE_SIZE);
	sense[0] = EXTENDED_SENSE;
	sense[SENSE_KEY] = key;
	sense[SENSE_MORE_LENGTH] = SIM_SENSE_SIZE - SENSE_MORE_LENGTH - 1;
	sense[SENSE_CODE] = code;
}

struct drive_reply sim_reply_data(const struct drive_command *command, const uint8_t *data,
				  size_t size)
{
	size_t length = MIN(size, (size_t)command->cdb[4]);

	if (length > 0 && command->capacity > 0)
		memcpy(command->data, data, MIN(length, command->capacity));
	return (struct drive_reply){ .phase = DRIVE_DATA_IN, .length = length };
}

void sim_cable_plug(struct sim_cable *cable, struct sim_plug *plug)
{
	plug->cable = cable;
	plug->next = cable->plugs;
	cable->plugs = plug;
}

static struct drive_target *find_drive(const struct sim_plug *plug, unsigned target)
{
	return target == plug->id ? NULL : plug->cable->drives[target];
}

static struct sim_plug *find_adapter(const struct sim_plug *plug, unsigned target)
{
	for (struct sim_plug *other = plug->cable->plugs; other; other = other->next)
		if (other->is_target && other->id == target && target != plug->id)
			return other;
	return NULL;
}

static bool answers(const struct sim_plug *plug, unsigned target)
{
	return find_drive(plug, target) || find_adapter(plug, target);
}

static struct drive_abilities abilities(const struct sim_plug *plug, unsigned target)
{
	const struct drive_target *drive = find_drive(plug, target);

	return drive ? drive_abilities(drive) : (struct drive_abilities){ SIM_FAST_NS, true };
}

static bool may_disconnect(const struct sim_task *task)
{
	return !task->no_disconnect && task->plug->options[task->target].disconnect &&
	       abilities(task->plug, task->target).disconnects;
}

static void negotiate(struct sim_plug *plug, unsigned target)
{
	const struct sim_options *options = &plug->options[target];
	unsigned period = abilities(plug, target).sync_period_ns;

	plug->agreed_ns[target] = options->sync && period ? MAX(period, options->period_ns) : 0;
}

/* The target has answered selection. */
static struct drive_reply perform(const struct sim_task *task)
{
	struct sim_plug *plug = task->plug;
	struct drive_target *drive = find_drive(plug, task->target);
	bool parity_error = plug->parity_errors & 1U << task->target;
	struct drive_command command = {
		.now_us = plug->cable->chassis->clock.now,
		.initiator = plug->id,
		.lun = task->lun,
		.cdb = task->cdb,
		.cdb_length = task->cdb_length,
		.data = task->data,
		.capacity = task->capacity,
		.parity_checked = plug->options[task->target].parity,
		.trouble = &plug->cable->chassis->trouble,
	};
	const struct sim_plug *adapter;

	negotiate(plug, task->target);
	command.synchronous = plug->agreed_ns[task->target] != 0;
	plug->parity_errors &= (uint8_t) ~(1U << task->target);
	if (parity_error && task->cdb[0] == SIM_REQUEST_SENSE) {
		uint8_t sense[SIM_SENSE_SIZE];

		sim_sense_build(sense, SIM_KEY_ABORTED_COMMAND, CODE_PARITY_ERROR);
		return sim_reply_data(&command, sense, sizeof(sense));
	}
	if (drive)
		return drive_execute(drive, &command);
	adapter = find_adapter(plug, task->target);
	return adapter->serve(adapter->context, &command, may_disconnect(task));
}

/* Returns the status byte, or -1 if there was none. */
static int ask(struct sim_plug *plug, unsigned target, unsigned lun, const uint8_t cdb[6],
	       uint8_t *data, size_t *size)
{
	struct sim_task task = { .plug = plug, .target = target, .lun = lun, .cdb_length = 6 };
	struct drive_reply reply;

	task.data = data;
	task.capacity = *size;
	*size = 0;
	if (plug->cable->hung || !answers(plug, target))
		return -1;
	memcpy(task.cdb, cdb, task.cdb_length);
	task.cdb[1] |= (uint8_t)(lun << SIM_CDB_LUN_SHIFT);
	reply = perform(&task);
	plug->cable->hung = reply.ending == DRIVE_HANG;
	if (reply.ending != DRIVE_STATUS)
		return -1;
	*size = MIN(reply.length, task.capacity);
	return reply.status;
}

bool sim_cable_ask_sense(struct sim_plug *plug, unsigned target, unsigned lun, uint8_t *sense,
			 size_t *size)
{
	const uint8_t cdb[6] = { SIM_REQUEST_SENSE, [4] = (uint8_t)*size };

	return ask(plug, target, lun, cdb, sense, size) == SIM_GOOD;
}

int sim_cable_try(struct sim_plug *plug, unsigned target, unsigned lun, const uint8_t cdb[6])
{
	uint8_t sense[SIM_SENSE_SIZE] = { 0 };
	size_t size = 0;
	int status = ask(plug, target, lun, cdb, NULL, &size);

	if (status != SIM_CHECK_CONDITION)
		return status > SIM_GOOD ? SIM_KEY_NOT_READY : status;
	size = sizeof(sense);
	if (!sim_cable_ask_sense(plug, target, lun, sense, &size))
		return -1;
	if ((sense[0] & EXTENDED_SENSE) == EXTENDED_SENSE)
		return sense[SENSE_KEY] & KEY_MASK;
	if (sense[0] == SIM_CODE_RESET)
		return SIM_KEY_UNIT_ATTENTION;
	return sense[0] == OLD_NOT_READY ? SIM_KEY_NOT_READY : SIM_KEY_ILLEGAL_REQUEST;
}

/* An adapter has no status of its own for bad parity: it tells the target, which then fails. */
static void check_parity(struct sim_task *task)
{
	struct drive_reply *reply = &task->reply;
	size_t size = MIN(reply->length, task->capacity);

	if (reply->ending == DRIVE_STATUS && reply->phase == DRIVE_DATA_IN && size > 0 &&
	    sim_fault_strikes(task->plug->faults, SIM_PARITY)) {
		task->data[size / 2] ^= SIM_SPOILT_BIT;
		if (task->plug->options[task->target].parity)
			reply->ending = DRIVE_PARITY_ERROR;
	}
	if (reply->ending == DRIVE_PARITY_ERROR) {
		reply->ending = DRIVE_STATUS;
		reply->status = SIM_CHECK_CONDITION;
		task->plug->parity_errors |= (uint8_t)(1U << task->target);
	}
}

static struct drive_reply perform_or_fail(const struct sim_task *task)
{
	static const struct {
		enum sim_fault fault;
		struct drive_reply reply;
	} failures[] = {
		{ SIM_TARGET_BUSY, { .ending = DRIVE_STATUS, .status = SIM_BUSY } },
		{ SIM_BUS_FREE, { .ending = DRIVE_BUS_FREE } },
		{ SIM_PHASE_ERROR, { .ending = DRIVE_PHASE_ERROR } },
		{ SIM_TARGET_HANGS, { .ending = DRIVE_HANG } },
		{ SIM_TARGET_SILENT, { .ending = DRIVE_SILENT } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(failures); i++)
		if (sim_fault_strikes(task->plug->faults, failures[i].fault))
			return failures[i].reply;
	return perform(task);
}

static uint64_t time_for(const struct sim_task *task, size_t bytes)
{
	unsigned period = task->plug->agreed_ns[task->target];

	return (uint64_t)bytes * (period ? period : ASYNCHRONOUS_NS) / 1000;
}

static uint64_t wire_time(const struct sim_task *task, enum drive_phase phase)
{
	return task->reply.phase == phase ? time_for(task, task->reply.length) : 0;
}

static void after(struct sim_task *task, uint64_t delay, void (*step)(void *context))
{
	sim_timer_start(&task->plug->cable->chassis->clock, &task->timer, delay, step, task);
}

static void unlink_task(struct sim_task *task)
{
	struct sim_cable *cable = task->plug->cable;

	for (struct sim_task **link = &cable->tasks; *link; link = &(*link)->next) {
		if (*link == task) {
			*link = task->next;
			break;
		}
	}
	sim_timer_stop(&cable->chassis->clock, &task->timer);
	task->state = SIM_TASK_IDLE;
}

static void finish(void *context)
{
	struct sim_task *task = context;
	struct sim_cable *cable = task->plug->cable;

	unlink_task(task);
	task->done(task->context);
	arbitrate(cable);
}

static void reselect(void *context)
{
	struct sim_task *task = context;

	task->state = SIM_TASK_RESELECTING;
	arbitrate(task->plug->cable);
}

static void disconnect(void *context)
{
	struct sim_task *task = context;

	task->state = SIM_TASK_DISCONNECTED;
	if (task->reply.ending != DRIVE_SILENT)
		after(task, task->reply.busy_us, reselect);
	arbitrate(task->plug->cable);
}

static void carry_out(struct sim_task *task)
{
	const struct drive_reply *reply = &task->reply;
	uint64_t out_us;

	task->reply = perform_or_fail(task);
	check_parity(task);
	task->reply.busy_us -= MIN(reply->early_us, time_for(task, reply->early_length));
	out_us = wire_time(task, DRIVE_DATA_OUT);
	if (reply->ending == DRIVE_HANG)
		task->plug->cable->hung = true;
	else if (may_disconnect(task) && (reply->busy_us > 0 || reply->ending == DRIVE_SILENT))
		after(task, out_us, disconnect);
	else if (reply->ending != DRIVE_SILENT)
		after(task, out_us + reply->busy_us + wire_time(task, DRIVE_DATA_IN) + STATUS_US,
		      finish);
}

static void selected(void *context)
{
	struct sim_task *task = context;
	struct sim_plug *plug = task->plug;
	struct drive_target *drive = find_drive(plug, task->target);

	task->answered =
		answers(plug, task->target) && !sim_fault_strikes(plug->faults, SIM_NO_SELECTION);
	if (!task->answered) {
		after(task, plug->selection_timeout_us, finish);
	} else if (task->device_reset) {
		if (drive)
			drive_reset(drive, plug->cable->chassis->clock.now);
		after(task, STATUS_US, finish);
	} else if (sim_fault_strikes(plug->faults, SIM_BUS_RESET)) {
		sim_cable_reset(plug->cable, NULL);
	} else {
		carry_out(task);
	}
}

/* A unit takes one command at a time, whichever initiator it comes from. */
static bool unit_is_free(const struct sim_cable *cable, const struct sim_task *task)
{
	for (const struct sim_task *other = cable->tasks; other; other = other->next)
		if (other->state != SIM_TASK_WAITING && other->target == task->target &&
		    other->lun == task->lun)
			return task->device_reset;
	return true;
}

static void arbitrate(struct sim_cable *cable)
{
	struct sim_task *winner = NULL;

	if (cable->hung)
		return;
	for (struct sim_task *task = cable->tasks; task; task = task->next) {
		if (task->state == SIM_TASK_CONNECTED)
			return;
		/* A new command is short and sets a drive to work, so it goes before data. */
		if (task->state == SIM_TASK_WAITING && unit_is_free(cable, task) &&
		    (!winner || winner->state != SIM_TASK_WAITING))
			winner = task;
		if (task->state == SIM_TASK_RESELECTING && !winner)
			winner = task;
	}
	if (!winner)
		return;
	if (winner->state == SIM_TASK_WAITING)
		after(winner, SELECTION_US, selected);
	else
		after(winner, wire_time(winner, DRIVE_DATA_IN) + STATUS_US, finish);
	winner->state = SIM_TASK_CONNECTED;
}

void sim_cable_submit(struct sim_task *task)
{
	struct sim_task **link = &task->plug->cable->tasks;

	while (*link)
		link = &(*link)->next;
	*link = task;
	task->next = NULL;
	task->state = SIM_TASK_WAITING;
	task->answered = false;
	task->reply = (struct drive_reply){ 0 };
	arbitrate(task->plug->cable);
}

void sim_cable_withdraw(struct sim_task *task)
{
	struct sim_cable *cable;
	struct drive_target *drive;

	if (task->state == SIM_TASK_IDLE)
		return;
	cable = task->plug->cable;
	drive = find_drive(task->plug, task->target);
	if (drive && task->answered && task->reply.ending != DRIVE_HANG)
		drive_abort(drive, task->lun, cable->chassis->clock.now);
	unlink_task(task);
	arbitrate(cable);
}

void sim_cable_resume(struct sim_plug *target, unsigned initiator, unsigned lun)
{
	for (struct sim_task *task = target->cable->tasks; task; task = task->next) {
		if (task->target == target->id && task->plug->id == initiator && task->lun == lun &&
		    task->reply.ending == DRIVE_SILENT) {
			sim_timer_stop(&target->cable->chassis->clock, &task->timer);
			task->state = SIM_TASK_WAITING;
		}
	}
	arbitrate(target->cable);
}

void sim_cable_reset(struct sim_cable *cable, const struct sim_plug *by)
{
	struct sim_task *next;

	for (size_t id = 0; id < DRIVE_IDS; id++)
		if (cable->drives[id])
			drive_reset(cable->drives[id], cable->chassis->clock.now);
	for (struct sim_task *task = cable->tasks; task; task = next) {
		next = task->next;
		if (task->state != SIM_TASK_WAITING)
			unlink_task(task);
	}
	cable->hung = false;
	for (struct sim_plug *plug = cable->plugs; plug; plug = plug->next) {
		memset(plug->agreed_ns, 0, sizeof(plug->agreed_ns));
		plug->parity_errors = 0;
		if (plug != by)
			plug->saw_reset(plug->context);
	}
	arbitrate(cable);
}
