#include "adl/jobs/scanning.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "adl/jobs/findings.h"
#include "base/file.h"
#include "base/text.h"
#include "ui/json.h"

bool scanning_configure(struct scanning *scanning, const struct cli *cli, struct error *err)
{
	uint64_t chunk = 0;

	if (!cli_number(cli, "chunk", 1, UINT16_MAX, &chunk, err))
		return false;
	scanning->scan.chunk = (uint32_t)chunk;
	if (cli_flag(cli, "pattern"))
		scanning->scan.method = SCAN_PATTERN;
	else
		scanning->scan.method = cli_flag(cli, "read") ? SCAN_READ : SCAN_VERIFY;
	return true;
}

static char *usual_map(const struct job *job)
{
	const char *address = job->disk->info->address;
	char *place = job->host ? mem_printf("%s %s", host_info(job->host)->key, address)
				: file_absolute(address);
	const unsigned long key = crc32(0, (const uint8_t *)place, (unsigned)strlen(place));

	free(place);
	return job_side_file(job, "scan-%08lx.map", key);
}

void scanning_forget(const struct job *job)
{
	char *path = usual_map(job);

	unlink(path);
	free(path);
}

static bool is_scan(const char *name)
{
	for (enum scan_method method = SCAN_VERIFY; method <= SCAN_PATTERN; method++)
		if (text_equal(name, scan_method_name(method)))
			return true;
	return false;
}

static void take_over(struct scanning *scanning, const struct job *job, const struct mapfile *file)
{
	struct surface earlier;

	if (!text_equal(file->notes.job, scanning->journal.notes.job) ||
	    !mapfile_surface(file, &earlier, NULL))
		return;
	if (earlier.map.blocks != job->disk->id.blocks || !map_total(&earlier.map, MAP_UNTRIED)) {
		surface_free(&earlier);
		return;
	}
	surface_free(&scanning->surface);
	scanning->surface = earlier;
	scanning->resumed = earlier.map.blocks - map_unsettled(&earlier.map);
	scanning->journal.notes.pass = file->notes.pass;
	json_put_flag(job->json, "resumed", true);
	cli_warn(job->cli, "%s: carrying on with an unfinished scan; --restart begins anew",
		 job->disk->info->address);
}

/* Whatever is wrong with a map that the user named is told. Our own is just replaced. */
static bool load(struct scanning *scanning, const struct job *job, bool resume, struct error *err)
{
	const char *path = scanning->map_path;
	struct mapfile file;
	const bool ok =
		mapfile_read(&file, path, err) &&
		(is_scan(file.notes.job) ||
		 error_set(err, ERROR_REFUSED,
			   "%s is the map of an image, so it is left as it is; name another file",
			   path)) &&
		(mapfile_check_drive(&file, job->disk, err) || error_prefix(err, "%s", path));

	if (ok && resume)
		take_over(scanning, job, &file);
	mapfile_free(&file);
	return ok || !scanning->map_is_named;
}

bool scanning_open(struct scanning *scanning, const struct job *job, const char *map_path,
		   bool resume, struct error *err)
{
	const struct disk *disk = job->disk;
	const struct output output = { .path = map_path, .kind = FILE_MAP };
	const struct mapfile_notes notes =
		mapfile_notes_of(disk, scan_method_name(scanning->scan.method), NULL);

	surface_init(&scanning->surface, disk->id.blocks, disk->id.block_size);
	scanning->map_is_named = map_path != NULL;
	if (map_path && !cli_check_output(job->cli, &output, err))
		return false;
	/* Only the user knows that it is the same cartridge, or that the pattern is still there. */
	if (!map_path && (disk->id.removable || scanning->scan.method == SCAN_PATTERN))
		return true;
	scanning->map_path = map_path ? mem_strdup(map_path) : usual_map(job);
	journal_init(&scanning->journal, scanning->map_path, &scanning->surface, &notes);
	scanning->journal.optional = !map_path;
	scanning->scan.journal = &scanning->journal;
	return !journal_exists(scanning->map_path) || load(scanning, job, resume, err);
}

static bool scan_and_keep(struct scanning *scanning, const struct job *job, struct error *err)
{
	struct journal *journal = &scanning->journal;
	bool ok;

	if (scanning->map_is_named && !journal_save(journal, err))
		return false;
	ok = scan_run(job->disk, &scanning->scan, &scanning->surface, err);
	if (!scanning->map_path)
		return ok;
	if (ok && !scanning->map_is_named) {
		unlink(scanning->map_path);
		return true;
	}
	if (!journal_save(journal, ok ? err : NULL)) {
		if (!scanning->map_is_named)
			cli_warn(job->cli,
				 "%s cannot be written, so this scan cannot be carried on from "
				 "where it stopped",
				 scanning->map_path);
		return false;
	}
	return ok ||
	       (err->kind == ERROR_CANCELLED &&
		error_set(err, err->kind, "%s; `adl scan` carries on from there", err->message));
}

void scanning_check_speed(const struct scanning *scanning, const struct job *job)
{
	const struct surface_region total = surface_total(&scanning->surface);

	json_put_flag(job->json, "too_fast", scanning->scan.too_fast);
	if (scanning->scan.too_fast)
		cli_warn(
			job->cli,
			"%s: VERIFY ran at %s/s, which is faster than such a drive can read, so it "
			"may have checked nothing; scan again with --read",
			job->disk->info->address,
			text_size(surface_rate(&scanning->surface, &total)).text);
}

bool scanning_run(struct scanning *scanning, struct job *job, struct error *err)
{
	static const char *const means[] = {
		[SCAN_VERIFY] = "verified",
		[SCAN_READ] = "read",
		[SCAN_PATTERN] = "pattern-tested",
	};
	const struct surface *surface = &scanning->surface;
	const bool ok = scan_and_keep(scanning, job, err);
	const struct surface_region total = surface_total(surface);
	const uint64_t settled = surface->map.blocks - map_unsettled(&surface->map);

	json_put_text(job->json, "method", scan_method_name(scanning->scan.method));
	findings_put(job->json, surface);
	job->bad = map_total(&surface->map, MAP_BAD) > 0;
	json_put_number(job->json, "scanned_before", scanning->resumed);
	scanning_check_speed(scanning, job);
	buffer_printf(&job->summary, "%s %" PRIu64 " block%s", means[scanning->scan.method],
		      settled, text_plural(settled));
	if (scanning->resumed)
		buffer_printf(&job->summary, " (%" PRIu64 " of them in an earlier run)",
			      MIN(scanning->resumed, settled));
	if (total.time_us)
		buffer_printf(&job->summary, " at %s/s",
			      text_size(surface_rate(surface, &total)).text);
	if (scanning->scan.too_fast)
		buffer_add_text(&job->summary, ", which is too fast to be believed");
	findings_conclude(job, surface);
	return ok;
}

void scanning_close(struct scanning *scanning)
{
	surface_free(&scanning->surface);
	free(scanning->map_path);
}
