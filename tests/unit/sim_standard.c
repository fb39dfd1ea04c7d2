/* Standard mode, by hand. The numbers are those of chapters 4 and 5, and of the AHA-154x port list.
 */
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "tests/support/sim_rig.h"

#define A 0x330
#define B 0x334
#define DATA 0x200000
#define INVALID NULL
#define STANDARD_174X "board slot='3' id='ADP0000' configured='standard'"

/* Opcode, address, lengths of CDB and sense, data length and pointer; then the CDB. */
#define CCB(head, cdb) head "000000 00 FFFF 0000" cdb
#define READY_2 CCB("00 40 06 00 000000 000000", "000000000000")

static void board(const char *element)
{
	char text[400];

	text_format(text, sizeof(text),
		    "<%s cable='a'><disk id='2' blocks='100' vendor='MAKER'/></%.*s>"
		    "<adapter model='1542B' port='0x334' scsi-id='6' irq='10' dma='6' cable='a'/>",
		    element, (int)strcspn(element, " "), element);
	rig_new("", text);
}

static void send(unsigned base, const char *hex)
{
	struct buffer bytes = { 0 };

	require(text_parse_hex(hex, &bytes));
	for (size_t i = 0; i < bytes.size; i++) {
		rig_out(base + 1, bytes.data[i]);
		require(rig_await(base, 0x08, 0));
	}
	buffer_free(&bytes);
}

static void command_at(unsigned base, const char *hex, const char *expected)
{
	struct buffer bytes = { 0 };

	require(text_parse_hex(expected ? expected : "", &bytes));
	send(base, hex);
	for (size_t i = 0; i < bytes.size; i++) {
		require(rig_await(base, 0x04, 0x04));
		assert_int_equal(rig_in(base + 1), bytes.data[i]);
	}
	buffer_free(&bytes);
	require(rig_await(base + 2, 0xFF, 0x84));
	assert_int_equal(rig_in(base) & 0x05, expected ? 0 : 1);
	rig_out(base, 0x20);
}

static void command(const char *hex, const char *expected)
{
	command_at(A, hex, expected);
}

static void cascade(void)
{
	for (unsigned channel = 1; channel <= 2; channel++) {
		rig_out(0xD6, 0xC0 | channel);
		rig_out(0xD4, channel);
	}
}

/* One pair for each adapter, at 100000h and 110000h. */
static void mailboxes(void)
{
	cascade();
	command("01 01 100000", "");
	command_at(B, "01 01 110000", "");
}

static uint32_t area(unsigned base)
{
	return base == A ? 0x100000 : 0x110000;
}

static uint8_t *ccb(unsigned base)
{
	return rig_memory(area(base) + 0x100);
}

static void post(unsigned base, uint8_t action, const char *hex)
{
	rig_poke(area(base) + 0x100, hex);
	put_be(rig_memory(area(base)), 4, (uint32_t)action << 24 | (area(base) + 0x100));
	send(base, "02");
}

static void expect(unsigned base, const char *mailbox)
{
	require(rig_await(base + 2, 0xFF, 0x81));
	rig_out(base, 0x20);
	rig_assert_hex(rig_memory(area(base) + 4), mailbox);
	*rig_memory(area(base) + 4) = 0;
}

static void run(const char *hex, const char *mailbox, const char *statuses)
{
	post(A, 1, hex);
	expect(A, mailbox);
	rig_assert_hex(ccb(A) + 14, statuses);
}

static void hard_reset(void)
{
	rig_out(A, 0x80);
	assert_int_equal(rig_in(A), 0x80);
	require(rig_await(A, 0xFF, 0x30));
}

static void models_differ(void **state)
{
	(void)state;
	board(STANDARD_174X " irq='14' dma='7' scsi-id='5'");
	command("04", "43 41 31 32");
	command("0B", "80 20 05");
	command("10 08", "");
	command("0D 11", "01 00 0B 04 00 000000 0000000000000000 FF");
	command("28", INVALID);
	assert_int_equal(rig_in(A + 3), 0xFF);
	board("adapter model='1542CP' termination='many'");
	command("04", "46 41 30 30");
	command("2C", "C0");
	command("11", INVALID);
	command("8D", INVALID);
	for (const char *letter = "ADAPADAP"; *letter; letter++)
		assert_int_equal(rig_in(A + 3), *letter);
	board("adapter model='BT-545S'");
	command("04", "41");
	command("8D 01", "41");
}

static void parameters_are_checked(void **state)
{
	(void)state;
	board("adapter model='1542B'");
	command("02", INVALID);
	command("01 00 100000", INVALID);
	command("05 02", INVALID);
	command("06 01 01 00FA", INVALID);
	command("07 10", INVALID);
	command("08 41", INVALID);
	command("0C 01 00", INVALID);
	command("21 02 04 00", "");
	command("07 0F", "");
	command("0D 11", "03 00 0F 04 00 000000 0000000000000000 04");
	command("0A", "00 00 01 00 00 00 00 00");
	command("1F A5", "A5");
}

static void loop_backs(void **state)
{
	(void)state;
	board("adapter model='1542B'");
	cascade();
	memset(rig_memory(DATA), 0x5A, 64);
	command("1A 200000", "");
	command("1C 200000", "");
	command("1B 200100", "");
	command("1D 200200", "");
	rig_assert_hex(rig_memory(DATA + 0x100 + 63), "5A 00");
	rig_assert_hex(rig_memory(DATA + 0x200 + 53), "5A 00");
}

static void the_lock_and_the_eeprom(void **state)
{
	(void)state;
	board("adapter model='1542CF' locked='yes'");
	command("01 01 100000", INVALID);
	command("28", "08 01");
	command("29 00 02", INVALID);
	command("29 00 01", "");
	command("01 01 100000", "");
	command("23 01 02 00", "07 52");
	command("22 00 02 00 03 66", "");
	command("0B", "40 40 03");
	sim_power_cycle(rig);
	command("0B", "40 40 03");
	command("23 00 02 00", "07 52");
	command("01 01 100000", INVALID);
}

/* The bytes and the rules are those of Adaptec's microcode, 908301-00 F. */
static void a_1542cp_keeps_its_own_checksum(void **state)
{
	(void)state;
	board("adapter model='1542CP'");
	command("23 01 20 00",
		"2F52BE000B04E5 00000000000000 0707070707070707 0000000000000000 41AC");
	command("22 00 01 10 06", "");
	command("23 01 02 1E", "41 AB");
	command("22 00 04 1D 10 00 00 00", "");
	command("23 01 03 1D", "10 41 BB");
}

static void ccbs(void **state)
{
	(void)state;
	board("adapter model='1542CF'");
	mailboxes();
	run(READY_2, "04 100100", "00 02");
	rig_assert_hex(ccb(A) + 24, "70 00 06");
	run(READY_2, "01 100100", "00 00");
	run(CCB("00 60 06 00 000000 000000", "000000000000"), "04", "11 00");
	run(CCB("77 40 06 00 000000 000000", "000000000000"), "04", "16 00");
	run(CCB("00 40 06 04 000000 000000", "000000000000"), "04", "1A 00");
	run(CCB("00 58 06 00 000024 200000", "120000002400"), "01", "00 00");
	rig_assert_hex(rig_memory(DATA + 8), "00");
	run(CCB("00 40 06 00 000008 200000", "120000002400"), "01", "00 00");
	run(CCB("00 48 06 00 000008 200000", "120000002400"), "04", "12 00");
	run(CCB("03 48 06 00 0000FF 200000", "120000002400"), "01", "00 00");
	rig_assert_hex(ccb(A) + 4, "0000DB");
	run(CCB("81 40 00 00 000000 000000", ""), "01", "00 00");
	run(CCB("00 40 06 01 000000 000000", "000000000000 EE"), "04", "00 02");
	rig_assert_hex(ccb(A) + 24, "EE");
	post(A, 7, READY_2);
	expect(A, "04");
	rig_assert_hex(ccb(A) + 14, "15");
}

static void a_174x_calls_short_data_an_underrun(void **state)
{
	(void)state;
	board(STANDARD_174X);
	mailboxes();
	run(CCB("03 48 06 00 0000FF 200000", "120000002400"), "04", "12 00");
	run(CCB("03 40 06 00 0000FF 200000", "120000002400"), "01", "00 00");
}

static void scatter_gather(void **state)
{
	(void)state;
	board("adapter model='1542CF'");
	mailboxes();
	rig_poke(0x300000, "00000A 200000  000020 200100  000100 200200");
	run(CCB("04 40 06 00 000012 300000", "120000002400"), "01", "00 00");
	rig_assert_hex(ccb(A) + 4, "000106");
	assert_memory_equal(rig_memory(DATA + 0x100), "KER", 3);
	rig_poke(0x300000, "00000B");
	run(CCB("02 40 06 00 000012 300000", "120000002400"), "04", "1A 00");
	run(CCB("02 40 06 00 00006C 300000", "120000002400"), "04", "1A 00");
}

static void a_full_mailbox_in_waits(void **state)
{
	(void)state;
	board("adapter model='1542CF'");
	mailboxes();
	*rig_memory(area(A) + 4) = 1;
	send(A, "05 01");
	post(A, 2, "");
	require(rig_await(A + 2, 0xFF, 0x82));
	assert_true(sim_irq_pending(rig, 11));
	rig_out(A, 0x20);
	assert_false(rig_await(A + 2, 0x80, 0x80));
	*rig_memory(area(A) + 4) = 0;
	expect(A, "03 100100");
}

static void resets(void **state)
{
	(void)state;
	board("adapter model='1542CF' faults='target-silent=1-2'");
	mailboxes();
	post(A, 1, READY_2);
	assert_false(rig_await(A, 0x10, 0x10));
	post(A, 2, "");
	expect(A, "02 100100");
	post(A, 1, READY_2);
	sim_advance(rig, 1000);
	rig_out(B, 0x10);
	assert_int_equal(rig_in(A + 2), 0x88);
	assert_int_equal(rig_in(B + 2), 0);
	rig_out(A, 0x40);
	require(rig_await(A, 0xFF, 0x30));
	assert_int_equal(rig_in(A + 2), 0);
	hard_reset();
	assert_int_equal(rig_in(B + 2), 0x88);
}

static void failures(void **state)
{
	(void)state;
	board("adapter model='1542B' variant='wedges'");
	command("28", INVALID);
	rig_out(A, 0x40);
	rig_out(A + 1, 0);
	assert_false(rig_await(A, 0x08, 0));
	hard_reset();
	command("00", "");
	board("adapter model='1542B' self-test='1'");
	assert_int_equal(rig_in(A), 0x40);
	board(STANDARD_174X " faults='blank-eeprom'");
	assert_int_equal(rig_in(A), 0x40);
}

static void target_mode(void **state)
{
	const char *ready = CCB("00 C0 06 00 000000 000000", "000000000000");

	(void)state;
	board("adapter model='1542CF'");
	mailboxes();
	run(ready, "04", "11 00");
	command_at(B, "0C 01 01", "");
	run(ready, "04", "00 02");
	run(CCB("00 C1 06 00 000000 000000", "000000000000"), "04", "00 02");
	assert_int_equal(ccb(A)[24 + 12], 0x25);
	rig_poke(DATA, "C0FFEE");
	post(A, 1, CCB("00 D0 06 00 000123 200000", "0A0000012300"));
	expect(B, "10 E8 0001");
	post(B, 1, CCB("01 E8 06 00 000200 300000", "000000000000"));
	expect(B, "04 110100");
	rig_assert_hex(ccb(B) + 4, "000123");
	rig_assert_hex(ccb(B) + 14, "12 00 0000 0A0000012300 F0 00 20 FFFFFF23");
	rig_assert_hex(rig_memory(0x300000), "C0FFEE");
	expect(A, "01");
}

static void broken_handshakes(void **state)
{
	(void)state;
	board("adapter model='1542B'");
	rig_out(A + 1, 0x1F);
	rig_out(A + 1, 0x55);
	rig_expect_trouble("CDF was set");
	rig_in(A + 1);
	rig_expect_trouble("DF was clear");
	send(A, "04");
	rig_out(A + 1, 0);
	rig_expect_trouble("before command 04h had ended");
	rig_out(A, 0x80);
	rig_out(A + 1, 0);
	rig_expect_trouble("during a reset");
	command("1A 200000", INVALID);
	rig_expect_trouble("cascade");
	mailboxes();
	post(A, 1, CCB("00 60 06 00 000000 000000", "000000000000"));
	send(A, "00");
	rig_expect_trouble("not idle");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(models_differ),
		rig_test(parameters_are_checked),
		rig_test(loop_backs),
		rig_test(the_lock_and_the_eeprom),
		rig_test(a_1542cp_keeps_its_own_checksum),
		rig_test(ccbs),
		rig_test(a_174x_calls_short_data_an_underrun),
		rig_test(scatter_gather),
		rig_test(a_full_mailbox_in_waits),
		rig_test(resets),
		rig_test(failures),
		rig_test(target_mode),
		rig_test(broken_handshakes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
