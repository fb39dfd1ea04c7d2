/* A pop-up list to pick one item from. It owns copies of its items, and ends with tui_menu_free. */
#ifndef UI_SCREEN_MENU_H
#define UI_SCREEN_MENU_H

#include "base/mem.h"
#include "ui/screen/list.h"

struct tui_item {
	const char *label;
	const char *note; /* beside the label; may be NULL */
	enum cli_style note_style;
	const char *help; /* under the list while it is selected; may be NULL */
	bool heading;
};

struct tui_menu {
	const char *title;
	const char *help; /* for F1 */
	struct tui_item *items;
	size_t count;
	size_t cursor; /* where it starts, and what was picked */
	struct arena arena;
};

/* Other strings given to the item must last as long as the menu; its arena is there for that. */
struct tui_item *tui_menu_add(struct tui_menu *menu, const char *format, ...) PRINTF_LIKE(2, 3);

bool tui_menu_run(struct tui_menu *menu);
void tui_menu_free(struct tui_menu *menu);

#endif
