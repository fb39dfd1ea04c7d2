#include "ui/screen/keys.h"

#include <string.h>

#include "base/text.h"

static const struct {
	uint32_t key;
	const char *name;
} names[] = {
	{ TUI_ENTER, "Enter" }, { TUI_TAB, "Tab" },	{ TUI_ESCAPE, "Esc" },
	{ TUI_HELP, "F1" },	{ TUI_DELETE, "Del" },	{ ' ', "Space" },
	{ TUI_DOWN, "Down" },	{ TUI_RIGHT, "Right" }, { TUI_PAGE_DOWN, "PgDn" },
};

static struct phrase name_of(uint32_t key, const char *control_prefix)
{
	struct phrase name;

	text_format(name.text, sizeof(name.text), "%s%c", key < ' ' ? control_prefix : "",
		    (char)(key < ' ' ? key + '@' : key));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].key == key)
			text_copy(name.text, sizeof(name.text), names[i].name);
	return name;
}

static int width_of(const struct tui_binding *binding)
{
	return (int)(strlen(name_of(binding->key, "^").text) + strlen(binding->label)) + 3;
}

static void draw_one(struct tui_key_bar *bar, struct tui_area *row,
		     const struct tui_binding *binding)
{
	if (width_of(binding) > row->width || bar->count == TUI_MOST_KEYS)
		return;

	struct tui_area place = tui_take_left(row, width_of(binding));

	bar->places[bar->count].key = binding->key;
	bar->places[bar->count++].area = place;
	tui_print(&place, CLI_HEADING, " %s", name_of(binding->key, "^").text);
	tui_print(&place, CLI_DIM, " %s", binding->label);
}

void tui_keys_draw(struct tui_key_bar *bar, struct tui_area area, const struct tui_binding *keys,
		   bool has_help, struct tui_binding leaving)
{
	const struct tui_binding help = { TUI_HELP, "Help", NULL };
	const int reserved = width_of(&leaving) + (has_help ? width_of(&help) : 0);
	struct tui_area upper = tui_row(area, 0);
	struct tui_area lower = tui_row(area, 1);
	bool overflowed = false;

	bar->count = 0;
	for (; keys && keys->key; keys++) {
		overflowed = overflowed || width_of(keys) + reserved > lower.width;
		draw_one(bar, overflowed ? &upper : &lower, keys);
	}
	if (has_help)
		draw_one(bar, &lower, &help);
	draw_one(bar, &lower, &leaving);
}

uint32_t tui_keys_at(const struct tui_key_bar *bar, int y, int x)
{
	for (size_t i = 0; i < bar->count; i++)
		if (tui_contains(bar->places[i].area, y, x))
			return bar->places[i].key;
	return TUI_CLICK;
}

static void describe(struct page *page, const char *key, const char *help)
{
	page_add(page, CLI_HEADING, "%-8s", key);
	page_add(page, CLI_PLAIN, "\t%s\n", help);
}

void tui_keys_describe(const struct tui_binding *keys, struct tui_binding leaving,
		       struct page *page)
{
	for (; keys && keys->key; keys++)
		describe(page, name_of(keys->key, "Ctrl-").text,
			 keys->help ? keys->help : keys->label);
	describe(page, "Arrows", "move; so do Tab, PgUp, PgDn, Home and End");
	describe(page, "Mouse", "click to select, and again to open; the keys can be clicked too");
	if (leaving.key != TUI_EXIT)
		describe(page, name_of(leaving.key, "").text, leaving.help);
	describe(page, "Ctrl-X", "leave the program");
}
