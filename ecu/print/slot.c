#include "ecu/print/slot.h"

#include <string.h>

#include "cfg/draw.h"
#include "ecu/workspace/words.h"
#include "layout/layout.h"
#include "nvram/describe.h"
#include "plan/pin.h"
#include "ui/table.h"

#define INDENT 2
#define DEEPER 4
#define PICTURE_COLUMNS 80

static void add_row(struct table *table, unsigned slot, const char *id, enum slot_state state,
		    const char *name)
{
	table_cell(table, "%u", slot);
	table_cell(table, "%s", id);
	table_cell(table, "%s", slot_state_name(state));
	table_cell(table, "%s", name);
}

static void add_resources_row(struct table *table, const struct plan *plan, unsigned slot)
{
	struct buffer words = { 0 };
	struct plan_view view;

	plan_view(plan, slot, &view);
	words_board_resources(&words, &view);
	if (words.size > 0) {
		table_cell(table, "%s", "");
		table_cell(table, "%s", "");
		table_cell(table, "%s", "");
		table_cell(table, "%s", buffer_text(&words));
	}
	plan_view_free(&view);
	buffer_free(&words);
}

void print_slots(struct cli *cli, const struct workspace *workspace)
{
	const struct plan *plan = workspace_plan(workspace);
	struct table *table = table_new(">Slot\tID\tState\tBoard and resources");

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct slot_status status = workspace_slot(workspace, slot);
		const struct plan_board *board = plan->boards[slot];

		if (board) {
			add_row(table, slot, board->id, status.state,
				board->cfg ? board->cfg->name : "(unknown board)");
			add_resources_row(table, plan, slot);
		} else if (status.state == SLOT_REMOVED) {
			add_row(table, slot,
				*status.present_id ? status.present_id : status.stored_id,
				status.state, "(left out; `ecu add` puts it back)");
		}
	}
	table_print(table, cli, 0);
}

static void print_choices(struct cli *cli, const struct plan_board *board,
			  const struct plan_function *function)
{
	const struct plan_selection *selection = &board->selections[function->cfg->setting];

	for (unsigned i = 0; i < function->cfg->choice_count; i++) {
		struct buffer words = { 0 };

		if (*function->choice && selection->known && selection->choice == i) {
			words_choice(&words, function);
			cli_print_styled(cli, CLI_GOOD, "%*s* %s%s\n", INDENT, "",
					 buffer_text(&words),
					 function->chosen ? "  (set by you)" : "");
		} else if (function->choice_unknown && function->possible[i]) {
			cli_print_styled(cli, CLI_WARNING, "%*s? %s\n", INDENT, "",
					 function->cfg->choices[i].name);
		} else {
			cli_print(cli, "%*s%s\n", DEEPER, "", function->cfg->choices[i].name);
		}
		buffer_free(&words);
	}
}

static void print_alternatives(struct cli *cli, const struct plan_function *function)
{
	struct buffer names = { 0 };

	for (size_t i = 0; i < function->alternative_count; i++)
		buffer_printf(&names, "%s%s", i ? ", " : "", function->alternatives[i].name);
	if (function->alternative_count > 0)
		cli_paragraph(cli, INDENT, "Values for `ecu set`: %s", buffer_text(&names));
	buffer_free(&names);
}

static void print_function(struct cli *cli, const struct plan_board *board,
			   const struct plan_function *function)
{
	const struct cfg_function *cfg = function->cfg;
	struct buffer words = { 0 };

	words_resources(&words, function, true);
	cli_print(cli, "\n");
	if (cfg && cfg->parent)
		cli_print(cli, "%s / ", cfg->parent->name);
	cli_print_styled(cli, CLI_HEADING, "%s%s%s\n", function->name,
			 function->disabled ? " (disabled)" : "",
			 function->choice_unknown ? " (choice " WORDS_UNKNOWN ")" : "");
	if (cfg && (cfg->choice_count > 1 || *function->choice))
		print_choices(cli, board, function);
	print_alternatives(cli, function);
	if (words.size > 0)
		cli_paragraph(cli, INDENT, "Uses %s", buffer_text(&words));
	buffer_free(&words);
}

static bool worth_showing(const struct plan_function *function, bool all)
{
	const struct cfg_function *cfg = function->cfg;

	if (function->resource_count > 0 || !cfg)
		return true;
	return cfg->choice_count > 0 && (all || cfg->show != CFG_SHOW_NO);
}

static void print_pins(struct cli *cli, const struct plan_board *board)
{
	if (board->pin_count > 0)
		cli_print_styled(cli, CLI_HEADING, "\nPins\n");
	for (size_t i = 0; board->cfg && i < board->pin_count; i++) {
		const struct plan_pin pin = board->pins[i];

		cli_print(cli, "%*s%s%s%s\n", INDENT, "", words_pin(pin).text,
			  pin.function ? " for " : "",
			  pin.function ? plan_pin_function_name(board, pin) : "");
	}
}

static void print_bench_work(struct cli *cli, const struct cfg_board *cfg,
			     const struct plan_view *view)
{
	for (size_t i = 0; i < cfg->block_count; i++) {
		struct buffer title = { 0 };
		struct buffer picture = { 0 };

		cfg_block_title(&cfg->blocks[i], &title);
		cfg_draw_block(&cfg->blocks[i], view->blocks[i], false,
			       MIN(cli_page_width(cli), PICTURE_COLUMNS), &picture);
		cli_print_styled(cli, CLI_HEADING, "\n%s\n", buffer_text(&title));
		cli_print(cli, "%s", buffer_text(&picture));
		buffer_free(&title);
		buffer_free(&picture);
	}
	for (size_t i = 0; i < cfg->software_count; i++) {
		cli_print_styled(cli, CLI_HEADING, "\nSoftware\n");
		cli_paragraph(cli, INDENT, "%s", view->software[i]);
	}
}

static void print_writes(struct cli *cli, const struct plan_view *view)
{
	if (view->write_count > 0)
		cli_print_styled(cli, CLI_HEADING, "\nWritten at power-on\n");
	for (size_t i = 0; i < view->write_count; i++) {
		struct buffer words = { 0 };

		nvram_describe_write(&words, &view->writes[i]);
		cli_print(cli, "%*s%s\n", INDENT, "", buffer_text(&words));
		buffer_free(&words);
	}
}

void print_slot(struct cli *cli, const struct workspace *workspace, const struct plan_board *board,
		bool all)
{
	const struct slot_status status = workspace_slot(workspace, board->slot);
	struct plan_view view;

	cli_print_styled(cli, CLI_HEADING, "Slot %u  %s  %s\n", board->slot, board->id,
			 board->cfg ? board->cfg->name : "(unknown board)");
	cli_print(cli, "State: %s\n", slot_state_name(status.state));
	if (board->cfg)
		cli_print(cli, "File: %s%s\n", board->cfg->path,
			  status.file_kept ? " (the copy in the database)" : "");
	plan_view(workspace_plan(workspace), board->slot, &view);
	for (size_t i = 0; i < view.function_count; i++)
		if (worth_showing(&view.functions[i], all))
			print_function(cli, board, &view.functions[i]);
	print_pins(cli, board);
	if (board->cfg)
		print_bench_work(cli, board->cfg, &view);
	print_writes(cli, &view);
	if (board->overlay)
		cli_print(cli, "\n`ecu scsi %u` shows its %s.\n", board->slot,
			  board->overlay->title);
	for (size_t i = 0; i < view.warning_count; i++)
		cli_warn(cli, "%s", view.warnings[i]);
	if (view.unknown)
		cli_warn(cli, "%s", view.unknown);
	plan_view_free(&view);
}
