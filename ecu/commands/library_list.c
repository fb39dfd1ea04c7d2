#include <stdlib.h>

#include "ecu/commands.h"
#include "ecu/print/library.h"
#include "ui/json.h"

static bool run(struct cli *cli, struct error *err)
{
	struct cfg_library *library = cfg_library_open(cli->cfg_dirs, cli->cfg_dir_count, err);

	if (!library)
		return false;

	char *folder = cfg_library_user_directory();

	print_library(cli, library, "");
	json_put_text(cli->json, "library", folder);
	cli_print(cli, "\nYour library is the folder %s\n", folder);
	free(folder);
	cfg_library_close(library);
	return true;
}

const struct command command_library_list = {
	.name = "library list",
	.arguments = "",
	.summary = "list the boards that have a CFG file",
	.description =
		"Lists every CFG file in the --cfg-dir folders, in your library and built in. "
		"Where several are for one ID, the first column has the name that `ecu add` takes "
		"for each. The ID alone means the first listed.",
	.examples = "ecu library list\necu --cfg-dir diskette library list",
	.run = run,
};
