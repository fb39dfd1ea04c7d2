/* Whether the medium is there and turning, and START STOP UNIT (9.2.17). */
#include "sim/drive/unit.h"

#define CDB_IMMEDIATE 0x01
#define CDB_START 0x01
#define CDB_LOAD_EJECT 0x02
#define USUAL_SPIN_UP_SECONDS 5

void drive_spindle_power_on(struct drive_unit *unit)
{
	unit->stopped =
		drive_mode(unit, PAGE_SPIN_UP, SPIN_UP_WAITS) || unit->quirks[QUIRK_NEEDS_STOP];
	unit->was_started = !unit->stopped || !unit->quirks[QUIRK_NEEDS_START];
	unit->ready_us = (uint64_t)unit->spin_up_seconds * DRIVE_US_PER_SECOND;
	/* A drive that waits keeps its UNIT ATTENTION for the first START UNIT. */
	for (size_t i = 0; i < DRIVE_INITIATORS && unit->was_started; i++)
		unit->nexus[i].attention = CODE_RESET;
}

uint32_t drive_readiness(const struct drive_unit *unit, uint64_t now_us)
{
	if (unit->format.running)
		return CODE_FORMATTING;
	if (!unit->has_medium || unit->ejected)
		return CODE_NO_MEDIUM;
	if (!unit->stopped && now_us >= unit->ready_us)
		return CODE_NONE;
	if (unit->quirks[QUIRK_VENDOR_NOT_READY])
		return CODE_VENDOR_NOT_READY;
	return unit->stopped ? CODE_NEEDS_START : CODE_BECOMING_READY;
}

static void start(struct drive_task *task)
{
	struct drive_unit *unit = task->unit;
	const uint64_t now_us = task->command->now_us;
	const uint64_t seconds =
		unit->spin_up_seconds ? unit->spin_up_seconds : USUAL_SPIN_UP_SECONDS;

	if (!unit->has_medium || unit->ejected) {
		drive_fail(task, CODE_NO_MEDIUM);
		return;
	}
	if (unit->quirks[QUIRK_NEEDS_STOP] && !unit->was_stopped)
		return;
	if (unit->stopped)
		unit->ready_us = now_us + seconds * DRIVE_US_PER_SECOND;
	unit->stopped = false;
	if (!(task->cdb[CDB_FLAGS] & CDB_IMMEDIATE) && unit->ready_us > now_us)
		task->reply.busy_us += unit->ready_us - now_us;
}

static void load(struct drive_unit *unit, bool loaded)
{
	for (size_t i = 0; i < DRIVE_INITIATORS && loaded && unit->ejected; i++)
		unit->nexus[i].attention = CODE_MEDIUM_CHANGED;
	unit->ejected = !loaded;
}

void drive_start_stop(struct drive_task *task)
{
	struct drive_unit *unit = task->unit;
	const uint8_t action = task->cdb[CDB6_LENGTH];

	if (!unit->was_started) {
		unit->was_started = true;
		drive_fail(task, CODE_RESET);
		return;
	}
	if ((action & CDB_LOAD_EJECT) && unit->kind != KIND_DISK)
		load(unit, action & CDB_START);
	if (action & CDB_START)
		start(task);
	else
		unit->stopped = unit->was_stopped = true;
}
