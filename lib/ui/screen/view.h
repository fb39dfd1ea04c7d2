/*
 * A view is one screen or one pop-up. Views stack: tui_run shows one until it is finished, and its
 * handler may run another. This file draws what they all have: the title bar, the message, the keys
 * on the last line, and help on F1.
 */
#ifndef UI_SCREEN_VIEW_H
#define UI_SCREEN_VIEW_H

#include "ui/screen/draw.h"
#include "ui/screen/terminal.h"

struct tui_binding {
	uint32_t key;
	const char *label; /* for the last line: "Save" */
	const char *help;  /* for F1 */
};

struct tui_view {
	const char *title; /* a screen's; a pop-up has none, and lets the screen beneath show */
	const char *help;
	const struct tui_binding *keys; /* the most wanted first; ended by TUI_NO_KEY */
	const char *escape_label;	/* "Back" if NULL */
	bool takes_text;		/* so that ? is a character, and does not ask for help */

	void (*draw)(void *context, struct tui_area body);
	/* True when the view is finished. Only the first view is given TUI_EXIT, for Esc too. */
	bool (*handle)(void *context, const struct tui_event *event);
	void *context;

	struct tui_view *below;
};

/* Takes the terminal. The title bar names the program and the machine of `cli`. */
bool tui_open(const struct cli *cli, struct error *err);
void tui_close(void);

/* False if it was left by Esc, by Ctrl-X, which goes on to the first view, or by a signal. */
bool tui_run(struct tui_view *view);

/* Whether the last view was left by Ctrl-X or a signal, so that no more work should be started. */
bool tui_is_leaving(void);

/* For a view that reads its own keys, while work goes on. */
void tui_push(struct tui_view *view);
void tui_pop(void);
void tui_show(void);
struct tui_event tui_read(bool wait);

/* A message above the keys, until the next key. A second one joins the first. */
void tui_say(enum cli_style style, const char *format, ...) PRINTF_LIKE(2, 3);
void tui_unsay(void);

/* Says again the warnings that were printed before the screen hid them. */
void tui_say_earlier_warnings(void);

/* The same for an error's message, made a sentence. Returns false. */
bool tui_say_error(const struct error *err);

#endif
