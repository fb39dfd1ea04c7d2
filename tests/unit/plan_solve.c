/* The solver's rules, one by one, and machines too large for brute force. */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "plan/map.h"
#include "plan/whatif.h"
#include "tests/support/boards.h"
#include "tests/support/unit.h"

#define ONE(groups) "FUNCTION=\"F\" CHOICE=\"c\" " groups " "
#define IRQS(list) ONE("LINK IRQ=" list)
#define ROM(size, addresses) "LINK MEMORY=" size " MEMTYPE=OTH ADDRESS=" addresses " "
#define WINDOWS ROM("16K", "0C0000h-0EC000h STEP=16K")
#define OFF "CHOICE=\"Off\" DISABLE=YES "
#define SYSTEM "BOARD ID=\"TST0000\" NAME=\"Main\" MFR=\"T\" CATEGORY=\"SYS\" SLOT=EMB(0) SYSTEM "
#define OTHER_BOARD "BOARD ID=\"TST0002\" NAME=\"Card\" MFR=\"T\" CATEGORY=\"OTH\" "

#define assert_held(slot, kind, text) assert_string_equal(boards_held(plan, slot, kind), text)

static struct plan *plan;
static struct plan_outcome outcome;

static int start(void **state)
{
	(void)state;
	plan = plan_new();
	return 0;
}

static int finish(void **state)
{
	plan_outcome_free(&outcome);
	plan_free(plan);
	return boards_teardown(state);
}

static void add_whole(unsigned slot, const char *text)
{
	const struct cfg_board *cfg = boards_parse(text);

	plan_add(plan, slot, cfg->id, cfg, NULL, NULL);
}

static void add_each(unsigned first, unsigned last, const char *text)
{
	for (unsigned slot = first; slot <= last; slot++)
		boards_add(plan, slot, text);
}

static enum plan_verdict solve(void)
{
	plan_outcome_free(&outcome);
	plan_solve(plan, &outcome);
	return outcome.verdict;
}

static void assert_clash(int boards, const char *words)
{
	assert_int_equal(solve(), PLAN_CONFLICT);
	assert_int_equal(__builtin_popcountll(outcome.clashing), boards);
	if (!strstr(outcome.message, words))
		fail_msg("no \"%s\" in: %s", words, outcome.message);
}

static void pin(unsigned slot, enum cfg_resource_kind kind, uint32_t value)
{
	struct error err;

	assert_ok(plan_pin(plan->boards[slot], (struct plan_pin){ .kind = kind, .value = value },
			   &err),
		  &err);
}

static void store(void)
{
	struct plan *stored;

	boards_solve(plan);
	stored = boards_stored(plan);
	plan_free(plan);
	plan = stored;
}

static void lines_are_shared_only_when_they_must_be(void **state)
{
	(void)state;
	boards_add(plan, 1, IRQS("11|10 SHARE=YES"));
	boards_add(plan, 2, IRQS("11 SHARE=YES"));
	boards_solve(plan);
	assert_held(1, CFG_IRQ, "10");
	boards_add(plan, 3, IRQS("10|11 SHARE=YES") "CHOICE=\"Polled\"");
	boards_solve(plan);
	assert_held(3, CFG_IRQ, "10");
}

static void sharing_beats_pushing_a_board_off_its_line(void **state)
{
	(void)state;
	add_each(1, 2, IRQS("11 SHARE=YES") "CHOICE=\"Polled\"");
	boards_solve(plan);
	assert_held(1, CFG_IRQ, "11");
	assert_held(2, CFG_IRQ, "11");
}

static void tags_and_triggers_limit_sharing(void **state)
{
	(void)state;
	boards_add(plan, 1, IRQS("5 SHARE=\"disk\" TRIGGER=LEVEL"));
	boards_add(plan, 2, IRQS("5 SHARE=\"DISK\" TRIGGER=LEVEL"));
	boards_solve(plan);
	boards_add(plan, 2, IRQS("5 SHARE=YES TRIGGER=LEVEL"));
	assert_clash(2, "shared only with \"disk\" boards");
	boards_add(plan, 2, IRQS("5 SHARE=\"disk\""));
	assert_clash(2, "edge-triggered");
}

static void the_machine_keeps_its_own(void **state)
{
	struct error err;

	(void)state;
	boards_add(plan, 1, ONE("FREE IRQ=8|1|2 DMA=4|5 PORT=0F8h-107h|300h"));
	boards_add(plan, 2, ONE(ROM("64K", "80000h|200000h|0D0000h")));
	assert_ok(plan_set_memory(plan, 640, 3072, &err), &err);
	boards_solve(plan);
	assert_held(1, CFG_IRQ, "9");
	assert_held(1, CFG_DMA, "5");
	assert_held(1, CFG_PORT, "300h");
	assert_held(2, CFG_MEMORY, "D0000h-DFFFFh");
	boards_add(plan, 3, IRQS("8"));
	assert_clash(1, "the machine itself reserves IRQ 8");
}

static void aliases_are_avoided_but_never_a_conflict(void **state)
{
	(void)state;
	add_whole(1, OTHER_BOARD "SLOT=ISA8 " ONE("LINK PORT=2E8h-2EFh|3E8h-3EFh"));
	boards_add(plan, 2, ONE("LINK PORT=46E8h"));
	boards_solve(plan);
	assert_held(1, CFG_PORT, "3E8h-3EFh");
	pin(1, CFG_PORT, 0x2E8);
	boards_solve(plan);
	assert_held(1, CFG_PORT, "2E8h-2EFh");
}

static void disabling_comes_last_and_is_told(void **state)
{
	(void)state;
	boards_add(plan, 1, "FUNCTION=\"ROM\" " OFF "CHOICE=\"On\" LINK IRQ=5|7");
	boards_solve(plan);
	boards_add(plan, 2, IRQS("5") OFF);
	assert_int_equal(solve(), PLAN_SOLVED);
	assert_held(1, CFG_IRQ, "7");
	assert_int_equal(outcome.moved, PLAN_SLOT_BIT(1));
	assert_int_equal(outcome.note_count, 0);

	boards_add(plan, 3, IRQS("7"));
	for (int again = 0; again < 2; again++) {
		assert_int_equal(solve(), PLAN_SOLVED);
		assert_int_equal(outcome.note_count, 1);
		assert_non_null(strstr(outcome.notes[0], "\"ROM\" is disabled"));
	}
	plan_remove(plan, 3);
	boards_solve(plan);
	assert_held(1, CFG_IRQ, "7");
}

static void a_stored_board_moves_only_with_leave(void **state)
{
	struct plan_effect effect;

	(void)state;
	add_each(1, 2, IRQS("5|7|10"));
	store();
	effect = plan_whatif_pin(plan, 2, (struct plan_pin){ .kind = CFG_IRQ, .value = 5 });
	assert_int_equal(effect.moves, PLAN_SLOT_BIT(1));
	pin(2, CFG_IRQ, 5);
	assert_clash(2, "its stored record holds IRQ 5");
	assert_true(plan_keeps_record(plan, 1));
	plan->make_way = true;
	assert_int_equal(solve(), PLAN_SOLVED);
	assert_non_null(strstr(outcome.notes[0], "moves from IRQ 5 to IRQ 7"));
	assert_false(plan_keeps_record(plan, 1));
}

static void two_new_boards_move_before_one_stored(void **state)
{
	(void)state;
	boards_add(plan, 1, IRQS("5|15"));
	store();
	boards_add(plan, 2, IRQS("7|10"));
	boards_add(plan, 3, IRQS("10|11"));
	boards_solve(plan);
	boards_add(plan, 4, IRQS("5|7"));
	plan->make_way = true;
	assert_int_equal(solve(), PLAN_SOLVED);
	assert_int_equal(outcome.moved, PLAN_SLOT_BIT(2) | PLAN_SLOT_BIT(3));
}

static void pins_replace_only_their_rivals(void **state)
{
	struct plan_board *board = boards_add(plan, 1,
					      "FUNCTION=\"A\" CHOICE=\"a\" LINK IRQ=3 "
					      "CHOICE=\"b\" LINK IRQ=2 "
					      "FUNCTION=\"B\" CHOICE=\"c\" LINK IRQ=10|11");
	struct error err;

	(void)state;
	plan_choose(board, 0, 0);
	pin(1, CFG_IRQ, 10);
	pin(1, CFG_IRQ, 2);
	pin(1, CFG_IRQ, 11);
	assert_int_equal(board->pin_count, 2);
	boards_solve(plan);
	assert_held(1, CFG_IRQ, "9 11");
	assert_int_equal(plan_choose(board, 0, 0), 1);
	assert_false(plan_pin(board, (struct plan_pin){ .kind = CFG_IRQ, .value = 4 }, &err));
	assert_error(&err, ERROR_INPUT, "it offers 3, 9, 10 or 11");
	assert_false(plan_pin(board, (struct plan_pin){ .kind = CFG_DMA, .value = 1 }, &err));
	assert_error(&err, ERROR_INPUT, "it uses no DMA");
}

static void linked_pins_that_disagree_are_a_conflict(void **state)
{
	(void)state;
	boards_add(plan, 1, ONE("LINK IRQ=5|7 DMA=1|3"));
	pin(1, CFG_IRQ, 5);
	pin(1, CFG_DMA, 3);
	assert_clash(1, "`ecu unpin 1`");
}

static void banks_add_up_to_the_total(void **state)
{
	struct plan_board *board =
		boards_add(plan, 1,
			   ONE("TOTALMEM=2M|5M|7M|1M COMBINE MEMORY=1M|4M ADDRESS=1M|8M "
			       "COMBINE MEMORY=1M|2M ADDRESS=16M"));

	(void)state;
	boards_add(plan, 2, ONE(ROM("64K", "3M")));
	boards_solve(plan);
	assert_held(1, CFG_MEMORY, "100000h-1FFFFFh 1000000h-10FFFFFh");
	plan_choose_total(board, 0, 1);
	boards_solve(plan);
	assert_held(1, CFG_MEMORY, "800000h-BFFFFFh 1000000h-10FFFFFh");
	plan_choose_total(board, 0, 2);
	boards_solve(plan);
	assert_held(1, CFG_MEMORY, "800000h-BFFFFFh 1000000h-11FFFFFh");
	plan_choose_total(board, 0, 3);
	assert_clash(1, "TOTALMEM");
}

static void slots_must_suit(void **state)
{
	static const struct {
		unsigned slot;
		const char *board;
		const char *words;
	} misfits[] = {
		{ 1, "SLOT=EISA", "kind EISA, and this is ISA8" },
		{ 1, "SLOT=ISA16", "it would fit in slots 2 and 4" },
		{ 1, "SLOT=ISA8 SKIRT=YES", "skirt" },
		{ 2, "SLOT=EISA LENGTH=201", "201 mm" },
		{ 4, "SLOT=EISA BUSMASTER=100", "bus master" },
		{ 5, "SLOT=OTH,\"MEM\"", "tagged \"MEM\"" },
		{ 3, "SLOT=EISA", "no such slot" },
		{ 2, "SLOT=VIR", "virtual" },
		{ 9, "SLOT=EMB(8)", "built in as slot 8" },
	};

	(void)state;
	add_whole(0, SYSTEM "SLOT(1)=ISA8 SKIRT=NO SLOT(2)=EISA LENGTH=200 "
			    "SLOT(3)=EISA(4) BUSMASTER=NO SLOT(4)=OTH(5),\"CPU\"");
	for (size_t i = 0; i < ARRAY_SIZE(misfits); i++) {
		char *text = mem_printf(OTHER_BOARD "LENGTH=100 %s", misfits[i].board);

		add_whole(misfits[i].slot, text);
		free(text);
		assert_clash(1, misfits[i].words);
		plan_remove(plan, misfits[i].slot);
	}
	add_whole(1, OTHER_BOARD "SLOT=ISA8OR16");
	add_whole(4, OTHER_BOARD "SLOT=ISA8");
	add_whole(5, OTHER_BOARD "SLOT=OTH,\"cpu\"");
	add_whole(16, OTHER_BOARD "SLOT=VIR");
	boards_solve(plan);
}

static void current_is_rationed(void **state)
{
	(void)state;
	add_whole(0, SYSTEM "AMPERAGE=5000");
	add_each(1, 2, "AMPERAGE=2000 FUNCTION=\"F\" CHOICE=\"Fast\" AMPERAGE=800 CHOICE=\"Slow\"");
	boards_add(plan, 3, "AMPERAGE=100");
	boards_solve(plan);
	assert_int_equal(plan->boards[1]->selections[0].choice, 0);
	assert_int_equal(plan->boards[2]->selections[0].choice, 1);
	boards_add(plan, 4, "AMPERAGE=1500");
	assert_clash(3, "supplies 5000 mA, and 5500 mA are needed");
}

/* Without counting, each of these would take the search far past its limit. */
static void pigeonholes_are_answered(void **state)
{
	static const struct {
		const char *board;
		int most;
	} kinds[] = {
		{ ONE(WINDOWS), 12 },
		{ IRQS("3|4|5|6|7|9|10|11|12|14|15"), 11 },
		{ ONE("LINK PORT=200h-2DFh STEP=16"), 14 },
		{ ONE(ROM("16K", "0C0000h-0EC000h STEP=1K")), 12 },
		{ ONE(ROM("8K", "0C0000h-0EE000h STEP=8K") ROM("8K", "0C0000h-0EE000h STEP=8K")),
		  12 },
		{ ONE(WINDOWS "LINK IRQ=3|4|5 SHARE=YES") "CHOICE=\"d\" " WINDOWS "LINK DMA=1|3",
		  12 },
		{ IRQS("3|4|5|6|7|9|10|11") "CHOICE=\"d\" LINK DMA=0|1|3|5|6|7", 14 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		add_each(1, 15, kinds[i].board);
		assert_clash(kinds[i].most + 1, "clash over");
		for (unsigned slot = 15; slot > (unsigned)kinds[i].most; slot--)
			plan_remove(plan, slot);
		boards_solve(plan);
	}
}

static void add_window(struct buffer *text, uint64_t *seed, unsigned kib, unsigned planted,
		       unsigned end, const char *share)
{
	const unsigned count = 2 + random_below(seed, 6);
	const unsigned at = random_below(seed, count);

	buffer_printf(text, " LINK MEMORY=%uK MEMTYPE=OTH SHARE=%s ADDRESS=", kib, share);
	for (unsigned i = 0; i < count; i++)
		buffer_printf(
			text, "%s%uK", i ? "|" : "",
			1024 + (i == at ? planted : 4 * random_below(seed, (end - kib) / 4 + 1)));
}

/* The windows tile their space exactly, so any count that claims too much calls it impossible. */
static void a_planted_solution_is_found(void **state)
{
	for (uint64_t round = 0; round < unit_rounds(60); round++) {
		uint64_t seed = round;
		unsigned starts[16] = { 0 };

		for (unsigned slot = 1; slot <= 15; slot++)
			starts[slot] = starts[slot - 1] + 4 * (1 + random_below(&seed, 6));
		for (unsigned slot = 1; slot <= 15; slot++) {
			const unsigned kib = starts[slot] - starts[slot - 1];
			const unsigned windows = 1 + random_below(&seed, 2);
			const char *share = windows == 2 ? "YES" : "NO";
			struct buffer text = { 0 };

			buffer_add_text(&text, "FUNCTION=\"F\" CHOICE=\"Decoy\"");
			add_window(&text, &seed, 28, 0, starts[15], "NO");
			buffer_add_text(&text, " CHOICE=\"Planted\"");
			for (unsigned i = 0; i < windows; i++)
				add_window(&text, &seed, kib, starts[slot - 1], starts[15], share);
			buffer_add_text(&text, round % 2 ? " " OFF : "");
			boards_add(plan, slot, buffer_text(&text));
			buffer_free(&text);
		}
		assert_int_equal(solve(), PLAN_SOLVED);
		assert_int_equal(outcome.note_count, 0);
		finish(state);
		start(state);
	}
}

static void mixed_sizes_are_counted_by_volume(void **state)
{
	(void)state;
	add_each(1, 6, ONE(ROM("24K", "0C0000h-0EA000h STEP=8K")));
	add_each(7, 9, ONE(ROM("16K", "0C0000h-0EC000h STEP=8K")));
	boards_solve(plan);
	boards_add(plan, 10, ONE(ROM("8K", "0C0000h-0EE000h STEP=8K")));
	assert_clash(10, "memory windows");
}

/* Five IRQs leave four boards a 32K window each, and 128K + 68K is more than there is. */
static void lines_are_weighed_against_windows(void **state)
{
	static const unsigned sizes[] = { 8, 8, 12, 12, 12, 16 };
	char text[256];

	(void)state;
	for (unsigned i = 0; i < 9; i++) {
		text_format(text, sizeof(text),
			    IRQS("%u|%u|%u") "CHOICE=\"m\" " ROM("32K", "0C0000h-0E8000h STEP=4K"),
			    3 + i % 5, 3 + (i + 1) % 5, 3 + (i + 2 + i / 5) % 5);
		boards_add(plan, 1 + i, text);
	}
	for (unsigned i = 0; i < ARRAY_SIZE(sizes); i++) {
		text_format(text, sizeof(text), ONE(ROM("%uK", "768K-%uK STEP=4K")), sizes[i],
			    960 - sizes[i]);
		boards_add(plan, 10 + i, text);
	}
	assert_clash(15, "memory windows");
}

static void the_fewest_are_disabled(void **state)
{
	(void)state;
	add_each(1, 4, ONE(ROM("48K", "0C0000h-0E4000h STEP=48K")) OFF);
	add_each(5, 15, ONE(WINDOWS) OFF);
	assert_int_equal(solve(), PLAN_SOLVED);
	assert_int_equal(outcome.note_count, 4);
}

static void a_small_clash_is_named_before_a_large_one(void **state)
{
	(void)state;
	add_each(1, 12, ONE(WINDOWS));
	add_each(13, 15, ONE(WINDOWS "LINK DMA=1|3"));
	assert_clash(3, "slots 13, 14 and 15 clash over DMA channels");
}

static void long_lists_are_followed_to_the_end(void **state)
{
	(void)state;
	boards_add(plan, 1, ONE(ROM("1K", "16M-32M STEP=1K")) "CHOICE=\"Worse\"");
	boards_add(plan, 2, ONE(ROM("15M", "16M")));
	boards_solve(plan);
	assert_held(1, CFG_MEMORY, "1F00000h-1F003FFh");
	pin(1, CFG_MEMORY, 0x2000000);
	boards_solve(plan);
	assert_held(1, CFG_MEMORY, "2000000h-20003FFh");
	add_each(3, 4, IRQS("5"));
	assert_clash(2, "IRQ 5");
}

static void too_large_is_not_called_impossible(void **state)
{
	(void)state;
	add_each(1, 3, ONE(ROM("1K", "16M-216M STEP=1K")));
	boards_add(plan, 4, ONE(ROM("64M", "16M")));
	assert_int_equal(solve(), PLAN_GAVE_UP);
	assert_non_null(strstr(outcome.message, "limit on size"));
	assert_false(plan->boards[1]->selections[0].known);
}

/* A random three-way matching with no slack, which no count can settle. */
static void too_hard_is_not_called_impossible(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (unsigned slot = 1; slot <= 15; slot++) {
		struct buffer text = { 0 };

		for (unsigned function = 0; function < 3; function++) {
			buffer_add_text(&text, " FUNCTION=\"F\"");
			for (unsigned choice = 0; choice < 12; choice++)
				buffer_printf(&text, " CHOICE=\"c\" FREE PORT=%u PORT=%u PORT=%u",
					      0x100 + random_below(&seed, 45),
					      0x200 + random_below(&seed, 45),
					      0x300 + random_below(&seed, 45));
		}
		boards_add(plan, slot, buffer_text(&text));
		buffer_free(&text);
	}
	assert_int_equal(solve(), PLAN_GAVE_UP);
	assert_non_null(strstr(outcome.message, "limit on effort"));
	assert_non_null(strstr(outcome.message, "may exist"));
}

static void every_choice_is_marked(void **state)
{
	struct plan_effect effects[5];

	(void)state;
	boards_add(plan, 1,
		   IRQS("3") "CHOICE=\"5\" LINK IRQ=5 CHOICE=\"7\" LINK IRQ=7 "
			     "CHOICE=\"10\" LINK IRQ=10 CHOICE=\"None\"");
	boards_add(plan, 2, IRQS("5"));
	boards_add(plan, 3, IRQS("7|9"));
	boards_add(plan, 4, IRQS("10") OFF);
	boards_solve(plan);
	plan_whatif_choices(plan, 1, 0, effects);
	assert_true(effects[0].verdict == PLAN_SOLVED && effects[0].moves == 0);
	assert_true(effects[1].verdict == PLAN_CONFLICT && effects[1].blockers == PLAN_SLOT_BIT(2));
	assert_true(effects[2].moves == PLAN_SLOT_BIT(3) && effects[2].disables == 0);
	assert_int_equal(effects[3].disables, PLAN_SLOT_BIT(4));
	assert_true(effects[4].verdict == PLAN_SOLVED && effects[4].moves == 0);
	assert_false(plan->boards[1]->edited);
}

static void the_map_has_holders_and_gaps(void **state)
{
	static const uint16_t adapter = 0x330;
	struct buffer ports = { 0 };
	struct plan_map map;
	size_t irqs = 0;

	(void)state;
	plan->adapter_ports = &adapter;
	plan->adapter_port_count = 1;
	add_each(1, 2, ONE("FREE IRQ=5 SHARE=YES PORT=330h-337h|100h-107h|3F8h-3FFh"));
	boards_solve(plan);
	plan_map(plan, &map);
	for (const struct plan_map_row *row = map.rows; row < map.rows + map.row_count; row++) {
		irqs += row->resource.kind == CFG_IRQ;
		if (row->resource.kind == CFG_PORT)
			buffer_printf(
				&ports, "%c%s ", "-r+"[row->use],
				plan_range_text(CFG_PORT, row->resource.first, row->resource.last)
					.text);
	}
	assert_int_equal(irqs, 17);
	assert_string_equal(buffer_text(&ports),
			    "r0h-FFh +100h-107h -108h-32Fh r330h-333h -334h-3F7h +3F8h-3FFh ");
	buffer_free(&ports);
	plan_map_free(&map);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(lines_are_shared_only_when_they_must_be),
		TEST(sharing_beats_pushing_a_board_off_its_line),
		TEST(tags_and_triggers_limit_sharing),
		TEST(the_machine_keeps_its_own),
		TEST(aliases_are_avoided_but_never_a_conflict),
		TEST(disabling_comes_last_and_is_told),
		TEST(a_stored_board_moves_only_with_leave),
		TEST(two_new_boards_move_before_one_stored),
		TEST(pins_replace_only_their_rivals),
		TEST(linked_pins_that_disagree_are_a_conflict),
		TEST(banks_add_up_to_the_total),
		TEST(slots_must_suit),
		TEST(current_is_rationed),
		TEST(pigeonholes_are_answered),
		TEST(a_planted_solution_is_found),
		TEST(mixed_sizes_are_counted_by_volume),
		TEST(lines_are_weighed_against_windows),
		TEST(the_fewest_are_disabled),
		TEST(a_small_clash_is_named_before_a_large_one),
		TEST(long_lists_are_followed_to_the_end),
		TEST(too_large_is_not_called_impossible),
		TEST(too_hard_is_not_called_impossible),
		TEST(every_choice_is_marked),
		TEST(the_map_has_holders_and_gaps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
