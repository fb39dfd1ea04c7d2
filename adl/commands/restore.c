#include "disk/restore.h"

#include <inttypes.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/scanning.h"
#include "base/text.h"
#include "disk/io.h"
#include "ui/json.h"

static bool prepare(struct job *job, struct error *err)
{
	const struct cli *cli = job->cli;
	struct restore *restore = job->state;
	struct disk *disk = job->disk;
	const struct restore_options options = {
		.map_path = cli->argument_count > 2 ? cli->arguments[2] : NULL,
		.hash = !cli_flag(cli, "no-hash"),
		.raw = cli_flag(cli, "raw"),
	};

	if (!disk_require_writable(disk, err) || !disk_require_medium(disk, err) ||
	    !restore_open(restore, disk, cli->arguments[1], &options, err))
		return false;
	if (restore->surface.map.blocks == disk->id.blocks)
		buffer_add_text(&job->loss, "All data on it is lost");
	else
		buffer_printf(&job->loss, "The data in its first %" PRIu64 " blocks is lost",
			      restore->surface.map.blocks);
	buffer_printf(&job->loss, ", and replaced by the image %s.", restore->path);
	if (restore->unread)
		buffer_printf(&job->loss,
			      " The image lacks %" PRIu64 " block%s that could not be rescued.",
			      restore->unread, text_plural(restore->unread));
	return true;
}

static bool work(struct job *job, struct error *err)
{
	struct restore *restore = job->state;
	const struct map *map = &restore->surface.map;

	scanning_forget(job);
	json_put_text(job->json, "image", restore->path);
	json_put_text(job->json, "sha256", *restore->sha256 ? restore->sha256 : NULL);
	json_put_number(job->json, "unread", restore->unread);
	if (!restore_run(restore, err))
		return error_prefix(err, "the image is not wholly restored and checked");
	json_put_number(job->json, "restored", map_total(map, MAP_GOOD));
	findings_put_runs(job->json, "bad", map, MAP_BAD);
	findings_put_failures(job->json, &restore->surface);
	job->bad = map_total(map, MAP_BAD) > 0;
	buffer_printf(&job->summary,
		      "restored %" PRIu64 " of the %" PRIu64 " blocks of %s, and read them back",
		      map_total(map, MAP_GOOD), map->blocks, restore->path);
	job_heading(job);
	findings_print_list(job->cli, "Blocks that did not take their data", map, MAP_BAD);
	findings_print_failures(job->cli, &restore->surface);
	job_print_summary(job);
	if (job->bad)
		cli_paragraph(job->cli, 0, "Next: `adl remap %s`, and restore again.",
			      job->disk->info->address);
	return true;
}

static void release(struct job *job)
{
	restore_close(job->state);
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = {
		.access = CAM_WRITE,
		.state_size = sizeof(struct restore),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	{ "no-hash", NULL, "take an image that has changed since it was made" },
	{ "raw", NULL, "write a file that looks compressed or like an archive as it is" },
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_restore = {
	.name = "restore",
	.arguments = "DEVICE IMAGE [MAP]",
	.summary = "write an image to a disk, and verify it",
	.description = "Replaces the disk's data with the image, after asking, and reads it all "
		       "back. The disk may be larger than the image. If there is a map, by default "
		       "IMAGE.map, the block size and the SHA-256 are checked against it first. "
		       "A compressed file, an archive or an emulator's container is refused.",
	.examples = "adl -M demo restore 3:1 disk.img",
	.min_arguments = 2,
	.max_arguments = 3,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
