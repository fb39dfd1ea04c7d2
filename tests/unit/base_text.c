/* Text: encodings against the C library's iconv, and the rest against known values. */
#include <iconv.h>
#include <locale.h>
#include <string.h>

#include "base/eisa_id.h"
#include "base/random.h"
#include "base/text.h"
#include "base/utf8.h"
#include "tests/support/unit.h"

#define SAMPLE "NAME = \"Caf\u00e9 \u00bd \u2554\"\nID = \"ABC1234\"\n"

static void add_converted(struct buffer *out, const char *encoding, const char *text)
{
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char *copy = mem_strdup(text);
	char *from = copy;
	size_t from_left = strlen(text);
	size_t to_left = from_left * 4 + 4;
	char *to = (char *)buffer_extend(out, to_left);

	assert_int_equal(iconv(converter, &from, &from_left, &to, &to_left), 0);
	buffer_truncate(out, out->size - to_left);
	iconv_close(converter);
	free(copy);
}

static void assert_reads_as(const char *encoding, const char *saved, const char *expected)
{
	struct buffer bytes = { 0 };
	struct buffer text = { 0 };
	struct error err;

	add_converted(&bytes, encoding, saved);
	assert_ok(text_decode(bytes.data, bytes.size, &text, &err), &err);
	assert_string_equal(buffer_text(&text), expected);
	buffer_free(&bytes);
	buffer_free(&text);
}

static void every_encoding_reads_the_same(void **state)
{
	static const char *const encodings[] = { "UTF-8",    "CP437",	 "UTF-16",
						 "UTF-16LE", "UTF-16BE", "UTF-32" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		assert_reads_as(encodings[i], SAMPLE, SAMPLE);
		assert_reads_as(encodings[i], "a\r\nb\rc\nd", "a\nb\nc\nd");
		assert_reads_as(encodings[i], "one\r\n\032after the end", "one\n");
	}
	assert_reads_as("UTF-8", "\ufeff" SAMPLE, SAMPLE);
	assert_reads_as("UTF-16BE", "\ufeff" SAMPLE, SAMPLE);
}

static void binary_data_is_refused(void **state)
{
	static const uint8_t program[] = {
		'M', 'Z', 0x90, 0, 3, 0, 0, 0, 4, 0, 0, 0, 0xFF, 0xFF, 0
	};
	struct buffer text = { 0 };
	struct error err;

	(void)state;
	assert_false(text_decode(program, sizeof(program), &text, &err));
	assert_error(&err, ERROR_INPUT, "binary");
	buffer_free(&text);
}

static void any_text_survives_a_round_trip(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < unit_rounds(300); round++) {
		struct buffer text = { 0 };

		buffer_add_text(&text, "text ");
		for (unsigned i = random_below(&seed, 40); i > 0; i--)
			utf8_add(&text, random_below(&seed, 2)
						? 0xA0 + random_below(&seed, 0xD000)
						: 0x10000 + random_below(&seed, 0xFFFF));
		assert_reads_as(round % 2 ? "UTF-16" : "UTF-8", buffer_text(&text),
				buffer_text(&text));
		buffer_free(&text);
	}
}

static void assert_made(char *made, const char *expected)
{
	assert_string_equal(made, expected);
	free(made);
}

static void escapes_and_markup_are_made_inert(void **state)
{
	struct buffer markup = { 0 };

	(void)state;
	assert_made(text_printable("a\033[2Jb\r\n"), "a\\x1B[2Jb\\x0D\n");
	assert_made(text_printable("\xC2\x9B"
				   "2J \xFF"),
		    "\\xC2\\x9B2J \\xFF");
	assert_made(text_from_field((const uint8_t *)" P40\aS   ", 9), "P40\\x07S");
	text_add_markup(&markup, "<b a=\"1\">&");
	assert_made(buffer_take(&markup), "&lt;b a=&quot;1&quot;&gt;&amp;");
}

static void numbers_are_whole_and_in_range(void **state)
{
	static const char *const good[] = { "816", "0x330", "0X330", "330h", "330H" };
	static const char *const bad[] = { "",	    "h",      "0x",
					   "-1",    "1 ",     "3.5",
					   "65536", "0x330h", "18446744073709551617" };
	uint64_t value = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_true(text_parse_number(good[i], UINT16_MAX, &value));
		assert_int_equal(value, 816);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(text_parse_number(bad[i], UINT16_MAX, &value));
}

static void layout_counts_columns(void **state)
{
	struct buffer wrapped = { 0 };

	(void)state;
	assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
	assert_int_equal(text_width("\u65e5\u672c e\u0301"), 6);
	assert_int_equal(text_fit("\u65e5\u672c", 3), 3);
	text_wrap(&wrapped, "one two three four", 2, 11);
	assert_made(buffer_take(&wrapped), "  one two\n  three\n  four");
	assert_made(text_sentence("slot 9 is empty"), "Slot 9 is empty.");
	assert_made(text_sentence("disk.img: no such file"), "disk.img: no such file.");
}

/* Manual, chapter 4: the ID registers of an AHA-1740A. */
static void ids_are_packed_as_on_the_board(void **state)
{
	uint8_t id[EISA_ID_BYTES];
	char text[EISA_ID_TEXT_SIZE];

	(void)state;
	assert_true(eisa_id_parse("adp0001", id));
	assert_memory_equal(id, "\x04\x90\x00\x01", EISA_ID_BYTES);
	eisa_id_format(id, text);
	assert_string_equal(text, "ADP0001");
	assert_false(eisa_id_parse("AD00001", id));
	assert_false(eisa_id_parse("ADP000", id));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_encoding_reads_the_same),
		cmocka_unit_test(binary_data_is_refused),
		cmocka_unit_test(any_text_survives_a_round_trip),
		cmocka_unit_test(escapes_and_markup_are_made_inert),
		cmocka_unit_test(numbers_are_whole_and_in_range),
		cmocka_unit_test(layout_counts_columns),
		cmocka_unit_test(ids_are_packed_as_on_the_board),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
