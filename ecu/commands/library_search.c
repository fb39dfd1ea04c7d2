#include "cfg/name.h"
#include "ecu/commands.h"
#include "ecu/print/library.h"

static void print_none(struct cli *cli, const char *query)
{
	char id[EISA_ID_TEXT_SIZE];

	if (cfg_id_normalise(query, id))
		cli_paragraph(
			cli, 0,
			"There is no CFG file for %s. Look for %s on the board's diskette, and "
			"give it to `ecu library add`.",
			id, cfg_name_make(id, 0).text);
	else
		cli_paragraph(cli, 0, "No board matches \"%s\"; `ecu library list` shows them all.",
			      query);
}

static bool run(struct cli *cli, struct error *err)
{
	struct cfg_library *library = cfg_library_open(cli->cfg_dirs, cli->cfg_dir_count, err);
	struct buffer query = { 0 };

	if (!library)
		return false;
	for (size_t i = 0; i < cli->argument_count; i++)
		buffer_printf(&query, "%s%s", i ? " " : "", cli->arguments[i]);
	if (print_library(cli, library, buffer_text(&query)) == 0)
		print_none(cli, buffer_text(&query));
	buffer_free(&query);
	cfg_library_close(library);
	return true;
}

const struct command command_library_search = {
	.name = "library search",
	.arguments = "WORD...",
	.summary = "find boards by ID, maker or name",
	.description = "Lists the boards whose ID, maker, name or category holds every one of the "
		       "words, in any case.",
	.examples = "ecu library search adaptec 1742\necu library search TCM5",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
};
