#include "ecu/report/report.h"

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ui/json.h"

/* NULL for standard output. */
static const char *target(const struct cli *cli)
{
	return cli->argument_count && !text_equal(cli->arguments[0], "-") ? cli->arguments[0]
									  : NULL;
}

static const char *format_name(const struct cli *cli)
{
	const char *path = target(cli);

	if (cli_option(cli, "format"))
		return cli_option(cli, "format");
	return path && (text_ends_with(path, ".html") || text_ends_with(path, ".htm")) ? "html"
										       : "text";
}

static bool report(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const bool html = text_equal(format_name(cli), "html");
	const char *path = target(cli);
	const struct output output = { .path = path, .kind = FILE_BUILD_SHEET };
	struct buffer sheet = { 0 };
	const bool ok = report_write(workspace, cli_machine_label(cli),
				     html ? &sheet_html : &sheet_text, &sheet, err) &&
			(!path || cli_write_output(cli, &output, sheet.data, sheet.size, err));

	if (ok) {
		json_put_text(cli->json, "format", html ? "html" : "text");
		json_put_text(cli->json, path ? "path" : "sheet",
			      path ? path : buffer_text(&sheet));
		if (path)
			cli_print(cli, "Wrote the build sheet to %s\n", path);
		else
			cli_print(cli, "%s", buffer_text(&sheet));
	}
	buffer_free(&sheet);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	const char *format = format_name(cli);

	if (!text_equal(format, "text") && !text_equal(format, "html"))
		return error_set(err, ERROR_INPUT, "--format takes text or html, not \"%s\"",
				 format);
	return draft_run(cli, report, err);
}

static const struct command_option options[] = {
	{ "format", "text|html", "the default is html for a FILE that ends so, and else text" },
	{ 0 },
};

const struct command command_report = {
	.name = "report",
	.arguments = "[FILE]",
	.summary = "write a build sheet to take to the bench",
	.description =
		"Writes the draft's slots, settings, switch and jumper pictures, SCSI options "
		"and resources, as text or as one self-contained HTML page. With no FILE it "
		"goes to standard output.",
	.examples = "ecu report\necu report bench.html",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
