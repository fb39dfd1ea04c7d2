/* The keys of a view: on the last line, where they can be clicked, and in its help. */
#ifndef UI_SCREEN_KEYS_H
#define UI_SCREEN_KEYS_H

#include "ui/page.h"
#include "ui/screen/view.h"

#define TUI_MOST_KEYS 24

/* Where each was last drawn. */
struct tui_key_bar {
	struct {
		uint32_t key;
		struct tui_area area;
	} places[TUI_MOST_KEYS];
	size_t count;
};

/* `area` has two rows. Keys for which the lower has no room go on the upper. */
void tui_keys_draw(struct tui_key_bar *bar, struct tui_area area, const struct tui_binding *keys,
		   bool has_help, struct tui_binding leaving);

/* The key drawn there, or else TUI_CLICK. */
uint32_t tui_keys_at(const struct tui_key_bar *bar, int y, int x);

void tui_keys_describe(const struct tui_binding *keys, struct tui_binding leaving,
		       struct page *page);

#endif
