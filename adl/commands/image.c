#include "disk/image.h"

#include <inttypes.h>
#include <stdlib.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "base/file.h"
#include "base/text.h"
#include "ui/json.h"

#define USUAL_RETRIES 2
#define MOST_RETRIES 1000

static bool check_names(const struct job *job, const struct image_options *options,
			struct error *err)
{
	const char *device = job->cli->arguments[0];
	char *usual_map = image_usual_map(options->path);
	const char *map_path = options->map_path ? options->map_path : usual_map;
	char *meant = job->disk->info->path->kind == CAM_PATH_IMAGE
			      ? mem_printf("`adl restore %s %s`", options->path, device)
			      : mem_printf("`adl image %s FILE`, and then `adl restore %s FILE`",
					   device, options->path);
	const struct output image = { .path = options->path,
				      .kind = FILE_DISK_IMAGE,
				      .meant = meant };
	const struct output map = { .path = map_path, .kind = FILE_MAP };
	const bool ok = (!file_is_same(options->path, map_path) ||
			 error_set(err, ERROR_INPUT, "%s cannot be both the image and its map",
				   options->path)) &&
			cli_check_output(job->cli, &image, err) &&
			cli_check_output(job->cli, &map, err);

	free(meant);
	free(usual_map);
	return ok;
}

static bool prepare(struct job *job, struct error *err)
{
	const struct cli *cli = job->cli;
	struct image_options options = {
		.path = cli->arguments[1],
		.map_path = cli->argument_count > 2 ? cli->arguments[2] : NULL,
		.no_hash = cli_flag(cli, "no-hash"),
		.same_drive = cli_flag(cli, "same-drive"),
	};
	struct image *image = job->state;
	uint64_t retries = USUAL_RETRIES;

	if (!cli_number(cli, "retries", 0, MOST_RETRIES, &retries, err))
		return false;
	options.retries = (unsigned)retries;
	if (!check_names(job, &options, err) || !job_require_medium(job, err) ||
	    !image_open(image, job->disk, &options, err))
		return false;
	for (size_t i = 0; i < image->overruled_count; i++)
		cli_warn(job->cli, "%s; carrying on, because of --same-drive",
			 image->overruled[i].message);
	return true;
}

static void describe(struct job *job, const struct image *image)
{
	const struct surface *surface = &image->surface;
	const struct comparison *comparison = &image->comparison;
	const uint64_t good = map_total(&surface->map, MAP_GOOD);
	const uint64_t now = good - image->resumed;

	json_put_text(job->json, "image", image->options.path);
	json_put_text(job->json, "map", image->map_path);
	json_put_text(job->json, "old_map", image->old_map_path);
	json_put_text(job->json, "sha256", *image->sha256 ? image->sha256 : NULL);
	json_put_flag(job->json, "differs", image_differs(image) || image->altered);
	json_put_number(job->json, "rescued", good);
	json_put_number(job->json, "rescued_before", image->resumed);
	json_put_number(job->json, "rescued_now", now);
	json_put_number(job->json, "compared", comparison->compared);
	findings_put_runs(job->json, "different", &comparison->different, MAP_BAD);
	findings_put(job->json, surface);
	job->bad = good < surface->map.blocks || image_differs(image);
	if (image->resumed)
		buffer_printf(&job->summary,
			      "copied %" PRIu64 " block%s now and %" PRIu64
			      " earlier, so %s has %" PRIu64 " of %" PRIu64,
			      now, text_plural(now), image->resumed, image->options.path, good,
			      surface->map.blocks);
	else
		buffer_printf(&job->summary, "copied %" PRIu64 " of %" PRIu64 " blocks to %s", good,
			      surface->map.blocks, image->options.path);
	findings_conclude(job, surface);
	if (image_differs(image))
		buffer_add_text(&job->summary, "; but the image differs from the drive");
}

static void print_comparison(struct cli *cli, const struct image *image)
{
	const struct comparison *comparison = &image->comparison;
	const uint64_t different = map_total(&comparison->different, MAP_BAD);

	if (image->resumed == 0)
		return;
	cli_paragraph(cli, 0,
		      "Compared %s%" PRIu64 " of the %" PRIu64
		      " earlier blocks with the drive: %" PRIu64 " differ%s.",
		      comparison->whole ? "" : "a sample of ", comparison->compared, image->resumed,
		      different, different == 1 ? "s" : "");
	findings_print_list(cli, "Different, and left as they were in the image",
			    &comparison->different, MAP_BAD);
}

static void warn(struct cli *cli, const struct image *image)
{
	const uint64_t unread = image->comparison.unread;

	if (image->old_map_path)
		cli_warn(cli, "the earlier %s is kept as %s%s", image->map_path,
			 image->old_map_path,
			 image->map_set_aside ? ": its image is gone, so the copy started anew"
					      : "");
	if (image->comparison.whole && unread)
		cli_warn(cli,
			 "the drive no longer gives %" PRIu64 " block%s that it gave earlier; the "
			 "image keeps that data, which could not be compared",
			 unread, text_plural(unread));
	if (image->reallocates)
		cli_warn(cli, "the drive would not switch off its automatic reallocation");
	if (image->altered)
		cli_warn(cli, "%s has changed since it was made: its SHA-256 is not the one in %s",
			 image->options.path, image->map_path);
}

static bool work(struct job *job, struct error *err)
{
	struct image *image = job->state;
	const bool ok = image_run(image, err);

	describe(job, image);
	warn(job->cli, image);
	if (!ok && !image->begun)
		return false;
	job_heading(job);
	findings_print(job->cli, &image->surface);
	print_comparison(job->cli, image);
	job_print_summary(job);
	cli_print(job->cli, "Map: %s\n", image->map_path);
	if (!ok)
		return err->kind == ERROR_CANCELLED &&
		       error_set(err, err->kind, "%s; the same command carries on from there",
				 err->message);
	if (!image->options.no_hash)
		cli_print(job->cli, "SHA-256: %s\n", image->sha256);
	if (map_total(&image->surface.map, MAP_GOOD) < image->surface.map.blocks)
		cli_paragraph(
			job->cli, 0,
			"%s blocks are zeros in the image. The same command tries them again.",
			findings_count_damaged(&image->surface) ? "Bad" : "Blank");
	else if (image->resumed && !image->comparison.whole)
		cli_paragraph(
			job->cli, 0,
			"The earlier blocks were only sampled. Before you rely on the image, run "
			"the same command again: it compares all of it with the drive.");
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
		.needs_no_database = true,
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
	{ "same-drive", NULL,
	  "carry on though the drive's data, address or size is not the map's" },
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_image = {
	.name = "image",
	.arguments = "DEVICE OUT [MAP]",
	.summary = "rescue a disk into an image file",
	.description = "Copies the easy areas first, then works inwards on the damage. The exit "
		       "status is 1 if some blocks could not be read, or differ from the drive.\n\n"
		       "MAP, by default OUT.map, is in the format of GNU ddrescue, and either "
		       "program can carry on from the other's. It also records the block size, the "
		       "drive's identity and the SHA-256. After any interruption, run the same "
		       "command again. An OUT that exists and has no map is never overwritten.\n\n"
		       "Before it carries on, it compares samples of OUT with the drive, or all of "
		       "OUT if nothing is left to read, and refuses if they differ. The size of a "
		       "drive that cannot give it is found by probing.",
	.examples =
		"adl -M demo image 3:1 disk.img\nadl image /dev/sg2 disk.img disk.map --retries 10",
	.min_arguments = 2,
	.max_arguments = 3,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
