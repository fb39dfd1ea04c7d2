#include <stdlib.h>
#include <string.h>

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/workspace/words.h"
#include "layout/layout.h"
#include "plan/whatif.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	const size_t count = cli->argument_count - 1;
	struct edit *edits = mem_alloc(count, sizeof(*edits));
	bool ok = board != NULL;

	for (size_t i = 0; i < count && ok; i++) {
		edits[i] = (struct edit){ .kind = EDIT_PIN, .slot = board->slot };
		ok = parse_pin(cli->arguments[i + 1], &edits[i].pin, err);
	}
	ok = ok && draft_edit(cli, workspace, edits, count, err);
	free(edits);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer(const struct cli *cli, const struct plan_board *board,
		  struct completion *completion)
{
	const bool has_kind = strchr(completion_word(completion), '=') != NULL;

	(void)cli;
	for (enum cfg_resource_kind kind = CFG_IRQ; kind <= CFG_MEMORY; kind++) {
		uint32_t values[PLAN_MAX_PIN_VALUES];
		const size_t count = plan_pin_values(board, kind, values);

		if (count > 0 && !has_kind)
			completion_offer(completion, "%s=", layout_kind_key(kind));
		for (size_t i = 0; i < count && has_kind; i++)
			completion_offer(
				completion, "%s",
				words_pin((struct plan_pin){ .kind = kind, .value = values[i] })
					.text);
	}
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_pin = {
	.name = "pin",
	.arguments = "SLOT KIND=VALUE...",
	.summary = "fix a board's IRQ, DMA channel, port or memory address",
	.description = "KIND is irq, dma, port or memory. For the last two, VALUE is where the "
		       "range starts, or FIRST-LAST to fix its size too. Hex is written 0x330 or "
		       "330h. The board keeps the resource until `ecu unpin`, and other boards "
		       "move if they must; stored ones only with --make-way.",
	.examples = "ecu pin 3 irq=15\necu pin 5 port=0x330 dma=5\necu pin 3 memory=D0000h",
	.min_arguments = 2,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = draft_edit_options,
	.run = run,
	.complete = complete,
};
