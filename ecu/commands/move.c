#include "ecu/commands.h"
#include "ecu/draft.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit edit = { .kind = EDIT_MOVE };

	return draft_slot(cli->arguments[0], &edit.slot, err) &&
	       draft_slot(cli->arguments[1], &edit.to, err) &&
	       draft_edit(cli, workspace, &edit, 1, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void complete(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		draft_complete_slot(cli, completion);
	else if (cli->argument_count == 1)
		draft_complete_empty_slot(cli, completion);
}

const struct command command_move = {
	.name = "move",
	.arguments = "SLOT TO",
	.summary = "move a board, with its settings, to an empty slot",
	.description = "Moves it in the draft. Save, then switch off and move the board itself.",
	.examples = "ecu move 3 6",
	.min_arguments = 2,
	.max_arguments = 2,
	.options = draft_edit_options,
	.run = run,
	.complete = complete,
};
