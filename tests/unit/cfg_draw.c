/* Pictures of switches and jumpers. Without REVERSE, position 1 is at the right or the bottom. */
#include <string.h>

#include "cfg/draw.h"
#include "tests/support/unit.h"

static void expect(const char *declaration, size_t columns, const char *words, const char *picture)
{
	char *text = mem_printf("BOARD ID=\"XYZ0101\" %s", declaration);
	struct error err;
	struct cfg_board *board = cfg_parse_valid((const uint8_t *)text, strlen(text), "", &err);
	struct buffer out = { 0 };

	assert_ok(board, &err);
	cfg_block_describe(board->blocks, board->blocks->initial, &out);
	assert_string_equal(buffer_text(&out), words);
	buffer_truncate(&out, 0);
	cfg_draw_block(board->blocks, board->blocks->initial, false, columns, &out);
	assert_string_equal(buffer_text(&out), picture);
	buffer_free(&out);
	cfg_board_free(board);
	free(text);
}

static void dip_switches(void **state)
{
	(void)state;
	expect("SWITCH(1)=4 INITVAL=LOC(3-1) 010 FACTORY=0001", 80, "on: 2; off: 1, 3, 4",
	       "      4  3  2  1\n"
	       "    +------------+\n"
	       "on  |       #    |\n"
	       "off | #  #     # |\n"
	       "    +------------+\n"
	       "            *  *\n"
	       "# lever, * not as shipped\n");
	expect("SWITCH(1)=3 VERTICAL=YES REVERSE=YES INITVAL=x01", 80,
	       "on: 1; off: 2; not specified: 3",
	       "  off on\n"
	       "  +-----+\n"
	       "1 |   # |\n"
	       "2 | #   |\n"
	       "3 | ? ? |\n"
	       "  +-----+\n"
	       "# lever, ? not specified\n");
}

static void a_knob_has_one_position(void **state)
{
	(void)state;
	expect("SWITCH(1)=2 STYPE=SLIDE LABEL=LOC(1 2) \"A\" \"B\" INITVAL=LOC(2) 1 FACTORY=01", 80,
	       "slid to: B",
	       "  B  A\n"
	       "+------+\n"
	       "| #    |\n"
	       "+------+\n"
	       "  *  *\n"
	       "# lever, * not as shipped\n");
	expect("SWITCH(1)=6 STYPE=ROTARY INITVAL=LOC(2) 1", 80, "turned to: 2",
	       "      .-------.\n"
	       "  6  /         \\  1\n"
	       "  5 |     +    >| 2\n"
	       "  4  \\         /  3\n"
	       "      '-------'\n");
}

static void jumpers(void **state)
{
	(void)state;
	expect("JUMPER(1)=3 JTYPE=TRIPOLE INITVAL=10n", 80, "upper: 3; lower: 2; no link: 1",
	       "  3  2  1\n"
	       "+---------+\n"
	       "| #  o  o |\n"
	       "| #  #  o |\n"
	       "| o  #  o |\n"
	       "+---------+\n"
	       "# link, o bare pin\n");
	expect("JUMPER(1)=2 JTYPE=TRIPOLE VERTICAL=YES INITVAL=10", 80, "right: 2; left: 1",
	       "  +-------+\n"
	       "2 | o ### |\n"
	       "1 | ### o |\n"
	       "  +-------+\n"
	       "# link, o bare pin\n");
	expect("JUMPER(1)=2 JTYPE=INLINE REVERSE=YES LABEL=LOC(1-3) \"A\" \"B\" \"C\" "
	       "INITVAL=LOC(2^3) 1",
	       80, "linked: B-C; open: A-B",
	       "  A   B   C\n"
	       "+-----------+\n"
	       "| o   ##### |\n"
	       "+-----------+\n"
	       "# link, o bare pin\n");
}

static void a_long_block_is_folded(void **state)
{
	(void)state;
	expect("JUMPER(1)=7 JTYPE=PAIRED INITVAL=1000001", 20, "linked: 1, 7; open: 2, 3, 4, 5, 6",
	       "  7  6  5  4  3  2\n"
	       "+------------------+\n"
	       "| #  o  o  o  o  o |\n"
	       "| #  o  o  o  o  o |\n"
	       "+------------------+\n"
	       "  1\n"
	       "+---+\n"
	       "| # |\n"
	       "| # |\n"
	       "+---+\n"
	       "# link, o bare pin\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dip_switches),
		cmocka_unit_test(a_knob_has_one_position),
		cmocka_unit_test(jumpers),
		cmocka_unit_test(a_long_block_is_folded),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
