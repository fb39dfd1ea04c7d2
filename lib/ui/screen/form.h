/* A screen of labelled entries to fill in, and a button that goes ahead. */
#ifndef UI_SCREEN_FORM_H
#define UI_SCREEN_FORM_H

#include "ui/screen/field.h"

enum tui_entry_kind {
	TUI_ENTRY_TEXT,
	TUI_ENTRY_FILE, /* text, with a file picker */
	TUI_ENTRY_CHOICE,
};

struct tui_entry {
	enum tui_entry_kind kind;
	const char *label;
	const char *help;
	const char *choices; /* parted by '|'; an empty one shows as "auto" */
	bool required;
	struct tui_field value;
};

struct tui_form {
	const char *title;
	const char *about; /* a line or two above the entries */
	const char *help;
	const char *button;
	struct tui_entry *entries;
	size_t count;
	bool starts_at_top; /* and not at the first required entry, or else the button */
};

/* True once the button is pressed with every required entry filled in. */
bool tui_form_run(struct tui_form *form);

#endif
