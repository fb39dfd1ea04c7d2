#include "ecu/commands.h"
#include "ecu/draft.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit edit = { .kind = EDIT_REMOVE };

	return draft_slot(cli->arguments[0], &edit.slot, err) &&
	       draft_edit(cli, workspace, &edit, 1, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

const struct command command_remove = {
	.name = "remove",
	.arguments = "SLOT",
	.summary = "take a board out of the draft",
	.description = "Frees the board's resources, and drops its record at the next save. An "
		       "EISA board that stays in the machine with no record is left off by POST. "
		       "An ISA board goes on using what its jumpers say, so take it out too.",
	.examples = "ecu remove 7",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
	.complete = draft_complete_slot,
};
