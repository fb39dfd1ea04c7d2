#include "ui/screen/search.h"

void tui_search_draw(const struct tui_field *query, struct tui_list *list, struct tui_area area,
		     const char *prompt, const char *nothing)
{
	struct tui_area line = tui_row(tui_take_top(&area, 2), 0);

	tui_print(&line, CLI_HEADING, "%s ", prompt);
	tui_field_draw(query, line, true);
	tui_list_draw(list, area);
	if (list->count == 0)
		tui_print(&area, CLI_DIM, "%s", nothing);
}

bool tui_search_handle(struct tui_field *query, uint32_t key)
{
	return key != TUI_HOME && key != TUI_END && tui_field_handle(query, key);
}
