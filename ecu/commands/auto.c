#include "ecu/commands.h"
#include "ecu/draft.h"

static bool named_slots(const struct cli *cli, const struct workspace *workspace, uint64_t *slots,
			struct error *err)
{
	for (size_t i = 0; i < cli->argument_count; i++) {
		unsigned slot = 0;

		if (!draft_slot(cli->arguments[i], &slot, err) ||
		    !workspace_board(workspace, slot, true, err))
			return false;
		*slots |= PLAN_SLOT_BIT(slot);
	}
	return true;
}

/* A record that another utility wrote is given up only by name (safety rule 3). */
static bool is_ours(const struct plan_board *board)
{
	return board->origin == PLAN_NEW || board->origin == PLAN_OURS;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan *plan = workspace_plan(workspace);
	struct edit edits[PLAN_SLOTS];
	uint64_t named = 0;
	size_t count = 0;

	if (!named_slots(cli, workspace, &named, err))
		return false;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];

		if (!board || !board->cfg)
			continue;
		if (named & PLAN_SLOT_BIT(slot) || (cli_flag(cli, "reset") && is_ours(board)))
			edits[count++] = (struct edit){ .kind = EDIT_RELEASE, .slot = slot };
		else if (named == 0 && !board->stored)
			edits[count++] = (struct edit){ .kind = EDIT_REARRANGE, .slot = slot };
	}
	if (!draft_edit(cli, workspace, edits, count, err))
		return false;
	if (workspace_outcome(workspace)->verdict == PLAN_GAVE_UP)
		return workspace_solved(workspace, err);
	cli->bad_news = !workspace_solved(workspace, NULL);
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "reset", NULL,
	  "forget every choice and pin, but keep records that another utility wrote" },
	{ "make-way", NULL, DRAFT_MAKE_WAY_HELP },
	{ NULL, NULL, NULL },
};

const struct command command_auto = {
	.name = "auto",
	.arguments = "[SLOT...]",
	.summary = "let the solver place boards afresh",
	.description = "With no SLOT, it places the boards that are not yet stored as well as it "
		       "can, and keeps your choices and pins. With a SLOT, that board forgets its "
		       "choices, its pins and its stored settings, and gets the best defaults that "
		       "fit. SCSI options stay as they are.\n\n"
		       "The status is 1 if a conflict remains.",
	.examples = "ecu auto\necu auto 3\necu auto --reset",
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = draft_complete_slot,
};
