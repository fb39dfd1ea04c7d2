/* The part of text.h that keeps text from files and drives harmless. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

static bool is_control(uint32_t character)
{
	if (character == '\n' || character == '\t')
		return false;
	/* C0 and C1, and the marks that reverse the direction of what follows. */
	return character < ' ' || (character >= 0x7F && character < 0xA0) ||
	       (character >= 0x202A && character <= 0x202E) ||
	       (character >= 0x2066 && character <= 0x2069) || character == 0xFFFE ||
	       character == 0xFFFF;
}

char *text_printable(const char *text)
{
	struct buffer out = { 0 };
	const uint8_t *next = (const uint8_t *)text;
	const uint8_t *clean = next;

	while (*next) {
		uint32_t character = *next;
		const size_t length = *next < 0x80 ? 1 : utf8_decode(next, SIZE_MAX, &character);

		if (length && !is_control(character)) {
			next += length;
			continue;
		}
		buffer_add(&out, clean, (size_t)(next - clean));
		buffer_printf(&out, "\\x%02X", *next);
		clean = ++next;
	}
	buffer_add(&out, clean, (size_t)(next - clean));
	return buffer_take(&out);
}

char *text_from_field(const uint8_t *field, size_t size)
{
	struct buffer out = { 0 };
	size_t at = 0;

	while (size > 0 && (field[size - 1] == ' ' || field[size - 1] == 0))
		size--;
	while (at < size && field[at] == ' ')
		at++;
	for (; at < size; at++) {
		if (field[at] >= ' ' && field[at] <= '~')
			buffer_add_byte(&out, field[at]);
		else
			buffer_printf(&out, "\\x%02X", field[at]);
	}
	return buffer_take(&out);
}

void text_add_markup(struct buffer *out, const char *text)
{
	static const char special[] = "&<>\"'";
	static const char *const entities[] = { "&amp;", "&lt;", "&gt;", "&quot;", "&#39;" };
	char *printable = text_printable(text);

	for (const char *next = printable; *next; next++) {
		const char *found = strchr(special, *next);

		if (found)
			buffer_add_text(out, entities[found - special]);
		else
			buffer_add_byte(out, (uint8_t)*next);
	}
	free(printable);
}
