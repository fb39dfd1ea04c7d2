/*
 * FORMAT UNIT (9.2.1). The drive notes that a format has begun before it erases anything, and that
 * it is over only after that, so that whatever stops it half-way leaves a corrupt format.
 */
#include "base/bytes.h"
#include "sim/drive/unit.h"

enum {
	CDB_FORMAT_DATA = 0x10,
	CDB_COMPLETE_LIST = 0x08,
	CDB_LIST_FORM = 0x07,
	CDB_INTERLEAVE = 3,

	HEADER_OPTIONS = 1,
	HEADER_LIST_LENGTH = 2,
	HEADER_SIZE = 4,

	OPTIONS_VALID = 0x80,
	OPTIONS_NEEDING_VALID = 0x7C,
	OPTION_NO_CERTIFY = 0x20,
	OPTION_PATTERN = 0x08,
	OPTION_IMMEDIATE = 0x02,

	SHORTEST_SECONDS = 10,
};

uint32_t drive_format_fault(const struct drive_unit *unit)
{
	const bool *quirks = unit->quirks;

	if (unit->format_state == FORMAT_FINISHED)
		return CODE_NONE;
	if (quirks[QUIRK_FORMAT_INTERRUPTED])
		return CODE_FORMAT_FAILED;
	if (unit->format_state == FORMAT_UNFINISHED || quirks[QUIRK_FORMAT_CORRUPT] ||
	    quirks[QUIRK_ZERO_CAPACITY] || unit->formatting_seconds)
		return CODE_FORMAT_CORRUPT;
	return CODE_NONE;
}

void drive_lay_out(struct drive_unit *unit)
{
	unit->wanted = unit->layout;
	drive_mechanics_lay_out(&unit->mechanics, drive_blocks(unit, &unit->layout),
				unit->layout.block_size, unit->layout.interleave);
}

void drive_format_power_on(struct drive_unit *unit)
{
	drive_lay_out(unit);
	if (unit->formatting_seconds && unit->format_state == FORMAT_AS_DESCRIBED)
		unit->format = (struct drive_format){
			.running = true,
			.certifies = true,
			.end_us = (uint64_t)unit->formatting_seconds * DRIVE_US_PER_SECOND,
		};
}

void drive_format_advance(struct drive_unit *unit, uint64_t now_us)
{
	if (!unit->format.running || now_us < unit->format.end_us)
		return;
	unit->format.running = false;
	if (!drive_medium_zero(&unit->medium, unit->medium.size, 0) ||
	    !drive_medium_flush(&unit->medium))
		return;
	if (unit->format.drops_grown)
		drive_ranges_clear(&unit->grown);
	if (unit->format.certifies && !unit->quirks[QUIRK_NO_CERTIFY])
		drive_certify(unit);
	drive_ranges_add(&unit->rewritten, (struct drive_run){ 0, unit->sectors - 1 });
	unit->format_state = FORMAT_FINISHED;
	if (!drive_remember(unit))
		unit->format_state = FORMAT_UNFINISHED;
}

/* The header's options; none if the command brings no header. */
static bool get_options(struct drive_task *task, uint8_t *options)
{
	const bool *quirks = task->unit->quirks;
	const uint8_t flags = task->cdb[CDB_FLAGS];

	*options = 0;
	if (!(flags & CDB_FORMAT_DATA))
		return !(flags & (CDB_COMPLETE_LIST | CDB_LIST_FORM)) ||
		       drive_fail(task, CODE_BAD_CDB);
	if (quirks[QUIRK_NO_FORMAT_DATA])
		return drive_fail(task, CODE_BAD_CDB);
	if (!drive_receive(task, HEADER_SIZE))
		return false;
	*options = task->command->data[HEADER_OPTIONS];
	/* It takes neither a list of defects nor a pattern from the initiator. */
	if (get_be16(task->command->data + HEADER_LIST_LENGTH) || (*options & OPTION_PATTERN) ||
	    (!(*options & OPTIONS_VALID) && (*options & OPTIONS_NEEDING_VALID)) ||
	    ((*options & OPTION_IMMEDIATE) && quirks[QUIRK_NO_IMMED]))
		return drive_fail(task, CODE_BAD_PARAMETER);
	return true;
}

/* One pass over the surface to write it, and one to certify it. */
static uint64_t duration_us(const struct drive_unit *unit, bool certifies)
{
	const uint64_t pass_us =
		drive_blocks(unit, &unit->layout) * unit->mechanics.block_ns / 1000;

	if (unit->format_seconds)
		return (uint64_t)unit->format_seconds * DRIVE_US_PER_SECOND;
	return MAX(certifies ? 2 * pass_us : pass_us, SHORTEST_SECONDS * DRIVE_US_PER_SECOND);
}

static bool begin(struct drive_task *task, uint32_t interleave)
{
	struct drive_unit *unit = task->unit;
	const struct drive_layout old_layout = unit->layout;
	const enum drive_format_state old_state = unit->format_state;

	if (!unit->quirks[QUIRK_IGNORES_BLOCK_SIZE])
		unit->layout = unit->wanted;
	unit->layout.interleave = MAX(interleave, 1);
	unit->format_state = FORMAT_UNFINISHED;
	if (!drive_remember(unit)) {
		unit->layout = old_layout;
		unit->format_state = old_state;
		return drive_fail(task, CODE_WRITE_FAULT);
	}
	drive_lay_out(unit);
	return true;
}

void drive_format_unit(struct drive_task *task)
{
	struct drive_unit *unit = task->unit;
	const uint32_t interleave = get_be16(task->cdb + CDB_INTERLEAVE);
	uint8_t options;

	if (interleave > DRIVE_MAX_INTERLEAVE) {
		drive_fail(task, CODE_BAD_CDB);
		return;
	}
	if (!get_options(task, &options) || unit->quirks[QUIRK_FAKE_FORMAT] ||
	    !begin(task, interleave))
		return;

	const bool certifies = !(options & OPTION_NO_CERTIFY);
	const uint64_t duration = duration_us(unit, certifies);

	unit->format = (struct drive_format){
		.running = true,
		.blocks = !(options & OPTION_IMMEDIATE),
		.certifies = certifies,
		.drops_grown = task->cdb[CDB_FLAGS] & CDB_COMPLETE_LIST,
		.start_us = task->command->now_us,
		.end_us = task->command->now_us + duration,
	};
	if (unit->format.blocks)
		task->reply.busy_us += duration;
}
