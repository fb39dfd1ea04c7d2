#include "ecu/draft.h"

#include "base/text.h"
#include "ecu/print/diff.h"
#include "ecu/print/problems.h"
#include "ecu/print/slot_json.h"
#include "ecu/workspace/history.h"
#include "ui/json.h"

#define MOST_MOVES_LISTED 4

const struct command_option draft_edit_options[] = {
	{ "force", NULL, DRAFT_FORCE_HELP },
	{ "make-way", NULL, DRAFT_MAKE_WAY_HELP },
	{ NULL, NULL, NULL },
};

static struct workspace *open_for(struct cli *cli, enum workspace_use use, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct db *db = host ? cli_db(cli, err) : NULL;

	return db ? workspace_open(host, db, use, cli->cfg_dirs, cli->cfg_dir_count, err) : NULL;
}

struct workspace *draft_open(struct cli *cli, struct error *err)
{
	return open_for(cli, WORKSPACE_WORK, err);
}

bool draft_run(struct cli *cli, draft_work *work, struct error *err)
{
	return draft_run_for(cli, WORKSPACE_WORK, work, err);
}

bool draft_run_for(struct cli *cli, enum workspace_use use, draft_work *work, struct error *err)
{
	struct workspace *workspace = open_for(cli, use, err);
	const char *const *notices;
	size_t count;
	bool ok;

	if (!workspace)
		return false;
	notices = workspace_notices(workspace, &count);
	for (size_t i = 0; i < count; i++)
		cli_warn(cli, "%s", notices[i]);
	ok = work(cli, workspace, err);
	workspace_close(workspace);
	return ok;
}

bool draft_slot(const char *text, unsigned *slot, struct error *err)
{
	uint64_t number = 0;

	if (!text_parse_number(text, PLAN_SLOTS - 1, &number))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a slot; give a number from 0 to %d, as `ecu show` "
				 "lists them",
				 text, PLAN_SLOTS - 1);
	*slot = (unsigned)number;
	return true;
}

const struct plan_board *draft_board(const struct cli *cli, const struct workspace *workspace,
				     bool with_file, struct error *err)
{
	unsigned slot = 0;

	if (!draft_slot(cli->arguments[0], &slot, err))
		return NULL;
	return workspace_board(workspace, slot, with_file, err);
}

/* Appends a line for each function that --make-way would move. */
static void describe_moves(struct cli *cli, const struct plan_moves *moves, struct buffer *out)
{
	json_t *list = moves->count ? json_put_array(cli->json, "would_move") : NULL;

	for (size_t i = 0; i < moves->count; i++) {
		const struct plan_move *move = &moves->items[i];
		json_t *entry = json_add_object(list);

		json_put_number(entry, "slot", move->slot);
		json_put_text(entry, "function", move->function);
		json_put_text(entry, "before", move->before);
		json_put_text(entry, "after", move->after);
		if (i < MOST_MOVES_LISTED) {
			buffer_add_text(out, "\n  ");
			plan_move_describe(move, out);
		}
	}
	if (moves->count > MOST_MOVES_LISTED)
		buffer_printf(out, "\n  and %zu more", moves->count - MOST_MOVES_LISTED);
}

static void warn_of_moves(struct cli *cli, const struct plan_moves *moves)
{
	struct buffer lines = { 0 };

	describe_moves(cli, moves, &lines);
	if (lines.size > 0)
		cli_warn(cli, "with --make-way, it would have fitted by moving:%s",
			 buffer_text(&lines));
	buffer_free(&lines);
}

static bool report(struct cli *cli, struct workspace *workspace, struct edit_result *result,
		   struct error *err)
{
	const struct plan_outcome *outcome = workspace_outcome(workspace);
	struct diff diff;
	const bool ok = workspace_diff(workspace, (struct source){ .kind = SOURCE_PREVIOUS },
				       (struct source){ .kind = SOURCE_DRAFT }, &diff, err);

	print_diff(cli, &diff, false);
	cli_paragraph(cli, 0, "%s draft for %s is updated%s.%s", diff.count ? "\nThe" : "The",
		      cli_machine_label(cli), diff.count ? "" : "; no setting had to change",
		      workspace_unsaved(workspace) && outcome->verdict == PLAN_SOLVED
			      ? " `ecu save` stores it."
			      : "");
	print_slots_json(cli->json, workspace, UINT64_MAX);
	print_slot_set_json(cli->json, "moved", result->moved);
	for (size_t i = 0; i < result->warning_count; i++)
		cli_warn(cli, "%s", result->warnings[i]);
	print_notes(cli, outcome);
	print_conflict_json(cli, outcome);
	if (outcome->verdict != PLAN_SOLVED)
		cli_warn(cli, "the draft cannot be saved as it is: %s", outcome->message);
	warn_of_moves(cli, &result->moves);
	diff_free(&diff);
	edit_result_free(result);
	return ok;
}

static bool offers_force(const struct command *command)
{
	for (const struct command_option *option = command->options; option && option->name;
	     option++)
		if (text_equal(option->name, "force"))
			return true;
	return false;
}

bool draft_conclude(struct cli *cli, struct workspace *workspace, bool done,
		    struct edit_result *result, struct error *err)
{
	struct buffer moves = { 0 };

	if (done)
		return report(cli, workspace, result, err);
	print_conflict_json(cli, &result->refusal);
	if (result->refusal.verdict != PLAN_SOLVED)
		error_format(err, err->kind, "that does not fit, so the draft is unchanged%s.\n%s",
			     offers_force(cli->command) ? " (--force would keep it)" : "",
			     err->message);
	describe_moves(cli, &result->moves, &moves);
	if (moves.size > 0)
		error_format(err, err->kind, "%s\n--make-way would move:%s", err->message,
			     buffer_text(&moves));
	buffer_free(&moves);
	edit_result_free(result);
	return false;
}

unsigned draft_leave(const struct cli *cli)
{
	return (cli_flag(cli, "force") ? EDIT_MAY_CONFLICT : 0U) |
	       (cli_flag(cli, "make-way") ? EDIT_MAKE_WAY : 0U);
}

bool draft_edit(struct cli *cli, struct workspace *workspace, const struct edit *edits,
		size_t count, struct error *err)
{
	struct edit_result result = { 0 };
	const bool done = workspace_edit(workspace, edits, count, draft_leave(cli), &result, err);

	return draft_conclude(cli, workspace, done, &result, err);
}

void draft_pass_on_hints(struct cli *cli, const struct typed_pin *pins, size_t count, bool done,
			 struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		if (!*pins[i].hint.text)
			continue;
		if (!done && err->kind == ERROR_INPUT)
			error_format(err, err->kind, "%s (%s)", err->message, pins[i].hint.text);
		else
			cli_warn(cli, "%s", pins[i].hint.text);
	}
}

static void offer_slots(const struct plan *plan, bool occupied, struct completion *completion)
{
	for (unsigned slot = 0; slot < (occupied ? PLAN_SLOTS : HOST_SLOTS); slot++)
		if ((plan->boards[slot] != NULL) == occupied)
			completion_offer(completion, "%u", slot);
}

void draft_complete(struct cli *cli, struct completion *completion, draft_offer *offer)
{
	struct error ignored;
	struct workspace *workspace = open_for(cli, WORKSPACE_PEEK, &ignored);
	const struct plan_board *board;

	if (!workspace)
		return;
	if (cli->argument_count == 0)
		offer_slots(workspace_plan(workspace), true, completion);
	else if (offer && (board = draft_board(cli, workspace, true, &ignored)))
		offer(cli, board, completion);
	workspace_close(workspace);
}

void draft_complete_slot(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, NULL);
}

void draft_complete_empty_slot(struct cli *cli, struct completion *completion)
{
	struct error ignored;
	struct workspace *workspace = open_for(cli, WORKSPACE_PEEK, &ignored);

	if (workspace)
		offer_slots(workspace_plan(workspace), false, completion);
	workspace_close(workspace);
}

void draft_complete_save(struct cli *cli, struct completion *completion)
{
	struct error ignored;
	struct workspace *workspace = open_for(cli, WORKSPACE_PEEK, &ignored);

	for (size_t i = 0; workspace && i < workspace_history(workspace)->count; i++)
		completion_offer(completion, "%u", workspace_history(workspace)->entries[i].number);
	workspace_close(workspace);
}
