/*
 * Shows a page of styled text. Lines are wrapped as they are drawn, so a page suits any width. A
 * wrapped line goes on under its first word, or under what follows its first tab, which shows as
 * one blank.
 */
#ifndef UI_SCREEN_PAGER_H
#define UI_SCREEN_PAGER_H

#include "ui/page.h"
#include "ui/screen/draw.h"
#include "ui/screen/terminal.h"

int tui_page_rows(const struct page *page, int width);

/* From its start; a last row that is followed by more is marked so. */
void tui_page_draw(const struct page *page, struct tui_area area);

/* A page that scrolls. A zeroed pager is at the start; a `top` past the end shows the end. */
struct tui_pager {
	int top;
	int rows;   /* of the page, as last drawn */
	int height; /* of the area */
};

void tui_pager_draw(struct tui_pager *pager, const struct page *page, struct tui_area area);

/* False if the key is not one that scrolls, or all of the page is in view. */
bool tui_pager_handle(struct tui_pager *pager, uint32_t key);

#endif
