#include <stdlib.h>

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "plan/pin.h"
#include "plan/view.h"

struct edits {
	struct edit *items;
	size_t count;
};

static void add(struct edits *edits, const struct plan_board *board, struct plan_pin pin)
{
	*ARRAY_APPEND(edits->items, edits->count) =
		(struct edit){ .kind = EDIT_UNPIN, .slot = board->slot, .pin = pin };
}

static void add_named(struct edits *edits, const struct plan_board *board,
		      const struct typed_pin *typed)
{
	if (typed->has_value)
		add(edits, board, plan_pin_meant(board, typed->pin));
	for (size_t i = 0; i < board->pin_count && !typed->has_value; i++)
		if (board->pins[i].kind == typed->pin.kind &&
		    plan_pin_belongs_to(board, board->pins[i], typed->pin.function))
			add(edits, board, board->pins[i]);
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	const size_t count = cli->argument_count - 1;
	struct edits edits = { 0 };
	struct typed_pin *typed;
	bool ok = true;

	if (!board)
		return false;
	typed = mem_alloc(count, sizeof(*typed));
	for (size_t i = 0; i < board->pin_count && count == 0; i++)
		add(&edits, board, board->pins[i]);
	for (size_t i = 0; i < count && ok; i++)
		if ((ok = parse_pin(board, cli->arguments[i + 1], false, &typed[i], err)))
			add_named(&edits, board, &typed[i]);
	if (ok && edits.count == 0)
		ok = error_set(err, ERROR_INPUT,
			       "slot %u has no such pin; `ecu show %u` lists its pins", board->slot,
			       board->slot);
	ok = ok && draft_edit(cli, workspace, edits.items, edits.count, err);
	for (size_t i = 0; i < edits.count && ok; i++)
		cli_paragraph(cli, 0, "Unpinned %s.", plan_pin_text(edits.items[i].pin).text);
	draft_pass_on_hints(cli, typed, count, ok, err);
	free(edits.items);
	free(typed);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer(const struct cli *cli, const struct plan_board *board,
		  struct completion *completion)
{
	(void)cli;
	for (size_t i = 0; i < board->pin_count; i++) {
		char *text = parse_pin_text(board, board->pins[i]);

		completion_offer(completion, "%s", text);
		free(text);
	}
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_unpin = {
	.name = "unpin",
	.arguments = "SLOT [[FUNCTION/]KIND[=VALUE]...]",
	.summary = "let a pinned resource move again",
	.description = "Takes away the named pins, or all of the board's. The board keeps its "
		       "resources until another needs them.",
	.examples = "ecu unpin 3 irq\necu unpin 3",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
	.complete = complete,
};
