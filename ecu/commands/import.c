#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/workspace/transfer.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit_result result = { 0 };

	if (workspace_import(workspace, cli->arguments[0], &result, err))
		return draft_report(cli, workspace, &result, err);
	edit_result_free(&result);
	return false;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

const struct command command_import = {
	.name = "import",
	.arguments = "FILE",
	.summary = "replace the draft with an exported or stored configuration",
	.description = "FILE is what `ecu export` wrote, or any image that `ecu dump` reads. Its "
		       "records are kept byte for byte until you edit them. Boards in the machine "
		       "that it does not mention keep their stored record, or are given defaults. "
		       "The machine is not written until `ecu save`.",
	.examples = "ecu import server.xml\necu import server.escd",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
