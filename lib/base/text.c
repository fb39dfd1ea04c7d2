/* The part of text.h that reads and compares words. */
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

#define KIB 1024U

static int fold(char letter)
{
	return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* 16 if it is no digit. */
static unsigned digit_value(char digit)
{
	if (digit >= '0' && digit <= '9')
		return (unsigned)(digit - '0');
	return fold(digit) >= 'a' && fold(digit) <= 'f' ? (unsigned)(fold(digit) - 'a' + 10) : 16;
}

void text_add_hex(struct buffer *out, const uint8_t *data, size_t size)
{
	static const uint8_t digits[] = "0123456789ABCDEF";
	uint8_t *next = buffer_extend(out, size * 2);

	for (size_t i = 0; i < size; i++) {
		*next++ = digits[data[i] >> 4];
		*next++ = digits[data[i] & 0x0F];
	}
}

bool text_parse_hex(const char *text, struct buffer *out)
{
	for (;; text += 2) {
		text += strspn(text, " \t\r\n");
		if (!*text)
			return true;
		if (digit_value(text[0]) > 15 || digit_value(text[1]) > 15)
			return false;
		buffer_add_byte(out, (uint8_t)(digit_value(text[0]) << 4 | digit_value(text[1])));
	}
}

bool text_parse_number(const char *text, uint64_t max, uint64_t *value)
{
	const char *end = text + strlen(text);
	unsigned base = 10;
	uint64_t number = 0;

	if (text_starts_with(text, "0x")) {
		base = 16;
		text += 2;
	} else if (text_ends_with(text, "h")) {
		base = 16;
		end--;
	}
	if (text >= end)
		return false;
	for (; text < end; text++) {
		const unsigned digit = digit_value(*text);

		if (digit >= base || digit > max || number > (max - digit) / base)
			return false;
		number = number * base + digit;
	}
	*value = number;
	return true;
}

bool text_parse_size(const char *text, uint32_t unit, uint64_t *bytes)
{
	static const struct {
		const char *suffix;
		uint32_t unit;
	} units[] = {
		{ "K", KIB },	    { "KB", KIB },	 { "KiB", KIB },
		{ "M", KIB * KIB }, { "MB", KIB * KIB }, { "MiB", KIB * KIB },
	};
	size_t length = strlen(text);
	uint64_t count = 0;
	char *digits;
	bool ok;

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (text_ends_with(text, units[i].suffix)) {
			length -= strlen(units[i].suffix);
			unit = units[i].unit;
		}
	}
	digits = mem_strndup(text, length);
	ok = text_parse_number(digits, UINT32_MAX, &count);
	free(digits);
	if (ok)
		*bytes = count * unit;
	return ok;
}

bool text_parse_flag(const char *text, bool *value)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (text_equal(text, words[i])) {
			*value = i % 2;
			return true;
		}
	}
	return false;
}

bool text_equal(const char *a, const char *b)
{
	for (; *a && fold(*a) == fold(*b); a++)
		b++;
	return fold(*a) == fold(*b);
}

bool text_starts_with(const char *text, const char *prefix)
{
	for (; *prefix; prefix++, text++)
		if (fold(*text) != fold(*prefix))
			return false;
	return true;
}

bool text_ends_with(const char *text, const char *suffix)
{
	const size_t length = strlen(text);

	return length >= strlen(suffix) && text_equal(text + length - strlen(suffix), suffix);
}

bool text_contains(const char *text, const char *part)
{
	for (; !text_starts_with(text, part); text++)
		if (!*text)
			return false;
	return true;
}

void text_copy(char *to, size_t size, const char *from)
{
	if (size == 0)
		return;

	size_t length = strnlen(from, size - 1);

	/* Never half a character. */
	while (length > 0 && (from[length] & 0xC0) == 0x80)
		length--;
	memmove(to, from, length);
	to[length] = 0;
}

void text_format(char *to, size_t size, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);
	text_copy(to, size, text);
	free(text);
}
