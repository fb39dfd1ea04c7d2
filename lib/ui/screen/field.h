/* One line of text that the user edits. A zeroed field is empty. */
#ifndef UI_SCREEN_FIELD_H
#define UI_SCREEN_FIELD_H

#include "ui/screen/draw.h"
#include "ui/screen/terminal.h"

#define TUI_FIELD_SIZE 1024

struct tui_field {
	char text[TUI_FIELD_SIZE];
	size_t cursor; /* in bytes */
};

void tui_field_set(struct tui_field *field, const char *text);

/* In brackets, with the terminal's cursor in it if `focused`. */
void tui_field_draw(const struct tui_field *field, struct tui_area row, bool focused);

/* False if the key is not one that edits. */
bool tui_field_handle(struct tui_field *field, uint32_t key);

#endif
