#include "ui/screen/field.h"

#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

void tui_field_set(struct tui_field *field, const char *text)
{
	text_copy(field->text, sizeof(field->text), text);
	field->cursor = strlen(field->text);
}

static size_t before(const struct tui_field *field, size_t at)
{
	while (at > 0 && (field->text[--at] & 0xC0) == 0x80)
		continue;
	return at;
}

static size_t after(const struct tui_field *field, size_t at)
{
	const char *next = field->text + at;

	if (*next)
		utf8_next(&next);
	return (size_t)(next - field->text);
}

void tui_field_draw(const struct tui_field *field, struct tui_area row, bool focused)
{
	struct tui_area end = tui_take_right(&row, 1);
	size_t first = field->cursor;

	tui_print(&row, CLI_DIM, "[");
	tui_print(&end, CLI_DIM, "]");
	/* As much as fits of what lies before the cursor. */
	while (first > 0 && text_width(field->text + before(field, first)) <
				    text_width(field->text + field->cursor) + (size_t)row.width)
		first = before(field, first);
	tui_print(&row, CLI_PLAIN, "%.*s", (int)(field->cursor - first), field->text + first);
	if (focused)
		tui_place_cursor(row);
	tui_print(&row, CLI_PLAIN, "%s", field->text + field->cursor);
}

static void cut(struct tui_field *field, size_t from, size_t to)
{
	memmove(field->text + from, field->text + to, strlen(field->text + to) + 1);
	field->cursor = from;
}

static void insert(struct tui_field *field, uint32_t character)
{
	char *at = field->text + field->cursor;
	struct buffer bytes = { 0 };

	utf8_add(&bytes, character);
	if (strlen(field->text) + bytes.size < sizeof(field->text)) {
		memmove(at + bytes.size, at, strlen(at) + 1);
		memcpy(at, bytes.data, bytes.size);
		field->cursor += bytes.size;
	}
	buffer_free(&bytes);
}

bool tui_field_handle(struct tui_field *field, uint32_t key)
{
	switch (key) {
	case TUI_LEFT:
		field->cursor = before(field, field->cursor);
		return true;
	case TUI_RIGHT:
		field->cursor = after(field, field->cursor);
		return true;
	case TUI_HOME:
	case TUI_CTRL('A'):
		field->cursor = 0;
		return true;
	case TUI_END:
	case TUI_CTRL('E'):
		field->cursor = strlen(field->text);
		return true;
	case TUI_BACKSPACE:
		cut(field, before(field, field->cursor), field->cursor);
		return true;
	case TUI_DELETE:
		cut(field, field->cursor, after(field, field->cursor));
		return true;
	case TUI_CTRL('U'):
		cut(field, 0, field->cursor);
		return true;
	default:
		if (key < ' ' || key >= TUI_UP)
			return false;
		insert(field, key);
		return true;
	}
}
