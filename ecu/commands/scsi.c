#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/options.h"

#define FIRST_OPTION 2

static bool parse_row(const struct plan_board *board, const char *text, int *row, struct error *err)
{
	const struct overlay *overlay = board->overlay;
	uint64_t number = 0;

	*row = OVERLAY_ALL_ROWS;
	if (text_equal(text, "all"))
		return true;
	if (!text_parse_number(text, overlay->row_count - 1, &number))
		return error_set(err, ERROR_INPUT, "\"%s\" is not a %s; give 0 to %u, or all", text,
				 overlay->row_label, overlay->row_count - 1);
	*row = (int)number;
	return true;
}

static bool parse_option(struct arena *keys, const char *text, struct edit *edit, struct error *err)
{
	const char *equals = strchr(text, '=');

	if (!equals)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not KEY=VALUE; `ecu scsi %u` lists the keys", text,
				 edit->slot);
	edit->key = arena_strndup(keys, text, (size_t)(equals - text));
	edit->value = equals + 1;
	return true;
}

static bool change(struct cli *cli, struct workspace *workspace, const struct plan_board *board,
		   struct error *err)
{
	const size_t count = cli->argument_count - FIRST_OPTION;
	struct arena arena = { 0 };
	struct edit *edits = arena_alloc(&arena, count + 1, sizeof(*edits));
	int row;
	bool ok = parse_row(board, cli->arguments[1], &row, err);

	if (ok && count == 0)
		ok = error_set(err, ERROR_INPUT,
			       "a KEY=VALUE is missing; `ecu scsi %u` lists the keys", board->slot);
	for (size_t i = 0; i < count && ok; i++) {
		edits[i] = (struct edit){ .kind = EDIT_OPTION, .slot = board->slot, .row = row };
		ok = parse_option(&arena, cli->arguments[FIRST_OPTION + i], &edits[i], err);
	}
	ok = ok && draft_edit(cli, workspace, edits, count, err);
	arena_free(&arena);
	return ok;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	struct seen_drives drives;
	unsigned slot;

	if (!board || !board_has_overlay(board, err))
		return false;
	slot = board->slot;
	if (!workspace_drives(workspace, slot, &drives, err))
		return false;
	if (cli->argument_count > 1) {
		if (!change(cli, workspace, board, err))
			return false;
		cli_print(cli, "\n");
	}
	print_options(cli, workspace_plan(workspace)->boards[slot], &drives);
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer_field(const struct overlay_field *field, struct completion *completion)
{
	if (!strchr(completion_word(completion), '=')) {
		completion_offer(completion, "%s=", field->key);
		return;
	}
	for (size_t i = 0; i < field->value_count; i++)
		if (field->values[i].offered)
			completion_offer(completion, "%s=%s", field->key, field->values[i].name);
}

static void offer(const struct cli *cli, const struct plan_board *board,
		  struct completion *completion)
{
	const struct overlay_form *form = plan_form(board);

	if (!form)
		return;
	if (cli->argument_count >= FIRST_OPTION) {
		for (size_t i = 0; i < form->field_count; i++)
			offer_field(form->fields[i], completion);
		return;
	}
	completion_offer(completion, "all");
	for (unsigned row = 0; row < board->overlay->row_count && !form->global; row++)
		completion_offer(completion, "%u", row);
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_scsi = {
	.name = "scsi",
	.arguments = "SLOT [ID|all KEY=VALUE...]",
	.summary = "show or set an adapter's options for each SCSI ID",
	.description = "The keys are parity, sync, disconnect, start, luns and report-missing (yes "
		       "or no); bios (hd, fr or no); and rate (10, 6.67, 5, 4 or 3.33). In "
		       "standard mode only the first three apply, and to all IDs at once.\n\n"
		       "The adapter's BIOS hands them to the board at power-on. A board with "
		       "another overlay has that overlay's keys.",
	.examples = "ecu scsi 3\necu scsi 3 2 sync=no rate=5\necu scsi 3 all start=yes",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
	.complete = complete,
};
