#include <stdlib.h>
#include <string.h>

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"
#include "ecu/print/slot_json.h"
#include "ecu/workspace/words.h"
#include "layout/layout.h"
#include "plan/pin.h"
#include "ui/json.h"

/* Says what was understood, and which function has it where that was left to the solver. */
static void echo(struct cli *cli, const struct plan_board *board, struct plan_pin typed,
		 json_t *pinned)
{
	struct plan_pin pin = plan_pin_meant(board, typed);
	const bool open = plan_pin_is_open(board, pin);
	const char *name;

	print_pin_json(pinned, board, pin);
	if (open)
		pin.function = plan_pin_holder(board, pin);
	name = plan_pin_function_name(board, pin);
	if (!name)
		cli_paragraph(cli, 0, "Pinned %s.", plan_pin_text(pin).text);
	else if (open)
		cli_paragraph(cli, 0, "Pinned %s, which went to \"%s\"; FUNCTION/%s names another.",
			      plan_pin_text(pin).text, name, words_pin(pin).text);
	else
		cli_paragraph(cli, 0, "Pinned %s for \"%s\".", plan_pin_text(pin).text, name);
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	const size_t count = cli->argument_count - 1;
	struct typed_pin *typed = mem_alloc(count, sizeof(*typed));
	struct edit *edits = mem_alloc(count, sizeof(*edits));
	json_t *pinned;
	bool ok = board != NULL;

	for (size_t i = 0; i < count && ok; i++) {
		ok = parse_pin(board, cli->arguments[i + 1], true, &typed[i], err);
		edits[i] =
			(struct edit){ .kind = EDIT_PIN, .slot = board->slot, .pin = typed[i].pin };
	}
	ok = ok && draft_edit(cli, workspace, edits, count, err);
	pinned = ok ? json_put_array(cli->json, "pinned") : NULL;
	for (size_t i = 0; i < count && ok; i++)
		echo(cli, workspace_plan(workspace)->boards[edits[i].slot], edits[i].pin, pinned);
	draft_pass_on_hints(cli, typed, count, ok, err);
	free(edits);
	free(typed);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer_values(const struct plan_board *board, uint32_t function, const char *prefix,
			 struct completion *completion)
{
	const bool has_kind = strchr(completion_word(completion), '=') != NULL;

	for (enum cfg_resource_kind kind = CFG_IRQ; kind <= CFG_MEMORY; kind++) {
		uint32_t values[PLAN_MAX_PIN_VALUES];
		const size_t count = plan_pin_values(board, function, kind, values);

		if (count > 0 && !has_kind)
			completion_offer(completion, "%s%s=", prefix, layout_kind_key(kind));
		for (size_t i = 0; i < count && has_kind; i++)
			completion_offer(
				completion, "%s%s", prefix,
				words_pin((struct plan_pin){ .kind = kind, .value = values[i] })
					.text);
	}
}

static void offer(const struct cli *cli, const struct plan_board *board,
		  struct completion *completion)
{
	const char *word = completion_word(completion);
	const char *slash = strrchr(word, '/');
	char *prefix = mem_strndup(word, slash ? (size_t)(slash + 1 - word) : 0);
	char *any_kind = mem_printf("%sirq", prefix);
	struct typed_pin typed;

	(void)cli;
	if (parse_pin(board, any_kind, false, &typed, NULL))
		offer_values(board, typed.pin.function, prefix, completion);
	free(any_kind);
	free(prefix);
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_pin = {
	.name = "pin",
	.arguments = "SLOT [FUNCTION/]KIND=VALUE...",
	.summary = "fix a board's IRQ, DMA channel, port or memory address",
	.description =
		"KIND is irq, dma, port or memory. For the last two, VALUE is where the "
		"range starts, or FIRST-LAST to fix its size too. Write an address as "
		"0x330, 330h or 16384K; a bare number is decimal. The board keeps the resource "
		"until `ecu unpin`, and other boards "
		"move if they must; stored ones only with --make-way.\n\n"
		"With a FUNCTION, named as for `ecu set`, that function gets the resource, and "
		"the board's others move only with --make-way. Without one, any may get it.",
	.examples = "ecu pin 3 irq=15\necu pin 5 port=0x330 dma=5\necu pin 3 memory=D0000h\n"
		    "ecu pin 4 \"serial port/irq=3\"",
	.min_arguments = 2,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = draft_edit_options,
	.run = run,
	.complete = complete,
};
