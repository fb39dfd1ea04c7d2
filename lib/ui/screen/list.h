/* Rows with a cursor, which scroll. The owner keeps the items, and draws each when asked. */
#ifndef UI_SCREEN_LIST_H
#define UI_SCREEN_LIST_H

#include "ui/screen/draw.h"
#include "ui/screen/terminal.h"

/* The columns before each row, for the mark of the cursor. */
#define TUI_LIST_MARGIN 2

struct tui_list {
	size_t count;
	size_t cursor;
	void (*draw_row)(void *context, size_t index, struct tui_area row);
	bool (*is_heading)(void *context, size_t index); /* the cursor skips these; may be NULL */
	void *context;
	bool idle; /* another list has the keys, so the cursor is not shown */

	size_t top;
	struct tui_area area; /* as last drawn */
};

void tui_list_draw(struct tui_list *list, struct tui_area area);

/* Moves the cursor. True if its row was opened, by Enter or by a click on it. */
bool tui_list_handle(struct tui_list *list, const struct tui_event *event);

/* Puts the cursor on the nearest row that can have it, after `count` has changed. */
void tui_list_settle(struct tui_list *list);

#endif
