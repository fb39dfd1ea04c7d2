#include "base/address.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/mem.h"
#include "base/text.h"

/* Longer than any range, and short enough for a hint to repeat. */
#define LONGEST_HINTED 32

bool address_parse(const char *text, uint32_t max, uint32_t *address)
{
	uint64_t value = 0;

	if (!text_parse_size(text, 1, &value) || value > max)
		return false;
	*address = (uint32_t)value;
	return true;
}

static bool parse_end(const char *text, uint32_t max, uint32_t *last)
{
	uint64_t end = 0;

	if (text_parse_number(text, max, &end)) {
		*last = (uint32_t)end;
		return true;
	}
	if (!text_parse_size(text, 1, &end) || end == 0 || end - 1 > max)
		return false;
	*last = (uint32_t)(end - 1);
	return true;
}

bool address_parse_range(const char *text, uint32_t max, struct address_range *range)
{
	const size_t length = strcspn(text, "-");
	char *first = mem_strndup(text, length);
	const bool ok = address_parse(first, max, &range->first);

	free(first);
	if (!ok)
		return false;
	range->last = range->first;
	range->has_end = text[length] == '-';
	return !range->has_end || parse_end(text + length + 1, max, &range->last);
}

/* Gives each bare number an h. */
static char *spell_as_hex(const char *text)
{
	struct buffer out = { 0 };

	while (*text) {
		const size_t length = strcspn(text, "-");

		buffer_add(&out, text, length);
		if (length > 0 && strspn(text, "0123456789ABCDEFabcdef") == length)
			buffer_add_byte(&out, 'h');
		text += length;
		if (*text)
			buffer_add(&out, text++, 1);
	}
	return buffer_take(&out);
}

static struct phrase range_text(struct address_range range)
{
	struct phrase phrase;

	if (range.has_end)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIX32 "h-%" PRIX32 "h",
			    range.first, range.last);
	else
		text_format(phrase.text, sizeof(phrase.text), "%" PRIX32 "h", range.first);
	return phrase;
}

struct address_hint address_hex_hint(const char *text, uint32_t max)
{
	struct address_hint hint = { "" };
	struct address_range decimal;
	struct address_range hex;
	char *spelled = spell_as_hex(text);
	const bool could_be_hex = strlen(text) <= LONGEST_HINTED && strcmp(spelled, text) != 0 &&
				  address_parse_range(spelled, max, &hex) && hex.first <= hex.last;

	if (could_be_hex && !address_parse_range(text, UINT32_MAX, &decimal))
		text_format(hint.text, sizeof(hint.text),
			    "a bare number is read as decimal; for hex, write %s", spelled);
	else if (could_be_hex && (decimal.first != hex.first || decimal.last != hex.last))
		text_format(hint.text, sizeof(hint.text),
			    "a bare number is read as decimal, so %s is %s; for hex, write %s",
			    text, range_text(decimal).text, spelled);
	free(spelled);
	return hint;
}

void address_add_hint(struct error *err, const char *text, uint32_t max)
{
	const struct address_hint hint = address_hex_hint(text, max);

	if (err && *hint.text)
		error_format(err, err->kind, "%s (%s)", err->message, hint.text);
}
