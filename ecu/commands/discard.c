#include "db/drafts.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ui/json.h"

/* It does without the workspace, so that it also gets rid of a draft that cannot be read. */
static bool run(struct cli *cli, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct db *db = host ? cli_db(cli, err) : NULL;
	struct bundle draft = { 0 };
	bool staged = false;
	const bool ok = db && db_draft_get(db, host_info(host)->key, &draft, &staged, err);
	const bool exists = draft.text.size > 0;

	bundle_free(&draft);
	if (!ok || (exists && !db_draft_put(db, host_info(host)->key, NULL, err)))
		return false;
	json_put_flag(cli->json, "discarded", exists);
	if (exists)
		cli_print(cli, "The edits to %s are discarded.\n", cli_machine_label(cli));
	else
		cli_print(cli, "There are no edits to %s to discard.\n", cli_machine_label(cli));
	if (staged)
		cli_warn(cli,
			 "the save still waits on the floppy; `ecu save --withdraw` takes it off");
	return true;
}

const struct command command_discard = {
	.name = "discard",
	.summary = "drop the draft's edits",
	.description = "The next draft starts again from what the machine has stored. The machine "
		       "and the history are not touched.",
	.examples = "ecu discard",
	.run = run,
};
