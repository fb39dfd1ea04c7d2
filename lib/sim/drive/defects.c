/* Flaws and spares: REASSIGN BLOCKS (9.2.10) and READ DEFECT DATA (9.2.8). */
#include "base/bytes.h"
#include "sim/drive/unit.h"

enum {
	LIST_FLAGS = 1,
	LIST_LENGTH = 2,
	LIST_HEADER = 4,
	BLOCK_ENTRY = 4,
	PLACE_ENTRY = 8, /* three bytes of cylinder, a head, and four bytes along the track */
	PLACE_HEAD = 3,
	PLACE_ALONG = 4,

	CDB_LISTS = 2,
	WANTS_PRIMARY = 0x10,
	WANTS_GROWN = 0x08,
	FORM_MASK = 0x07,
	FORM_BLOCK = 0,
	FORM_BYTES_FROM_INDEX = 4,
	FORM_SECTOR = 5,
};

static struct drive_run sectors_under(const struct drive_unit *unit, uint64_t first, uint64_t end)
{
	const uint64_t size = unit->layout.block_size;

	return (struct drive_run){ first * size / unit->sector_size,
				   (end * size - 1) / unit->sector_size };
}

static uint64_t block_over(const struct drive_unit *unit, uint64_t sector)
{
	return sector * unit->sector_size / unit->layout.block_size;
}

/* Moves span->first up to the first sector that has the flaw and is not cured; false if none. */
static bool find_sector(const struct drive_unit *unit, enum drive_flaw flaw, struct drive_run *span)
{
	for (const struct drive_run *run;
	     (run = drive_ranges_from(&unit->flaws[flaw], span->first));) {
		span->first = MAX(span->first, run->first);
		if (span->first > span->last)
			return false;

		const struct drive_run *cured = drive_ranges_holding(&unit->grown, span->first);

		if (!cured && flaw == FLAW_TORN)
			cured = drive_ranges_holding(&unit->rewritten, span->first);
		if (!cured)
			return true;
		span->first = cured->last + 1;
	}
	return false;
}

uint64_t drive_find_flaw(const struct drive_unit *unit, enum drive_flaw flaw, uint64_t first,
			 uint64_t end)
{
	if (first >= end)
		return end;

	struct drive_run span = sectors_under(unit, first, end);

	return find_sector(unit, flaw, &span) ? MAX(first, block_over(unit, span.first)) : end;
}

static bool spare_sectors(struct drive_unit *unit, struct drive_run run)
{
	if (drive_ranges_size(&unit->grown) + run.last - run.first >= unit->spares)
		return false;
	drive_ranges_add(&unit->grown, run);
	return true;
}

bool drive_spare(struct drive_unit *unit, uint64_t block)
{
	return spare_sectors(unit, sectors_under(unit, block, block + 1));
}

bool drive_mend(struct drive_unit *unit, uint64_t first, uint64_t end)
{
	if (drive_find_flaw(unit, FLAW_TORN, first, end) == end)
		return false;
	drive_ranges_add(&unit->rewritten, sectors_under(unit, first, end));
	return true;
}

void drive_certify(struct drive_unit *unit)
{
	static const enum drive_flaw found[] = { FLAW_BAD, FLAW_DEAD, FLAW_FLAKY, FLAW_WEAK };

	for (size_t i = 0; i < ARRAY_SIZE(found); i++) {
		struct drive_run span = { 0, unit->sectors };

		while (find_sector(unit, found[i], &span))
			if (!spare_sectors(unit, (struct drive_run){ span.first, span.first }))
				return;
	}
}

static bool reassign_one(struct drive_task *task, uint64_t block)
{
	struct drive_unit *unit = task->unit;
	const uint64_t size = unit->layout.block_size;

	if (block >= drive_blocks(unit, &unit->layout))
		return drive_fail_at(task, CODE_BAD_ADDRESS, block);
	if (!drive_spare(unit, block))
		return drive_fail_at(task, CODE_NO_SPARES, block);
	task->reply.busy_us +=
		drive_mechanics_pass(&unit->mechanics, task->command->now_us + task->reply.busy_us,
				     block, unit->mechanics.track_blocks, DRIVE_UNCACHED);
	/* The standard lets a drive lose the data, so a careful initiator must expect it. */
	return drive_medium_zero(&unit->medium, size, block * size) ||
	       drive_fail(task, CODE_WRITE_FAULT);
}

void drive_reassign(struct drive_task *task)
{
	const uint8_t *list = task->command->data;

	if (!drive_receive(task, LIST_HEADER))
		return;

	const size_t size = LIST_HEADER + (size_t)get_be16(list + LIST_LENGTH);

	if (size % BLOCK_ENTRY != 0) {
		drive_fail(task, CODE_BAD_PARAMETER);
		return;
	}
	if (!drive_receive(task, size))
		return;
	for (size_t at = LIST_HEADER; at < size; at += BLOCK_ENTRY)
		if (!reassign_one(task, get_be(list + at, BLOCK_ENTRY)))
			break;
	if (!drive_remember(task->unit))
		drive_fail(task, CODE_WRITE_FAULT);
}

static void add_entry(const struct drive_unit *unit, uint64_t block, unsigned form,
		      struct buffer *out)
{
	if (form == FORM_BLOCK) {
		put_be(buffer_extend(out, BLOCK_ENTRY), BLOCK_ENTRY, (uint32_t)block);
		return;
	}

	const struct drive_mechanics *mechanics = &unit->mechanics;
	const uint32_t track = (uint32_t)(block / mechanics->track_blocks);
	const uint32_t sector = (uint32_t)(block % mechanics->track_blocks);
	uint8_t *entry = buffer_extend(out, PLACE_ENTRY);

	put_be(entry, PLACE_HEAD, track / mechanics->heads);
	entry[PLACE_HEAD] = (uint8_t)(track % mechanics->heads);
	put_be(entry + PLACE_ALONG, 4,
	       form == FORM_SECTOR ? sector : sector * unit->layout.block_size);
}

static void add_list(const struct drive_unit *unit, const struct drive_ranges *list, unsigned form,
		     struct buffer *out)
{
	uint64_t listed = UINT64_MAX;

	for (size_t i = 0; i < list->count; i++) {
		for (uint64_t sector = list->runs[i].first; sector <= list->runs[i].last;
		     sector++) {
			const uint64_t block = block_over(unit, sector);

			if (block != listed)
				add_entry(unit, block, form, out);
			listed = block;
		}
	}
}

void drive_read_defects(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const uint8_t lists = task->cdb[CDB_LISTS] & (WANTS_PRIMARY | WANTS_GROWN);
	const uint8_t asked = task->cdb[CDB_LISTS] & FORM_MASK;
	const bool obliges = !unit->quirks[QUIRK_OWN_DEFECT_FORMAT] &&
			     (asked == FORM_BLOCK || asked == FORM_BYTES_FROM_INDEX);
	const uint8_t form = obliges ? asked : FORM_SECTOR;
	struct buffer out = { 0 };

	buffer_extend(&out, LIST_HEADER)[LIST_FLAGS] = lists | form;
	if (lists & WANTS_PRIMARY)
		add_list(unit, &unit->primary, form, &out);
	if (lists & WANTS_GROWN)
		add_list(unit, &unit->grown, form, &out);
	put_be(out.data + LIST_LENGTH, 2, (uint32_t)(out.size - LIST_HEADER));
	drive_send(task, out.data, out.size, get_be16(task->cdb + CDB10_LENGTH));
	if (form != asked)
		drive_fail(task, CODE_OTHER_DEFECT_FORMAT);
	buffer_free(&out);
}
