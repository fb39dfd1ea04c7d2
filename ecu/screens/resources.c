/* The resource map: a pane for each kind, as many at once as the window has room for. */
#include <string.h>

#include "ecu/screens/editor.h"
#include "ecu/screens/pins.h"

#define KINDS 4
#define TWO_COLUMNS 132
#define TWO_ROWS 38
#define HOLDER_WIDTH 7

static const char *const kind_titles[KINDS] = { [CFG_IRQ] = "IRQs",
						[CFG_DMA] = "DMA channels",
						[CFG_PORT] = "Ports",
						[CFG_MEMORY] = "Memory" };

struct pane {
	const struct editor *editor;
	const struct plan_map_row *rows;
	struct tui_list list;
	struct tui_area tab;
	int range_width;
};

struct resources {
	struct editor *editor;
	struct plan_map map;
	struct pane panes[KINDS];
	int kind;
};

static struct phrase range_of(const struct plan_map_row *row)
{
	return plan_range_text(row->resource.kind, row->resource.first, row->resource.last);
}

static void draw_row(void *context, size_t index, struct tui_area area)
{
	const struct pane *pane = context;
	const struct plan_map_row *row = &pane->rows[index];
	const struct plan_resource *resource = &row->resource;
	struct buffer marks = { 0 };

	tui_cell(&area, pane->range_width, CLI_PLAIN, "%*s", pane->range_width, range_of(row).text);
	if (row->use != PLAN_HELD) {
		tui_cell(&area, HOLDER_WIDTH, row->use == PLAN_FREE ? CLI_GOOD : CLI_DIM, "%s",
			 row->use == PLAN_FREE ? "free" : "the PC");
		if (row->usual)
			tui_print(&area, CLI_WARNING, "unless the system board has %s", row->usual);
		else
			tui_print(&area, CLI_DIM, "%s", row->holder);
		return;
	}
	buffer_printf(&marks, "%s%s%s", resource->level ? " level" : "",
		      resource->shared ? " shared" : "", resource->pinned ? " pinned" : "");

	struct tui_area end = tui_take_right(&area, (int)marks.size);

	tui_print(&end, resource->pinned ? CLI_WARNING : CLI_DIM, "%s", buffer_text(&marks));
	tui_cell(&area, HOLDER_WIDTH, CLI_HEADING, "slot %u", row->slot);
	tui_print(&area, CLI_PLAIN, "%s", plan_board_name(editor_board(pane->editor, row->slot)));
	tui_print(&area, CLI_DIM, "  %s", row->holder);
	buffer_free(&marks);
}

static void gather(struct resources *screen)
{
	plan_map_free(&screen->map);
	plan_map(workspace_plan(screen->editor->workspace), &screen->map);
	for (int kind = 0; kind < KINDS; kind++) {
		struct pane *pane = &screen->panes[kind];

		pane->editor = screen->editor;
		pane->range_width = 0;
		pane->list.count = 0;
		pane->list.area.height = 0;
		pane->list.draw_row = draw_row;
		pane->list.context = pane;
	}
	for (size_t i = 0; i < screen->map.row_count; i++) {
		const struct plan_map_row *row = &screen->map.rows[i];
		struct pane *pane = &screen->panes[row->resource.kind];

		if (pane->list.count++ == 0)
			pane->rows = row;
		pane->range_width = MAX(pane->range_width, (int)strlen(range_of(row).text));
	}
}

static void draw_tabs(struct resources *screen, struct tui_area row)
{
	for (int kind = 0; kind < KINDS; kind++) {
		const bool current = kind == screen->kind;
		struct tui_area tab = tui_take_left(&row, (int)strlen(kind_titles[kind]) + 4);

		screen->panes[kind].tab = tab;
		tui_print(&tab, CLI_PLAIN, "%c %s %c", current ? '[' : ' ', kind_titles[kind],
			  current ? ']' : ' ');
		if (current)
			tui_highlight(screen->panes[kind].tab);
	}
	if (editor_in_conflict(screen->editor))
		tui_print(&row, CLI_BAD, "  The draft is in conflict.");
}

static void draw(void *context, struct tui_area body)
{
	struct resources *screen = context;
	const int columns = body.width >= TWO_COLUMNS ? 2 : 1;
	const int rows = body.height >= TWO_ROWS ? 2 : 1;
	int kind = screen->kind - screen->kind % (columns * rows);

	gather(screen);
	draw_tabs(screen, tui_take_top(&body, 1));
	for (int row = rows; row > 0; row--) {
		struct tui_area strip = tui_take_top(&body, body.height / row);

		for (int column = columns; column > 0; column--, kind++) {
			struct tui_list *list = &screen->panes[kind].list;

			list->idle = kind != screen->kind;
			tui_list_draw(list,
				      tui_frame(tui_take_left(&strip, strip.width / column),
						columns * rows > 1 ? kind_titles[kind] : NULL));
		}
	}
}

static bool change_pane(struct resources *screen, const struct tui_event *event)
{
	const int before = screen->kind;

	if (event->key == TUI_TAB || event->key == TUI_RIGHT)
		screen->kind = (screen->kind + 1) % KINDS;
	if (event->key == TUI_BACK_TAB || event->key == TUI_LEFT)
		screen->kind = (screen->kind + KINDS - 1) % KINDS;
	for (int kind = 0; event->key == TUI_CLICK && kind < KINDS; kind++)
		if (tui_contains(screen->panes[kind].tab, event->y, event->x) ||
		    tui_contains(screen->panes[kind].list.area, event->y, event->x))
			screen->kind = kind;
	return screen->kind != before;
}

static bool handle(void *context, const struct tui_event *event)
{
	struct resources *screen = context;
	struct pane *pane = &screen->panes[screen->kind];

	if (change_pane(screen, event))
		return false;
	if (tui_list_handle(&pane->list, event))
		screen_pin(screen->editor, pane->rows[pane->list.cursor]);
	else if ((event->key == 'd' || event->key == TUI_DELETE) && pane->list.count)
		screen_unpin(screen->editor, pane->rows[pane->list.cursor]);
	else if (event->key != TUI_CTRL('R'))
		editor_handle(screen->editor, event->key, 0);
	return event->key == TUI_CTRL('R');
}

void screen_resources(struct editor *editor, unsigned slot)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Pin", "fix this resource, or give its holder another" },
		{ TUI_TAB, "Next kind", "go on to DMA channels, ports or memory" },
		{ 'd', "Unpin", "let this resource be moved again" },
		EDITOR_KEY_SAVE,
		EDITOR_KEYS_UNDO,
		{ 0 },
	};
	struct resources screen = { .editor = editor };
	struct tui_view view = {
		.title = "Resources",
		.help = "Who holds each IRQ, DMA channel, range of ports and window of memory, and "
			"what is free. Enter on a held one lists what else its function can use; "
			"on "
			"a free one, the functions that can take it.",
		.keys = keys,
		.draw = draw,
		.handle = handle,
		.context = &screen,
	};

	gather(&screen);
	for (size_t i = screen.map.row_count; slot && i-- > 0;) {
		const struct plan_map_row *row = &screen.map.rows[i];
		struct pane *pane = &screen.panes[row->resource.kind];

		if (row->use == PLAN_HELD && row->slot == slot) {
			screen.kind = (int)row->resource.kind;
			pane->list.cursor = (size_t)(row - pane->rows);
		}
	}
	tui_run(&view);
	plan_map_free(&screen.map);
}
