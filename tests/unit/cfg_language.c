/* The meaning of each form of the CFG language. */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "cfg/board.h"
#include "tests/support/unit.h"

#define SLOT 3
#define HEAD "BOARD ID=\"XYZ0101\" NAME=\"n\" MFR=\"m\" CATEGORY=\"OTH\"\n"
#define CHOICE "FUNCTION=\"f\" CHOICE=\"c\"\n"

static struct cfg_board *parse(const char *body, size_t warnings)
{
	char *text = mem_printf(HEAD "%s", body);
	struct error err;
	struct cfg_board *board =
		cfg_parse_valid((const uint8_t *)text, strlen(text), "!XYZ0101.CFG", &err);

	assert_ok(board, &err);
	if (board->message_count != warnings)
		fail_msg("%s\nhas %zu warnings: %s", body, board->message_count,
			 board->message_count ? board->messages[0].text : "");
	free(text);
	return board;
}

static void add_bits(struct buffer *out, struct cfg_bits bits, unsigned count)
{
	while (count-- > 0) {
		const uint32_t bit = 1U << count;

		buffer_add_text(out, bits.ones & bit	   ? "1"
				     : bits.zeros & bit	   ? "0"
				     : bits.kept & bit	   ? "r"
				     : bits.unlinked & bit ? "n"
				     : bits.open & bit	   ? "x"
							   : ".");
	}
}

static void add_init(struct buffer *out, const struct cfg_board *board, const struct cfg_init *init,
		     uint32_t candidate)
{
	const struct cfg_bits bits = cfg_init_bits(init, candidate);

	if (init->kind == CFG_INIT_IOPORT)
		add_bits(out, cfg_bits_apply(board->ioports[init->target].initial, bits),
			 board->ioports[init->target].width * 8);
	else if (init->kind == CFG_INIT_BLOCK)
		add_bits(out, cfg_bits_apply(board->blocks[init->target].initial, bits),
			 board->blocks[init->target].positions);
	else if (init->kind == CFG_INIT_PORTADR)
		add_bits(out, bits, init->width * 8);
	buffer_printf(out, "%s ", cfg_init_text(init, candidate));
}

/* Candidates are parted by `|`, and groups by `&`. Numbers are in hex. */
static char *expand(const struct cfg_board *board, const struct cfg_choice *choice)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	struct buffer out = { 0 };

	for (size_t i = 0; i < choice->group_count; i++) {
		const struct cfg_group *group = &choice->groups[i];

		for (uint32_t k = 0; k < group->candidate_count; k++) {
			const size_t count = cfg_group_claims(group, k, SLOT, claims);

			buffer_add_text(&out, k ? "| " : i ? "& " : "");
			for (size_t j = 0; j < count; j++) {
				buffer_printf(&out, "%c%X", "idpm"[claims[j].resource->kind],
					      claims[j].first);
				if (claims[j].last != claims[j].first)
					buffer_printf(&out, "-%X", claims[j].last);
				buffer_add_text(&out, claims[j].unplaced ? "? " : " ");
			}
			for (size_t j = 0; j < group->init_count; j++)
				add_init(&out, board, &group->inits[j], k);
		}
	}
	buffer_truncate(&out, out.size - 1);
	return buffer_take(&out);
}

static void expect(const char *body, size_t warnings, const char *candidates)
{
	struct cfg_board *board = parse(body, warnings);
	char *found = expand(board, &board->settings[0]->choices[0]);

	assert_string_equal(found, candidates);
	free(found);
	cfg_board_free(board);
}

static void lists_expand_in_written_order(void **state)
{
	(void)state;
	expect(CHOICE "LINK IRQ = 5 | 10 | 11", 0, "i5 | iA | iB");
	expect(CHOICE "LINK IRQ = 9-11", 0, "i9 | iA | iB");
	expect(CHOICE "LINK IRQ = 3 4 | 10,11", 0, "i3 i4 | iA iB");
	expect(CHOICE "LINK IRQ = 3 | 2 | 0", 0, "i3 | i9 |");
	expect(CHOICE "LINK DMA = 0 | {} | 3", 0, "d0 | | d3");
	expect(CHOICE "LINK PORT = 300h-30Fh 3F6h", 0, "p300-30F p3F6");
	expect(CHOICE "LINK PORT = 0z0h-0zfh | 0ZC80 | 0Z080H", 0, "p3000-300F | p3C80 | p3080");
	expect(CHOICE "LINK PORT = 300h-317h STEP = 8", 0, "p300-307 | p308-30F | p310-317");
	expect(CHOICE "LINK PORT = 300h-317h STEP 8 COUNT 2 | 200h", 0,
	       "p300-301 | p308-309 | p310-311 | p200");
	expect(CHOICE "LINK MEMORY = 1M-2M STEP = 1M MEMTYPE = EXP", 0, "m0-FFFFF? | m0-1FFFFF?");
	expect(CHOICE "LINK MEMORY = 4K ADDRESS = 0D0000h-0D4000h STEP = 16K", 0,
	       "mD0000-D0FFF | mD4000-D4FFF");
	expect(CHOICE "LINK MEMORY = 4K ADDRESS = 0D0000h-0D4000h MEMTYPE = OTH STEP = 16K", 0,
	       "mD0000-D0FFF | mD4000-D4FFF");
	expect(CHOICE "LINK MEMORY = 8K ADDRESS = 0D0000h-0D2000h", 1,
	       "mD0000-D1FFF | mD2000-D3FFF");
	expect(CHOICE "LINK MEMORY = 0 | {} | 1K ADDRESS = 640K", 0, "| | mA0000-A03FF");
}

static void numbers_come_in_every_spelling(void **state)
{
	(void)state;
	expect(CHOICE "link irq = 0011 | 11d | 0bH | 1011b | 0xB", 0, "iB | iB | iB | iB | iB");
	expect(CHOICE "LINK MEMORY = 16 KB ADDRESS = C8000h", 0, "mC8000-CBFFF");
	expect(CHOICE "LINK PORT = 2F8", 1, "p2F8");
}

static void link_takes_one_index_for_all(void **state)
{
	(void)state;
	expect("IOPORT(1) = 0ZC88h INITVAL = rr10xxxx\n" CHOICE
	       "LINK IRQ = 5 | 10 | 11 TRIGGER = LEVEL DMA = 5 | 6 | 7\n"
	       "INIT = IOPORT(1) LOC(3-0) 0001 | 0110 | 1011",
	       0, "i5 d5 rr100001 | iA d6 rr100110 | iB d7 rr101011");
	expect(CHOICE "LINK IRQ = 5 | 7 | 9 DMA = 1 | 3", 1, "i5 d1 | i7 d3");
	expect("IOPORT(1) = 1\n" CHOICE "LINK IRQ = 5 | 7 | 9 INIT = IOPORT(1) LOC(0) 0 | 1", 1,
	       "i5 .......0 | i7 .......1");
}

static void combine_turns_the_last_list_fastest(void **state)
{
	(void)state;
	expect("IOPORT(1) = 0ZC90h INITVAL = 1000000000000xxx SIZE = WORD\n" CHOICE
	       "COMBINE MEMORY = 16K | 32K ADDRESS = 0C8000h-0D0000h STEP = 32K\n"
	       "INIT = IOPORT(1) LOC(2-0) 001-100",
	       0,
	       "mC8000-CBFFF 1000000000000001 | mD0000-D3FFF 1000000000000010 | "
	       "mC8000-CFFFF 1000000000000011 | mD0000-D7FFF 1000000000000100");
	expect("SWITCH(1) = 1\n" CHOICE "COMBINE IRQ = 3 | 4 DMA = 5-7 INIT = SWITCH(1) 0 | 1", 1,
	       "i3 d5 0 | i3 d6 0 | i3 d7 0 | i4 d5 1 | i4 d6 1 | i4 d7 1");
}

static void free_resources_are_independent(void **state)
{
	(void)state;
	expect("SWITCH(1) = 1\n" CHOICE "FREE INIT = SWITCH(1) 1 IRQ = 3 | 4 DMA = 1 | 3", 0,
	       "i3 | i4 & d1 | d3 & 1");
	expect(CHOICE "IRQ = 3 | 4 DMA = 1", 1, "i3 | i4 & d1");
	expect("SWITCH(1) = 2\n" CHOICE "FREE IRQ = 3 | 4 INIT = SWITCH(1) LOC(1) 0 | 1\n"
	       "DMA = 1 | 3 INIT = SWITCH(1) LOC(2) 1 | 0",
	       2, "i3 .0 | i4 .1 & d1 1. | d3 0.");
	expect("SWITCH(1) = 1\n" CHOICE "FREE INIT = SWITCH(1) 1 | 0", 0, "1 | 0");
}

static void inits_place_their_bits(void **state)
{
	(void)state;
	expect("IOPORT(1) = 1\n" CHOICE "LINK INIT = IOPORT(1) LOC(0-2, 7) 1100b", 0, "0....011");
	expect("IOPORT(1) = 1\n" CHOICE "LINK INIT = IOPORT(1) LOC(3-0) 1x0r-0x1r", 0,
	       "....1.0r | ....0.1r");
	expect("IOPORT(1) = 1\n" CHOICE "LINK INIT = IOPORT(1) 0Ah | 1111 0000", 0,
	       "00001010 | 11110000");
	expect(CHOICE "LINK INIT = IOPORT(7) LOC(8) 1 IOPORT(7) = 1 SIZE = WORD", 0,
	       ".......1........");
	expect(CHOICE "LINK INIT = PORTADR(0zC9Bh) BYTE rrrrrrr0", 0, "rrrrrrr0");
	expect(CHOICE "LINK INIT = PORTADR(4D0h) 1111000011110000", 0, "1111000011110000");
	expect("JUMPER(1) = 2 JTYPE = INLINE\n" CHOICE "LINK INIT = JUMPER(1) LOC(3^2 1^2) 10", 0,
	       "10");
	expect("JUMPER(1) = 1 JTYPE = INLINE\n" CHOICE "LINK INIT = JUMPER(1) LOC(2^3) 1", 1, "1.");
	expect("SWITCH(1) = 1 JUMPER(1) = 3 JTYPE = TRIPOLE\n" CHOICE
	       "LINK INIT = JUMPER(1) LOC(1-3) n01",
	       0, "10n");
	expect("SOFTWARE(1) = \"s\"\n" CHOICE
	       "LINK IRQ = 3 | 4 INIT = SOFTWARE(1) \"/A\" |\n\"/B\"",
	       0, "i3 /A | i4 /B");
}

static void slips_with_a_clear_meaning_are_read(void **state)
{
	static const char *const split[] = {
		"INITVAL = LOC(7-4) 1010 INITVAL = LOC(3-0) 01rx",
		"INITVAL = LOC(7-4) 1010 LOC(3-0) 01rx",
		"INITVAL = 1010\n01rx",
	};
	struct cfg_board *board;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(split); i++) {
		char *text = mem_printf("IOPORT(1) = 1 %s " CHOICE "LINK INIT = IOPORT(1) LOC(0) 1",
					split[i]);

		expect(text, 0, "101001r1");
		free(text);
	}
	expect("SWITCH(1) = 2 FACTORY = 0\n" CHOICE "LINK INIT = SWITCH(1) LOC(2 1) = 01 | 10", 2,
	       "01 | 10");
	expect("SOFTWARE(1) = \"s\"\n" CHOICE "LINK INIT = SOFTWARE(1) = {} | \"/B\"", 1, " | /B");
	expect(CHOICE "LINK INIT = PORTADR(4D0h) SIZE = WORD LOC(8) 1", 0, ".......1........");

	board = parse("FUNCTION = \"f\" TYPE = \"COM\", \"ASY\" CHOICE = \"c\"\n"
		      "LINK IRQ = 5 SHARE = \"no\" TRIGGER = \"Level\"",
		      3);
	assert_string_equal(board->functions->type, "COM,ASY");
	assert_false(board->functions->choices->groups->resources->shared);
	assert_true(board->functions->choices->groups->resources->level);
	cfg_board_free(board);
}

static void strings_keep_their_layout(void **state)
{
	static const char *const cases[][2] = {
		{ "\"\n  one  \n\t two;\"", "one two;" },
		{ "\"a\\n\n   b\n\\n   c\\td\"", "a\nb\n   c\td" },
		{ "\"say \\\"it\\\"\n so\"", "say \"it\" so" },
		{ "\"in C:\\NET\\\"\n", "in C:\\NET\\" },
		{ "\"a \\\\ b\"", "a \\ b" },
		{ "\"set\nIRQ = \"\n", "set IRQ = " },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *body = mem_printf("HELP = %s", cases[i][0]);
		struct cfg_board *board = parse(body, 0);

		assert_string_equal(board->help, cases[i][1]);
		cfg_board_free(board);
		free(body);
	}
}

static void attributes_bind_to_the_innermost_block(void **state)
{
	struct cfg_board *board = parse(
		"AMPERAGE = 100 HELP = \"board\" DISABLE = UNSUPPORTED BUSMASTER = 40\n"
		"GROUP = \"g\" TYPE = \"COM\" FUNCTION = \"a\" TYPE = \"ASY\" SHOW = EXP HELP = "
		"\"a\"\n"
		"CHOICE = \"c\" AMPERAGE = 7 DISABLE = YES HELP = \"c\" PORTVAR(2) = 350h\n"
		"TOTALMEM = 2M | 4M FREEFORM = 3, 61h,\n2,0E0h\n"
		"LINK DMA = 1 SIZE = WORD TIMING = TYPEB IRQ = 5 SHARE = \"T\"\n"
		"SUBCHOICE SUBTYPE = \"s\" SUBCHOICE SUBFUNCTION = \"sub\" CHOICE = \"\" ENDGROUP\n"
		"IOPORT(1) = PORTVAR(2) BEGINOVL FUNCTION = \"b\" ENDOVL INCLUDE = \"X.OVL\"",
		0);
	const struct cfg_function *function = &board->functions[0];
	const struct cfg_choice *choice = &function->choices[0];
	const struct cfg_resource *resources = choice->groups[0].resources;

	(void)state;
	assert_true(board->amperage == 100 && !board->can_disable &&
		    board->busmaster_latency == 40);
	assert_string_equal(board->help, "board");
	assert_string_equal(function->heading, "g");
	assert_string_equal(function->type, "COM,ASY");
	assert_string_equal(function->help, "a");
	assert_string_equal(choice->help, "c");
	assert_true(choice->amperage == 7 && choice->disable && choice->subchoice_count == 2);
	assert_true(choice->portvars[0].variable == 2 && choice->portvars[0].address.port == 0x350);
	assert_int_equal(cfg_list_value(&choice->total_memory, 1), 4 << 20);
	assert_memory_equal(choice->freeform, "\x61\x02\xE0", 3);
	assert_true(resources[0].width == 2 && resources[0].timing == CFG_TIMING_B);
	assert_true(!resources[0].shared && resources[1].shared);
	assert_string_equal(resources[1].share_tag, "T");
	assert_string_equal(choice->subchoices[0].subtype, "s");
	assert_int_equal(board->setting_count, 2);
	assert_true(board->settings[1]->parent == function &&
		    board->settings[1]->show == CFG_SHOW_EXPERT);
	assert_true(board->functions[1].overlay_owned && !*board->functions[1].heading);
	assert_true(board->ioports[0].is_variable && board->include_count == 1);
	cfg_board_free(board);
}

static void the_systempro_reads_as_written(void **state)
{
	struct error err;
	struct cfg_board *board = cfg_read(unit_sample("cfg/!CPQ0101.CFG"), &err);

	(void)state;
	assert_ok(board, &err);

	const struct cfg_system *system = board->system;

	assert_true(system->nonvolatile == 4096 && system->amperage == 37000 &&
		    board->amperage == 0);
	assert_int_equal(system->connector_count, 11);
	assert_true(system->connectors[4].position == 5 && system->connectors[4].type.number == 6);
	assert_string_equal(system->connectors[4].label, "Slot 7");
	assert_string_equal(system->connectors[1].type.tags[1], "MEM_2");
	assert_true(system->connectors[4].busmaster && !system->connectors[5].busmaster);
	assert_true(system->cache_ranges[2].size == 1023 << 20 &&
		    system->cache_ranges[2].step == 128 << 10);
	assert_true(board->ioport_count == 19 && board->function_count == 7);
	assert_int_equal(board->functions[4].subfunction_count, 8);
	assert_int_equal(board->functions[6].choices[0].freeform_size, 30);
	cfg_board_free(board);
}

/* A range and the list that spells it out are the same group. */
static void ranges_equal_their_lists(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < unit_rounds(200); round++) {
		const uint32_t count = 1 + random_below(&seed, 20);
		const uint32_t step = 1 + random_below(&seed, 32);
		const uint32_t size = 1 + random_below(&seed, step);
		const uint32_t port = 0x100 + random_below(&seed, 0x200);
		const uint32_t value = random_below(&seed, 200);
		struct buffer listed = { 0 };
		struct buffer ranged = { 0 };

		buffer_add_text(&listed, "IOPORT(1) = 1\n" CHOICE "LINK PORT =");
		buffer_printf(&ranged, "%s %ud-%ud STEP = %u COUNT = %u INIT = IOPORT(1) %ud-%ud",
			      buffer_text(&listed), port, port + count * step - 1, step, size,
			      value + count - 1, value);
		for (uint32_t i = 0; i < count; i++)
			buffer_printf(&listed, "%c0%Xh-0%Xh", i ? '|' : ' ', port + i * step,
				      port + i * step + size - 1);
		buffer_add_text(&listed, " INIT = IOPORT(1)");
		for (uint32_t i = 0; i < count; i++) {
			buffer_add_byte(&listed, i ? '|' : ' ');
			add_bits(&listed,
				 (struct cfg_bits){ .ones = value + count - 1 - i, .zeros = ~0U },
				 8);
		}

		struct cfg_board *board = parse(buffer_text(&listed), 0);
		char *candidates = expand(board, &board->settings[0]->choices[0]);

		expect(buffer_text(&ranged), 0, candidates);
		free(candidates);
		cfg_board_free(board);
		buffer_free(&listed);
		buffer_free(&ranged);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lists_expand_in_written_order),
		cmocka_unit_test(numbers_come_in_every_spelling),
		cmocka_unit_test(link_takes_one_index_for_all),
		cmocka_unit_test(combine_turns_the_last_list_fastest),
		cmocka_unit_test(free_resources_are_independent),
		cmocka_unit_test(inits_place_their_bits),
		cmocka_unit_test(slips_with_a_clear_meaning_are_read),
		cmocka_unit_test(strings_keep_their_layout),
		cmocka_unit_test(attributes_bind_to_the_innermost_block),
		cmocka_unit_test(the_systempro_reads_as_written),
		cmocka_unit_test(ranges_equal_their_lists),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
