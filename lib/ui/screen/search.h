/* A list under a line of text that narrows it. */
#ifndef UI_SCREEN_SEARCH_H
#define UI_SCREEN_SEARCH_H

#include "ui/screen/field.h"
#include "ui/screen/list.h"

/* `nothing` stands in for an empty list. */
void tui_search_draw(const struct tui_field *query, struct tui_list *list, struct tui_area area,
		     const char *prompt, const char *nothing);

/* True if the query took the key, and the list is to be made anew. Home and End are the list's. */
bool tui_search_handle(struct tui_field *query, uint32_t key);

#endif
