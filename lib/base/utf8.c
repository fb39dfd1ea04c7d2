#include "base/utf8.h"

#include <wchar.h>

#define REPLACEMENT 0xFFFD

size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *character)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };

	if (bytes[0] < 0x80) {
		*character = bytes[0];
		return 1;
	}
	if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
		return 0;

	const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
	uint32_t value = bytes[0] & 0x7FU >> length;

	for (size_t i = 1; i < length; i++) {
		if (i >= size || (bytes[i] & 0xC0) != 0x80)
			return 0;
		value = value << 6 | (bytes[i] & 0x3FU);
	}
	if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
		return 0;
	*character = value;
	return length;
}

uint32_t utf8_next(const char **text)
{
	uint32_t character = REPLACEMENT;
	const size_t length = utf8_decode((const uint8_t *)*text, SIZE_MAX, &character);

	*text += length ? length : 1;
	return character;
}

void utf8_add(struct buffer *out, uint32_t character)
{
	if (character < 0x80) {
		buffer_add_byte(out, (uint8_t)character);
		return;
	}

	unsigned more = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;

	buffer_add_byte(out, (uint8_t)(0xFF80U >> more | character >> 6 * more));
	while (more-- > 0)
		buffer_add_byte(out, (uint8_t)(0x80 | (character >> 6 * more & 0x3F)));
}

size_t utf8_width(uint32_t character)
{
	/* The C locale knows no width beyond ASCII, and shows one substitute. */
	const int width = character < 0x80 ? 1 : wcwidth((wchar_t)character);

	return width < 0 ? 1 : (size_t)width;
}
