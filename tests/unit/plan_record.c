/* Selections to port writes and records, and back. The figures are the references' examples. */
#include <string.h>

#include "plan/masks.h"
#include "tests/support/boards.h"
#include "tests/support/unit.h"

#define EXAMPLE_A                                                                                  \
	"IOPORT(1) = 0ZC88h INITVAL = rr10xxxx FUNCTION = \"Network\" TYPE = \"NET,ETH\" "         \
	"CHOICE = \"On\" LINK IRQ = 5 | 10 | 11 TRIGGER = LEVEL SHARE = YES "                      \
	"DMA = 5 | 6 | 7 SIZE = WORD INIT = IOPORT(1) LOC(3-0) 0001 | 0110 | 1011 "                \
	"CHOICE = \"Off\" DISABLE = YES FREE INIT = IOPORT(1) LOC(3-0) 0000 "
#define TAKES(resources) "FUNCTION=\"F\" CHOICE=\"c\" FREE " resources

static struct plan *plan;
static struct nvram_record record;
static struct error err;

static int start(void **state)
{
	(void)state;
	plan = plan_new();
	return 0;
}

static int finish(void **state)
{
	nvram_record_free(&record);
	plan_free(plan);
	return boards_teardown(state);
}

static void make_record(unsigned slot)
{
	boards_solve(plan);
	nvram_record_free(&record);
	assert_ok(plan_record(plan, slot, &record, &err), &err);
}

/* Puts the board back in its slot as one for which the machine holds `record`. */
static struct plan_board *find_stored(unsigned slot)
{
	const struct plan_board *board = plan->boards[slot];

	return plan_add(plan, slot, board->id, board->cfg, board->overlay, &record);
}

/* As "PORT=VALUE" or "PORT=VALUE/MASK", in hex. */
static void assert_writes(unsigned slot, const char *expected)
{
	struct buffer text = { 0 };
	struct plan_view view;

	boards_solve(plan);
	plan_view(plan, slot, &view);
	for (size_t i = 0; i < view.write_count; i++) {
		buffer_printf(&text, "%s%X=%X", i ? " " : "", view.writes[i].port,
			      (unsigned)view.writes[i].value);
		if (view.writes[i].masked)
			buffer_printf(&text, "/%X", (unsigned)view.writes[i].mask);
	}
	assert_string_equal(buffer_text(&text), expected);
	plan_view_free(&view);
	buffer_free(&text);
}

static struct plan_board *add_sample(unsigned slot, const char *name)
{
	const struct cfg_board *cfg = boards_read(unit_sample(name));

	return plan_add(plan, slot, cfg->id, cfg, NULL, NULL);
}

static void example_a_gives_the_published_record(void **state)
{
	static const uint8_t expected[] = { 0x63, 0x3A, 0x01, 0x01, 0x00, 0x03, 0x00, 0x00, 0x15,
					    0x00, 0x02, 0x00, 0x01, 0x2D, 0x07, 0x4E, 0x45, 0x54,
					    0x2C, 0x45, 0x54, 0x48, 0x6A, 0x00, 0x06, 0x04, 0x04,
					    0x88, 0x3C, 0x26, 0xC0, 0x00, 0x00 };
	struct buffer packed = { 0 };

	(void)state;
	plan_add(plan, 3, "XYZ0101", boards_parse(TEST_BOARD EXAMPLE_A), NULL, NULL);
	boards_add(plan, 4, TAKES("DMA=5"));
	make_record(3);
	nvram_record_pack(&record, &packed);
	assert_int_equal(packed.size, sizeof(expected) + 2);
	assert_memory_equal(packed.data, expected, sizeof(expected));
	buffer_free(&packed);
}

static void a_write_that_disables_travels_in_an_enabled_function(void **state)
{
	(void)state;
	plan_choose(boards_add(plan, 3, EXAMPLE_A), 0, 1);
	assert_writes(3, "3C88=20/C0");
	make_record(3);
	assert_true(record.functions[0].disabled);
	assert_false(record.functions[1].disabled);
	assert_int_equal(find_stored(3)->origin, PLAN_OURS);
}

static void example_b_counts_like_an_odometer(void **state)
{
	(void)state;
	boards_add(plan, 2,
		   "IOPORT(1) = 0ZC90h SIZE = WORD INITVAL = 1000000000000xxx FUNCTION = \"B\" "
		   "CHOICE = \"M\" COMBINE MEMORY = 16K | 32K ADDRESS = 0C8000h-0D8000h STEP = 32K "
		   "MEMTYPE = OTH INIT = IOPORT(1) LOC(2-0) 001-110");
	boards_add(plan, 3, TAKES("MEMORY=40K ADDRESS=0C8000h"));
	assert_writes(2, "2C90=8003");
}

static void example_c_sets_switches_text_and_a_moving_port(void **state)
{
	struct plan_view view;

	(void)state;
	boards_add(plan, 1, TAKES("PORT=280h PORT=350h"));
	boards_add(plan, 2,
		   "IOPORT(1) = PORTVAR(1) INITVAL = 0000000x "
		   "SWITCH(1) = 4 NAME = \"SW1\" STYPE = DIP INITVAL = LOC(4-1) 0xxx "
		   "SOFTWARE(1) = \"Driver option:\" FUNCTION = \"Data\" CHOICE = \"On\" "
		   "LINK PORT = 280h-2DFh STEP = 20h COUNT = 8 "
		   "INIT = SWITCH(1) LOC(3-1) 001 | 010 | 100 "
		   "INIT = SOFTWARE(1) \"/P=280\" | \"/P=2A0\" | \"/P=2C0\" FUNCTION = \"Control\" "
		   "CHOICE = \"1\" PORTVAR(1) = 350h LINK PORT = 350h INIT = IOPORT(1) LOC(0) 1 "
		   "CHOICE = \"2\" PORTVAR(1) = 358h LINK PORT = 358h INIT = IOPORT(1) LOC(0) 1");
	assert_writes(2, "358=1");
	assert_string_equal(boards_held(plan, 2, CFG_PORT), "2A0h-2A7h 358h");
	plan_view(plan, 2, &view);
	assert_int_equal(view.blocks[0].ones, 0x2);
	assert_int_equal(view.blocks[0].zeros, 0xD);
	assert_string_equal(view.software[0], "Driver option: /P=2A0");
	plan_view_free(&view);
}

static void example_d_merges_two_functions_into_one_port(void **state)
{
	struct plan_board *board = boards_add(
		plan, 1,
		"IOPORT(1) = 0Z000h INITVAL = x0xx00xx FUNCTION = \"RAM\" CHOICE = \"Fitted\" "
		"TOTALMEM = 2M | 4M SUBCHOICE LINK MEMORY = 2M | 4M ADDRESS = 8M | 8M "
		"INIT = IOPORT(1) LOC(5 4 1 0) 0001 | 0010 "
		"SUBCHOICE LINK MEMORY = 2M | 4M ADDRESS = 16M | 16M "
		"INIT = IOPORT(1) LOC(5 4 1 0) 1101 | 1110 FUNCTION = \"Parity\" "
		"CHOICE = \"On\" FREE INIT = IOPORT(1) LOC(7) 1 "
		"CHOICE = \"Off\" FREE INIT = IOPORT(1) LOC(7) 0");

	(void)state;
	assert_writes(1, "1000=81");
	boards_add(plan, 2, TAKES("MEMORY=8M ADDRESS=8M"));
	plan_choose_total(board, 0, 1);
	assert_writes(1, "1000=B2");
	plan_choose(board, 1, 1);
	assert_writes(1, "1000=32");
	make_record(1);
	assert_int_equal(find_stored(1)->selections[0].total, 1);
}

static void bits_that_nobody_sets(void **state)
{
	struct plan_view view;

	(void)state;
	boards_add(
		plan, 1,
		"IOPORT(3)=0Z3h INITVAL=LOC(7 6) x1 IOPORT(2)=0Z2h INITVAL=rrrrrrrr IOPORT(1)=0Z1h "
		"FUNCTION=\"F\" CHOICE=\"c\" FREE INIT=PORTADR(4D1h) BYTE 1rrrrrrr "
		"INIT=IOPORT(1) LOC(0) 0 INIT=IOPORT(1) LOC(0) 1");
	assert_writes(1, "1001=1/FE 1003=40/3F 4D1=80/7F");
	plan_view(plan, 1, &view);
	assert_int_equal(view.warning_count, 1);
	plan_view_free(&view);
}

static void long_lists_are_split_and_overlong_ones_refused(void **state)
{
	struct buffer text = { 0 };

	(void)state;
	for (unsigned i = 1; i <= 20; i++)
		buffer_printf(&text, "IOPORT(%u)=0Z%Xh INITVAL=00000001 ", i, i);
	buffer_add_text(&text, TAKES("PORT=300h-347h"));
	boards_add(plan, 1, buffer_text(&text));
	buffer_free(&text);
	make_record(1);
	assert_int_equal(record.functions[0].port_count, 3);
	assert_int_equal(record.functions[0].write_count, 15);
	assert_int_equal(record.functions[1].write_count, 5);
	assert_int_equal(find_stored(1)->origin, PLAN_OURS);

	boards_add(plan, 1,
		   "FUNCTION=\"F\" SUBFUNCTION=\"a\" CHOICE=\"c\" FREE DMA=0 DMA=1 DMA=2 "
		   "SUBFUNCTION=\"b\" CHOICE=\"c\" FREE DMA=3 DMA=5");
	boards_solve(plan);
	nvram_record_free(&record);
	assert_false(plan_record(plan, 1, &record, &err));
	assert_error(&err, ERROR_BAD_NEWS, "more than the 4 DMA channels");
}

/* 3Com's own table: IRQ 10 is 1010 in the top of zC88h, and the EISA address is 11111. */
static void a_3com_card_gets_the_vendor_s_bits(void **state)
{
	(void)state;
	assert_ok(plan_pin(add_sample(2, "cfg/!TCM5090.CFG"),
			   (struct plan_pin){ .kind = CFG_IRQ, .value = 10 }, &err),
		  &err);
	assert_writes(2, "2C86=1F 2C88=A000/C00");
}

static void every_vendor_s_choice_reads_back(void **state)
{
	static const char *const names[] = { "CPQ0101", "CPQ4001", "CPQ4300", "CPQ9990",
					     "CPQFB07", "ISA8308", "TCM5090", "TCM5095",
					     "TCM5098", "TEC8003", "UBIA100", "VMI0201" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const unsigned slot = i == 0 ? 0 : 3;
		char name[32];

		text_format(name, sizeof(name), "cfg/!%s.CFG", names[i]);
		const struct cfg_board *cfg = add_sample(slot, name)->cfg;

		make_record(slot);
		assert_int_equal(find_stored(slot)->origin, PLAN_OURS);
		for (size_t setting = 0; setting < cfg->setting_count; setting++) {
			for (unsigned choice = 0; choice < cfg->settings[setting]->choice_count;
			     choice++) {
				plan_choose(plan->boards[slot], setting, choice);
				make_record(slot);
				assert_int_equal(find_stored(slot)->origin, PLAN_OURS);
				assert_int_equal(plan->boards[slot]->selections[setting].choice,
						 choice);
			}
		}
		plan_remove(plan, slot);
	}
}

static void assert_goes_back_unchanged(unsigned slot)
{
	struct nvram_record again;

	boards_solve(plan);
	assert_ok(plan_record(plan, slot, &again, &err), &err);
	assert_true(nvram_record_equal(&again, &record));
	nvram_record_free(&again);
}

static void another_utility_s_record_is_read_by_its_resources(void **state)
{
	struct plan_outcome outcome;

	(void)state;
	assert_ok(plan_pin(boards_add(plan, 3, EXAMPLE_A),
			   (struct plan_pin){ .kind = CFG_IRQ, .value = 11 }, &err),
		  &err);
	make_record(3);
	record.functions[0].selections[1] = 0x40;
	record.checksum++;
	assert_int_equal(find_stored(3)->origin, PLAN_MATCHED);
	assert_int_equal(plan->boards[3]->selections[0].candidates[0], 2);
	boards_add(plan, 1, TAKES("DMA=7|6"));
	assert_goes_back_unchanged(3);
	assert_string_equal(boards_held(plan, 1, CFG_DMA), "6");

	boards_add(plan, 1, TAKES("DMA=7"));
	plan->make_way = true;
	assert_false(plan_solve(plan, &outcome));
	assert_non_null(strstr(outcome.message, "`ecu auto 3`"));
	plan_outcome_free(&outcome);
	plan_release(plan->boards[3]);
	assert_writes(3, "3C88=21/C0");
}

static void a_board_with_no_file_keeps_its_record_and_resources(void **state)
{
	(void)state;
	boards_add(plan, 3, EXAMPLE_A);
	make_record(3);
	plan_add(plan, 3, "TST0001", NULL, NULL, &record);
	boards_add(plan, 1, TAKES("IRQ=5|7"));
	assert_goes_back_unchanged(3);
	assert_string_equal(boards_held(plan, 1, CFG_IRQ), "7");
	assert_string_equal(boards_held(plan, 3, CFG_IRQ), "5");
	assert_false(plan_move(plan, 3, 4, &err));
	assert_error(&err, ERROR_INPUT, "!TST0001.CFG");
}

static void what_a_missing_overlay_added_outlives_an_edit(void **state)
{
	struct nvram_function *added;

	(void)state;
	boards_add(plan, 3, "INCLUDE=\"VENDOR.OVL\" " EXAMPLE_A);
	make_record(3);
	added = nvram_record_add_function(&record);
	added->irqs[added->irq_count++].line = 10;
	added = nvram_record_add_function(&record);
	added->free_form = true;
	added->data[added->data_size++] = 0x5A;
	record.revision_major = 2;
	find_stored(3);
	assert_goes_back_unchanged(3);

	plan_release(plan->boards[3]);
	boards_add(plan, 1, TAKES("DMA=5"));
	make_record(3);
	assert_string_equal(boards_held(plan, 3, CFG_IRQ), "11 10");
	assert_int_equal(record.function_count, 3);
	assert_int_equal(record.functions[2].data[0], 0x5A);
	assert_int_equal(record.revision_major, 2);
}

static void data_that_a_missing_overlay_filled_in_outlives_an_edit(void **state)
{
	(void)state;
	boards_add(
		plan, 3,
		"INCLUDE=\"VENDOR.OVL\" FUNCTION=\"Data\" CHOICE=\"Usual\" FREEFORM=2,1,2 " TAKES(
			"DMA=5|6"));
	make_record(3);
	record.functions[0].data[1] = 0x5A;
	find_stored(3);

	plan_release(plan->boards[3]);
	boards_add(plan, 1, TAKES("DMA=5"));
	make_record(3);
	assert_string_equal(boards_held(plan, 3, CFG_DMA), "6");
	assert_int_equal(record.functions[0].data[1], 0x5A);
}

static void slot_0_lists_the_memory_that_no_file_does(void **state)
{
	(void)state;
	plan_add(plan, 0, "XYZ0001", NULL, NULL, NULL);
	assert_false(plan_has_record(plan, 0));
	assert_false(plan_set_memory(plan, 641, 0, &err));
	assert_ok(plan_set_memory(plan, 640, 99 * 1024, &err), &err);
	boards_add(plan, 1, TAKES("MEMORY=4M ADDRESS=4M MEMTYPE=SYS"));
	make_record(0);
	assert_string_equal(boards_held(plan, 0, CFG_MEMORY),
			    "0h-9FFFFh 100000h-3FFFFFh 800000h-FFFFFFh 1000000h-63FFFFFh");
	assert_int_equal(record.functions[0].memory_count, 5);

	find_stored(0);
	assert_true(plan_keeps_record(plan, 0));
	assert_ok(plan_set_memory(plan, 640, 7 * 1024, &err), &err);
	assert_false(plan_keeps_record(plan, 0));
	make_record(0);
	assert_int_equal(record.function_count, 1);
	assert_int_equal(record.functions[0].memory_count, 2);
}

static void stored_masks_test_our_order(void **state)
{
	struct nvram_write *write;

	(void)state;
	boards_add(plan, 3, EXAMPLE_A);
	make_record(3);
	find_stored(3);
	assert_int_equal(plan_test_masks(plan, &err), PLAN_MASKS_UNTESTED);
	record.functions[0].selection_count = 1;
	record.revision_minor = 1;
	find_stored(3);
	assert_int_equal(plan_test_masks(plan, &err), PLAN_MASKS_AGREE);
	write = &record.functions[0].writes[0];
	write->value = 0xC0;
	write->mask = 0x21;
	find_stored(3);
	assert_int_equal(plan_test_masks(plan, &err), PLAN_MASKS_CONTRADICT);
	assert_error(&err, ERROR_REFUSED, "port 3C88h in slot 3");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(example_a_gives_the_published_record),
		TEST(a_write_that_disables_travels_in_an_enabled_function),
		TEST(example_b_counts_like_an_odometer),
		TEST(example_c_sets_switches_text_and_a_moving_port),
		TEST(example_d_merges_two_functions_into_one_port),
		TEST(bits_that_nobody_sets),
		TEST(long_lists_are_split_and_overlong_ones_refused),
		TEST(a_3com_card_gets_the_vendor_s_bits),
		TEST(every_vendor_s_choice_reads_back),
		TEST(another_utility_s_record_is_read_by_its_resources),
		TEST(a_board_with_no_file_keeps_its_record_and_resources),
		TEST(what_a_missing_overlay_added_outlives_an_edit),
		TEST(data_that_a_missing_overlay_filled_in_outlives_an_edit),
		TEST(slot_0_lists_the_memory_that_no_file_does),
		TEST(stored_masks_test_our_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
