#include "disk/remap.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/scanning.h"
#include "base/file.h"
#include "base/text.h"
#include "disk/io.h"
#include "ui/json.h"

#define LISTED_RUNS 20

static bool add_named(const struct job *job, const char *word, struct map *blocks,
		      struct error *err)
{
	char *text = mem_strdup(word);
	char *last_text = text;
	const char *first_text = strsep(&last_text, "-");
	uint64_t first = 0, last = 0;
	const bool ok =
		text_parse_number(first_text, blocks->blocks - 1, &first) &&
		text_parse_number(last_text ? last_text : first_text, blocks->blocks - 1, &last) &&
		first <= last;

	free(text);
	if (!ok)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a block or a range FIRST-LAST of %s, whose last "
				 "block is %" PRIu64,
				 word, job->disk->info->address, blocks->blocks - 1);
	map_set(blocks, first, last + 1, MAP_BAD);
	return true;
}

static bool read_map(const struct job *job, const char *path, struct surface *surface,
		     struct error *err)
{
	struct mapfile file;
	const bool ok =
		mapfile_read(&file, path, err) &&
		(mapfile_check_drive(&file, job->disk, err) || error_prefix(err, "%s", path));

	if (ok)
		mapfile_apply(&file, surface);
	mapfile_free(&file);
	if (ok && map_unsettled(&surface->map))
		cli_warn(job->cli,
			 "%s is of unfinished work: it leaves %" PRIu64 " blocks in doubt, and "
			 "those are not mended",
			 path, map_unsettled(&surface->map));
	return ok;
}

/* Leaves the blocks to be mended as the bad ones of the surface. */
static bool find_blocks(struct job *job, struct scanning *scanning, struct error *err)
{
	const struct cli *cli = job->cli;
	const char *map_path = cli_option(cli, "map");
	struct surface *surface = &scanning->surface;

	surface_init(surface, job->disk->id.blocks, job->disk->id.block_size);
	if (map_path && !read_map(job, map_path, surface, err))
		return false;
	if (!map_path && cli->argument_count == 1 &&
	    !scan_run(job->disk, &scanning->scan, surface, err))
		return false;
	scanning_check_speed(scanning, job);
	/* A blank block needs no mending, and on some media can be written only once. */
	map_overlay(&surface->map, MAP_UNTRIED, &surface->failures.blocks[FAILURE_BLANK], MAP_BAD);
	map_overlay(&surface->map, MAP_BAD, &surface->recovered, MAP_GOOD);
	for (size_t i = 1; i < cli->argument_count; i++)
		if (!add_named(job, cli->arguments[i], &surface->map, err))
			return false;
	return true;
}

/* After a crash such a file may be the only copy, and its block may read well, as zeros. */
static void tell_of_kept_files(const struct job *job)
{
	char *prefix = job_side_file(job, "job-");
	char *folder = file_parent(prefix);
	DIR *listing = opendir(folder);

	for (const struct dirent *entry; listing && (entry = readdir(listing));)
		if (text_starts_with(entry->d_name, file_name(prefix)))
			cli_warn(job->cli,
				 "an earlier remap did not put back the data in %s/%s; `adl "
				 "history` names that job's drive. Copy it back, or delete it",
				 folder, entry->d_name);
	if (listing)
		closedir(listing);
	free(folder);
	free(prefix);
}

static bool prepare(struct job *job, struct error *err)
{
	struct scanning *scanning = job->state;
	uint64_t count;

	if (!scanning_configure(scanning, job->cli, err) ||
	    (job->disk->id.has_inquiry && !disk_require_writable(job->disk, err)) ||
	    !job_require_medium(job, err) || !disk_require_writable(job->disk, err) ||
	    !find_blocks(job, scanning, err))
		return false;
	tell_of_kept_files(job);
	count = map_total(&scanning->surface.map, MAP_BAD);
	if (count == 0)
		return true;
	buffer_printf(&job->loss, "%" PRIu64 " block%s will be written over: ", count,
		      text_plural(count));
	findings_list(&scanning->surface.map, MAP_BAD, LISTED_RUNS, &job->loss);
	buffer_add_text(&job->loss,
			". Data that can be read is kept. The rest is lost for good, and "
			"becomes zeros; `adl image` tries harder to read it.");
	return true;
}

static char *kept_file(const struct job *job, uint64_t block)
{
	return job_side_file(job, "job-%" PRId64 "-block-%" PRIu64, job->record.id, block);
}

static bool keep(void *context, uint64_t block, const uint8_t *data, struct error *err)
{
	const struct job *job = context;
	char *path = kept_file(job, block);
	const struct output output = { .path = path, .kind = FILE_BACKUP };
	const bool ok =
		!data || cli_write_output(job->cli, &output, data, job->disk->id.block_size, err);

	if (!data)
		unlink(path);
	free(path);
	return ok;
}

static void explain_failure(const struct job *job, json_t *object,
			    const struct remap_result *result)
{
	char *path = kept_file(job, result->block);
	struct buffer why = { 0 };

	if (result->verdict.outcome == OUTCOME_OK)
		buffer_add_text(&why, "it does not hold what is written to it");
	else
		verdict_describe(&result->verdict, &why);
	if (file_exists(path))
		buffer_printf(&why, "; its data is kept in %s", path);
	json_put_text(object, "kind",
		      failure_words(result->verdict.outcome == OUTCOME_OK
					    ? FAILURE_WRONG_DATA
					    : failure_kind_of(&result->verdict))
			      ->name);
	json_put_text(object, "reason", buffer_text(&why));
	cli_paragraph(job->cli, 0, "Block %" PRIu64 " failed: %s", result->block,
		      buffer_text(&why));
	buffer_free(&why);
	free(path);
}

/* `key` is the name of an action, or "lost" for the blocks that lost their data. */
static uint64_t show_group(const struct job *job, const struct remap *remap, const char *key,
			   const char *label)
{
	struct map group;
	uint64_t count;

	map_init(&group, job->disk->id.blocks);
	for (size_t i = 0; i < remap->count; i++) {
		const struct remap_result *result = &remap->results[i];

		if (text_equal(key, "lost") ? result->data_lost
					    : text_equal(key, remap_action_name(result->action)))
			map_set(&group, result->block, result->block + 1, MAP_BAD);
	}
	findings_put_runs(job->json, key, &group, MAP_BAD);
	findings_print_list(job->cli, label, &group, MAP_BAD);
	count = map_total(&group, MAP_BAD);
	map_free(&group);
	return count;
}

static void show(struct job *job, const struct remap *remap)
{
	json_t *failures = json_put_array(job->json, "failures");
	uint64_t mended, failed, lost;

	job_heading(job);
	for (size_t i = 0; i < remap->count; i++)
		if (remap->results[i].action == REMAP_FAILED) {
			json_t *object = json_add_object(failures);

			json_put_number(object, "block", remap->results[i].block);
			explain_failure(job, object, &remap->results[i]);
		}
	show_group(job, remap, "untouched", "Good after all, and left alone");
	mended = show_group(job, remap, "rewritten", "Mended by rewriting");
	mended += show_group(job, remap, "reassigned", "Given a spare");
	failed = show_group(job, remap, "failed", "Not mended");
	lost = show_group(job, remap, "lost", "Lost their data");
	job->bad = failed > 0;
	if (mended + failed == 0)
		buffer_add_text(&job->summary, "no block needs mending");
	else
		buffer_printf(&job->summary,
			      "mended %" PRIu64 " of %" PRIu64 " block%s; %" PRIu64 " lost %s data",
			      mended, mended + failed, text_plural(mended + failed), lost,
			      lost == 1 ? "its" : "their");
	job_print_summary(job);
	if (failed)
		cli_paragraph(job->cli, 0,
			      "Next: save the data with `adl image`, then try `adl format`.");
}

static bool work(struct job *job, struct error *err)
{
	const struct scanning *scanning = job->state;
	struct remap remap = {
		.disk = job->disk,
		.force = cli_flag(job->cli, "force"),
		.keep = keep,
		.context = job,
	};
	bool ok;

	scanning_forget(job);
	ok = remap_run(&remap, &scanning->surface.map, err);
	if (ok || remap.count)
		show(job, &remap);
	free(remap.results);
	return ok;
}

static void release(struct job *job)
{
	scanning_close(job->state);
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = {
		.access = CAM_WRITE,
		.state_size = sizeof(struct scanning),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	{ "map", "FILE", "take the blocks from the map of a scan or an image" },
	{ "force", NULL, "give each block a spare, even if it reads or rewrites well" },
	SCANNING_OPTIONS,
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_remap = {
	.name = "remap",
	.arguments = "DEVICE [BLOCK...]",
	.summary = "mend bad and weak blocks",
	.description =
		"Scans the disk, unless the blocks are given, and asks. Then, for each "
		"block, it saves what can be read and writes it again; only if that does not "
		"help does the drive give the block a spare. Each is read back.\n\n"
		"It lists the blocks that lost their data. The exit status is 1 if a block "
		"could not be mended. Run `adl image` first if the data matters.",
	.examples = "adl -M demo remap 3:1\nadl remap 3:1 100 2000-2003\n"
		    "adl remap /dev/sg2 --map disk.img.map",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
