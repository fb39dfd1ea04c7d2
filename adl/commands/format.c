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
	uint64_t block_size = 0, interleave = 0;

	if (!cli_number(cli, "block-size", LEAST_BLOCK_SIZE, DISK_MAX_BLOCK_SIZE, &block_size,
			err) ||
	    !cli_number(cli, "interleave", 0, UINT16_MAX, &interleave, err))
		return false;
	*options = (struct format_options){
		.block_size = (uint32_t)block_size,
		.interleave = (uint16_t)interleave,
		.drop_grown = cli_flag(cli, "drop-grown"),
		.no_primary = cli_flag(cli, "no-primary"),
		.blocking = cli_flag(cli, "blocking"),
	};
	return true;
}

static bool prepare(struct job *job, struct error *err)
{
	struct formatting *formatting = job->state;
	const struct format_options *options = &formatting->options;

	if (!read_options(job->cli, &formatting->options, err) ||
	    !scanning_configure(&formatting->scanning, job->cli, err) ||
	    !format_check(job->disk, err))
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

static bool work(struct job *job, struct error *err)
{
	struct formatting *formatting = job->state;
	struct disk *disk = job->disk;
	const bool verifying = !cli_flag(job->cli, "no-verify");
	const uint64_t began_us = disk_now(disk);
	enum format_manner manner;

	scanning_forget(job);
	if (!format_run(disk, &formatting->options, &manner, err))
		return false;
	job_put_identity(job->json, disk->info->address, &disk->id);
	json_put_text(job->json, "format", format_manner_name(manner));
	json_put_number(job->json, "format_us", disk_now(disk) - began_us);
	buffer_printf(&job->summary, "formatted to %" PRIu64 " blocks of %" PRIu32 " bytes in %s",
		      disk->id.blocks, disk->id.block_size,
		      text_duration(disk_now(disk) - began_us).text);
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
		"was cut short. Afterwards the size is read back and the surface is scanned; "
		"the exit status is 1 if there are bad blocks. Several drives are formatted "
		"at once.\n\n"
		"After Ctrl-C the drive goes on by itself, and the same command follows it "
		"again. A blocking format cannot be stopped.",
	.examples = "adl -M demo format 3:1\nadl format /dev/sg2 --block-size 520\n"
		    "adl --yes format 3:0 3:1 --drop-grown",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = bus_complete_devices,
};
