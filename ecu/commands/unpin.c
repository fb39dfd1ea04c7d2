#include <stdlib.h>

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/workspace/words.h"
#include "layout/layout.h"

struct edits {
	struct edit *items;
	size_t count;
};

static void add(struct edits *edits, const struct plan_board *board, struct plan_pin pin)
{
	*ARRAY_APPEND(edits->items, edits->count) =
		(struct edit){ .kind = EDIT_UNPIN, .slot = board->slot, .pin = pin };
}

static bool add_named(struct edits *edits, const struct plan_board *board, const char *text,
		      struct error *err)
{
	struct plan_pin pin;

	if (!layout_kind_parse(text, &pin.kind)) {
		if (!parse_pin(text, &pin, err))
			return false;
		add(edits, board, pin);
		return true;
	}
	for (size_t i = 0; i < board->pin_count; i++)
		if (board->pins[i].kind == pin.kind)
			add(edits, board, board->pins[i]);
	return true;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	struct edits edits = { 0 };
	bool ok = true;

	if (!board)
		return false;
	for (size_t i = 0; i < board->pin_count && cli->argument_count == 1; i++)
		add(&edits, board, board->pins[i]);
	for (size_t i = 1; i < cli->argument_count && ok; i++)
		ok = add_named(&edits, board, cli->arguments[i], err);
	if (ok && edits.count == 0)
		ok = error_set(err, ERROR_INPUT,
			       "slot %u has no such pin; `ecu show %u` lists its pins", board->slot,
			       board->slot);
	ok = ok && draft_edit(cli, workspace, edits.items, edits.count, err);
	free(edits.items);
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
	for (size_t i = 0; i < board->pin_count; i++)
		completion_offer(completion, "%s", words_pin(board->pins[i]).text);
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_unpin = {
	.name = "unpin",
	.arguments = "SLOT [KIND[=VALUE]...]",
	.summary = "let a pinned resource move again",
	.description = "Takes away the named pins, or all of the board's. The board keeps its "
		       "resources until another needs them.",
	.examples = "ecu unpin 3 irq\necu unpin 3",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
	.complete = complete,
};
