#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/problems.h"
#include "ecu/workspace/transfer.h"
#include "ui/json.h"

static bool choose_format(const struct cli *cli, enum transfer_format *format, struct error *err)
{
	const char *name = cli_option(cli, "format");

	if (!name)
		name = text_ends_with(cli->arguments[0], ".escd") ? "escd" : "xml";
	*format = text_equal(name, "escd") ? TRANSFER_ESCD : TRANSFER_XML;
	return *format == TRANSFER_ESCD || text_equal(name, "xml") ||
	       error_set(err, ERROR_INPUT, "\"%s\" is not a format; give escd or xml", name);
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const char *path = cli->arguments[0];
	enum transfer_format format;
	struct buffer content = { 0 };
	bool ok;

	if (!choose_format(cli, &format, err))
		return false;
	print_conflict_json(cli, workspace_outcome(workspace));
	ok = workspace_export(workspace, format, &content, err) &&
	     cli_write_output(cli, &(struct output){ .path = path, .kind = FILE_EXPORT },
			      content.data, content.size, err);
	if (ok) {
		json_put_text(cli->json, "path", path);
		json_put_text(cli->json, "format", format == TRANSFER_ESCD ? "escd" : "xml");
		json_put_number(cli->json, "size", content.size);
		cli_paragraph(cli, 0, "The draft for %s is in %s (%s).", cli_machine_label(cli),
			      path, text_size(content.size).text);
	}
	buffer_free(&content);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "format", "escd|xml", "xml, unless the name ends in .escd" },
	{ NULL, NULL, NULL },
};

const struct command command_export = {
	.name = "export",
	.arguments = "FILE",
	.summary = "write the draft to a file",
	.description = "XML holds everything: boards, choices, pins, records, and the CFG files "
		       "and overlays themselves, so that it can be imported anywhere. ESCD holds "
		       "the slot records alone, as a Plug and Play BIOS stores them.",
	.examples = "ecu export --format xml server.xml\necu export --format escd server.escd",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
