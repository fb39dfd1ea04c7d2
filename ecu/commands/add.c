#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/problems.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit edit = { .kind = EDIT_ADD, .id = cli->arguments[1] };

	if (!draft_slot(cli->arguments[0], &edit.slot, err) ||
	    !draft_edit(cli, workspace, &edit, 1, err))
		return false;
	print_slot_problems(cli, workspace, PLAN_SLOT_BIT(edit.slot));
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer_ids(const struct cli *cli, struct completion *completion)
{
	struct error ignored;
	struct cfg_library *library = cfg_library_open(cli->cfg_dirs, cli->cfg_dir_count, &ignored);
	size_t count = 0;
	const struct cfg_entry *entries = library ? cfg_library_list(library, &count) : NULL;

	for (size_t i = 0; i < count; i++)
		if (!entries[i].broken && *entries[i].typed.text)
			completion_offer(completion, "%s", entries[i].typed.text);
	cfg_library_close(library);
}

static void complete(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		draft_complete_empty_slot(cli, completion);
	else if (cli->argument_count == 1)
		offer_ids(cli, completion);
}

const struct command command_add = {
	.name = "add",
	.arguments = "SLOT ID",
	.summary = "add a board to the draft",
	.description =
		"EISA boards are found by themselves. This is for ISA boards, which have no "
		"readable ID, and for planning before a board is fitted. `ecu library search` "
		"finds a board's ID. Where several files have one ID, it also shows the name of "
		"each, such as 1ISA8C01 for the second. The slot keeps the file that it is added "
		"with.\n\n"
		"In slot 0 it replaces the system board, and with it that board's stored record.",
	.examples = "ecu add 6 WDC0A70\necu add 4 1ISA8C01",
	.min_arguments = 2,
	.max_arguments = 2,
	.options = draft_edit_options,
	.run = run,
	.complete = complete,
};
