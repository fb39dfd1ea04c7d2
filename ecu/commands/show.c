#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/problems.h"
#include "ecu/print/slot.h"
#include "ecu/print/slot_json.h"
#include "ecu/workspace/save.h"
#include "ui/json.h"

static const char *standing(const struct workspace *workspace, bool unsaved)
{
	if (unsaved)
		return "the draft has unsaved changes";
	return workspace_save_waits(workspace) ? "a save waits on the floppy" : "nothing to save";
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const bool unsaved = workspace_unsaved(workspace);
	const struct plan_board *board = NULL;
	uint64_t slots = UINT64_MAX;

	if (cli->argument_count > 0) {
		board = draft_board(cli, workspace, false, err);
		if (!board)
			return false;
		slots = PLAN_SLOT_BIT(board->slot);
	}
	json_put_flag(cli->json, "unsaved", unsaved);
	cli_print(cli, "%s: %s\n\n", cli_machine_label(cli), standing(workspace, unsaved));
	if (cli->json_wanted)
		print_slots_json(cli->json, workspace, slots);
	if (board)
		print_slot(cli, workspace, board, cli_flag(cli, "all"));
	else
		print_slots(cli, workspace);
	print_slot_problems(cli, workspace, slots);
	print_placement(cli, workspace, slots);
	return print_verdict(cli, workspace, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "all", NULL, "also list the functions that the CFG file hides" },
	{ NULL, NULL, NULL },
};

const struct command command_show = {
	.name = "show",
	.arguments = "[SLOT]",
	.summary = "show the draft: every board, or one in full",
	.description = "Lists the boards with their resources. With a SLOT, it shows that board's "
		       "functions and choices, its switches and jumpers, and the values that POST "
		       "will write.\n\n"
		       "A draft starts from what the machine has stored, and boards with no record "
		       "are given conflict-free defaults. If nothing fits, the status is 1 and the "
		       "boards that clash are named.",
	.examples = "ecu show\necu show 3\necu show --json",
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = draft_complete_slot,
};
