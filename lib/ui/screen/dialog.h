/* Text that waits for an answer: a message, a question with buttons, a line to type. */
#ifndef UI_SCREEN_DIALOG_H
#define UI_SCREEN_DIALOG_H

#include "ui/page.h"
#include "ui/screen/field.h"

#define TUI_MOST_BUTTONS 4
#define TUI_CANCELLED (-1)

struct tui_dialog {
	const char *title;
	const struct page *page;
	bool full_screen;
	/* Each starts with its own letter, which presses it. */
	const char *buttons[TUI_MOST_BUTTONS];
	int usual; /* the button that is selected at first */
	const char *prompt;
	struct tui_field *field; /* in place of buttons */
};

/* The button pressed, or 0 for Enter where there is none; else TUI_CANCELLED. */
int tui_ask(const struct tui_dialog *dialog);

/* A pop-up, and a whole screen, that only have to be read. */
void tui_tell(const char *title, const struct page *page);
void tui_read_page(const char *title, const struct page *page);

/* An error, in a pop-up. Returns false. */
bool tui_tell_error(const char *title, const struct error *err);

/* Whether the user typed `word`, in any case, after reading `page`. A slip may be corrected. */
bool tui_confirm(const char *title, const struct page *page, const char *word);

#endif
