/*
 * Styled text kept for a screen to show. A zeroed page is empty.
 */
#ifndef UI_PAGE_H
#define UI_PAGE_H

#include "base/buffer.h"
#include "ui/cli.h"

struct page {
	struct buffer text;
	struct buffer styles; /* an enum cli_style for each byte of the text */
	size_t width;	      /* that a command lays out its tables and pictures for */
};

/* Control characters are made harmless. */
void page_add(struct page *page, enum cli_style style, const char *format, ...) PRINTF_LIKE(3, 4);

/* A message, such as an error's, as a paragraph. */
void page_add_sentence(struct page *page, enum cli_style style, const char *message);

void page_free(struct page *page);

#endif
