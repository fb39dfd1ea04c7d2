#include "ui/words.h"

#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

/* Reads one word, and returns what follows it. */
static const char *read_word(struct words *words, const char *next, const char *breaks)
{
	struct buffer word = { 0 };
	size_t quoted_at = 0;

	words->last_break = 0;
	for (; *next && (words->quote || !strchr(BLANKS, *next)); next++) {
		const bool escapes = *next == '\\' && next[1] && words->quote != '\'' &&
				     (!words->quote || strchr("\"\\$`", next[1]));

		if (escapes) {
			buffer_add_byte(&word, (uint8_t) * ++next);
		} else if (*next == words->quote) {
			words->quote = 0;
		} else if (!words->quote && (*next == '"' || *next == '\'')) {
			words->quote = *next;
			quoted_at = word.size;
		} else {
			buffer_add_byte(&word, (uint8_t)*next);
			if (!words->quote && strchr(breaks, *next))
				words->last_break = word.size;
		}
	}
	if (words->quote)
		words->last_break = quoted_at;
	*ARRAY_APPEND(words->items, words->count) = buffer_take(&word);
	return next;
}

void words_split(struct words *words, const char *line, const char *breaks)
{
	const char *next = line + strspn(line, BLANKS);

	*words = (struct words){ 0 };
	while (*next && *next != '#') {
		words->last_start = (size_t)(next - line);
		next = read_word(words, next, breaks);
		words->open = !*next;
		next += strspn(next, BLANKS);
	}
}

void words_free(struct words *words)
{
	for (size_t i = 0; i < words->count; i++)
		free(words->items[i]);
	free(words->items);
}

void words_escape(struct buffer *out, const char *text, char quote)
{
	const char *special = quote ? "\"\\$`" : BLANKS "\"'\\$`#!&|;<>()*?[]{}";

	for (; *text; text++) {
		if (quote == '\'' && *text == '\'')
			buffer_add_text(out, "'\\'");
		else if (quote != '\'' && strchr(special, *text))
			buffer_add_byte(out, '\\');
		buffer_add_byte(out, (uint8_t)*text);
	}
}
