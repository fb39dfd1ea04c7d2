#include "disk/resize.h"

#include <inttypes.h>

/* SCSI-2's count has three bytes, and some drives give this for any more than it holds. */
#define SHORT_COUNT_MAX 0xFFFFFFU

static struct mode_descriptor ask_descriptor(struct disk *disk)
{
	struct mode_reply reply;

	return mode_sense_header(disk, &reply) ? reply.descriptor : (struct mode_descriptor){ 0 };
}

static bool has_count(const struct mode_descriptor *descriptor)
{
	return descriptor->blocks != 0 && descriptor->blocks != SHORT_COUNT_MAX &&
	       descriptor->blocks != UINT32_MAX;
}

void resize_open(struct resize *resize, struct disk *disk)
{
	*resize = (struct resize){ .disk = disk, .pending = ask_descriptor(disk) };
	resize->old = resize->pending;
	if (!has_count(&resize->old))
		resize->old.blocks = 0;
	/* A size that the user stated may be a guess. */
	if (disk->id.blocks && !disk->overrides.blocks && !disk->overrides.block_size) {
		resize->old.blocks = (uint32_t)disk->id.blocks;
		resize->old.block_size = disk->id.block_size;
	}
}

/* For a count that 0, "all of them", can stand in for: older drives take no other. */
static bool put_count_or_all(struct disk *disk, struct mode_descriptor descriptor)
{
	if (mode_put_descriptor(disk, &descriptor))
		return true;
	if (descriptor.blocks == 0 || disk->verdict.outcome != OUTCOME_REJECTED)
		return false;
	descriptor.blocks = 0;
	return mode_put_descriptor(disk, &descriptor);
}

/* With the block size unchanged, an SBC drive reads 0 as "keep the count", and not as "all". */
static bool put_request(struct disk *disk, struct mode_descriptor wanted)
{
	if (wanted.blocks != RESIZE_MAX)
		return mode_put_descriptor(disk, &wanted);
	if (disk->id.type != SCSI_TYPE_DISK || disk->id.version < SCSI_VERSION_2)
		wanted.blocks = 0;
	return put_count_or_all(disk, wanted);
}

static bool refused(struct disk *disk, const struct mode_descriptor *wanted, struct error *err)
{
	disk_format_failure(disk, err);
	if (wanted->blocks == 0 || wanted->blocks == RESIZE_MAX)
		return error_prefix(err,
				    "the drive does not take %" PRIu32 "-byte blocks, so nothing "
				    "was formatted",
				    wanted->block_size);
	return error_prefix(err,
			    "the drive does not take %" PRIu32 " blocks of %" PRIu32
			    " bytes, so nothing was formatted",
			    wanted->blocks, wanted->block_size);
}

/* Some drives take anything without complaint, so the descriptor is read back. */
static bool check_taken(struct disk *disk, const struct mode_descriptor *wanted, struct error *err)
{
	const struct mode_descriptor taken = ask_descriptor(disk);

	if (taken.block_size && taken.block_size != wanted->block_size)
		return error_set(
			err, ERROR_FAILED,
			"%s was asked for %" PRIu32 "-byte blocks and chose %" PRIu32
			", so nothing was formatted; its manual lists the sizes that it has",
			disk->info->address, wanted->block_size, taken.block_size);
	return !has_count(wanted) || !has_count(&taken) || taken.blocks == wanted->blocks ||
	       error_set(err, ERROR_FAILED,
			 "%s was asked for %" PRIu32 " blocks and chose %" PRIu32
			 ", so nothing was formatted; give that number, or --blocks max",
			 disk->info->address, wanted->blocks, taken.blocks);
}

bool resize_request(struct resize *resize, uint32_t block_size, uint32_t blocks, struct error *err)
{
	struct disk *disk = resize->disk;
	const uint32_t pending =
		resize->pending.block_size ? resize->pending.block_size : disk->id.block_size;
	const struct mode_descriptor wanted = { resize->pending.density, blocks,
						block_size ? block_size : pending };

	if (!blocks && wanted.block_size == pending)
		return true;
	if (!wanted.block_size)
		return error_set(
			err, ERROR_INPUT,
			"%s does not tell its block size, so give --block-size with --blocks",
			disk->info->address);
	if (!put_request(disk, wanted)) {
		resize->sent = outcome_policy(disk->verdict.outcome)->may_have_run;
		return refused(disk, &wanted, err);
	}
	resize->sent = true;
	return check_taken(disk, &wanted, err);
}

void resize_withdraw(struct resize *resize)
{
	struct disk *disk = resize->disk;
	struct mode_descriptor old = resize->old;

	/* A drive that has not shown a four-byte count might keep only three of them. */
	if ((old.blocks > SHORT_COUNT_MAX && resize->pending.blocks <= SHORT_COUNT_MAX) ||
	    disk->change.outcome == OUTCOME_MEDIUM_CHANGED)
		old.blocks = 0;
	if (!old.block_size)
		old.block_size = disk->id.block_size;
	if (resize->sent && old.block_size)
		put_count_or_all(disk, old);
	resize->sent = false;
}
