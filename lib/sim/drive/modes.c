/* MODE SENSE and MODE SELECT in their six-byte forms (8.2.8, 8.2.10), and the pages (9.3.3). */
#include <string.h>

#include "base/bytes.h"
#include "sim/drive/unit.h"

enum {
	CDB_SAVE = 0x01,
	CDB_NO_DESCRIPTOR = 0x08,
	CDB_PAGE = 2,
	CDB_VALUES_SHIFT = 6,

	HEADER_SPECIFIC = 2,
	HEADER_DESCRIPTOR_LENGTH = 3,
	HEADER_SIZE = 4,
	WRITE_PROTECTED = 0x80,

	DESCRIPTOR_DENSITY = 0,
	DESCRIPTOR_BLOCK_SIZE = 5,
	DESCRIPTOR_SIZE = 8,
	DESCRIPTOR_OLD_MAX_BLOCKS = 0xFFFFFF,

	PAGE_CODE_MASK = 0x3F,
	PAGE_SAVEABLE = 0x80,
	PAGE_HEADER = 2,
	NO_PAGES = 0x00,
	ALL_PAGES = 0x3F,

	RECOVERY_READ_RETRIES = 3,
	RECOVERY_WRITE_RETRIES = 8,
	USUAL_RETRIES = 8,
	FORMAT_TRACKS_PER_ZONE = 2,
	FORMAT_SECTORS = 10,
	FORMAT_SECTOR_SIZE = 12,
	FORMAT_INTERLEAVE = 14,
	FORMAT_SECTORING = 20,
	HARD_SECTORED = 0x40,
	GEOMETRY_CYLINDERS = 2,
	GEOMETRY_HEADS = 5,
	GEOMETRY_RPM = 20,
};

enum values {
	VALUES_CURRENT,
	VALUES_CHANGEABLE,
	VALUES_DEFAULT,
	VALUES_SAVED,
};

static const struct page {
	uint8_t code;
	uint8_t size;
	unsigned kinds;
	uint8_t changeable[DRIVE_PAGE_SIZE];
} pages[PAGE_COUNT] = {
	[PAGE_RECOVERY] = { 0x01,
			    12,
			    KINDS_WITH_BLOCKS,
			    { [PAGE_FLAGS] = 0xFF,
			      [RECOVERY_READ_RETRIES] = 0xFF,
			      [RECOVERY_WRITE_RETRIES] = 0xFF } },
	/* The buffer's full and empty ratios. */
	[PAGE_DISCONNECT] = { 0x02, 16, KINDS_ALL, { [2] = 0xFF, [3] = 0xFF } },
	[PAGE_FORMAT] = { 0x03, 24, KIND_DISK, { 0 } },
	[PAGE_GEOMETRY] = { 0x04, 24, KIND_DISK, { 0 } },
	[PAGE_CACHING] = { 0x08, 12, KINDS_WRITABLE, { [PAGE_FLAGS] = CACHING_WCE | CACHING_RCD } },
	[PAGE_CONTROL] = { 0x0A, 8, KINDS_ALL, { 0 } },
	/* DEC's own. The layout is unconfirmed. */
	[PAGE_SPIN_UP] = { 0x25, 25, KIND_DISK, { [PAGE_FLAGS] = SPIN_UP_WAITS } },
};

void drive_default_modes(const struct drive_unit *unit, struct drive_modes *modes)
{
	uint8_t *recovery = modes->pages[PAGE_RECOVERY];

	memset(modes, 0, sizeof(*modes));
	recovery[PAGE_FLAGS] =
		RECOVERY_PER | (unit->reallocates ? RECOVERY_AWRE | RECOVERY_ARRE : 0);
	recovery[RECOVERY_READ_RETRIES] = recovery[RECOVERY_WRITE_RETRIES] = USUAL_RETRIES;
	if (unit->quirks[QUIRK_NEEDS_START])
		modes->pages[PAGE_SPIN_UP][PAGE_FLAGS] = SPIN_UP_WAITS;
}

static bool has_page(const struct drive_unit *unit, enum drive_page page)
{
	if (page == PAGE_SPIN_UP && memcmp(unit->vendor, "DEC ", strlen("DEC ")) != 0)
		return false;
	if (page == PAGE_CONTROL && unit->version < DRIVE_SCSI_2)
		return false;
	return pages[page].kinds & unit->kind;
}

/* Two pages tell of the present format, whichever set of values is asked for. */
static void describe_surface(const struct drive_unit *unit, struct drive_modes *modes)
{
	const struct drive_mechanics *mechanics = &unit->mechanics;
	uint8_t *format = modes->pages[PAGE_FORMAT];
	uint8_t *geometry = modes->pages[PAGE_GEOMETRY];

	put_be(format + FORMAT_TRACKS_PER_ZONE, 2, mechanics->heads);
	put_be(format + FORMAT_SECTORS, 2, mechanics->track_blocks);
	put_be(format + FORMAT_SECTOR_SIZE, 2, unit->layout.block_size);
	put_be(format + FORMAT_INTERLEAVE, 2, unit->layout.interleave);
	format[FORMAT_SECTORING] = HARD_SECTORED;
	put_be(geometry + GEOMETRY_CYLINDERS, 3, mechanics->cylinders);
	geometry[GEOMETRY_HEADS] = (uint8_t)mechanics->heads;
	put_be(geometry + GEOMETRY_RPM, 2, mechanics->rpm);
}

static struct drive_modes get_values(const struct drive_unit *unit, enum values values)
{
	struct drive_modes modes = { 0 };

	if (values == VALUES_CHANGEABLE) {
		for (size_t i = 0; i < PAGE_COUNT && !unit->quirks[QUIRK_FIXED_MODES]; i++)
			memcpy(modes.pages[i], pages[i].changeable, DRIVE_PAGE_SIZE);
		return modes;
	}
	if (values == VALUES_DEFAULT)
		drive_default_modes(unit, &modes);
	else
		modes = values == VALUES_SAVED ? unit->saved_modes : unit->modes;
	describe_surface(unit, &modes);
	return modes;
}

/*
 * SBC gave a disk's density code to the count of blocks, and disks that claim SCSI-2 followed it.
 * Elsewhere the count has three bytes, after a density code for which these drives know only 0.
 */
static bool has_long_count(const struct drive_unit *unit)
{
	return unit->kind == KIND_DISK && unit->version >= DRIVE_SCSI_2;
}

static void add_descriptor(const struct drive_unit *unit, struct buffer *out)
{
	const uint64_t blocks = drive_blocks(unit, &unit->wanted);
	uint8_t *descriptor = buffer_extend(out, DESCRIPTOR_SIZE);

	if (!unit->quirks[QUIRK_ZERO_DESCRIPTOR])
		put_be(descriptor, 4,
		       (uint32_t)(has_long_count(unit) ? blocks
						       : MIN(blocks, DESCRIPTOR_OLD_MAX_BLOCKS)));
	put_be(descriptor + DESCRIPTOR_BLOCK_SIZE, 3, unit->wanted.block_size);
	out->data[HEADER_DESCRIPTOR_LENGTH] = DESCRIPTOR_SIZE;
}

/* False if there is no such page. */
static bool add_page(const struct drive_unit *unit, unsigned code, const struct drive_modes *modes,
		     struct buffer *out)
{
	/* Made up. Like Seagate's and Quantum's, it has a page's header and two bytes of flags. */
	static const uint8_t vendor_page[] = { NO_PAGES, 2, 0, 0 };

	if (code == NO_PAGES && unit->quirks[QUIRK_VENDOR_PAGE]) {
		buffer_add(out, vendor_page, sizeof(vendor_page));
		return true;
	}
	for (enum drive_page i = 0; i < PAGE_COUNT; i++) {
		if (!has_page(unit, i) || code != pages[i].code)
			continue;
		buffer_add_byte(out,
				pages[i].code | (unit->quirks[QUIRK_NO_SAVE] ? 0 : PAGE_SAVEABLE));
		buffer_add_byte(out, pages[i].size - PAGE_HEADER);
		buffer_add(out, modes->pages[i] + PAGE_HEADER, pages[i].size - PAGE_HEADER);
		return true;
	}
	return false;
}

/* Page 0 comes last. 86Box's disks send two zeros in the place of each page that they lack. */
static bool add_pages(const struct drive_unit *unit, unsigned code, enum values values,
		      struct buffer *out)
{
	const struct drive_modes modes = get_values(unit, values);
	const bool pads = unit->quirks[QUIRK_PADS_MODES];

	if (code != ALL_PAGES)
		return add_page(unit, code, &modes, out) || code == NO_PAGES || pads;
	for (unsigned each = 1; each <= ALL_PAGES + 1; each++)
		if (!add_page(unit, each & PAGE_CODE_MASK, &modes, out) && pads)
			buffer_extend(out, PAGE_HEADER);
	return true;
}

void drive_mode_sense(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const enum values values = task->cdb[CDB_PAGE] >> CDB_VALUES_SHIFT;
	struct buffer out = { 0 };

	buffer_extend(&out, HEADER_SIZE)[HEADER_SPECIFIC] =
		unit->write_protected ? WRITE_PROTECTED : 0;
	if (!(task->cdb[CDB_FLAGS] & CDB_NO_DESCRIPTOR))
		add_descriptor(unit, &out);
	if (values == VALUES_SAVED && unit->quirks[QUIRK_NO_SAVE]) {
		drive_fail(task, CODE_CANNOT_SAVE);
	} else if (!add_pages(unit, task->cdb[CDB_PAGE] & PAGE_CODE_MASK, values, &out)) {
		drive_fail(task, CODE_BAD_CDB);
	} else {
		out.data[0] = (uint8_t)(out.size - 1);
		drive_send(task, out.data, out.size, task->cdb[CDB6_LENGTH]);
	}
	buffer_free(&out);
}

static bool takes_block_size(const struct drive_unit *unit, uint32_t size)
{
	if (size == unit->layout.block_size || size == unit->sector_size)
		return true;
	if (!(unit->kind & KINDS_WRITABLE) || size > unit->sectors * unit->sector_size)
		return false;
	if (unit->block_sizes.count)
		return drive_ranges_holding(&unit->block_sizes, size);
	return size >= DRIVE_MIN_BLOCK_SIZE && size <= DRIVE_MAX_BLOCK_SIZE;
}

static uint32_t select_descriptor(const struct drive_unit *unit, const uint8_t *descriptor,
				  struct drive_layout *layout)
{
	const uint32_t blocks = get_be(descriptor, 4);
	const uint32_t size = get_be(descriptor + DESCRIPTOR_BLOCK_SIZE, 3);

	if (unit->quirks[QUIRK_REVERTS_BLOCK_SIZE])
		return CODE_NONE;
	if (!takes_block_size(unit, size) ||
	    (!has_long_count(unit) && descriptor[DESCRIPTOR_DENSITY] != 0))
		return CODE_BAD_PARAMETER;
	/* In SCSI-2 a count of 0 means all. In SBC it does so only with a new block size. */
	if (has_long_count(unit) && blocks == 0 && size == layout->block_size)
		return CODE_NONE;
	layout->block_size = size;
	layout->block_limit = 0;
	if ((has_long_count(unit) || blocks != DESCRIPTOR_OLD_MAX_BLOCKS) &&
	    blocks < drive_blocks(unit, layout))
		layout->block_limit = blocks;
	return CODE_NONE;
}

static uint32_t select_page(const struct drive_unit *unit, const uint8_t *page,
			    struct drive_modes *modes)
{
	const struct drive_modes current = get_values(unit, VALUES_CURRENT);
	const struct drive_modes changeable = get_values(unit, VALUES_CHANGEABLE);
	enum drive_page index = 0;

	/* The bit that says "saveable" is reserved here, and so makes the code unknown. */
	while (index < PAGE_COUNT && (pages[index].code != page[0] || !has_page(unit, index)))
		index++;
	if (index == PAGE_COUNT || page[1] != pages[index].size - PAGE_HEADER)
		return CODE_BAD_PARAMETER;
	for (size_t i = PAGE_HEADER; i < pages[index].size; i++) {
		if ((page[i] ^ current.pages[index][i]) & ~changeable.pages[index][i])
			return CODE_BAD_PARAMETER;
		if (changeable.pages[index][i])
			modes->pages[index][i] = page[i];
	}
	return CODE_NONE;
}

static uint32_t select_list(const struct drive_unit *unit, const uint8_t *list, size_t size,
			    struct drive_layout *layout, struct drive_modes *modes)
{
	if (size < HEADER_SIZE || size - HEADER_SIZE < list[HEADER_DESCRIPTOR_LENGTH])
		return CODE_LIST_LENGTH;

	size_t at = HEADER_SIZE + (size_t)list[HEADER_DESCRIPTOR_LENGTH];
	uint32_t code = CODE_NONE;

	if (at == HEADER_SIZE + DESCRIPTOR_SIZE)
		code = select_descriptor(unit, list + HEADER_SIZE, layout);
	else if (at != HEADER_SIZE)
		code = CODE_BAD_PARAMETER;
	for (; code == CODE_NONE && at < size; at += (size_t)PAGE_HEADER + list[at + 1]) {
		if (size - at < PAGE_HEADER || size - at - PAGE_HEADER < list[at + 1])
			return CODE_LIST_LENGTH;
		code = select_page(unit, list + at, modes);
	}
	return code;
}

void drive_mode_select(struct drive_task *task)
{
	struct drive_unit *unit = task->unit;
	const bool saves = task->cdb[CDB_FLAGS] & CDB_SAVE;
	const size_t size = task->cdb[CDB6_LENGTH];
	struct drive_layout layout = unit->wanted;
	struct drive_modes modes = unit->modes;
	uint32_t code = CODE_NONE;

	if (saves && unit->quirks[QUIRK_NO_SAVE])
		code = CODE_BAD_CDB;
	else if (!drive_receive(task, size))
		return;
	else if (size)
		code = select_list(unit, task->command->data, size, &layout, &modes);
	if (code != CODE_NONE) {
		drive_fail(task, code);
		return;
	}

	/* A new count of the same blocks needs no format, and is kept for good. */
	const bool resizes = has_long_count(unit) && layout.block_size == unit->layout.block_size &&
			     layout.block_limit != unit->layout.block_limit;

	unit->wanted = layout;
	unit->modes = modes;
	if (resizes) {
		unit->layout = layout;
		drive_lay_out(unit);
	}
	if (saves)
		unit->saved_modes = modes;
	if ((saves || resizes) && !drive_remember(unit))
		drive_fail(task, CODE_WRITE_FAULT);
}
