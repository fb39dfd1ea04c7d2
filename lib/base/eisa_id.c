#include "base/eisa_id.h"

#include <string.h>

#include "base/bytes.h"
#include "base/text.h"

#define LETTERS 3
#define LETTER_BITS 5

bool eisa_id_parse(const char *text, uint8_t id[EISA_ID_BYTES])
{
	char digits[sizeof("0xFFFF")];
	uint32_t maker = 0;
	uint64_t product;

	if (strlen(text) != EISA_ID_TEXT_SIZE - 1)
		return false;
	for (size_t i = 0; i < LETTERS; i++) {
		const int letter = text[i] & ~0x20;

		if (letter < 'A' || letter > 'Z')
			return false;
		maker = maker << LETTER_BITS | (uint32_t)(letter - '@');
	}
	text_format(digits, sizeof(digits), "0x%s", text + LETTERS);
	if (!text_parse_number(digits, UINT16_MAX, &product))
		return false;
	put_be(id, EISA_ID_BYTES, maker << 16 | (uint32_t)product);
	return true;
}

void eisa_id_format(const uint8_t id[EISA_ID_BYTES], char text[EISA_ID_TEXT_SIZE])
{
	const int maker = get_be16(id);

	text_format(text, EISA_ID_TEXT_SIZE, "%c%c%c%04X", '@' + (maker >> 2 * LETTER_BITS & 0x1F),
		    '@' + (maker >> LETTER_BITS & 0x1F), '@' + (maker & 0x1F), get_be16(id + 2));
}
