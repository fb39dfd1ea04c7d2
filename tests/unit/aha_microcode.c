/* Intel HEX written at random and read back, damage that must not pass, and the known ROMs. */
#include <string.h>

#include "aha/hex.h"
#include "base/buffer.h"
#include "base/bytes.h"
#include "base/random.h"
#include "base/text.h"
#include "tests/support/unit.h"

#define MOST_BYTES 3000

static void add_record(struct buffer *text, uint8_t type, uint32_t offset, const uint8_t *data,
		       uint32_t size, const char *line_end)
{
	uint8_t record[UINT8_MAX + 5] = { (uint8_t)size, 0, 0, type };

	put_be(&record[1], 2, offset);
	if (size > 0)
		memcpy(&record[4], data, size);
	record[4 + size] = (uint8_t)-byte_sum(record, 4 + size);
	buffer_add_byte(text, ':');
	text_add_hex(text, record, size + 5);
	buffer_add_text(text, line_end);
}

/* From the last byte to the first, in records of any length. */
static void write_hex(struct buffer *text, const uint8_t *image, uint32_t size, uint32_t first,
		      uint64_t *seed)
{
	static const char *const line_ends[] = { "\n", "\r\n", "\r", " \t\n\n" };
	const char *line_end = line_ends[random_below(seed, ARRAY_SIZE(line_ends))];

	while (size > 0) {
		const uint32_t count = 1 + random_below(seed, MIN(size, UINT8_MAX));
		uint8_t upper[2];

		size -= count;
		put_be(upper, 2, (first + size) >> 16);
		add_record(text, 4, 0, upper, sizeof(upper), line_end);
		add_record(text, 0, first + size, &image[size], count, line_end);
	}
	add_record(text, 1, 0, NULL, 0, "");
}

static uint32_t make_image(uint8_t *image, uint64_t *seed)
{
	const uint32_t size = 1 + random_below(seed, MOST_BYTES);

	for (uint32_t i = 0; i < size; i++)
		image[i] = (uint8_t)random_next(seed);
	return size;
}

static void hex_reads_back_in_pieces_of_any_size(void **state)
{
	(void)state;
	for (uint64_t round = 0, seed = 1; round < unit_rounds(300); round++) {
		uint8_t image[MOST_BYTES];
		const uint32_t size = make_image(image, &seed);
		const uint32_t first = (random_below(&seed, 0xFFFE) + 1) * 0x10000U -
				       random_below(&seed, 2 * MOST_BYTES);
		struct hex_reader *reader = hex_new("random.hex");
		struct buffer text = { 0 };
		struct microcode code;
		struct error err;

		write_hex(&text, image, size, first, &seed);
		for (size_t at = 0, part; at < text.size; at += part) {
			part = 1 + random_below(&seed, (uint32_t)MIN(text.size - at, 700));
			assert_ok(hex_feed(reader, &text.data[at], part, &err), &err);
		}
		assert_ok(hex_finish(reader, &code, &err), &err);
		assert_int_equal(code.first, first);
		assert_int_equal(code.size, size);
		assert_int_equal(code.gap_size, 0);
		assert_memory_equal(code.data, image, size);
		microcode_free(&code);
		hex_free(reader);
		buffer_free(&text);
	}
}

static void one_changed_byte_never_gives_other_code(void **state)
{
	(void)state;
	for (uint64_t round = 0, seed = 2; round < unit_rounds(1000); round++) {
		uint8_t image[MOST_BYTES];
		const uint32_t size = make_image(image, &seed);
		struct buffer text = { 0 };
		struct microcode code;
		struct error err;

		write_hex(&text, image, size, MICROCODE_ORIGIN, &seed);
		text.data[random_below(&seed, round % 2 ? 20 : (uint32_t)text.size)] =
			(uint8_t)random_next(&seed);
		if (microcode_parse("damaged", text.data, text.size, &code, &err)) {
			assert_int_equal(code.size, size);
			assert_memory_equal(code.data, image, size);
			microcode_free(&code);
		} else {
			assert_error(&err, ERROR_INPUT, "damaged:");
		}
		buffer_free(&text);
	}
}

static void roms_are_known_by_crc_before_sum(void **state)
{
	bool exact;
	const struct microcode_rom *rom = microcode_identify(0xDC00, 0x84B3DF89, &exact);

	(void)state;
	require(rom && exact);
	assert_int_equal(rom->mode, AHA_ENHANCED);
	rom = microcode_identify(0xDC00, 1, &exact);
	require(rom && !exact);
	assert_non_null(strstr(rom->name, "450216-00 A"));
	assert_null(microcode_identify(0x23AB, 0, &exact));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(hex_reads_back_in_pieces_of_any_size),
		cmocka_unit_test(one_changed_byte_never_gives_other_code),
		cmocka_unit_test(roms_are_known_by_crc_before_sum),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
