#include "disk/remap.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "disk/blame.h"

#define READ_TRIES 5
/* The spare itself may be flawed, or the command lost on the bus. */
#define REASSIGN_TRIES 3
/* Some drives move a whole track, or more, to free a sector. */
#define REASSIGN_MS 300000U

/* SCSI-2, table 131 */
enum {
	LIST_LENGTH = 2,
	LIST_HEADER_SIZE = 4,
	LIST_ENTRY_SIZE = 4,
};

struct mender {
	struct remap *remap;
	struct disk *disk;
	bool can_verify;
	uint8_t *data;
	uint8_t *read_back;
	struct error *err;
};

const char *remap_action_name(enum remap_action action)
{
	static const char *const names[] = { "untouched", "rewritten", "reassigned", "failed" };

	return names[action];
}

/* *sound is false unless the command went cleanly. It fails if the medium is not to blame. */
static bool attempt(struct mender *mender, enum io_op op, uint64_t block, uint8_t *data,
		    bool *sound)
{
	const bool done = outcome_is_done(io_run(mender->disk, op, block, 1, data));

	*sound = done && !disk_was_weak(mender->disk);
	return done || disk_blames_medium(mender->disk, mender->err);
}

/* The block may be intact, behind a fault that no write can mend. */
static bool is_out_of_reach(const struct verdict *verdict)
{
	const enum failure_kind kind = failure_kind_of(verdict);

	return kind == FAILURE_BUS || kind == FAILURE_CUT_SHORT || kind == FAILURE_NOT_READY;
}

static bool salvage(struct mender *mender, struct remap_result *result, bool *sound)
{
	for (unsigned i = 0; i < READ_TRIES; i++) {
		if (!attempt(mender, IO_READ, result->block, mender->data, sound))
			return false;
		*sound = *sound && i == 0;
		if (outcome_is_done(mender->disk->verdict.outcome))
			return true;
	}
	result->verdict = mender->disk->verdict;
	if (is_out_of_reach(&result->verdict)) {
		result->action = REMAP_FAILED;
		return true;
	}
	memset(mender->data, 0, mender->disk->id.block_size);
	result->data_lost = true;
	return true;
}

/* A read may be served from the drive's cache, but VERIFY must go to the medium. */
static bool put_back(struct mender *mender, uint64_t block, bool *sound, bool *held)
{
	struct disk *disk = mender->disk;
	bool verified = true;

	*held = false;
	if (!attempt(mender, IO_WRITE, block, mender->data, sound))
		return false;
	if (!outcome_is_done(disk->verdict.outcome))
		return true;
	if (!disk_flush(disk, NULL)) {
		*sound = false;
		return disk_blames_medium(disk, mender->err);
	}
	if ((mender->can_verify && !attempt(mender, IO_VERIFY, block, NULL, &verified)) ||
	    !attempt(mender, IO_READ, block, mender->read_back, sound))
		return false;
	*held = outcome_is_done(disk->verdict.outcome) &&
		memcmp(mender->data, mender->read_back, disk->id.block_size) == 0;
	*sound = *sound && verified && *held;
	return true;
}

/* One block to a command, for drives disagree on where they name the first that failed. */
static enum outcome reassign(struct disk *disk, uint64_t block)
{
	uint8_t list[LIST_HEADER_SIZE + LIST_ENTRY_SIZE] = { 0 };
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_REASSIGN_BLOCKS },
			 .cdb_length = 6,
			 .direction = CCB_OUT,
			 .data = list,
			 .length = sizeof(list),
			 .timeout_ms = REASSIGN_MS },
		.once = true,
	};

	put_be(list + LIST_LENGTH, 2, LIST_ENTRY_SIZE);
	put_be(list + LIST_HEADER_SIZE, LIST_ENTRY_SIZE, (uint32_t)block);
	return disk_run(disk, &request);
}

static bool repair(struct mender *mender, struct remap_result *result, bool *held)
{
	struct disk *disk = mender->disk;
	bool sound = false;

	result->action = REMAP_REWRITTEN;
	if (!mender->remap->force && !put_back(mender, result->block, &sound, held))
		return false;
	for (unsigned i = 0; !sound && i < REASSIGN_TRIES; i++) {
		const enum outcome outcome = reassign(disk, result->block);
		/* It may have run, and so have erased the block. */
		const bool unknown = outcome == OUTCOME_BUS_FAULT || outcome == OUTCOME_TIMEOUT;

		if (!outcome_is_done(outcome) && !unknown) {
			if (outcome != OUTCOME_REJECTED && !disk_blames_medium(disk, mender->err))
				return false;
			/* Nothing has touched the block. */
			*held |= mender->remap->force && i == 0 && outcome == OUTCOME_REJECTED;
			break;
		}
		result->action = REMAP_REASSIGNED;
		if (!put_back(mender, result->block, &sound, held))
			return false;
		sound = sound && !(unknown && mender->remap->force);
	}
	result->verdict = disk->verdict;
	if (!sound)
		result->action = REMAP_FAILED;
	return true;
}

static bool mend(struct mender *mender, uint64_t block)
{
	struct remap *remap = mender->remap;
	struct remap_result result = { .block = block };
	bool sound, held = false, ok;

	if (!salvage(mender, &result, &sound))
		return false;
	if ((sound && !remap->force) || result.action == REMAP_FAILED) {
		*ARRAY_APPEND(remap->results, remap->count) = result;
		return true;
	}
	if (!result.data_lost && !remap->keep(remap->context, block, mender->data, mender->err))
		return false;
	ok = repair(mender, &result, &held);
	if (!ok) {
		result.action = REMAP_FAILED;
		result.verdict = mender->disk->verdict;
	}
	*ARRAY_APPEND(remap->results, remap->count) = result;
	return ok && (!held || remap->keep(remap->context, block, NULL, mender->err));
}

bool remap_run(struct remap *remap, const struct map *blocks, struct error *err)
{
	struct disk *disk = remap->disk;
	struct mender mender = { .remap = remap, .disk = disk, .err = err };
	struct recovery recovery;
	struct map_run run;
	bool ok = true;

	mender.data = mem_alloc(2, disk->id.block_size);
	mender.read_back = mender.data + disk->id.block_size;
	recovery_begin(&recovery, disk);
	mender.can_verify = disk_can_verify(disk);
	disk_step(disk, "remapping", map_total(blocks, MAP_BAD), 0);
	for (uint64_t from = 0; ok && map_next(blocks, from, MAP_BAD, &run); from = run.first + 1) {
		recovery_renew(&recovery);
		ok = disk_advance(disk, remap->count, err) && mend(&mender, run.first);
	}
	recovery_end(&recovery);
	free(mender.data);
	return ok;
}
