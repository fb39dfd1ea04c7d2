#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/floppy_part.h"
#include "ecu/workspace/transfer.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit_result result = { 0 };
	enum nvram_floppy_part part;
	const bool done = floppy_part_chosen(cli, &part, err) &&
			  workspace_import(workspace, cli->arguments[0], part, draft_leave(cli),
					   &result, err);

	return draft_conclude(cli, workspace, done, &result, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	FLOPPY_PART_OPTIONS,
	{ "force", NULL, DRAFT_FORCE_HELP },
	{ "make-way", NULL, DRAFT_MAKE_WAY_HELP },
	{ NULL, NULL, NULL },
};

const struct command command_import = {
	.name = "import",
	.arguments = "FILE",
	.summary = "replace the draft with an exported or stored configuration",
	.description = "FILE is what `ecu export` wrote, or any image that `ecu dump` reads. Its "
		       "records are kept byte for byte until you edit them. Boards in the machine "
		       "that it does not mention keep their stored record, or are given defaults."
		       "\n\nLike any edit, it is refused if it would cause a conflict. The machine "
		       "is not written until `ecu save`.",
	.examples = "ecu import server.xml\necu import server.escd\necu import eisa.img --backup",
	.options = options,
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
