#include "disk/image.h"

#include <inttypes.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "base/text.h"
#include "disk/io.h"
#include "ui/json.h"

#define USUAL_RETRIES 2
#define MOST_RETRIES 1000

static bool prepare(struct job *job, struct error *err)
{
	const struct cli *cli = job->cli;
	struct image_options options = {
		.path = cli->arguments[1],
		.map_path = cli->argument_count > 2 ? cli->arguments[2] : NULL,
		.no_hash = cli_flag(cli, "no-hash"),
	};
	struct image *image = job->state;
	uint64_t retries = USUAL_RETRIES;

	if (!cli_number(cli, "retries", 0, MOST_RETRIES, &retries, err))
		return false;
	options.retries = (unsigned)retries;
	if (!disk_require_medium(job->disk, err) || !image_open(image, job->disk, &options, err))
		return false;
	if (image->map_set_aside)
		cli_warn(job->cli,
			 "%s has no image any more; it becomes %s.old, and the copy starts anew",
			 image->map_path, image->map_path);
	if (image->differs)
		cli_warn(job->cli,
			 "%s differs from the drive in blocks that the map calls copied; they are "
			 "left as they are",
			 options.path);
	return true;
}

static void describe(struct job *job, const struct image *image)
{
	const struct surface *surface = &image->surface;
	const uint64_t good = map_total(&surface->map, MAP_GOOD);

	json_put_text(job->json, "image", image->options.path);
	json_put_text(job->json, "map", image->map_path);
	json_put_text(job->json, "sha256", *image->sha256 ? image->sha256 : NULL);
	json_put_flag(job->json, "differs", image->differs || image->altered);
	json_put_number(job->json, "rescued", good);
	json_put_number(job->json, "rescued_before", image->resumed);
	findings_put(job->json, surface);
	job->bad = good < surface->map.blocks;
	buffer_printf(&job->summary, "copied %" PRIu64 " of %" PRIu64 " blocks to %s", good,
		      surface->map.blocks, image->options.path);
	if (image->resumed)
		buffer_printf(&job->summary, " (%" PRIu64 " earlier)", image->resumed);
	buffer_add_text(&job->summary, ": ");
	findings_summarise(surface, &job->summary);
}

static bool work(struct job *job, struct error *err)
{
	struct image *image = job->state;
	const bool ok = image_run(image, err);

	describe(job, image);
	if (image->reallocates)
		cli_warn(job->cli, "the drive would not switch off its automatic reallocation");
	if (image->altered)
		cli_warn(job->cli,
			 "%s has changed since it was made: its SHA-256 is not the one in %s",
			 image->options.path, image->map_path);
	if (!ok && !image->begun)
		return false;
	job_heading(job);
	findings_print(job->cli, &image->surface);
	job_print_summary(job);
	cli_print(job->cli, "Map: %s\n", image->map_path);
	if (!ok)
		return err->kind == ERROR_CANCELLED &&
		       error_set(err, err->kind, "%s; the same command carries on from there",
				 err->message);
	if (!image->options.no_hash)
		cli_print(job->cli, "SHA-256: %s\n", image->sha256);
	if (job->bad)
		cli_paragraph(
			job->cli, 0,
			"Bad blocks are zeros in the image. The same command tries them again.");
	return true;
}

static void release(struct job *job)
{
	image_close(job->state);
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = {
		.access = CAM_READ,
		.state_size = sizeof(struct image),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	{ "retries", "N", "more tries for each bad block; default 2" },
	{ "no-hash", NULL, "do not work out the SHA-256" },
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_image = {
	.name = "image",
	.arguments = "DEVICE OUT [MAP]",
	.summary = "rescue a disk into an image file",
	.description = "Copies the easy areas first, then works inwards on the damage. The exit "
		       "status is 1 if some blocks could not be read.\n\n"
		       "MAP, by default OUT.map, is in the format of GNU ddrescue, and either "
		       "program can carry on from the other's. It also records the block size, the "
		       "drive's identity and the SHA-256. After any interruption, run the same "
		       "command again. An OUT that exists and has no map is never overwritten.",
	.examples =
		"adl -M demo image 3:1 disk.img\nadl image /dev/sg2 disk.img disk.map --retries 10",
	.min_arguments = 2,
	.max_arguments = 3,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
