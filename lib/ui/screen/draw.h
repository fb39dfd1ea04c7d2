/*
 * Drawing. Every screen is drawn afresh after each key, into areas worked out from the window's
 * size; ncurses sends only what changed. So nothing is kept that a resize could leave stale, which
 * is why its panel, menu and form libraries are not used.
 *
 * Rows and columns count from an area's corner, and nothing is drawn outside the area.
 */
#ifndef UI_SCREEN_DRAW_H
#define UI_SCREEN_DRAW_H

#include <stdbool.h>
#include <stddef.h>

#include "ui/cli.h"

struct tui_area {
	int y, x;
	int height, width;
};

void tui_choose_colours(bool mono);

/* While this is on, all is drawn dim and nothing as selected: for what lies under a pop-up. */
void tui_fade(bool fade);

struct tui_area tui_whole_screen(void);

/* Each takes rows or columns off one side of an area, and returns them. */
struct tui_area tui_take_top(struct tui_area *area, int rows);
struct tui_area tui_take_bottom(struct tui_area *area, int rows);
struct tui_area tui_take_left(struct tui_area *area, int columns);
struct tui_area tui_take_right(struct tui_area *area, int columns);

struct tui_area tui_row(struct tui_area area, int row);
bool tui_contains(struct tui_area area, int y, int x);

void tui_clear(struct tui_area area);

/* Draws `length` bytes of printable UTF-8 on the first row, and takes their columns off `area`. */
void tui_put(struct tui_area *area, enum cli_style style, const char *text, size_t length);

/* The same for any text. What does not fit is cut, and marked so. */
void tui_print(struct tui_area *area, enum cli_style style, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* A cell of a table: takes `width` columns and a gap off `row`, whatever the text's length. */
void tui_cell(struct tui_area *row, int width, enum cli_style style, const char *format, ...)
	PRINTF_LIKE(4, 5);

/* Shows what was drawn in the first row of an area as selected, or as a title bar. */
void tui_highlight(struct tui_area area);
void tui_shade(struct tui_area area);

/* A frame, cleared inside. Returns the inside, less a column of margin on each side. */
struct tui_area tui_frame(struct tui_area area, const char *title);

/* A frame in the middle of `area`, with room for that much inside it if it can be had. */
struct tui_area tui_popup(struct tui_area area, int height, int width, const char *title);

/* The columns that tui_popup gives when asked for `width`. */
int tui_popup_width(struct tui_area area, int width);

/* On the frame right of `area`: which of `count` rows it shows. Nothing if it shows them all. */
void tui_scroll_bar(struct tui_area area, size_t top, size_t count);

/* Puts the terminal's cursor at an area's corner once all is drawn. Else it is hidden. */
void tui_place_cursor(struct tui_area area);

void tui_begin_drawing(void);
void tui_end_drawing(void);

#endif
