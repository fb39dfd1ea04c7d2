#include "ui/screen/pager.h"

#include <string.h>

#include "base/utf8.h"

/* Walks a page, row by row. */
struct rows {
	const char *next;
	int width;
	int hang; /* of the line in hand; -1 between lines */

	const char *start;
	size_t length;
	int indent;
};

static struct rows rows_of(const struct page *page, int width)
{
	return (struct rows){ .next = buffer_text(&page->text),
			      .width = MAX(width, 2),
			      .hang = -1 };
}

static int hang_of(const char *line, int width)
{
	const char *tab = line + strcspn(line, "\t\n");
	int columns = 0;

	if (*tab != '\t')
		columns = (int)strspn(line, " ");
	for (; *tab == '\t' && line <= tab; line++)
		columns += (*line & 0xC0) != 0x80;
	return columns <= width / 2 ? columns : 0;
}

static bool next_row(struct rows *rows)
{
	const char *end = rows->next;
	const char *blank = NULL;
	bool in_words = false;

	if (!*end)
		return false;
	rows->start = end;
	rows->indent = MAX(rows->hang, 0);
	if (rows->hang < 0)
		rows->hang = hang_of(end, rows->width);
	for (int column = rows->indent; *end && *end != '\n';) {
		const char *after = end;
		const uint32_t character = utf8_next(&after);

		if (character == ' ' && in_words && column > rows->hang)
			blank = end;
		in_words = character != ' ';
		column += character == '\t' ? 1 : (int)utf8_width(character);
		if (column > rows->width && end > rows->start) {
			end = blank ? blank : end;
			break;
		}
		end = after;
	}
	rows->length = (size_t)(end - rows->start);
	rows->next = end + strspn(end, " ");
	if (*rows->next == '\n') {
		rows->next++;
		rows->hang = -1;
	}
	return true;
}

int tui_page_rows(const struct page *page, int width)
{
	struct rows rows = rows_of(page, width);
	int count = 0;

	while (next_row(&rows))
		count++;
	return count;
}

static void draw_row(const struct page *page, const struct rows *rows, struct tui_area area)
{
	const uint8_t *styles = page->styles.data + (rows->start - buffer_text(&page->text));

	tui_take_left(&area, rows->indent);
	for (size_t at = 0, run = 1; at < rows->length; at += run, run = 1) {
		while (at + run < rows->length && styles[at + run] == styles[at])
			run++;
		tui_put(&area, styles[at], rows->start + at, run);
	}
}

/* Returns whether there is more. */
static bool draw_from(const struct page *page, struct tui_area area, int top)
{
	struct rows rows = rows_of(page, area.width);

	for (int row = -top; row < area.height && next_row(&rows); row++)
		if (row >= 0)
			draw_row(page, &rows, tui_row(area, row));
	return *rows.next;
}

void tui_page_draw(const struct page *page, struct tui_area area)
{
	static const char more[] = " ...";

	if (draw_from(page, area, 0)) {
		struct tui_area last = tui_take_bottom(&area, 1);
		struct tui_area end = tui_take_right(&last, sizeof(more) - 1);

		tui_print(&end, CLI_DIM, more);
	}
}

void tui_pager_draw(struct tui_pager *pager, const struct page *page, struct tui_area area)
{
	pager->rows = tui_page_rows(page, area.width);
	pager->height = area.height;
	pager->top = MAX(0, MIN(pager->top, pager->rows - area.height));
	draw_from(page, area, pager->top);
	tui_scroll_bar(area, (size_t)pager->top, (size_t)pager->rows);
}

bool tui_pager_handle(struct tui_pager *pager, uint32_t key)
{
	const int leap = MAX(1, pager->height - 1);

	if (pager->rows <= pager->height)
		return false;
	switch (key) {
	case TUI_UP:
		pager->top--;
		return true;
	case TUI_DOWN:
		pager->top++;
		return true;
	case TUI_PAGE_UP:
		pager->top -= leap;
		return true;
	case TUI_PAGE_DOWN:
		pager->top += leap;
		return true;
	case TUI_HOME:
		pager->top = 0;
		return true;
	case TUI_END:
		pager->top = pager->rows;
		return true;
	default:
		return false;
	}
}
