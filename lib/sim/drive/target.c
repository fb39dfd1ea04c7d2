/* A command's way through a target: to a unit, past whatever would stop it, to its handler. */
#include <stdlib.h>

#include "base/bytes.h"
#include "sim/drive/unit.h"

#define CDB_GROUP_SHIFT 5
#define LIMITS_LARGEST 1
#define LIMITS_SMALLEST 4
#define LIMITS_LENGTH 6
#define NEVER QUIRK_COUNT

enum need {
	NEEDS_NOTHING = 0,
	NEEDS_CALM = 1 << 0, /* no UNIT ATTENTION, no reservation by another, no format running */
	NEEDS_READY = 1 << 1,
	NEEDS_FORMAT = 1 << 2,
	NEEDS_WRITING = 1 << 3,

	TO_TOUCH = NEEDS_CALM | NEEDS_READY,
	TO_READ = TO_TOUCH | NEEDS_FORMAT,
	TO_WRITE = TO_READ | NEEDS_WRITING,
};

static void succeed(struct drive_task *task)
{
	task->reply.status = STATUS_GOOD;
}

static void request_sense(struct drive_task *task)
{
	struct drive_nexus *nexus = task->nexus;

	if (nexus->sense.code == CODE_NONE && nexus->sense.raw_length == 0) {
		nexus->sense.code = nexus->attention;
		nexus->attention = CODE_NONE;
		if (nexus->sense.code == CODE_NONE && task->unit->format.running)
			nexus->sense.code = CODE_FORMATTING;
	}
	drive_send_sense(task, &nexus->sense);
	nexus->sense = (struct drive_sense){ 0 };
}

static void reserve(struct drive_task *task)
{
	task->unit->reserved = true;
	task->unit->reserver = task->command->initiator;
}

static void release(struct drive_task *task)
{
	if (task->unit->reserver == task->command->initiator)
		task->unit->reserved = false;
}

static void read_block_limits(struct drive_task *task)
{
	uint8_t data[LIMITS_LENGTH] = { 0 };

	put_be(data + LIMITS_LARGEST, 3, task->unit->sector_size);
	put_be(data + LIMITS_SMALLEST, 2, task->unit->sector_size);
	drive_send(task, data, sizeof(data), sizeof(data));
}

static void read_blank_tape(struct drive_task *task)
{
	drive_fail(task, CODE_END_OF_DATA);
}

static const struct handler {
	uint8_t opcode;
	unsigned kinds;
	unsigned needs;
	enum drive_quirk rejected_by;
	void (*perform)(struct drive_task *task);
} handlers[] = {
	{ OP_TEST_UNIT_READY, KINDS_ALL, TO_TOUCH, NEVER, succeed },
	{ OP_REZERO, KINDS_ALL, TO_TOUCH, NEVER, succeed },
	{ OP_REQUEST_SENSE, KINDS_ALL, NEEDS_NOTHING, NEVER, request_sense },
	{ OP_FORMAT_UNIT, KINDS_WRITABLE, TO_TOUCH | NEEDS_WRITING, NEVER, drive_format_unit },
	{ OP_READ_BLOCK_LIMITS, KIND_TAPE, NEEDS_CALM, NEVER, read_block_limits },
	{ OP_REASSIGN_BLOCKS, KINDS_WRITABLE, TO_WRITE, QUIRK_NO_REASSIGN, drive_reassign },
	{ OP_READ_6, KINDS_WITH_BLOCKS, TO_READ, NEVER, drive_read },
	{ OP_READ_6, KIND_TAPE, TO_TOUCH, NEVER, read_blank_tape },
	{ OP_WRITE_6, KINDS_WRITABLE, TO_WRITE, NEVER, drive_write },
	{ OP_SEEK_6, KINDS_WITH_BLOCKS, TO_READ, NEVER, drive_seek },
	{ OP_INQUIRY, KINDS_ALL, NEEDS_NOTHING, QUIRK_NO_INQUIRY, drive_inquiry },
	{ OP_MODE_SELECT, KINDS_ALL, NEEDS_CALM, NEVER, drive_mode_select },
	{ OP_RESERVE, KINDS_ALL, NEEDS_CALM, NEVER, reserve },
	{ OP_RELEASE, KINDS_ALL, NEEDS_NOTHING, NEVER, release },
	{ OP_MODE_SENSE, KINDS_ALL, NEEDS_CALM, QUIRK_NO_MODE_SENSE, drive_mode_sense },
	{ OP_START_STOP, KINDS_ALL, NEEDS_CALM, NEVER, drive_start_stop },
	{ OP_SEND_DIAGNOSTIC, KINDS_ALL, NEEDS_CALM, NEVER, succeed },
	{ OP_PREVENT_REMOVAL, KINDS_ALL, NEEDS_CALM, NEVER, succeed },
	{ OP_READ_CAPACITY, KINDS_WITH_BLOCKS, TO_TOUCH, QUIRK_NO_CAPACITY, drive_read_capacity },
	{ OP_READ_10, KINDS_WITH_BLOCKS, TO_READ, QUIRK_NO_READ10, drive_read },
	{ OP_WRITE_10, KINDS_WRITABLE, TO_WRITE, QUIRK_NO_READ10, drive_write },
	{ OP_SEEK_10, KINDS_WITH_BLOCKS, TO_READ, QUIRK_NO_READ10, drive_seek },
	{ OP_WRITE_AND_VERIFY, KINDS_WRITABLE, TO_WRITE, QUIRK_NO_VERIFY, drive_write },
	{ OP_VERIFY, KINDS_WITH_BLOCKS, TO_READ, QUIRK_NO_VERIFY, drive_verify },
	{ OP_SYNCHRONIZE_CACHE, KINDS_WRITABLE, TO_TOUCH, NEVER, drive_synchronize_cache },
	{ OP_READ_DEFECT_DATA, KINDS_WRITABLE, TO_TOUCH, QUIRK_NO_DEFECT_LISTS,
	  drive_read_defects },
	{ OP_WRITE_BUFFER, KINDS_ALL, NEEDS_CALM, NEVER, drive_write_buffer },
	{ OP_READ_BUFFER, KINDS_ALL, NEEDS_CALM, NEVER, drive_read_buffer },
};

static const struct handler *find_handler(const struct drive_unit *unit, uint8_t opcode)
{
	for (size_t i = 0; i < ARRAY_SIZE(handlers); i++) {
		const struct handler *handler = &handlers[i];

		if (handler->opcode == opcode && (handler->kinds & unit->kind) &&
		    (handler->rejected_by == NEVER || !unit->quirks[handler->rejected_by]))
			return handler;
	}
	return NULL;
}

static bool is_calm(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const uint32_t attention = task->nexus->attention;

	if (unit->format.running && unit->quirks[QUIRK_FORMAT_BUSY]) {
		task->reply.status = STATUS_BUSY;
		return false;
	}
	task->nexus->attention = CODE_NONE;
	if (attention != CODE_NONE)
		return drive_fail(task, attention);
	if (unit->reserved && unit->reserver != task->command->initiator) {
		task->reply.status = STATUS_RESERVATION_CONFLICT;
		return false;
	}
	return !unit->format.running || drive_fail(task, CODE_FORMATTING);
}

static uint32_t obstacle(const struct drive_task *task, unsigned needs)
{
	const struct drive_unit *unit = task->unit;
	const uint32_t readiness = drive_readiness(unit, task->command->now_us);

	if ((needs & NEEDS_READY) && readiness != CODE_NONE)
		return readiness;
	if ((needs & NEEDS_WRITING) && unit->write_protected)
		return CODE_PROTECTED;
	return needs & NEEDS_FORMAT ? drive_format_fault(unit) : CODE_NONE;
}

static void perform(struct drive_task *task)
{
	const struct handler *handler = find_handler(task->unit, task->cdb[0]);
	const unsigned needs = handler ? handler->needs : NEEDS_NOTHING;
	bool halve = false;

	if (task->cdb[0] != OP_REQUEST_SENSE)
		task->nexus->sense = (struct drive_sense){ 0 };
	if (((needs & NEEDS_CALM) && !is_calm(task)) || drive_faults_strike(task, &halve))
		return;

	const uint32_t code = handler ? obstacle(task, needs) : CODE_BAD_OPCODE;

	if (code == CODE_NONE)
		handler->perform(task);
	else
		drive_fail(task, code);
	if (halve)
		task->reply.length /= 2;
}

/* 7.5.3. Another unit of the target lends its firmware. */
static void answer_for_absent_unit(struct drive_task *task)
{
	if (task->cdb[0] == OP_INQUIRY && !task->unit->quirks[QUIRK_NO_INQUIRY])
		drive_inquiry_absent(task);
	else if (task->cdb[0] == OP_REQUEST_SENSE)
		drive_send_sense(task, &(struct drive_sense){ .code = CODE_BAD_LUN });
	else
		task->reply.status = STATUS_CHECK_CONDITION;
}

/* The lowest, whose quirks are those of the target as a whole. */
static struct drive_unit *first_unit(const struct drive_target *target)
{
	size_t lun = 0;

	while (lun + 1 < DRIVE_LUNS && !target->units[lun])
		lun++;
	return target->units[lun];
}

static struct drive_unit *addressed_unit(const struct drive_target *target, unsigned lun)
{
	struct drive_unit *first = first_unit(target);

	if (lun < DRIVE_LUNS && target->units[lun])
		return target->units[lun];
	return first->quirks[QUIRK_ALL_LUNS] ? first : NULL;
}

struct drive_abilities drive_abilities(const struct drive_target *target)
{
	return first_unit(target)->abilities;
}

/* The opcode's group says how many bytes the target asks for (7.2.1). */
static size_t cdb_length(uint8_t opcode)
{
	static const uint8_t lengths[] = { 6, 10, 10, 6, 6, 12, 6, 6 };

	return lengths[opcode >> CDB_GROUP_SHIFT];
}

static enum drive_ending bus_ending(const struct drive_unit *first,
				    const struct drive_command *command)
{
	if (command->lun > 0 && first->quirks[QUIRK_LUN_HANG])
		return DRIVE_HANG;
	if (command->parity_checked && first->quirks[QUIRK_NO_PARITY])
		return DRIVE_PARITY_ERROR;
	if (command->synchronous && first->quirks[QUIRK_BAD_SYNC] &&
	    command->cdb[0] != OP_INQUIRY && command->cdb[0] != OP_REQUEST_SENSE)
		return DRIVE_PHASE_ERROR;
	return DRIVE_STATUS;
}

static void pass_on_trouble(struct drive_unit *unit, struct error *to)
{
	if (unit->trouble.kind != ERROR_NONE && to && to->kind == ERROR_NONE)
		error_format(to, ERROR_FAILED, "%s", unit->trouble.message);
	unit->trouble.kind = ERROR_NONE;
}

struct drive_reply drive_execute(struct drive_target *target, const struct drive_command *command)
{
	struct drive_unit *unit = addressed_unit(target, command->lun);
	struct drive_task task = {
		.unit = unit ? unit : first_unit(target),
		.command = command,
		.cdb = command->cdb,
		.reply = { .ending = DRIVE_PHASE_ERROR, .busy_us = DRIVE_COMMAND_US },
	};

	if (command->cdb_length == 0 || command->cdb_length < cdb_length(command->cdb[0]))
		return task.reply;
	task.reply.ending = bus_ending(first_unit(target), command);
	if (task.reply.ending != DRIVE_STATUS)
		return task.reply;
	task.nexus = &task.unit->nexus[command->initiator % DRIVE_INITIATORS];
	drive_format_advance(task.unit, command->now_us);
	if (unit)
		perform(&task);
	else
		answer_for_absent_unit(&task);
	pass_on_trouble(task.unit, command->trouble);
	return task.reply;
}

static void interrupt(struct drive_unit *unit, uint64_t now_us)
{
	drive_format_advance(unit, now_us);
	unit->format.running = false;
}

void drive_abort(struct drive_target *target, unsigned lun, uint64_t now_us)
{
	struct drive_unit *unit = addressed_unit(target, lun);

	/* An immediate format is no longer any command's to abort. */
	if (unit && unit->format.blocks)
		interrupt(unit, now_us);
}

void drive_reset(struct drive_target *target, uint64_t now_us)
{
	for (size_t lun = 0; lun < DRIVE_LUNS; lun++) {
		struct drive_unit *unit = target->units[lun];

		if (!unit)
			continue;
		interrupt(unit, now_us);
		unit->modes = unit->saved_modes;
		unit->wanted = unit->layout;
		unit->reserved = false;
		for (size_t i = 0; i < DRIVE_INITIATORS; i++)
			unit->nexus[i] = (struct drive_nexus){ .attention = CODE_RESET };
	}
}

void drive_free(struct drive_target *target, uint64_t now_us)
{
	for (size_t lun = 0; target && lun < DRIVE_LUNS; lun++) {
		if (target->units[lun]) {
			interrupt(target->units[lun], now_us);
			drive_unit_free(target->units[lun]);
		}
	}
	free(target);
}
