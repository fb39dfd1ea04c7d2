#include "ui/screen/menu.h"

#include <stdlib.h>

#include "base/text.h"
#include "ui/screen/pager.h"
#include "ui/screen/view.h"

#define LEAST_WIDTH 36
#define WIDTH_WITH_HELP 64
#define MOST_HELP_ROWS 8

struct state {
	const struct tui_menu *menu;
	struct tui_list list;
	int label_width;
	int note_width;
	bool has_help;
};

struct tui_item *tui_menu_add(struct tui_menu *menu, const char *format, ...)
{
	struct tui_item *item = ARENA_APPEND(&menu->arena, menu->items, menu->count);
	va_list args;

	va_start(args, format);
	char *label = mem_vprintf(format, args);
	va_end(args);
	item->label = arena_strdup(&menu->arena, label);
	free(label);
	return item;
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct state *state = context;
	const struct tui_item *item = &state->menu->items[index];
	const int room = MAX(row.width / 2, row.width - state->note_width);

	if (!item->note) {
		tui_print(&row, item->heading ? CLI_HEADING : CLI_PLAIN, "%s", item->label);
		return;
	}
	tui_cell(&row, MIN(state->label_width, room), CLI_PLAIN, "%s", item->label);
	tui_print(&row, item->note_style, "%s", item->note);
}

static bool is_heading(void *context, size_t index)
{
	const struct state *state = context;

	return state->menu->items[index].heading;
}

static struct page help_of(const struct tui_item *item)
{
	struct page page = { 0 };

	page_add(&page, CLI_PLAIN, "%s", item->help ? item->help : "");
	return page;
}

static void draw(void *context, struct tui_area body)
{
	struct state *state = context;
	const struct tui_menu *menu = state->menu;
	const int least = MAX(state->has_help ? WIDTH_WITH_HELP : LEAST_WIDTH,
			      (int)text_width(menu->title) + 2);
	const int width = tui_popup_width(
		body, MAX(least, TUI_LIST_MARGIN + state->label_width + state->note_width));
	int help_rows = 0;

	for (size_t i = 0; state->has_help && i < menu->count && help_rows < MOST_HELP_ROWS; i++) {
		struct page page = help_of(&menu->items[i]);

		help_rows = MAX(help_rows, MIN(tui_page_rows(&page, width) + 1, MOST_HELP_ROWS));
		page_free(&page);
	}

	struct tui_area inside = tui_popup(body, (int)menu->count + help_rows, width, menu->title);
	struct tui_area help = tui_take_bottom(&inside, MIN(help_rows, inside.height * 2 / 3));

	if (inside.height > (int)menu->count) {
		help.y -= inside.height - (int)menu->count;
		help.height += inside.height - (int)menu->count;
	}
	tui_list_draw(&state->list, inside);

	struct page page = help_of(&menu->items[state->list.cursor]);

	tui_take_top(&help, 1);
	tui_page_draw(&page, help);
	page_free(&page);
}

static bool handle(void *context, const struct tui_event *event)
{
	struct state *state = context;

	return tui_list_handle(&state->list, event);
}

bool tui_menu_run(struct tui_menu *menu)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Choose", "take the selected line" },
		{ 0 },
	};
	struct state state = {
		.menu = menu,
		.list = { .count = menu->count,
			  .cursor = menu->cursor,
			  .draw_row = draw_row,
			  .is_heading = is_heading,
			  .context = &state },
	};
	struct tui_view view = {
		.help = menu->help,
		.keys = keys,
		.escape_label = "Cancel",
		.draw = draw,
		.handle = handle,
		.context = &state,
	};

	for (size_t i = 0; i < menu->count; i++) {
		const struct tui_item *item = &menu->items[i];

		state.label_width = MAX(state.label_width, (int)text_width(item->label));
		if (item->note)
			state.note_width = MAX(state.note_width, (int)text_width(item->note) + 2);
		state.has_help = state.has_help || (item->help && *item->help);
	}
	if (menu->count == 0 || !tui_run(&view))
		return false;
	menu->cursor = state.list.cursor;
	return true;
}

void tui_menu_free(struct tui_menu *menu)
{
	arena_free(&menu->arena);
}
