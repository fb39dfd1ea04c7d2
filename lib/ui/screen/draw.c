#include "ui/screen/draw.h"

#include <curses.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"
#include "ui/screen/terminal.h"

#define FRAME_ROWS 2
#define FRAME_COLUMNS 4
#define CELL_GAP 2

enum {
	LOOK_BAR = CLI_DIM + 1,
	LOOK_SELECTED,
	LOOK_COUNT
};

static const struct look {
	short ink;
	short paper;
	attr_t in_colour;
	attr_t in_mono;
} looks[LOOK_COUNT] = {
	[CLI_PLAIN] = { -1, -1, A_NORMAL, A_NORMAL },
	[CLI_HEADING] = { -1, -1, A_BOLD, A_BOLD },
	[CLI_GOOD] = { COLOR_GREEN, -1, A_NORMAL, A_NORMAL },
	[CLI_WARNING] = { COLOR_YELLOW, -1, A_NORMAL, A_BOLD },
	[CLI_BAD] = { COLOR_RED, -1, A_BOLD, A_BOLD },
	[CLI_DIM] = { -1, -1, A_DIM, A_NORMAL },
	[LOOK_BAR] = { COLOR_WHITE, COLOR_BLUE, A_BOLD, A_REVERSE },
	[LOOK_SELECTED] = { COLOR_BLACK, COLOR_CYAN, A_NORMAL, A_REVERSE },
};

static bool coloured;
static bool faded;
static struct tui_area cursor;

void tui_choose_colours(bool mono)
{
	coloured = !mono && has_colors() && start_color() == OK && use_default_colors() == OK;
	for (size_t look = 1; coloured && look < LOOK_COUNT; look++)
		init_pair((short)look, looks[look].ink, looks[look].paper);
}

static attr_t attributes(int look)
{
	return coloured ? looks[look].in_colour : looks[look].in_mono;
}

static short pair(int look)
{
	return (short)(coloured ? look : 0);
}

void tui_fade(bool fade)
{
	faded = fade;
}

static void use(int look)
{
	if (faded)
		look = CLI_DIM;
	wattr_set(stdscr, attributes(look), pair(look), NULL);
}

static int clamp(int value, int most)
{
	return MAX(0, MIN(value, most));
}

struct tui_area tui_whole_screen(void)
{
	return (struct tui_area){ 0, 0, LINES, COLS };
}

struct tui_area tui_take_top(struct tui_area *area, int rows)
{
	const struct tui_area part = { area->y, area->x, clamp(rows, area->height), area->width };

	area->y += part.height;
	area->height -= part.height;
	return part;
}

struct tui_area tui_take_bottom(struct tui_area *area, int rows)
{
	rows = clamp(rows, area->height);
	area->height -= rows;
	return (struct tui_area){ area->y + area->height, area->x, rows, area->width };
}

struct tui_area tui_take_left(struct tui_area *area, int columns)
{
	const struct tui_area part = { area->y, area->x, area->height,
				       clamp(columns, area->width) };

	area->x += part.width;
	area->width -= part.width;
	return part;
}

struct tui_area tui_take_right(struct tui_area *area, int columns)
{
	columns = clamp(columns, area->width);
	area->width -= columns;
	return (struct tui_area){ area->y, area->x + area->width, area->height, columns };
}

struct tui_area tui_row(struct tui_area area, int row)
{
	tui_take_top(&area, row);
	return tui_take_top(&area, 1);
}

bool tui_contains(struct tui_area area, int y, int x)
{
	return y >= area.y && y < area.y + area.height && x >= area.x && x < area.x + area.width;
}

void tui_clear(struct tui_area area)
{
	use(CLI_PLAIN);
	for (int row = 0; row < area.height; row++)
		mvhline(area.y + row, area.x, ' ', area.width);
}

static bool can_show(uint32_t character)
{
	char bytes[MB_LEN_MAX];

	return character < 0x80 || wctomb(bytes, (wchar_t)character) > 0;
}

void tui_put(struct tui_area *area, enum cli_style style, const char *text, size_t length)
{
	use((int)style);
	for (const char *end = text + length; text < end && area->height > 0;) {
		const uint32_t character = utf8_next(&text);
		const int width = character < ' ' ? 1 : (int)utf8_width(character);
		const wchar_t shown = character < ' '	    ? L' '
				      : can_show(character) ? (wchar_t)character
							    : L'?';

		if (width > area->width)
			break;
		if (width > 0 || shown != L'?')
			mvaddnwstr(area->y, area->x, &shown, 1);
		tui_take_left(area, width);
	}
}

PRINTF_LIKE(3, 0)
static void print(struct tui_area *area, enum cli_style style, const char *format, va_list args)
{
	char *raw = mem_vprintf(format, args);
	char *text = text_printable(raw);
	const char *cut_mark = terminal_is_unicode() ? "\u2026" : "~";

	for (char *gap = strpbrk(text, "\t\n"); gap; gap = strpbrk(gap, "\t\n"))
		*gap = ' ';
	if (text_width(text) <= (size_t)area->width) {
		tui_put(area, style, text, strlen(text));
	} else if (area->width > 0) {
		tui_put(area, style, text, text_fit(text, (size_t)area->width - 1));
		tui_put(area, style, cut_mark, strlen(cut_mark));
	}
	free(text);
	free(raw);
}

void tui_print(struct tui_area *area, enum cli_style style, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print(area, style, format, args);
	va_end(args);
}

void tui_cell(struct tui_area *row, int width, enum cli_style style, const char *format, ...)
{
	struct tui_area cell = tui_take_left(row, width);
	va_list args;

	va_start(args, format);
	print(&cell, style, format, args);
	va_end(args);
	tui_take_left(row, CELL_GAP);
}

static void restyle(struct tui_area area, int look)
{
	if (area.height > 0 && area.width > 0)
		mvchgat(area.y, area.x, area.width, attributes(look), pair(look), NULL);
}

void tui_highlight(struct tui_area area)
{
	if (!faded)
		restyle(area, LOOK_SELECTED);
}

void tui_shade(struct tui_area area)
{
	restyle(area, LOOK_BAR);
}

struct tui_area tui_frame(struct tui_area area, const char *title)
{
	const int bottom = area.y + area.height - 1;
	const int right = area.x + area.width - 1;

	if (area.height < FRAME_ROWS || area.width < FRAME_COLUMNS)
		return (struct tui_area){ area.y, area.x, 0, 0 };
	tui_clear(area);
	mvhline(area.y, area.x, ACS_HLINE, area.width);
	mvhline(bottom, area.x, ACS_HLINE, area.width);
	mvvline(area.y, area.x, ACS_VLINE, area.height);
	mvvline(area.y, right, ACS_VLINE, area.height);
	mvaddch(area.y, area.x, ACS_ULCORNER);
	mvaddch(area.y, right, ACS_URCORNER);
	mvaddch(bottom, area.x, ACS_LLCORNER);
	mvaddch(bottom, right, ACS_LRCORNER);

	struct tui_area edge = { area.y, area.x + 1, 1, area.width - 2 };

	if (title)
		tui_print(&edge, CLI_HEADING, " %s ", title);
	return (struct tui_area){ area.y + 1, area.x + FRAME_COLUMNS / 2, area.height - FRAME_ROWS,
				  area.width - FRAME_COLUMNS };
}

int tui_popup_width(struct tui_area area, int width)
{
	return clamp(width, area.width - FRAME_COLUMNS);
}

struct tui_area tui_popup(struct tui_area area, int height, int width, const char *title)
{
	height = MIN(height + FRAME_ROWS, area.height);
	width = tui_popup_width(area, width) + FRAME_COLUMNS;

	const struct tui_area frame = { area.y + (area.height - height) / 2,
					area.x + (area.width - width) / 2, height, width };

	/* A margin, so that what lies beneath does not run into the frame. */
	if (width + 2 <= area.width)
		tui_clear((struct tui_area){ frame.y, frame.x - 1, height, width + 2 });
	cursor.height = 0;
	return tui_frame(frame, title);
}

void tui_scroll_bar(struct tui_area area, size_t top, size_t count)
{
	const size_t rows = (size_t)area.height;

	if (count <= rows || rows == 0)
		return;

	const size_t length = MAX(1, rows * rows / count);
	const size_t start = (rows - length) * top / (count - rows);

	use(CLI_PLAIN);
	mvvline(area.y, area.x + area.width + 1, ACS_VLINE, area.height);
	mvvline(area.y + (int)start, area.x + area.width + 1, ACS_CKBOARD, (int)length);
}

void tui_place_cursor(struct tui_area area)
{
	cursor = area;
}

void tui_begin_drawing(void)
{
	use(CLI_PLAIN);
	erase();
	cursor.height = 0;
}

void tui_end_drawing(void)
{
	const bool shown = cursor.height > 0;

	curs_set(shown);
	move(shown ? cursor.y : LINES - 1, shown ? cursor.x : COLS - 1);
	refresh();
}
