/* One board: its functions and their choices, with the CFG file's help. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/screens/editor.h"
#include "plan/alternative.h"
#include "ui/screen/dialog.h"
#include "ui/screen/pager.h"

#define SIDE_BY_SIDE 110
#define LEAST_HELP_ROWS 8

enum row_kind {
	ROW_HEADING,
	ROW_FUNCTION,
	ROW_TOTAL,
	ROW_ALTERNATIVE,
	ROW_GRID,
	ROW_HARDWARE,
	ROW_ABOUT,
};

struct row {
	enum row_kind kind;
	const char *label;
	const struct plan_function *function;
	const char *value; /* of an amount or an alternative */
};

/* The rows are made afresh for each drawing, and last until the next edit. */
struct board {
	struct editor *editor;
	unsigned slot;
	bool expert;
	struct plan_view view;
	struct row *rows;
	struct tui_list list;
	int label_width;
	char title[128];
};

static struct row *add_row(struct board *screen, enum row_kind kind, const char *label,
			   const struct plan_function *function)
{
	struct row *row = ARENA_APPEND(&screen->view.arena, screen->rows, screen->list.count);

	*row = (struct row){ kind, label, function, NULL };
	if (function)
		screen->label_width = MAX(screen->label_width, (int)text_width(label));
	return row;
}

/* What is left to pick within the function's choice. */
static void add_values(struct board *screen, const struct plan_function *function,
		       const char *indent)
{
	const struct plan_board *board = editor_board(screen->editor, screen->slot);
	struct arena *arena = &screen->view.arena;
	const char *taken = "";

	if (plan_totals(board, function->cfg->setting) && !function->choice_unknown)
		add_row(screen, ROW_TOTAL, arena_printf(arena, "%s  Amount", indent), function)
			->value = function->total_unknown
					  ? WORDS_UNKNOWN
					  : arena_strdup(arena, text_size(function->total).text);
	for (size_t i = 0; i < function->alternative_count; i++)
		if (function->alternatives[i].taken)
			taken = arena_printf(arena, "%s%s%s", taken, *taken ? ", " : "",
					     function->alternatives[i].name);
	if (function->value_unknown)
		taken = arena_printf(arena, "%s%s" WORDS_UNKNOWN, taken, *taken ? ", " : "");
	if (function->alternative_count > 0)
		add_row(screen, ROW_ALTERNATIVE, arena_printf(arena, "%s  Value", indent), function)
			->value = taken;
}

static void add_function(struct board *screen, const struct plan_function *function,
			 const char **heading)
{
	const struct plan_board *board = editor_board(screen->editor, screen->slot);
	const struct cfg_function *cfg = function->cfg;
	const char *indent = cfg && cfg->parent ? "  " : "";

	if (cfg && board->overlay && cfg == overlay_function(board->overlay, board->cfg))
		return;
	if (cfg && cfg->show != CFG_SHOW_YES && !screen->expert)
		return;
	if (cfg && !cfg->parent && *cfg->heading && !text_equal(cfg->heading, *heading))
		add_row(screen, ROW_HEADING, *heading = cfg->heading, NULL);
	if (cfg && cfg->choice_count == 0 && cfg->subfunction_count > 0)
		add_row(screen, ROW_HEADING, function->name, NULL);
	else if (cfg || !board->overlay || function->resource_count)
		add_row(screen, ROW_FUNCTION,
			arena_printf(&screen->view.arena, "%s%s", indent, function->name),
			function);
	if (cfg && cfg->choice_count)
		add_values(screen, function, indent);
}

static void gather(struct board *screen)
{
	const struct plan_board *board = editor_board(screen->editor, screen->slot);
	const char *heading = "";

	plan_view_free(&screen->view);
	plan_view(workspace_plan(screen->editor->workspace), screen->slot, &screen->view);
	screen->rows = NULL;
	screen->list.count = 0;
	screen->label_width = 0;
	for (size_t i = 0; i < screen->view.function_count; i++)
		add_function(screen, &screen->view.functions[i], &heading);
	if (screen->list.count)
		add_row(screen, ROW_HEADING, "", NULL);
	if (board->overlay)
		add_row(screen, ROW_GRID, board->overlay->title, NULL);
	add_row(screen, ROW_HARDWARE, "Switches, jumpers and registers", NULL);
	add_row(screen, ROW_ABOUT, "About this board", NULL);
	tui_list_settle(&screen->list);
}

static bool is_heading(void *context, size_t index)
{
	return ((const struct board *)context)->rows[index].kind == ROW_HEADING;
}

static void draw_row(void *context, size_t index, struct tui_area area)
{
	const struct board *screen = context;
	const struct row *row = &screen->rows[index];
	const struct plan_function *function = row->function;
	const char *choice = function ? words_choice_name(function) : "";
	struct buffer resources = { 0 };

	if (!function) {
		tui_print(&area, row->kind == ROW_HEADING ? CLI_HEADING : CLI_PLAIN, "%s%s",
			  row->label, row->kind == ROW_HEADING ? "" : "...");
		return;
	}
	tui_cell(&area, MIN(screen->label_width, area.width / 2), CLI_PLAIN, "%s", row->label);
	if (row->value) {
		tui_print(&area, CLI_HEADING, "%s", row->value);
		return;
	}
	words_resources(&resources, function, true);
	tui_print(&area,
		  function->choice_unknown ? CLI_WARNING
		  : function->disabled	   ? CLI_DIM
					   : CLI_HEADING,
		  "%s%s", choice, function->chosen ? " *" : "");
	if (text_width(buffer_text(&resources)) + 2 <= (size_t)area.width || !*choice)
		tui_print(&area, CLI_DIM, "%s%s", *choice ? "  " : "", buffer_text(&resources));
	buffer_free(&resources);
}

static void add_paragraph(struct page *page, const char *text)
{
	if (*text)
		page_add(page, CLI_PLAIN, "%s\n", text);
}

static void describe_function(const struct plan_board *board, const struct plan_function *function,
			      struct page *page)
{
	const struct cfg_function *cfg = function->cfg;
	struct buffer resources = { 0 };

	words_resources(&resources, function, true);
	if (resources.size) {
		page_add(page, CLI_HEADING, "Uses %s", buffer_text(&resources));
		page_add(page, CLI_DIM, "  (Ctrl-R to change)\n");
	}
	buffer_free(&resources);
	if (!cfg) {
		add_paragraph(page, "Only the stored record has this function.");
		return;
	}
	if (function->choice_unknown || function->total_unknown || function->value_unknown)
		page_add(page, CLI_WARNING,
			 "The stored record does not show this. Look at the board, and choose what "
			 "you find.\n");
	add_paragraph(page, cfg->comments);
	add_paragraph(page, *cfg->help || !cfg->parent ? cfg->help : cfg->parent->help);
	if (cfg->choice_count && board->selections[cfg->setting].known &&
	    !function->choice_unknown) {
		const struct cfg_choice *choice =
			&cfg->choices[board->selections[cfg->setting].choice];

		add_paragraph(page, choice->comments);
		add_paragraph(page, choice->help);
	}
	if (*cfg->connection)
		page_add(page, CLI_PLAIN, "Connector: %s\n", cfg->connection);
	if (page->text.size == 0)
		page_add(page, CLI_DIM, "The CFG file says no more about this.\n");
	if (function->chosen)
		page_add(page, CLI_DIM, "* You chose this, so it is never changed for you.\n");
}

static void describe_board(const struct board *screen, struct page *page)
{
	const struct plan_board *board = editor_board(screen->editor, screen->slot);
	const struct slot_status status = workspace_slot(screen->editor->workspace, screen->slot);
	const char *missing = plan_missing_overlay(board);

	if (!board->cfg) {
		page_add_sentence(page, CLI_WARNING, status.file_problem);
		return;
	}
	page_add(page, CLI_HEADING, "%s, by %s\n", board->id, board->cfg->maker);
	if (missing) {
		struct buffer text = { 0 };

		overlay_describe_missing(board->cfg, missing, &text);
		page_add_sentence(page, CLI_WARNING, buffer_text(&text));
		buffer_free(&text);
	}
	add_paragraph(page, board->cfg->comments);
	add_paragraph(page, board->cfg->help);
	page_add(page, CLI_DIM, "From %s\n", board->cfg->path);
}

static struct page help_for(const struct board *screen, const struct row *row)
{
	const struct plan_board *board = editor_board(screen->editor, screen->slot);
	struct page page = { 0 };

	if (row->function && board->cfg)
		describe_function(board, row->function, &page);
	else if (row->kind == ROW_GRID)
		add_paragraph(&page, plan_form(board)->help);
	else if (row->kind == ROW_HARDWARE && board->cfg)
		add_paragraph(&page, "How to set the card by hand, notes for its drivers, and the "
				     "values that the BIOS writes to it at power-on.");
	else
		describe_board(screen, &page);
	return page;
}

static void draw(void *context, struct tui_area body)
{
	struct board *screen = context;
	const struct plan_outcome *outcome = workspace_outcome(screen->editor->workspace);

	/* An undo may have taken the board away. */
	if (!editor_board(screen->editor, screen->slot))
		return;
	gather(screen);

	const int spare_rows = body.height - (int)screen->list.count - 2;
	const struct tui_area side =
		body.width >= SIDE_BY_SIDE
			? tui_take_right(&body, body.width * 2 / 5)
			: tui_take_bottom(&body,
					  MAX(spare_rows, MIN(LEAST_HELP_ROWS, body.height / 2)));
	struct page help = help_for(screen, &screen->rows[screen->list.cursor]);
	const bool clashing = outcome->clashing & PLAN_SLOT_BIT(screen->slot);

	tui_page_draw(&help, tui_frame(side, "Help"));
	tui_list_draw(&screen->list,
		      tui_frame(body, clashing ? "Functions: in conflict; press f to fix it"
					       : "Functions"));
	page_free(&help);
}

static void read_help(const struct board *screen, const struct row *row)
{
	struct page help = help_for(screen, row);
	char *title = mem_strdup(row->label);

	tui_tell(title, &help);
	free(title);
	page_free(&help);
}

static void open_row(struct board *screen, const struct row *row)
{
	const struct cfg_function *cfg = row->function ? row->function->cfg : NULL;

	if (row->kind == ROW_GRID)
		screen_grid(screen->editor, screen->slot);
	else if (row->kind == ROW_HARDWARE)
		screen_hardware(screen->editor, screen->slot);
	else if (!cfg || cfg->choice_count == 0)
		read_help(screen, row);
	else if (row->kind == ROW_TOTAL)
		screen_total(screen->editor, screen->slot, cfg->setting);
	else if (row->kind == ROW_ALTERNATIVE)
		screen_alternatives(screen->editor, screen->slot, cfg->setting);
	else
		screen_choices(screen->editor, screen->slot, cfg->setting);
}

static void toggle_expert(struct board *screen)
{
	const size_t rows = screen->list.count;

	screen->expert = !screen->expert;
	gather(screen);
	if (screen->list.count == rows)
		tui_say(CLI_PLAIN, "This board's CFG file hides no function.");
	else
		tui_say(CLI_PLAIN, "The functions for experts are %s.",
			screen->expert ? "shown" : "hidden");
}

static bool handle(void *context, const struct tui_event *event)
{
	struct board *screen = context;
	const bool opened = tui_list_handle(&screen->list, event);
	const struct row *row = &screen->rows[screen->list.cursor];

	if (opened)
		open_row(screen, row);
	else if (event->key == 'i')
		read_help(screen, row);
	else if (event->key == 'j')
		screen_hardware(screen->editor, screen->slot);
	else if (event->key == 'x')
		toggle_expert(screen);
	else
		editor_handle(screen->editor, event->key, screen->slot);
	return !editor_board(screen->editor, screen->slot);
}

void screen_board(struct editor *editor, unsigned slot)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Change", "list the choices, with what each would do" },
		EDITOR_KEY_RESOURCES,
		EDITOR_KEY_SAVE,
		EDITOR_KEYS_UNDO,
		{ 'j', "Jumpers", "see the switches, jumpers and registers" },
		{ 'i', "Read more", "read all of the selected line's help" },
		{ 'x', "Expert",
		  "show or hide the functions that the CFG file keeps out of sight" },
		{ 0 },
	};
	struct board screen = {
		.editor = editor,
		.slot = slot,
		.list = { .draw_row = draw_row, .is_heading = is_heading, .context = &screen },
	};
	struct tui_view view = {
		.title = screen.title,
		.help = "Each line is one of the board's functions, with its present choice. "
			"Choices that you have not made may be changed to make room for other "
			"boards; yours are marked with a star, and are kept.",
		.keys = keys,
		.draw = draw,
		.handle = handle,
		.context = &screen,
	};

	text_format(screen.title, sizeof(screen.title), "Slot %u: %s", slot,
		    plan_board_name(editor_board(editor, slot)));
	gather(&screen);
	tui_run(&view);
	plan_view_free(&screen.view);
}
