#include <inttypes.h>
#include <stdlib.h>

#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/html.h"
#include "adl/jobs/past.h"
#include "base/file.h"
#include "base/text.h"
#include "disk/mapfile.h"
#include "ui/json.h"

#define USUAL_FILE "adl-report.html"

static bool is_page(const char *name)
{
	return text_ends_with(name, ".html") || text_ends_with(name, ".htm");
}

static bool write_page(struct cli *cli, const char *path, struct buffer *page, struct error *err)
{
	const struct output output = { .path = path, .kind = FILE_SURFACE_REPORT };
	const bool ok = cli_write_output(cli, &output, page->data, page->size, err);

	buffer_free(page);
	if (ok) {
		json_put_text(cli->json, "file", path);
		cli_print(cli, "Wrote %s.\n", path);
	}
	return ok;
}

static void render_map(const char *path, const struct mapfile_notes *notes,
		       const struct surface *surface, struct buffer *page)
{
	char *title = mem_printf("Surface of %s%s", file_name(path),
				 *notes->simulated ? " (simulated)" : "");
	const struct html_fact facts[] = {
		{ "Vendor", notes->vendor },	 { "Product", notes->product },
		{ "Revision", notes->revision }, { "Serial", notes->serial },
		{ "Work", notes->job },		 { "SHA-256", notes->sha256 },
	};

	html_report(title, facts, ARRAY_SIZE(facts), surface, page);
	free(title);
}

static bool report_map(const char *path, struct buffer *page, struct error *err)
{
	struct mapfile file;
	struct surface surface;
	const bool ok = mapfile_read(&file, path, err) &&
			(mapfile_surface(&file, &surface, err) || error_prefix(err, "%s", path));

	if (ok) {
		render_map(path, &file.notes, &surface, page);
		surface_free(&surface);
	}
	mapfile_free(&file);
	return ok;
}

static void render_job(const struct past *past, const struct surface *surface, struct buffer *page)
{
	const json_t *details = past->details;
	char *title = mem_printf("Surface of %s on %s", past->target, past->machine);
	char *work = mem_printf("%s, job %" PRId64 " of %s", past->kind, past->id,
				text_time(past->started).text);
	const struct html_fact facts[] = {
		{ "Vendor", json_get_text(details, "vendor") },
		{ "Product", json_get_text(details, "product") },
		{ "Revision", json_get_text(details, "revision") },
		{ "Serial", json_get_text(details, "serial") },
		{ "Work", work },
		{ "Method", json_get_text(details, "method") },
		{ "Image", json_get_text(details, "image") },
		{ "SHA-256", json_get_text(details, "sha256") },
	};

	html_report(title, facts, ARRAY_SIZE(facts), surface, page);
	free(work);
	free(title);
}

/* Opening the device gives its address in full, and its machine. Nothing is sent to it. */
static bool find_for_device(struct cli *cli, const char *spec, struct past *past, struct error *err)
{
	struct disk *disk;
	struct bus bus;
	bool ok = false;

	if (!bus_open(&bus, cli, NULL, err))
		return false;
	disk = disk_attach(bus.cam, spec, CAM_READ, NULL, err);
	if (disk) {
		const struct host *host = bus_host(&bus, disk);
		const struct db_job_filter filter = {
			.machine_key = host ? host_info(host)->key : NULL,
			.target = disk->info->address,
		};

		ok = past_find(cli, filter, "regions", past, err);
	}
	disk_close(disk);
	return bus_close(&bus, ok, err);
}

static bool report_job(struct cli *cli, const char *device, struct buffer *page, struct error *err)
{
	struct past past = { 0 };
	struct surface surface;
	uint64_t id = 0;
	bool ok = cli_number(cli, "job", 1, INT64_MAX, &id, err);

	if (ok && device)
		ok = find_for_device(cli, device, &past, err);
	else if (ok)
		ok = past_find(cli, (struct db_job_filter){ .id = (int64_t)id }, "regions", &past,
			       err);
	if (ok && findings_get(past.details, &surface)) {
		render_job(&past, &surface, page);
		surface_free(&surface);
		json_put_number(cli->json, "job", (uint64_t)past.id);
		cli_paragraph(cli, 0, "From the %s of %s on %s, %s.", past.kind, past.target,
			      past.machine, text_time(past.started).text);
	} else if (ok) {
		ok = error_set(err, ERROR_INPUT,
			       "the history holds no such scan, format or image; run `adl scan %s` "
			       "first",
			       device ? device : "DEVICE");
	}
	past_free(&past);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	const size_t count = cli->argument_count;
	const bool has_file = count == 2 || (count == 1 && is_page(cli->arguments[0]));
	const char *device = count > (has_file ? 1 : 0) ? cli->arguments[0] : NULL;
	const char *map_path = cli_option(cli, "map");
	struct buffer page = { 0 };

	if ((device != NULL) + (map_path != NULL) + cli_flag(cli, "job") > 1)
		return error_set(
			err, ERROR_INPUT,
			"give only one of DEVICE, --job and --map; the page's name must end "
			"in .html");
	if (count == 2 && is_page(device) && !is_page(cli->arguments[1]))
		return error_set(err, ERROR_REFUSED,
				 "the drive comes first, and the page last; you may have meant "
				 "`adl report %s %s`",
				 cli->arguments[1], device);
	cli->stdout_taken = has_file && file_is_same(cli->arguments[count - 1], "/dev/stdout");
	return (map_path ? report_map(map_path, &page, err)
			 : report_job(cli, device, &page, err)) &&
	       write_page(cli, has_file ? cli->arguments[count - 1] : USUAL_FILE, &page, err);
}

static const struct command_option options[] = {
	{ "job", "N", "report on this job from `adl history`" },
	{ "map", "FILE", "report on a map file, ours or ddrescue's" },
	{ 0 },
};

const struct command command_report = {
	.name = "report",
	.arguments = "[DEVICE] [FILE.html]",
	.summary = "write a page with a surface map and a speed plot",
	.description = "Writes one self-contained HTML page, by default " USUAL_FILE
		       ", on the latest scan, format or image of DEVICE, or of any drive. The "
		       "drive itself is not touched.",
	.examples = "adl -M demo report 3:1 disk.html\nadl report --map disk.img.map",
	.max_arguments = 2,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
