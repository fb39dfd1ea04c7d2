/*
 * Text. Inside the programs all text is UTF-8 with LF line ends; this is the one place that makes
 * it so. Strings returned as `char *` belong to the caller.
 */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

/*
 * Appends a file's bytes to `out` as clean text. Reads UTF-8, UTF-16 (either order, with or without
 * a BOM), UTF-32 with a BOM, and otherwise CP437; turns CR LF and CR into LF; stops at Ctrl-Z.
 * Binary data is an ERROR_INPUT.
 */
bool text_decode(const uint8_t *data, size_t size, struct buffer *out, struct error *err);

/* Appends `text` in CP437, with '?' for what that code page lacks. */
void text_encode_cp437(const char *text, struct buffer *out);

/* A copy in which control characters, except LF and tab, and broken UTF-8 are spelled \xNN. */
char *text_printable(const char *text) NEVER_NULL;

/* A drive's fixed-width field: blanks trimmed, every byte outside printable ASCII as \xNN. */
char *text_from_field(const uint8_t *field, size_t size) NEVER_NULL;

/* Appends `text`, made printable, so that it is inert in HTML or XML content and attributes. */
void text_add_markup(struct buffer *out, const char *text);

/* Upper-case hex digits, and back. The reader skips white space. */
void text_add_hex(struct buffer *out, const uint8_t *data, size_t size);
bool text_parse_hex(const char *text, struct buffer *out);

/* Reads `51`, `0x33` or `33h`. False unless all of `text` is one number no larger than `max`. */
bool text_parse_number(const char *text, uint64_t max, uint64_t *value);

/* Reads `640K` or `16M`, also with B or iB after it, as bytes; a bare number counts in `unit`. */
bool text_parse_size(const char *text, uint32_t unit, uint64_t *bytes);

/* Reads yes/no, on/off, true/false or 1/0, in any case. */
bool text_parse_flag(const char *text, bool *value);

/* ASCII case is ignored, whatever the locale. */
bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
bool text_contains(const char *text, const char *part);

/* Copies as much as fits, and always ends it with a NUL. */
void text_copy(char *to, size_t size, const char *from);
void text_format(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* An error's message as a sentence: with a capital, unless it starts with a name, and a stop. */
char *text_sentence(const char *message) NEVER_NULL;

/* Terminal columns that `text` takes; and how many of its bytes fit in `columns`. */
size_t text_width(const char *text);
size_t text_fit(const char *text, size_t columns);

/*
 * Appends `text` broken at blanks into lines of at most `columns`, of which `indent` are blanks.
 * Its own line feeds are kept, and none is added at the end.
 */
void text_wrap(struct buffer *out, const char *text, size_t indent, size_t columns);

/* Short phrases, returned by value so that `text_size(n).text` can be a printf argument. */
struct phrase {
	char text[32];
};

struct phrase text_size(uint64_t bytes);	    /* "40.1 MiB" */
struct phrase text_duration(uint64_t microseconds); /* "1 h 05 min" */
struct phrase text_time(int64_t unix_seconds);	    /* "1992-03-01 14:05:00", local time */

static inline const char *text_plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

#endif
