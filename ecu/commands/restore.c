#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/workspace/history.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit_result result = { 0 };
	struct source source;

	if (!parse_source(cli->arguments[0], &source, NULL) || source.kind == SOURCE_DRAFT)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not the number of a save; give N or before:N from `ecu "
				 "history`, or id:N or before:id:N from `ecu history --all`",
				 cli->arguments[0]);

	const bool done = workspace_restore(workspace, source, draft_leave(cli), &result, err);

	return draft_conclude(cli, workspace, done, &result, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

const struct command command_restore = {
	.name = "restore",
	.arguments = "N",
	.summary = "bring a saved configuration back into the draft",
	.description = "Replaces the draft with save N, and the CFG files that it was made from. "
		       "before:N is the backup that was taken just before that save. id:N and "
		       "before:id:N name a save of any machine, by its ID in `ecu history --all`. "
		       "`machine` takes what the NVRAM holds now, even after a failed save.\n\n"
		       "Like any edit, it is refused if it would cause a conflict. The machine is "
		       "not written until `ecu save`.",
	.examples = "ecu restore 2\necu restore before:1\necu restore before:id:7",
	.options = draft_edit_options,
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
	.complete = draft_complete_save,
};
