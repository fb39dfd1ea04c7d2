#include "disk/format.h"

#include <inttypes.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/scanning.h"
#include "base/text.h"
#include "ui/json.h"

#define LEAST_BLOCK_SIZE 128

struct formatting {
	struct format_options options;
	struct scanning scanning;
};

static bool read_options(const struct cli *cli, struct format_options *options, struct error *err)
{
	const char *count = cli_option(cli, "blocks");
	uint64_t block_size = 0, blocks = 0, interleave = 0;

	if (count && text_equal(count, "max"))
		blocks = RESIZE_MAX;
	else if (!cli_number(cli, "blocks", 1, RESIZE_MAX - 1, &blocks, err))
		return error_set(err, ERROR_INPUT, "%s; or \"max\", for as many as fit",
				 err->message);
	if (!cli_number(cli, "block-size", LEAST_BLOCK_SIZE, DISK_MAX_BLOCK_SIZE, &block_size,
			err) ||
	    !cli_number(cli, "interleave", 0, UINT16_MAX, &interleave, err))
		return false;
	*options = (struct format_options){
		.block_size = (uint32_t)block_size,
		.blocks = (uint32_t)blocks,
		.interleave = (uint16_t)interleave,
		.drop_grown = cli_flag(cli, "drop-grown"),
		.no_primary = cli_flag(cli, "no-primary"),
		.blocking = cli_flag(cli, "blocking"),
	};
	return true;
}

static void describe_count(struct job *job, const struct format_options *options)
{
	const struct disk_identity *id = &job->disk->id;
	const uint64_t bytes = (uint64_t)options->blocks *
			       (options->block_size ? options->block_size : id->block_size);

	if (options->blocks == RESIZE_MAX) {
		buffer_add_text(&job->loss, " It will have as many blocks as fit.");
		return;
	}
	buffer_printf(&job->loss, " It will have %" PRIu32 " blocks.", options->blocks);
	if (bytes < id->blocks * id->block_size)
		buffer_printf(
			&job->loss,
			" Its capacity shrinks from %s to %s, and stays so until a format with "
			"--blocks max.",
			text_size(id->blocks * id->block_size).text, text_size(bytes).text);
}

static bool prepare(struct job *job, struct error *err)
{
	struct formatting *formatting = job->state;
	const struct format_options *options = &formatting->options;

	if (!read_options(job->cli, &formatting->options, err) ||
	    !scanning_configure(&formatting->scanning, job->cli, err) ||
	    !format_check(job->disk, options, err))
		return false;
	if (format_is_running(&job->disk->id)) {
		cli_warn(job->cli, "%s %s; following that to its end", job->disk->info->address,
			 job->disk->id.readiness.outcome == OUTCOME_BUSY
				 ? "answers only BUSY, as some drives do while they format"
				 : "is formatting already");
		return true;
	}
	buffer_add_text(&job->loss,
			"A low-level format destroys all data on it. It may take hours, "
			"and the power must stay on.");
	if (options->block_size)
		buffer_printf(&job->loss, " Blocks will have %" PRIu32 " bytes.",
			      options->block_size);
	if (options->blocks)
		describe_count(job, options);
	if (options->drop_grown)
		buffer_add_text(&job->loss, " Its list of grown defects is lost too.");
	if (options->no_primary)
		buffer_add_text(&job->loss, " The factory's defects will not be avoided.");
	return true;
}

static bool verify(struct job *job, struct scanning *scanning, struct error *err)
{
	buffer_add_text(&job->summary, "; ");
	return (scanning_open(scanning, job, NULL, false, err) &&
		scanning_run(scanning, job, err)) ||
	       error_prefix(err, "the format is done, but its check is not");
}

static void report_capacity(struct job *job, const struct format_options *options,
			    const struct format_result *result)
{
	const struct disk *disk = job->disk;

	if (!result->old_blocks)
		return;
	json_put_number(job->json, "old_blocks", result->old_blocks);
	json_put_number(job->json, "old_block_size", result->old_block_size);
	json_put_number(job->json, "lost_bytes", result->lost_bytes);
	if (result->lost_bytes)
		cli_warn(job->cli,
			 "%s has lost capacity: it holds %s less. It had %" PRIu64
			 " blocks of %" PRIu32 " bytes, and has %" PRIu64 " of %" PRIu32 "%s",
			 disk->info->address, text_size(result->lost_bytes).text,
			 result->old_blocks, result->old_block_size, disk->id.blocks,
			 disk->id.block_size,
			 options->blocks == RESIZE_MAX
				 ? ""
				 : "; a format with --blocks max asks for all that fit");
}

static void summarize(struct job *job, const struct format_result *result, uint64_t time_us)
{
	const struct disk *disk = job->disk;

	job_put_identity(job->json, disk->info->address, &disk->id);
	json_put_text(job->json, "format", format_manner_name(result->manner));
	json_put_number(job->json, "format_us", time_us);
	json_object_set_new(job->json, "erased", result->erased_blocks ? json_true() : json_null());
	buffer_printf(&job->summary, "%s %" PRIu64 " blocks of %" PRIu32 " bytes %s %s",
		      result->erased_blocks ? "formatted to" : "format unconfirmed: ready with",
		      disk->id.blocks, disk->id.block_size, result->erased_blocks ? "in" : "after",
		      text_duration(time_us).text);
	if (!result->erased_blocks)
		cli_warn(job->cli,
			 "%s: no block could show whether the old data is gone; `adl wipe --all` "
			 "makes sure",
			 disk->info->address);
}

static bool work(struct job *job, struct error *err)
{
	struct formatting *formatting = job->state;
	struct disk *disk = job->disk;
	const bool verifying = !cli_flag(job->cli, "no-verify");
	const uint64_t began_us = disk_now(disk);
	struct format_result result;
	bool ok;

	scanning_forget(job);
	ok = format_run(disk, &formatting->options, &result, err);
	if (ok || result.lost_bytes)
		report_capacity(job, &formatting->options, &result);
	if (!ok)
		return false;
	summarize(job, &result, disk_now(disk) - began_us);
	if (verifying && !verify(job, &formatting->scanning, err))
		return false;
	job_heading(job);
	if (verifying)
		findings_print(job->cli, &formatting->scanning.surface);
	job_print_summary(job);
	if (job->bad)
		cli_paragraph(job->cli, 0, "Next: `adl remap %s` gives the bad blocks spares.",
			      disk->info->address);
	return true;
}

static void release(struct job *job)
{
	scanning_close(&((struct formatting *)job->state)->scanning);
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = {
		.access = CAM_WRITE,
		.several = true,
		.state_size = sizeof(struct formatting),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	{ "block-size", "N", "bytes in a block, such as 256, 512, 520 or 522; default: as now" },
	{ "blocks", "N|max", "the number of blocks; default: as now, or all that fit a new size" },
	{ "interleave", "N", "the sector interleave; default: the drive's choice" },
	{ "drop-grown", NULL, "forget the grown defect list" },
	{ "no-primary", NULL, "ignore the factory's defect list, if the drive cannot read it" },
	{ "blocking", NULL, "wait on one long command, and do not poll for progress" },
	{ "no-verify", NULL, "do not scan the surface afterwards" },
	SCANNING_OPTIONS,
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_format = {
	.name = "format",
	.arguments = "DEVICE...",
	.summary = "low-level format disks, and verify them",
	.description =
		"Destroys all data, after asking. It also mends a drive whose last format "
		"was cut short. Afterwards the size is read back, with a warning if it shrank. "
		"Sampled blocks must have lost their data, and the surface is scanned; "
		"the exit status is 1 if there are bad blocks. Several drives are formatted "
		"at once.\n\n"
		"After Ctrl-C the drive goes on by itself, and the same command follows it "
		"again. A blocking format cannot be stopped.",
	.examples = "adl -M demo format 3:1\nadl format /dev/sg2 --block-size 520\n"
		    "adl format /dev/sg2 --blocks max\n"
		    "adl --yes format 3:0 3:1 --drop-grown",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = bus_complete_devices,
};
