#include "ecu/print/diff.h"

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/print/problems.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct source from = { .kind = SOURCE_MACHINE };
	struct source to = { .kind = SOURCE_DRAFT };
	struct buffer heading = { 0 };
	struct diff diff;

	if ((cli->argument_count > 0 && !parse_source(cli->arguments[0], &from, err)) ||
	    (cli->argument_count > 1 && !parse_source(cli->arguments[1], &to, err)) ||
	    !workspace_diff(workspace, from, to, &diff, err))
		return false;
	source_describe(from, &heading);
	buffer_add_text(&heading, " to ");
	source_describe(to, &heading);
	cli_print(cli, "%s: %s from %s%s", cli_machine_label(cli),
		  diff.count > 0 ? "changes" : "no changes", buffer_text(&heading),
		  diff.count > 0 ? "\n\n" : "\n");
	buffer_free(&heading);
	print_diff(cli, &diff, true);
	diff_free(&diff);
	return (from.kind != SOURCE_DRAFT && to.kind != SOURCE_DRAFT) ||
	       print_verdict(cli, workspace, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void complete(struct cli *cli, struct completion *completion)
{
	completion_offer(completion, "draft");
	completion_offer(completion, "machine");
	draft_complete_save(cli, completion);
}

const struct command command_diff = {
	.name = "diff",
	.arguments = "[FROM [TO]]",
	.summary = "show what a save would change, or compare two configurations",
	.description = "Each of FROM and TO is draft, machine, a number from `ecu history`, or "
		       "before:NUMBER for what the machine held just before that save. In "
		       "place of a number, id:N names a save of any machine. They default to "
		       "machine and draft. Under each board's settings come the fields of its "
		       "record that differ.",
	.examples = "ecu diff\necu diff 1 2\necu diff before:1 machine",
	.max_arguments = 2,
	.run = run,
	.complete = complete,
};
