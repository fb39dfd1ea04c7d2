/* The part of text.h that lays text out for people. */
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "base/text.h"
#include "base/utf8.h"

#define TAB_COLUMNS 8

size_t text_width(const char *text)
{
	size_t width = 0;

	while (*text)
		width += utf8_width(utf8_next(&text));
	return width;
}

size_t text_fit(const char *text, size_t columns)
{
	const char *end = text;

	for (const char *next = text; *next; end = next) {
		const size_t width = utf8_width(utf8_next(&next));

		if (width > columns)
			break;
		columns -= width;
	}
	return (size_t)(end - text);
}

/* How much of `line` goes in one row: up to a blank if there is one, and at least a character. */
static size_t row_length(const char *line, size_t columns)
{
	const size_t fit = text_fit(line, columns);
	const size_t lead = strspn(line, " ");
	const char *next = line;

	if (!line[fit])
		return fit;
	for (size_t at = fit; at > lead; at--)
		if (line[at] == ' ')
			return at;
	utf8_next(&next);
	return MAX(fit, (size_t)(next - line));
}

/* The rows after the first line up under its text, past a leading "- ". */
static void wrap_line(struct buffer *out, const char *line, size_t indent, size_t columns)
{
	size_t hang = strspn(line, " ");
	size_t margin = indent;

	hang += text_starts_with(line + hang, "- ") ? 2 : 0;
	if (indent + hang > columns / 2)
		hang = 0;
	for (;;) {
		const size_t length = row_length(line, columns > margin ? columns - margin : 1);
		size_t shown = length;

		while (shown > 0 && line[shown - 1] == ' ')
			shown--;
		if (shown)
			buffer_printf(out, "%*s%.*s", (int)margin, "", (int)shown, line);
		line += length + strspn(line + length, " ");
		if (!*line)
			return;
		buffer_add_byte(out, '\n');
		margin = indent + hang;
	}
}

void text_wrap(struct buffer *out, const char *text, size_t indent, size_t columns)
{
	struct buffer line = { 0 };

	for (;; text++) {
		if (*text == '\t') {
			const size_t blanks = TAB_COLUMNS - line.size % TAB_COLUMNS;

			memset(buffer_extend(&line, blanks), ' ', blanks);
		} else if (*text && *text != '\n') {
			buffer_add_byte(&line, (uint8_t)*text);
		} else {
			wrap_line(out, buffer_text(&line), indent, columns);
			if (!*text)
				break;
			buffer_add_byte(out, '\n');
			buffer_truncate(&line, 0);
		}
	}
	buffer_free(&line);
}

struct phrase text_size(uint64_t bytes)
{
	static const char *const units[] = { "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
	struct phrase phrase;
	size_t unit = 0;
	uint64_t scale = 1024;

	for (; unit + 1 < ARRAY_SIZE(units) && bytes / scale >= 1024; unit++)
		scale *= 1024;
	if (bytes < scale)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu64 " byte%s", bytes,
			    text_plural(bytes));
	else
		text_format(phrase.text, sizeof(phrase.text), "%.*f %s", bytes % scale ? 1 : 0,
			    (double)bytes / (double)scale, units[unit]);
	return phrase;
}

struct phrase text_duration(uint64_t microseconds)
{
	const uint64_t seconds = microseconds / 1000000;
	struct phrase phrase;

	if (seconds >= 3600)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu64 " h %02" PRIu64 " min",
			    seconds / 3600, seconds / 60 % 60);
	else if (seconds >= 60)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu64 " min %02" PRIu64 " s",
			    seconds / 60, seconds % 60);
	else if (seconds >= 1)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu64 " s", seconds);
	else
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu64 " ms",
			    microseconds / 1000);
	return phrase;
}

struct phrase text_time(int64_t unix_seconds)
{
	const time_t moment = (time_t)unix_seconds;
	struct phrase phrase = { "?" };
	struct tm parts;

	if (localtime_r(&moment, &parts))
		strftime(phrase.text, sizeof(phrase.text), "%Y-%m-%d %H:%M:%S", &parts);
	return phrase;
}

char *text_sentence(const char *message)
{
	char *sentence = mem_printf("%s%s", message, text_ends_with(message, ".") ? "" : ".");
	const size_t letters = strspn(sentence, "abcdefghijklmnopqrstuvwxyz-");

	if (letters > 0 && sentence[0] != '-' && strchr(" ,", sentence[letters]))
		sentence[0] = (char)(sentence[0] - 'a' + 'A');
	return sentence;
}
