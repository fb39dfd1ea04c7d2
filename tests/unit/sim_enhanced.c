/* Enhanced mode, by hand. The numbers are those of the manual's chapter 6 and of the errata. */
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "tests/support/sim_rig.h"

#define A 0x3000
#define B 0x5000
#define DATA 0x200000
#define SENSE 0x300000
#define LIST 0x310000

#define READY "000000000000"
#define INQUIRY "120000002400"
#define READ_1 "28000000000000000100"
#define READ_2 "28000000000000000200"
#define READ_BAD "28000000000900000100"

enum {
	CNE = 0x0001,
	DI = 0x0080,
	SES = 0x0400,
	SG = 0x1000,
	DSB = 0x4000,
	ARS = 0x8000,
};

struct ecb {
	unsigned command, flags_1, flags_2;
	uint32_t data, length, chain;
	unsigned checksum;
	const char *cdb;
};

static void board(const char *id, const char *attributes)
{
	char text[400];

	text_format(text, sizeof(text),
		    "<board slot='3' id='%s' configured='enhanced' cable='a' %s>"
		    "<disk id='0' blocks='100' bad='9' vendor='MAKER'/><disk id='1' blocks='100'/>"
		    "</board><board slot='5' id='ADP0001' configured='enhanced' scsi-id='6' "
		    "irq='10' cable='a'/>",
		    id, attributes);
	rig_new("", text);
}

static uint32_t ecb_at(unsigned n)
{
	return 0x100000 + n * 0x100;
}

static uint8_t *status(unsigned n)
{
	return rig_memory(ecb_at(n) + 0x42);
}

static void fill(unsigned n, struct ecb ecb)
{
	uint8_t *block = memset(rig_memory(ecb_at(n)), 0, 0x100);

	put_le(block + 0x00, 2, ecb.command);
	put_le(block + 0x02, 2, ecb.flags_1);
	put_le(block + 0x04, 4, ecb.flags_2);
	put_le(block + 0x08, 4, ecb.data);
	put_le(block + 0x0C, 4, ecb.length);
	put_le(block + 0x10, 4, ecb_at(n) + 0x42);
	put_le(block + 0x14, 4, ecb.chain);
	put_le(block + 0x1C, 4, SENSE);
	block[0x20] = 14;
	put_le(block + 0x22, 2, ecb.checksum);
	if (ecb.cdb) {
		block[0x21] = (uint8_t)(strlen(ecb.cdb) / 2);
		rig_poke(ecb_at(n) + 0x24, ecb.cdb);
	}
}

static void attention(unsigned slot, unsigned code, uint32_t mailbox)
{
	require(rig_await(slot + 0xCD7, 0x05, 0x04));
	sim_out(rig, (uint16_t)(slot + 0xCD0), 4, mailbox);
	rig_out(slot + 0xCD4, code);
}

static void start(unsigned slot, unsigned n, unsigned target, struct ecb ecb)
{
	fill(n, ecb);
	attention(slot, 0x40 | target, ecb_at(n));
}

static void expect(unsigned slot, unsigned interrupt, uint32_t mailbox)
{
	require(rig_await(slot + 0xCD7, 0x02, 0x02));
	assert_int_equal(rig_in(slot + 0xCD6), interrupt);
	assert_int_equal(sim_in(rig, (uint16_t)(slot + 0xCD8), 4), mailbox);
	rig_out(slot + 0xCD5, 0x40);
}

static void expect_silence(void)
{
	assert_false(rig_await(A + 0xCD7, 0x02, 0x02));
}

/* One block from start to end. `outcome` is the start of its status block. */
static void run(unsigned target, struct ecb ecb, unsigned code, const char *outcome)
{
	start(A, 0, target, ecb);
	expect(A, code << 4 | target, ecb_at(0));
	rig_assert_hex(status(0), outcome);
}

static struct ecb scsi(const char *cdb, unsigned flags, uint32_t length)
{
	return (struct ecb){ 1, ARS | flags, .data = DATA, .length = length, .cdb = cdb };
}

static void clear_attention(unsigned target)
{
	run(target, scsi(READY, 0, 0), 0xC, "8003 00 02");
	assert_int_equal(rig_memory(SENSE)[2], 6);
}

static void hard_reset(void)
{
	rig_out(A + 0xCD5, 0x80);
	assert_int_equal(rig_in(A + 0xCD7), 0x01);
	rig_out(A + 0xCD5, 0);
	require(rig_await(A + 0xCD7, 0x01, 0));
}

static void identity_and_interrupt_line(void **state)
{
	(void)state;
	board("ADP0400", "");
	assert_int_equal(sim_in(rig, A + 0xC80, 4), 0x00049004);
	start(A, 0, 7, (struct ecb){ 0x0A, SES, .data = DATA, .length = 256 });
	require(rig_await(A + 0xCD7, 0x02, 0x02));
	assert_true(sim_irq_pending(rig, 11));
	rig_out(A + 0xCC2, 0x02);
	assert_false(sim_irq_pending(rig, 11));
	expect(A, 0x17, ecb_at(0));
	rig_assert_hex(rig_memory(DATA), "0300 0200 5B 01 40 1C");
	assert_memory_equal(rig_memory(DATA + 8), "ADAPTEC AHA-1744", 16);
	run(7, (struct ecb){ 0x0A, .data = DATA, .length = 256 }, 0xC, "8210 12 00 A0000000");
}

static void lengths(void **state)
{
	(void)state;
	board("ADP0001", "");
	run(0, scsi(INQUIRY, 0, 36), 1, "8100 00 00");
	assert_memory_equal(rig_memory(DATA + 8), "MAKER   ", 8);
	run(0, scsi(INQUIRY, SES, 100), 1, "8300 00 00 40000000 00002000");
	run(0, scsi(INQUIRY, 0, 100), 0xC, "8210 12 00 40000000");
	rig_poke(DATA + 8, "55");
	run(0, scsi(INQUIRY, SES, 8), 0xC, "A010 12 00 00000000");
	assert_int_equal(*rig_memory(DATA + 8), 0x55);
	run(0, scsi(INQUIRY, DSB, 36), 1, "0000 00 00");
}

static void scatter_gather(void **state)
{
	const struct ecb listed = { 1, SG | SES, .data = LIST, .length = 24, .cdb = INQUIRY };
	const char *list = "00002000 0A000000  00012000 20000000  00022000 00010000";
	struct ecb odd = listed;

	(void)state;
	board("ADP0001", "");
	rig_poke(LIST, list);
	run(0, listed, 1, "8300 00 00 06000000 08003100");
	assert_memory_equal(rig_memory(DATA + 8), "MA\0", 3);
	assert_memory_equal(rig_memory(DATA + 0x100), "KER", 3);
	odd.length = 12;
	run(0, odd, 0xC, "9000 1A");
	odd.length = 129 * 8;
	run(0, odd, 0xC, "9000 1A");
	board("ADP0001", "variant='residual-buffer'");
	rig_poke(LIST, list);
	run(0, listed, 1, "8300 00 00 06000000 00012000");
}

static void bad_blocks_are_refused(void **state)
{
	(void)state;
	board("ADP0001", "");
	run(7, (struct ecb){ .command = 0x33 }, 0xC, "9000 16");
	run(7, (struct ecb){ 0x0A, ARS, .data = DATA, .length = 96 }, 0xC, "9000 18");
	run(7, scsi(READY, 0, 0), 0xC, "9000 0A");
	run(0, scsi("00000000", 0, 0), 0xC, "9000 18");
	run(0, (struct ecb){ 1, 0, 0x0500, .cdb = READY }, 0xC, "9000 18");
	run(0, (struct ecb){ 1, 0, 0x4000, .cdb = READY }, 0xC, "9000 18");
	run(0, (struct ecb){ 1, 0, 0x0008, .cdb = READY }, 0xC, "8010 1C");
	run(7, (struct ecb){ 9, .data = DATA, .length = 4 }, 0xC, "9000 16");
	run(3, scsi(READY, 0, 0), 0xC, "8010 11 00");
}

static void direction(void **state)
{
	(void)state;
	board("ADP0001", "");
	run(0, (struct ecb){ 1, 0, 0x0700, DATA, 36, .cdb = INQUIRY }, 1, "8100");
	start(A, 0, 0, (struct ecb){ 1, 0, 0x0100, DATA, 36, .cdb = INQUIRY });
	expect(A, 0xD7, 0x22);
	expect(A, 0xC0, ecb_at(0));
	rig_assert_hex(status(0), "8010 14");
	rig_assert_hex(rig_memory(DATA + 8), "00000000");
	expect(B, 0xD6, 0x23);
}

static void allegiance_holds_the_queue(void **state)
{
	(void)state;
	board("ADP0001", "");
	clear_attention(0);
	run(0, (struct ecb){ 1, SES, 0, DATA, 512, .cdb = READ_BAD }, 0xC, "8200 00 02");
	start(A, 1, 0, scsi(READ_1, 0, 512));
	expect_silence();
	run(0, (struct ecb){ .command = 8 }, 1, "8103 00 00");
	rig_assert_hex(rig_memory(SENSE), "F0 00 03 00000009");
	expect(A, 0x10, ecb_at(1));
}

static void extended_allegiance_needs_resume(void **state)
{
	(void)state;
	board("ADP0001", "faults='extended-allegiance=1'");
	run(0, scsi(READY, 0, 0), 0xC, "8043 00 02");
	start(A, 1, 0, scsi(READY, 0, 0));
	run(0, (struct ecb){ 1, 0, 0x4000, .cdb = READY }, 1, "8140");
	expect_silence();
	attention(A, 0x10, 0x00200090);
	expect(A, 0x10, ecb_at(1));
}

static void chains(void **state)
{
	(void)state;
	board("ADP0001", "");
	fill(1, (struct ecb){ 1, CNE | ARS, .chain = ecb_at(2), .cdb = READY });
	fill(2, (struct ecb){ .command = 0 });
	start(A, 0, 0, (struct ecb){ 0, CNE | DI, .chain = ecb_at(1) });
	expect(A, 0xC0, ecb_at(1));
	rig_assert_hex(status(0), "0100");
	rig_assert_hex(status(1), "C003 00 02");
	expect_silence();
	attention(A, 0x40, ecb_at(1));
	expect(A, 0x10, ecb_at(1));
	expect(A, 0x10, ecb_at(2));
}

static void the_queue_holds_64(void **state)
{
	(void)state;
	board("ADP0001", "");
	for (unsigned n = 0; n <= 64; n++)
		start(A, n, 3, scsi(READY, 0, 0));
	expect(A, 0xC3, ecb_at(64));
	rig_assert_hex(status(64), "8800 00");
	for (unsigned n = 0; n < 64; n++)
		expect(A, 0xC3, ecb_at(n));
}

static void busy_and_deaf_targets(void **state)
{
	(void)state;
	board("ADP0001", "faults='target-busy=1-3'");
	run(0, (struct ecb){ 1, 0, 0x8000, .cdb = READY }, 0xC, "8000 00 08");
	run(0, scsi(INQUIRY, 0, 36), 5, "8100 00 00");
	board("ADP0001", "faults='no-selection=1'");
	run(0, scsi(INQUIRY, 0, 36), 0xC, "8010 11");
	run(0, scsi(INQUIRY, 0, 36), 1, "8100");
}

static void aborts(void **state)
{
	(void)state;
	board("ADP0001", "faults='target-silent=1 target-hangs=1'");
	attention(A, 0x50, ecb_at(9));
	start(A, 0, 0, scsi(READY, 0, 0));
	start(A, 1, 1, scsi(READY, 0, 0));
	expect_silence();
	attention(A, 0x50, ecb_at(0));
	expect(A, 0xD7, 0x22);
	expect(A, 0xC0, ecb_at(0));
	expect(A, 0xC1, ecb_at(1));
	rig_assert_hex(status(0), "8010 21");
	rig_assert_hex(status(1), "8010 05");
	start(A, 0, 0, scsi(READY, 0, 0));
	expect_silence();
	attention(A, 0x50, ecb_at(0));
	expect(A, 0xC0, ecb_at(0));
	rig_assert_hex(status(0), "8010 04");
}

static void immediate_resets(void **state)
{
	(void)state;
	board("ADP0001", "");
	clear_attention(0);
	attention(A, 0x17, 0x00080080);
	expect(A, 0xA7, 0);
	attention(A, 0x10, 0x00040080);
	expect(A, 0xA0, 0);
	run(0, scsi(READY, 0, 0), 1, "8100");
	attention(A, 0x10, 0x80);
	expect(A, 0xA0, 0);
	clear_attention(0);
	attention(A, 0x13, 0x80);
	expect(A, 0xE3, 0x11);
	attention(A, 0x17, 0x80);
	expect(A, 0xA7, 0);
	clear_attention(0);
	rig_out(A + 0xCC3, 0x07);
	hard_reset();
	run(0, scsi(READY, 0, 0), 1, "8100");
	rig_out(A + 0xCC3, 0x17);
	hard_reset();
	clear_attention(0);
}

static void nothing_runs_until_a_reset_is_acknowledged(void **state)
{
	(void)state;
	board("ADP0001", "");
	attention(B, 0x16, 0x80);
	require(rig_await(A + 0xCD7, 0x02, 0x02));
	start(A, 0, 0, scsi(INQUIRY, 0, 36));
	require(rig_await(A + 0xCD7, 0x01, 0));
	expect(A, 0xD7, 0x23);
	expect(A, 0xC0, ecb_at(0));
	rig_assert_hex(status(0), "8010 05");
	run(0, scsi(INQUIRY, 0, 36), 1, "8100");
}

static void self_tests_and_the_fifo(void **state)
{
	const struct ecb fifo = { 0x1005, 0, SENSE, .data = DATA, .length = 4 };

	(void)state;
	board("ADP0001", "faults='bad-fifo=2'");
	run(7, (struct ecb){ .command = 5 }, 1, "8100");
	rig_poke(SENSE, "11223344");
	run(7, fifo, 1, "8100");
	rig_assert_hex(rig_memory(DATA), "11223344");
	run(7, fifo, 1, "8100");
	assert_memory_not_equal(rig_memory(DATA), rig_memory(SENSE), 4);
	board("ADP0001", "self-test='2'");
	assert_int_equal(rig_in(A + 0xCD8), 2);
	start(A, 0, 7, (struct ecb){ .command = 0 });
	expect(A, 0x77, 2);
	board("ADP0001", "faults='self-test-hangs'");
	assert_false(rig_await(A + 0xCD7, 0x01, 0));
}

static void initialize_turns_parity_off(void **state)
{
	(void)state;
	board("ADP0001", "faults='parity'");
	run(0, scsi(INQUIRY, 0, 36), 0xC, "8003 00 02");
	assert_int_equal(rig_memory(SENSE)[12], 0x47);
	rig_poke(LIST, "0C00");
	run(7, (struct ecb){ 6, .data = LIST, .length = 32 }, 1, "8100");
	run(0, scsi(INQUIRY, 0, 36), 1, "8100");
	hard_reset();
	run(0, scsi(INQUIRY, 0, 36), 0xC, "8003 00 02");
}

static unsigned running_checksum(void)
{
	run(7, (struct ecb){ 0x0A, SES, .data = DATA, .length = 256 }, 1, "8300");
	return get_le16(rig_memory(DATA + 0x34));
}

static struct ecb microcode(unsigned checksum)
{
	rig_poke(LIST, "FF FF 10 01");
	return (struct ecb){ 9, 0, 0x0800, .data = LIST, .length = 4, .checksum = checksum };
}

static void download(void **state)
{
	unsigned factory;

	(void)state;
	board("ADP0000", "");
	factory = running_checksum();
	run(7, microcode(0x0210), 0xC, "8010 80");
	run(7, (struct ecb){ .command = 0 }, 0xC, "8008 08");
	run(7, microcode(0x020F), 1, "8100");
	assert_int_equal(running_checksum(), 0x020F);
	hard_reset();
	assert_int_equal(running_checksum(), factory);
	rig_out(A + 0xCC0, 0xC0);
	run(7, (struct ecb){ .command = 0 }, 0xC, "8008 08");
	run(7, microcode(0x020F), 1, "8100");
	sim_power_cycle(rig);
	assert_int_equal(running_checksum(), 0x020F);
}

static void programming_may_destroy_the_other_mode(void **state)
{
	(void)state;
	board("ADP0000", "variant='shared-eeprom'");
	rig_out(A + 0xCC0, 0x40);
	run(7, microcode(0x020F), 1, "8100");
	sim_power_cycle(rig);
	run(7, (struct ecb){ .command = 0 }, 0xC, "8008 08");
}

static void power_is_lost_while_programming(void **state)
{
	(void)state;
	board("ADP0000", "faults='power-loss'");
	rig_out(A + 0xCC0, 0xC0);
	start(A, 0, 7, microcode(0x020F));
	require(rig_await(A + 0xCD7, 0xFF, 0xFF));
	rig_expect_trouble("lost power");
	rig_out(A + 0xCC0, 0xC0);
	start(A, 0, 7, microcode(0x020F));
	sim_advance(rig, 1000000);
	hard_reset();
	rig_expect_trouble("reset while it was programming");
	run(7, (struct ecb){ .command = 0 }, 0xC, "8008 08");
	rig_out(A + 0xCC0, 0xC0);
	run(7, microcode(0x020F), 1, "8100");
	sim_power_cycle(rig);
	assert_int_equal(running_checksum(), 0x020F);
}

static void target_mode(void **state)
{
	(void)state;
	board("ADP0001", "");
	clear_attention(6);
	rig_poke(DATA, "C0FFEE");
	start(A, 0, 6, scsi("0A0000000300", 0, 3));
	expect(B, 0xD7, 0x80000003);
	start(B, 1, 7, (struct ecb){ 0x10, 0, 0x0300, .data = LIST, .length = 3 });
	expect(B, 0x17, ecb_at(1));
	expect(A, 0x16, ecb_at(0));
	rig_assert_hex(rig_memory(LIST), "C0FFEE");
	rig_assert_hex(status(1) + 26, "0A0000000300");

	start(B, 1, 7, (struct ecb){ 0x10, 0, 0x0100, .data = LIST, .length = 2 });
	start(B, 2, 7, (struct ecb){ 0x10, 0, 0x0100, .data = LIST, .length = 2 });
	expect(B, 0xC7, ecb_at(2));
	rig_assert_hex(status(2), "9000 19");
	run(6, scsi("080000000500", SES, 5), 0xC, "8203 00 02");
	rig_assert_hex(rig_memory(SENSE), "F0 00 20 00000003");
}

static void as_86box_has_it(void **state)
{
	(void)state;
	board("ADP0001", "variant='86box'");
	start(A, 0, 7, (struct ecb){ 0x0A, SES, .data = DATA, .length = 256 });
	expect(A, 0x10, ecb_at(0));
	rig_assert_hex(rig_memory(DATA), "00000000");
	start(A, 0, 3, scsi(READY, 0, 0));
	expect(A, 0xC0, ecb_at(0));
	rig_assert_hex(status(0), "0018 0A");
	run(0, (struct ecb){ 1, 0, 1, .cdb = READY }, 0xC, "0018 0A");
	run(0, scsi(INQUIRY, SES, 100), 1, "8100 00 00 00000000");
}

static void broken_handshakes(void **state)
{
	(void)state;
	board("ADP0001", "");
	start(A, 0, 3, scsi(READY, 0, 0));
	rig_out(A + 0xCD0, 0);
	rig_expect_trouble("before it was empty");
	start(A, 0, 3, scsi(READY, 0, 0));
	rig_out(A + 0xCD4, 0x43);
	rig_expect_trouble("while Busy");
	rig_out(A + 0xCD4, 0x43);
	rig_expect_trouble("nothing in the mailbox");
	rig_out(A + 0xC84, 0);
	rig_out(A + 0xCD4, 0x43);
	rig_expect_trouble("disabled");
	start(A, 0, 3, scsi(READY, 0, 0));
	run(3, scsi(READY, 0, 0), 0xC, "8010 11");
	rig_expect_trouble("sent again");
	start(A, 0, 3, scsi(READY, 0, 0));
	sim_advance(rig, 1000);
	fill(0, scsi(INQUIRY, 0, 36));
	expect(A, 0xC3, ecb_at(0));
	rig_expect_trouble("was changed");
	clear_attention(0);
	start(A, 1, 0, scsi(READ_2, 0, 1024));
	start(A, 2, 1, scsi(INQUIRY, 0, 36));
	sim_advance(rig, 1000000);
	rig_expect_trouble("another command still had it");
	run(0, (struct ecb){ 1, .data = 0xFFFFF0, .length = 36, .cdb = INQUIRY }, 0xC, "9000 18");
	rig_expect_trouble("not in memory");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(identity_and_interrupt_line),
		rig_test(lengths),
		rig_test(scatter_gather),
		rig_test(bad_blocks_are_refused),
		rig_test(direction),
		rig_test(allegiance_holds_the_queue),
		rig_test(extended_allegiance_needs_resume),
		rig_test(chains),
		rig_test(the_queue_holds_64),
		rig_test(busy_and_deaf_targets),
		rig_test(aborts),
		rig_test(immediate_resets),
		rig_test(nothing_runs_until_a_reset_is_acknowledged),
		rig_test(self_tests_and_the_fifo),
		rig_test(initialize_turns_parity_off),
		rig_test(download),
		rig_test(programming_may_destroy_the_other_mode),
		rig_test(power_is_lost_while_programming),
		rig_test(target_mode),
		rig_test(as_86box_has_it),
		rig_test(broken_handshakes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
