#include "ecu/workspace/history.h"

#include <inttypes.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ui/json.h"
#include "ui/table.h"

static void put_entry(json_t *object, const struct db_save *entry)
{
	json_put_number(object, "id", (uint64_t)entry->id);
	json_put_text(object, "machine", entry->machine_name);
	json_put_number(object, "number", entry->number);
	json_put_number(object, "time", (uint64_t)entry->started);
	json_put_flag(object, "simulated", entry->simulated);
	json_put_text(object, "outcome", entry->outcome);
	json_put_text(object, "summary", entry->summary);
	json_put_text(object, "message", entry->message);
}

static void add_row(struct table *table, const struct db_save *entry, bool all)
{
	if (all) {
		table_cell(table, "id:%" PRId64, entry->id);
		table_cell(table, "%s%s", entry->machine_name,
			   entry->simulated ? " (simulated)" : "");
	}
	table_cell(table, "%u", entry->number);
	table_cell(table, "%s", text_time(entry->started).text);
	table_cell(table, "%s", entry->outcome);
	table_cell(table, "%s%s%s", entry->summary, *entry->message ? ": " : "", entry->message);
}

static bool list(struct cli *cli, const struct db_saves *history, struct error *err)
{
	const bool all = cli_flag(cli, "all");
	const char *label = all ? "any machine" : cli_machine_label(cli);
	json_t *saves = json_put_array(cli->json, "saves");
	uint64_t limit = history->count;
	struct table *table;

	if (!cli_number(cli, "limit", 1, UINT32_MAX, &limit, err))
		return false;
	if (history->count == 0) {
		cli_print(cli, "Nothing has been saved to %s yet.\n", label);
		return true;
	}
	table = table_new(all ? "ID\tMachine\t>Number\tWhen\tOutcome\tWhat"
			      : ">Number\tWhen\tOutcome\tWhat");
	for (size_t i = 0; i < MIN(history->count, limit); i++) {
		put_entry(json_add_object(saves), &history->entries[i]);
		add_row(table, &history->entries[i], all);
	}
	cli_print(cli, "Saves to %s\n\n", label);
	table_print(table, cli, 0);
	return true;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct db_saves *history = workspace_history(workspace);

	if (!list(cli, history, err))
		return false;
	if (history->count == 0 && workspace_all_saves(workspace)->count > 0)
		cli_print(cli, "`ecu history --all` lists the saves to other machines.\n");
	return true;
}

static bool list_all(struct cli *cli, struct error *err)
{
	struct db *db = cli_db(cli, err);
	struct db_saves saves = { 0 };
	const bool ok = db && db_save_list(db, NULL, &saves, err) && list(cli, &saves, err);

	arena_free(&saves.arena);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	if (cli_flag(cli, "all"))
		return list_all(cli, err);
	if (!cli_host(cli, err))
		return error_set(err, err->kind, "%s\n`ecu history --all` needs no machine",
				 err->message);
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "all", NULL, "list every machine's saves, with their IDs; none need be reachable" },
	{ "limit", "N", "list only the newest N" },
	{ NULL, NULL, NULL },
};

const struct command command_history = {
	.name = "history",
	.summary = "list the machine's saves",
	.description = "Newest first. Each is kept with the CFG files that it was made from, and "
		       "with what the machine held before. `ecu diff` compares them, and `ecu "
		       "restore` brings one back.\n\n"
		       "A machine keeps its history when its port, floppy or file changes. Any "
		       "machine can "
		       "restore any save by its ID, as in `ecu restore before:id:7`.",
	.examples = "ecu history\necu history --all --limit 5",
	.options = options,
	.run = run,
};
