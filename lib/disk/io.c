#include "disk/io.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "disk/blame.h"
#include "disk/quirk.h"

#define CDB_6_COUNT 256U /* written as 0 */
#define CDB_10_COUNT 0xFFFFU
#define TRANSFER_BYTES (256U * 1024)
#define SLOWEST_BYTES_PER_MS 50U

/* It rides on any command, and is not about that command's blocks. */
#define ASC_FAILURE_PREDICTED 0x5D

#define ASC_INVALID_OPCODE 0x20

/* A multiple of the length of any fill pattern of 1, 2, 3, 4 or 6 bytes. */
#define FILL_PERIOD 12

bool disk_require_blocks(struct disk *disk, struct error *err)
{
	const struct disk_identity *id = &disk->id;

	if (disk_type_has_blocks(id->type))
		return true;
	if (id->has_inquiry)
		return error_set(
			err, ERROR_REFUSED,
			"%s is not a disk: its type is %s; `adl inventory` lists the disks",
			disk->info->address, disk_type_name(id->type));
	disk->verdict = id->readiness;
	if (disk->verdict.outcome != OUTCOME_OK)
		return disk_fail(disk, err);
	return error_set(err, ERROR_FAILED,
			 "%s gives neither its type nor its size; if it is a disk, state its size "
			 "with --assume-blocks N and --assume-block-size N",
			 disk->info->address);
}

bool disk_require_writable(struct disk *disk, struct error *err)
{
	if (!disk_require_blocks(disk, err))
		return false;
	if (disk->id.type == SCSI_TYPE_CDROM || disk->id.type == SCSI_TYPE_WORM)
		return error_set(err, ERROR_REFUSED,
				 "%s cannot be written over: its type is %s; `adl inventory` lists "
				 "the disks",
				 disk->info->address, disk_type_name(disk->id.type));
	if (disk->id.write_protected)
		return error_set(err, ERROR_REFUSED, "%s is write-protected; %s",
				 disk->info->address, outcome_policy(OUTCOME_PROTECTED)->advice);
	return true;
}

static bool require_size(const struct disk *disk, struct error *err)
{
	if (disk->id.too_large && (!disk->id.blocks || !disk->id.block_size))
		return disk_too_large(disk->info->address, &disk->id, ERROR_FAILED, err);
	if (!disk->id.blocks || !disk->id.block_size)
		return error_set(err, ERROR_FAILED,
				 "%s gives no capacity that can be used (the limits are %" PRIu32
				 " blocks, of %d bytes); state it with --assume-blocks N and "
				 "--assume-block-size N, or if a format was cut short, run `adl "
				 "format`",
				 disk->info->address, DISK_MAX_BLOCKS, DISK_MAX_BLOCK_SIZE);
	if (disk->id.block_size > disk->info->path->max_transfer)
		return error_set(
			err, ERROR_FAILED,
			"%s has blocks of %" PRIu32 " bytes, and its adapter moves at most "
			"%" PRIu32 "; use another adapter",
			disk->info->address, disk->id.block_size, disk->info->path->max_transfer);
	return true;
}

bool io_may_lack_long_commands(const struct disk *disk)
{
	return disk->verdict.outcome == OUTCOME_REJECTED && !disk->overrides.cdb_size &&
	       !(disk->quirks & QUIRK_NO_CDB_6);
}

/* The read that tries this also finds a drive that has a capacity but no format. */
static bool choose_cdb_size(struct disk *disk, struct error *err)
{
	uint8_t *block = mem_alloc(1, disk->id.block_size);
	enum outcome outcome;

	disk->cdb_size = disk->overrides.cdb_size ? disk->overrides.cdb_size : 10;
	outcome = io_run(disk, IO_READ, 0, 1, block);
	if (io_may_lack_long_commands(disk)) {
		const struct verdict refusal = disk->verdict;

		disk->cdb_size = 6;
		outcome = io_run(disk, IO_READ, 0, 1, block);
		/* It is the block that is refused, and not the command. */
		if (outcome == OUTCOME_REJECTED && refusal.sense.asc != ASC_INVALID_OPCODE) {
			disk->cdb_size = 10;
			disk->verdict = refusal;
		}
	}
	free(block);
	disk->first_is_bad = !outcome_is_done(outcome);
	return outcome_is_done(outcome) || disk_blames_medium(disk, err);
}

bool disk_require_medium(struct disk *disk, struct error *err)
{
	if (!disk_require_blocks(disk, err))
		return false;
	disk->verdict = disk->id.readiness;
	if (disk->verdict.outcome != OUTCOME_OK)
		return disk_fail(disk, err);
	return require_size(disk, err) && choose_cdb_size(disk, err);
}

/* A drive that was told to use short commands may still have the long ones. */
uint64_t disk_reach(const struct disk *disk)
{
	const bool only_short = disk->cdb_size == 6 && !disk->overrides.cdb_size;

	return only_short ? MIN(disk->id.blocks, IO_SHORT_REACH) : disk->id.blocks;
}

bool disk_out_of_reach(const struct disk *disk, enum error_kind kind, struct error *err)
{
	return error_set(err, kind,
			 "%s takes only 6-byte commands, which cannot reach block %" PRIu64
			 " or beyond; use --assume-blocks %" PRIu64 " for the part below",
			 disk->info->address, IO_SHORT_REACH, IO_SHORT_REACH);
}

bool disk_require_reach(const struct disk *disk, enum error_kind kind, struct error *err)
{
	return disk_reach(disk) == disk->id.blocks || disk_out_of_reach(disk, kind, err);
}

/* Beyond their reach, short commands would wrap round; there a long one is the only hope. */
static bool is_short(const struct disk *disk, enum io_op op, uint64_t first)
{
	return op != IO_VERIFY && disk->cdb_size == 6 && first < IO_SHORT_REACH;
}

/* How many blocks from `first` one command may take, on a path that minds the disk's end. */
static uint64_t before_tail(const struct disk *disk, uint64_t first)
{
	const uint64_t tail = disk->id.blocks - MIN(disk->id.blocks, disk->info->path->single_tail);

	return first < tail ? tail - first : 1;
}

static uint32_t fit(const struct disk *disk, enum io_op op, uint64_t first, uint64_t count,
		    uint32_t bytes)
{
	if (op != IO_VERIFY)
		count = MIN(count, bytes / disk->id.block_size);
	if (op != IO_VERIFY && disk->info->path->single_tail)
		count = MIN(count, before_tail(disk, first));
	if (is_short(disk, op, first))
		count = MIN(count, MIN(CDB_6_COUNT, IO_SHORT_REACH - first));
	return (uint32_t)MIN(count, CDB_10_COUNT);
}

uint32_t io_fit(const struct disk *disk, enum io_op op, uint64_t first, uint64_t count)
{
	return fit(disk, op, first, count, MIN(disk->info->path->max_transfer, TRANSFER_BYTES));
}

uint32_t io_fit_discard(const struct disk *disk, uint64_t first, uint64_t count)
{
	return fit(disk, IO_READ, first, count, disk->info->path->max_discard);
}

void io_prepare(const struct disk *disk, struct disk_request *request, enum io_op op,
		uint64_t first, uint32_t count, uint8_t *data)
{
	static const struct {
		uint8_t opcode_6, opcode_10;
		enum ccb_direction direction;
	} ops[] = {
		[IO_READ] = { SCSI_READ_6, SCSI_READ_10, CCB_IN },
		[IO_WRITE] = { SCSI_WRITE_6, SCSI_WRITE_10, CCB_OUT },
		[IO_VERIFY] = { 0, SCSI_VERIFY, CCB_NO_DATA },
	};
	uint32_t bytes = count * disk->id.block_size;
	struct ccb *ccb = &request->ccb;

	*request = (struct disk_request){ .whole = op != IO_VERIFY };
	ccb->direction = ops[op].direction;
	ccb->timeout_ms = DISK_MEDIUM_MS + bytes / SLOWEST_BYTES_PER_MS;
	if (op != IO_VERIFY) {
		ccb->data = data;
		ccb->length = bytes;
	}
	if (op == IO_READ && !data)
		ccb->flags = CCB_DISCARD;
	if (is_short(disk, op, first)) {
		ccb->cdb_length = 6;
		ccb->cdb[0] = ops[op].opcode_6;
		put_be(ccb->cdb + 1, 3, (uint32_t)first);
		ccb->cdb[4] = (uint8_t)count;
	} else {
		ccb->cdb_length = 10;
		ccb->cdb[0] = ops[op].opcode_10;
		put_be(ccb->cdb + 2, 4, (uint32_t)first);
		put_be(ccb->cdb + 7, 2, count);
	}
}

void io_note_success(struct disk *disk, enum io_op op, uint64_t first, uint32_t count)
{
	struct disk_record *record = &disk->record;

	record->failures = record->refusals = 0;
	record->longest[op] = MAX(record->longest[op], count);
	if (op != IO_WRITE && !disk_was_weak(disk)) {
		record->has_read = true;
		record->last_read = first + count - 1;
	}
}

enum outcome io_run(struct disk *disk, enum io_op op, uint64_t first, uint32_t count, uint8_t *data)
{
	struct disk_request request;

	io_prepare(disk, &request, op, first, count, data);
	if (outcome_is_done(disk_run(disk, &request)))
		io_note_success(disk, op, first, count);
	return disk->verdict.outcome;
}

bool disk_read(struct disk *disk, uint64_t first, uint32_t count, uint8_t *data, struct error *err)
{
	while (count > 0) {
		uint32_t now = io_fit(disk, IO_READ, first, count);

		if (!outcome_is_done(io_run(disk, IO_READ, first, now, data)))
			return disk_fail(disk, err);
		first += now;
		count -= now;
		data += (size_t)now * disk->id.block_size;
	}
	return true;
}

bool disk_flush(struct disk *disk, struct error *err)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_SYNCHRONIZE_CACHE },
			 .cdb_length = 10,
			 .timeout_ms = DISK_MEDIUM_MS },
	};
	enum outcome outcome;

	if (disk->id.version < SCSI_VERSION_2)
		return true;
	outcome = disk_run(disk, &request);
	return outcome_is_done(outcome) || outcome == OUTCOME_REJECTED || disk_fail(disk, err);
}

bool disk_can_verify(struct disk *disk)
{
	enum outcome outcome = io_run(disk, IO_VERIFY, 0, 1, NULL);

	return outcome == OUTCOME_MEDIUM_ERROR || (outcome_is_done(outcome) && !disk->first_is_bad);
}

bool io_holds_data(const uint8_t *block, size_t size)
{
	const size_t period = size > FILL_PERIOD ? FILL_PERIOD : 1;

	return memcmp(block, block + period, size - period) != 0;
}

bool disk_was_weak(const struct disk *disk)
{
	return disk->verdict.outcome == OUTCOME_RECOVERED &&
	       disk->verdict.sense.asc != ASC_FAILURE_PREDICTED;
}

bool disk_failed_block(const struct disk *disk, uint64_t first, uint64_t count, uint64_t *block)
{
	const struct sense *sense = &disk->verdict.sense;

	if (!sense->has_block || sense->deferred || sense->block < first ||
	    sense->block - first >= count)
		return false;
	*block = sense->block;
	return true;
}
