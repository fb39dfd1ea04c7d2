#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/workspace/history.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit_result result = { 0 };
	struct source source;

	if (!parse_source(cli->arguments[0], &source, NULL) ||
	    (source.kind != SOURCE_SAVED && source.kind != SOURCE_BEFORE))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not the number of a save; `ecu history` lists them",
				 cli->arguments[0]);
	if (workspace_restore(workspace, source, &result, err))
		return draft_report(cli, workspace, &result, err);
	edit_result_free(&result);
	return false;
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
		       "before:N is the backup that was taken just before that save. The machine "
		       "is not written until `ecu save`.",
	.examples = "ecu restore 2\necu restore before:1",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
	.complete = draft_complete_save,
};
