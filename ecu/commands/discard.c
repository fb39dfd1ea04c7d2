#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/workspace/save.h"
#include "ui/json.h"

static void announce(struct cli *cli, bool discarded)
{
	json_put_flag(cli->json, "discarded", discarded);
	if (discarded)
		cli_print(cli, "The edits to %s are discarded.\n", cli_machine_label(cli));
	else
		cli_print(cli, "There are no edits to %s to discard.\n", cli_machine_label(cli));
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	if (workspace_had_draft(workspace) && !workspace_discard(workspace, err))
		return false;
	announce(cli, workspace_had_draft(workspace));
	if (workspace_save_waits(workspace))
		cli_warn(cli,
			 "the save still waits on the floppy; `ecu save --withdraw` takes it off");
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	const struct host *host = cli_host(cli, err);

	if (!host)
		return false;
	if (host_info(host)->eisa)
		return draft_run_for(cli, WORKSPACE_DISCARD, work, err);
	announce(cli, false);
	return true;
}

const struct command command_discard = {
	.name = "discard",
	.summary = "drop the draft's edits",
	.description = "The next draft starts again from what the machine has stored, or from the "
		       "backup if a failed save has left that half written. The machine and the "
		       "history are not touched.",
	.examples = "ecu discard",
	.run = run,
};
