/* Reading, writing and verifying blocks (9.2), over whatever flaws lie in the way. */
#include <string.h>

#include "base/bytes.h"
#include "sim/drive/unit.h"

enum {
	FIRST_LONG_OPCODE = 0x20,
	CDB6_ADDRESS = 1,
	CDB6_ADDRESS_MASK = 0x1FFFFF,
	CDB6_ZERO_COUNT = 256,
	CDB10_ADDRESS = 2,
	CDB_BYTE_CHECK = 0x02,
	CDB_FORCE_ACCESS = 0x08,

	CAPACITY_BLOCK_SIZE = 4,
	CAPACITY_LENGTH = 8,

	SHORT_VERIFY_BLOCKS = 128,
	WRONG_ADDRESS_LEAP = 1000,
	STUCK_BIT = 0x04,
	TURNS_TO_RECOVER = 3,
	TURNS_TO_GIVE_UP = 24,
};

/* The blocks of a request. Work stops at `end`, which a flaw may bring forward from `asked_end`. */
struct span {
	uint64_t first;
	uint64_t end;
	uint64_t asked_end;
	uint64_t retry_us;
};

uint64_t drive_blocks(const struct drive_unit *unit, const struct drive_layout *layout)
{
	const uint64_t fit = unit->sectors * unit->sector_size / layout->block_size;

	return MIN(fit, layout->block_limit ? layout->block_limit : UINT32_MAX);
}

void drive_read_capacity(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const uint32_t fault = drive_format_fault(unit);
	uint8_t data[CAPACITY_LENGTH] = { 0 };

	if (fault == CODE_FORMAT_CORRUPT && !unit->quirks[QUIRK_ZERO_CAPACITY]) {
		drive_fail(task, fault);
		return;
	}
	if (fault != CODE_FORMAT_CORRUPT) {
		put_be(data, 4, (uint32_t)(drive_blocks(unit, &unit->layout) - 1));
		put_be(data + CAPACITY_BLOCK_SIZE, 4, unit->layout.block_size);
	}
	drive_send(task, data, sizeof(data), sizeof(data));
}

/* The block that an address leads to, on a drive that does not look at all of it. */
static uint64_t fold_address(const struct drive_unit *unit, uint64_t address, uint64_t blocks)
{
	uint64_t decoded = 1;

	if (unit->quirks[QUIRK_WRAPS] && blocks > 0)
		return address % blocks;
	if (!unit->quirks[QUIRK_MASKS_ADDRESS])
		return address;
	while (decoded < blocks)
		decoded *= 2;
	return address % decoded;
}

static bool get_span(struct drive_task *task, struct span *span)
{
	const uint8_t *cdb = task->cdb;
	const uint64_t blocks = drive_blocks(task->unit, &task->unit->layout);
	uint32_t count;

	*span = (struct span){ 0 };
	if (cdb[0] < FIRST_LONG_OPCODE) {
		span->first = get_be(cdb + CDB6_ADDRESS, 3) & CDB6_ADDRESS_MASK;
		count = cdb[CDB6_LENGTH] ? cdb[CDB6_LENGTH] : CDB6_ZERO_COUNT;
	} else {
		span->first = get_be(cdb + CDB10_ADDRESS, 4);
		count = get_be16(cdb + CDB10_LENGTH);
	}
	if (cdb[0] == OP_SEEK_6 || cdb[0] == OP_SEEK_10)
		count = 0;
	span->first = fold_address(task->unit, span->first, blocks);
	span->end = span->asked_end = span->first + count;
	if (span->first >= blocks || span->end > blocks)
		return drive_fail_at(task,
				     task->unit->quirks[QUIRK_SEEKS_PAST_END] ? CODE_NO_RECORD
									      : CODE_BAD_ADDRESS,
				     MAX(span->first, blocks));
	return true;
}

static size_t bytes_in(const struct drive_task *task, const struct span *span)
{
	return (size_t)(span->end - span->first) * task->unit->layout.block_size;
}

static uint64_t offset_of(const struct drive_task *task, uint64_t block)
{
	return block * task->unit->layout.block_size;
}

static uint64_t next_flaw(const struct drive_task *task, enum drive_flaw flaw, uint64_t from,
			  const struct span *span)
{
	return drive_find_flaw(task->unit, flaw, from, span->end);
}

#define FOR_EACH_FLAW(block, task, flaw, span)                                                     \
	for (uint64_t(block) = next_flaw(task, flaw, (span)->first, span); (block) < (span)->end;  \
	     (block) = next_flaw(task, flaw, (block) + 1, span))

static void report(struct drive_task *task, struct span *span, uint32_t code, uint64_t block,
		   unsigned turns)
{
	if (task->unit->quirks[QUIRK_WRONG_ERROR_ADDRESS])
		block = span->first >= WRONG_ADDRESS_LEAP ? span->first - WRONG_ADDRESS_LEAP
							  : span->asked_end + WRONG_ADDRESS_LEAP;
	span->retry_us += turns * task->unit->mechanics.turn_ns / 1000;
	if (code != CODE_NONE)
		drive_fail_at(task, code, block);
}

static void take_time(struct drive_task *task, struct span *span, enum drive_caching caching)
{
	struct drive_unit *unit = task->unit;

	FOR_EACH_FLAW(block, task, FLAW_SLOW, span)
	span->retry_us += (uint64_t)unit->slow_ms * 1000;
	task->reply.busy_us = drive_mechanics_pass(&unit->mechanics, task->command->now_us,
						   span->first, span->end - span->first, caching) +
			      span->retry_us;
	if (span->retry_us)
		drive_mechanics_stall(&unit->mechanics, span->retry_us);
}

/* False if the command never gets as far as a status byte. */
static bool survives(struct drive_task *task, const struct span *span, bool moves_data)
{
	if (next_flaw(task, FLAW_SILENT, span->first, span) < span->end)
		task->reply.ending = DRIVE_SILENT;
	else if (moves_data && next_flaw(task, FLAW_NOISY, span->first, span) < span->end)
		task->reply.ending = DRIVE_PARITY_ERROR;
	return task->reply.ending == DRIVE_STATUS;
}

/* Each try adds the block to one more of the sets, until it is in them all. */
static bool flaky_block_reads(struct drive_unit *unit, uint64_t block)
{
	for (size_t i = 0; i + 1 < unit->flaky_tries; i++) {
		if (!drive_ranges_holding(&unit->flaky_failures[i], block)) {
			drive_ranges_add(&unit->flaky_failures[i],
					 (struct drive_run){ block, block });
			return false;
		}
	}
	return true;
}

/* Ends the span before the first block that cannot be read this time. */
static void stop_at_unreadable(struct drive_task *task, struct span *span)
{
	span->end = next_flaw(task, FLAW_BAD, span->first, span);
	span->end = next_flaw(task, FLAW_DEAD, span->first, span);
	span->end = next_flaw(task, FLAW_TORN, span->first, span);
	span->end = next_flaw(task, FLAW_FAILING, span->first, span);
	if (drive_mode(task->unit, PAGE_RECOVERY, RECOVERY_DCR))
		span->end = next_flaw(task, FLAW_WEAK, span->first, span);
	FOR_EACH_FLAW(block, task, FLAW_FLAKY, span)
	if (!flaky_block_reads(task->unit, block))
		span->end = block;
}

static uint32_t code_of_unreadable(const struct drive_unit *unit, uint64_t block)
{
	return drive_find_flaw(unit, FLAW_FAILING, block, block + 1) == block ? unit->failing_code
									      : CODE_READ_ERROR;
}

/* Reads over the span as the error recovery page says (9.3.3.6), and reports what it meets. */
static void read_surface(struct drive_task *task, struct span *span, bool may_move)
{
	struct drive_unit *unit = task->unit;
	const bool posts = drive_mode(unit, PAGE_RECOVERY, RECOVERY_PER);
	bool any_moved = false;

	stop_at_unreadable(task, span);

	bool lost = span->end < span->asked_end;

	FOR_EACH_FLAW(block, task, FLAW_WEAK, span)
	{
		const bool moved = may_move && drive_spare(unit, block);
		const uint32_t code = moved ? CODE_RECOVERED_AND_MOVED : CODE_RECOVERED;

		any_moved |= moved;
		report(task, span, posts ? code : CODE_NONE, block, TURNS_TO_RECOVER);
		if (posts && drive_mode(unit, PAGE_RECOVERY, RECOVERY_DTE)) {
			span->end = block + 1;
			lost = false;
		}
	}
	if (lost)
		report(task, span, code_of_unreadable(unit, span->end), span->end,
		       TURNS_TO_GIVE_UP);
	if (any_moved && !drive_remember(unit))
		drive_fail(task, CODE_WRITE_FAULT);
}

/* Up to `room` bytes of the span, as the head sees them. */
static bool fetch(struct drive_task *task, const struct span *span, uint8_t *data, size_t room)
{
	const size_t size = MIN(bytes_in(task, span), room);

	if (size == 0)
		return true;
	if (!drive_medium_read(&task->unit->medium, data, size, offset_of(task, span->first)))
		return drive_fail(task, CODE_INTERNAL_FAILURE);
	FOR_EACH_FLAW(block, task, FLAW_STUCK, span)
	{
		const uint64_t at = offset_of(task, block - span->first);

		if (at < size)
			data[at] ^= STUCK_BIT;
	}
	return true;
}

static bool forces_access(const struct drive_task *task)
{
	return task->cdb[0] >= FIRST_LONG_OPCODE && (task->cdb[CDB_FLAGS] & CDB_FORCE_ACCESS);
}

static bool misses_cache(const struct drive_mechanics *mechanics, uint64_t first)
{
	return first < mechanics->cache_start || first > mechanics->ahead_end;
}

/* What misses the cache, or does not fit in it, goes out as it is read, all but the last track. */
static void send_early(struct drive_task *task, uint64_t count, bool missed)
{
	const struct drive_mechanics *mechanics = &task->unit->mechanics;
	const uint64_t early = count - MIN(count, mechanics->track_blocks);

	if (count <= mechanics->cache_blocks && !missed)
		return;
	task->reply.early_length = (size_t)early * task->unit->layout.block_size;
	task->reply.early_us = MIN(early * mechanics->block_ns / 1000, task->reply.busy_us);
}

void drive_read(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const bool cached = !drive_mode(unit, PAGE_CACHING, CACHING_RCD) && !forces_access(task);
	struct span span;

	if (!get_span(task, &span) || !survives(task, &span, true))
		return;

	const bool missed = misses_cache(&unit->mechanics, span.first);

	read_surface(task, &span, drive_mode(unit, PAGE_RECOVERY, RECOVERY_ARRE));
	take_time(task, &span, cached ? DRIVE_READ_AHEAD : DRIVE_UNCACHED);
	if (span.end > span.first &&
	    fetch(task, &span, task->command->data, task->command->capacity)) {
		task->reply.phase = DRIVE_DATA_IN;
		task->reply.length = bytes_in(task, &span);
		send_early(task, span.end - span.first, missed);
	}
}

static void compare(struct drive_task *task, const struct span *span)
{
	const size_t size = task->unit->layout.block_size;
	uint8_t data[DRIVE_MAX_BLOCK_SIZE];

	for (uint64_t block = span->first; block < span->end; block++) {
		const struct span one = { .first = block, .end = block + 1 };

		if (!fetch(task, &one, data, size))
			return;
		if (memcmp(data, task->command->data + (block - span->first) * size, size) != 0) {
			drive_fail_at(task, CODE_MISCOMPARE, block);
			return;
		}
	}
}

void drive_verify(struct drive_task *task)
{
	const bool *quirks = task->unit->quirks;
	const bool compares = task->cdb[CDB_FLAGS] & CDB_BYTE_CHECK;
	struct span span;

	if (!get_span(task, &span))
		return;
	if (quirks[QUIRK_SHORT_VERIFY] && span.end - span.first > SHORT_VERIFY_BLOCKS) {
		drive_fail(task, CODE_BAD_CDB);
		return;
	}
	if (compares && !drive_receive(task, bytes_in(task, &span)))
		return;
	if (quirks[QUIRK_BLIND_VERIFY] || !survives(task, &span, compares))
		return;
	read_surface(task, &span, false);
	take_time(task, &span, DRIVE_UNCACHED);
	if (compares)
		compare(task, &span);
}

/* With automatic reallocation, a write gives spares to the blocks that it finds wanting. */
static bool reallocate(struct drive_task *task, const struct span *span)
{
	bool any = false;

	if (!drive_mode(task->unit, PAGE_RECOVERY, RECOVERY_AWRE))
		return false;
	FOR_EACH_FLAW(block, task, FLAW_DEAD, span)
	any |= drive_spare(task->unit, block);
	FOR_EACH_FLAW(block, task, FLAW_BAD, span)
	any |= drive_spare(task->unit, block);
	return any;
}

void drive_write(struct drive_task *task)
{
	struct drive_unit *unit = task->unit;
	const bool verifies = task->cdb[0] == OP_WRITE_AND_VERIFY;
	const bool cached =
		drive_mode(unit, PAGE_CACHING, CACHING_WCE) && !forces_access(task) && !verifies;
	struct span span;

	if (!get_span(task, &span) || !drive_receive(task, bytes_in(task, &span)) ||
	    !survives(task, &span, true))
		return;

	const bool moved = reallocate(task, &span);

	span.end = next_flaw(task, FLAW_DEAD, span.first, &span);

	const bool stored = drive_medium_write(&unit->medium, task->command->data,
					       bytes_in(task, &span), offset_of(task, span.first));
	const bool mended = stored && drive_mend(unit, span.first, span.end);

	if (!stored || ((moved || mended) && !drive_remember(unit)))
		drive_fail(task, CODE_WRITE_FAULT);
	else if (span.end < span.asked_end)
		report(task, &span, CODE_WRITE_ERROR, span.end, TURNS_TO_GIVE_UP);
	else if (verifies)
		read_surface(task, &span, false);
	take_time(task, &span, cached ? DRIVE_WRITE_BEHIND : DRIVE_UNCACHED);
}

void drive_seek(struct drive_task *task)
{
	struct span span;

	if (get_span(task, &span))
		take_time(task, &span, DRIVE_UNCACHED);
}

void drive_synchronize_cache(struct drive_task *task)
{
	if (task->unit->version < DRIVE_SCSI_2)
		drive_fail(task, CODE_BAD_OPCODE);
	else if (!drive_medium_flush(&task->unit->medium))
		drive_fail(task, CODE_WRITE_FAULT);
}
