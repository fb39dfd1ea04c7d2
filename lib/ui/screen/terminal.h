/*
 * The terminal, while a full-screen interface has it. There is one per process, and it is put back
 * as it was on every way out, a fatal signal included.
 */
#ifndef UI_SCREEN_TERMINAL_H
#define UI_SCREEN_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

#define TUI_CTRL(letter) ((letter) - '@')

/* A key is a Unicode character, or one of these. */
enum tui_key {
	TUI_NO_KEY = 0,
	TUI_TAB = '\t',
	TUI_ENTER = '\n',
	TUI_EXIT = TUI_CTRL('X'), /* Ctrl-C reads as this too */
	TUI_ESCAPE = 0x1B,	  /* and the right mouse button as this */
	TUI_BACKSPACE = 0x7F,
	TUI_UP = 0x110000,
	TUI_DOWN,
	TUI_LEFT,
	TUI_RIGHT,
	TUI_PAGE_UP,
	TUI_PAGE_DOWN,
	TUI_HOME,
	TUI_END,
	TUI_BACK_TAB,
	TUI_DELETE,
	TUI_HELP,
	TUI_CLICK,
	TUI_REDRAW, /* the window has another size */
	TUI_HANGUP, /* the program must end: every later read gives this too */
};

struct tui_event {
	uint32_t key;
	int y, x; /* of a click */
};

/* With no terminal, or one that cannot place its cursor, it is an ERROR_INPUT. */
bool terminal_open(const char *program, bool mono, struct error *err);

/* If a signal asked the program to end, this passes it on. */
void terminal_close(void);

/* Shows what has been drawn, and takes a key. TUI_NO_KEY if there is none and `wait` is false. */
struct tui_event terminal_read(bool wait);

/* Makes a key the next one to be read. */
void terminal_unread(uint32_t key);

/* Whether lines and blocks beyond ASCII can be shown. */
bool terminal_is_unicode(void);

#endif
