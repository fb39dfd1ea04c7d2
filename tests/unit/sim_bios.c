/* INT 15h, POST and the adapter's BIOS. The records are put together by hand from their format. */
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "tests/support/sim_rig.h"

/* XYZ0101: IRQ 10, level; DMA 6; a masked write of 26h to 3C88h that keeps the bits C0h. */
#define XYZ_FUNCTION "1500 020001 2D 074E45542C455448 6A00 0604 04883C26C0"
#define XYZ "633A0101 0003 0000" XYZ_FUNCTION "0000 3412"
#define XYZ_BOARD "<board slot='3' id='XYZ0101'/>"
#define RECORD(slot, hex) "<record slot='" #slot "'>" hex "</record>"

/* An AHA-1740A in standard mode at 330h, with this BIOSADDR and this first byte for ID 0. */
#define ADAPTEC(bios, options)                                                                     \
	RECORD(3, "04900001 0001 0000  0F00 0100 20 80C03C06 80C13C" bios " 00C33C07"              \
		  "2900 0100 41 08 5343534944455653 1C 4148412D31373478 00000000" options          \
		  "00 2F00 2F00 2F00 2F00 2F00 2F00 2F00  0000 0000")                              \
	"<board slot='3' id='ADP0001'><disk id='0' blocks='99' quirks='needs-start'/></board>"

static struct sim_registers registers;
static uint8_t block[320];

static unsigned call(uint16_t ax, uint16_t cx)
{
	registers = (struct sim_registers){ .ax = ax, .bx = 0x0102, .cx = cx };
	sim_int15(rig, &registers, block, sizeof(block));
	assert_int_equal(registers.carry, registers.ax >> 8 != 0);
	return registers.ax >> 8;
}

static unsigned write_record(const char *hex)
{
	struct buffer bytes = { 0 };
	uint16_t size;

	require(text_parse_hex(hex, &bytes));
	size = (uint16_t)bytes.size;
	memcpy(block, buffer_text(&bytes), size);
	buffer_free(&bytes);
	return call(0xD803, size);
}

static unsigned save_in_slot_3(void)
{
	assert_int_equal(call(0xD802, 0), 0);
	for (unsigned slot = 0; slot < 3; slot++)
		assert_int_equal(write_record(""), 0);
	return write_record(XYZ);
}

static void a_record_is_stored_and_read(void **state)
{
	(void)state;
	rig_new("", XYZ_BOARD);
	assert_memory_equal(rig_memory(0xFFFD9), "EISA", 4);
	assert_int_equal(call(0xD800, 3), 0x83);
	assert_int_equal(call(0xD800, 64), 0x80);
	assert_int_equal(save_in_slot_3(), 0);
	assert_int_equal(rig_in(0x3C84), 0);

	rig_reopen("", XYZ_BOARD);
	assert_int_equal(call(0xD880, 3), 0);
	assert_int_equal(registers.bx, 0x0102);
	assert_int_equal(registers.cx, 0x1234);
	assert_int_equal(registers.dx, 0x012D);
	assert_int_equal(registers.di, 0x3A63);
	assert_int_equal(registers.si, 0x0101);
	assert_int_equal(call(0xD801, 0x0003), 0);
	rig_assert_hex(block, "633A0101 0003 0000 0001 00");
	rig_assert_hex(block + 0x22, "2D 4E45542C455448 00");
	rig_assert_hex(block + 0xB2, "6A00");
	rig_assert_hex(block + 0xC0, "0604");
	rig_assert_hex(block + 0x104, "04883C26C0 00");
	assert_int_equal(call(0xD801, 0x0103), 0x81);
	assert_int_equal(rig_in(0x3C88), 0x26);
	assert_int_equal(rig_in(0x3C84), 1);
	assert_int_equal(rig_in(0x4D1), 0x04);
}

static void masked_writes(void **state)
{
	const char *content = XYZ_BOARD RECORD(
		3, "633A0101 0003 0000 0C00 0100 20 80883C5A 04883C26C0 0000 0000");

	(void)state;
	rig_new("", content);
	assert_int_equal(rig_in(0x3C88), (0x5A & 0xC0) | 0x26);
	rig_new("variant='mask-first'", content);
	assert_int_equal(rig_in(0x3C88), (0x5A & 0x26) | 0xC0);
}

static void post_leaves_some_boards_off(void **state)
{
	(void)state;
	rig_new("", "<board slot='3' id='XYZ0102'/>" RECORD(3, XYZ));
	assert_int_equal(rig_in(0x3C84) | rig_in(0x3C88), 0);
	rig_new("", XYZ_BOARD RECORD(3, "633A0101 0083 0000" XYZ_FUNCTION "0000 0000"));
	assert_int_equal(rig_in(0x3C84) | rig_in(0x3C88), 0);
	rig_new("", XYZ_BOARD RECORD(3, "633A0101 0003 0000 0700 0100 A0 00883C5A 0000 0000"));
	assert_int_equal(sim_in(rig, 0x3C84, 1) << 8 | rig_in(0x3C88), 0x0100);
	rig_new("faults='nvram-corrupt'", XYZ_BOARD RECORD(3, XYZ));
	assert_int_equal(rig_in(0x3C84), 0);
	assert_int_equal(call(0xD800, 3), 0x82);
	assert_int_equal(save_in_slot_3(), 0);
	sim_power_cycle(rig);
	assert_int_equal(rig_in(0x3C84), 1);
}

static void ids(void **state)
{
	(void)state;
	rig_new("", "<board slot='1' id='hwp0801'/><board slot='2' id='UBIA100' readable='no'/>"
		    "<board slot='4' id='ADP0100'/><board slot='5' id='ISA8308'/>"
		    "<board slot='6' id='TCM5090' faults='id-not-ready'/>");
	assert_int_equal(sim_in(rig, 0x1C80, 4), 0x0108F022);
	assert_int_equal(call(0xD804, 1), 0);
	assert_int_equal(registers.di, 0xF022);
	for (uint16_t slot = 2; slot <= 6; slot++)
		assert_int_equal(call(0xD804, slot), 0x83);
	assert_int_equal(rig_in(0x6C80) >> 4, 7);
	assert_string_equal(sim_info(rig)->boards[2], "UBIA100");
	assert_int_equal(rig_in(0x330), 0x30);
	rig_new("eisa='no' memory='32'", "");
	assert_int_equal(rig_in(0x0C80), 0xFF);
	assert_int_equal(call(0xD800, 0), 0x86);
	registers.ax = 0xE801;
	sim_int15(rig, &registers, NULL, 0);
	assert_int_equal(registers.ax, 15 * 1024);
	assert_int_equal(registers.bx, 16 * 1024 / 64);
}

static void stores_fail(void **state)
{
	(void)state;
	rig_new("nvram='34'", XYZ_BOARD);
	assert_int_equal(save_in_slot_3(), 0x85);
	rig_new("faults='nvram-unsupported'", XYZ_BOARD);
	assert_int_equal(call(0xD800, 3), 0x86);
	rig_new("faults='nvram-version'", XYZ_BOARD);
	assert_int_equal(call(0xD802, 0), 0x88);
	rig_new("faults='nvram-write-fails=1'", XYZ_BOARD);
	assert_int_equal(save_in_slot_3(), 0x84);
	assert_int_equal(save_in_slot_3(), 0);
	rig_new("faults='nvram-volatile'", XYZ_BOARD);
	assert_int_equal(save_in_slot_3(), 0);
	sim_power_cycle(rig);
	assert_int_equal(call(0xD800, 3), 0x83);
	rig_new("faults='nvram-power-loss=2'", XYZ_BOARD);
	save_in_slot_3();
	assert_false(sim_powered(rig));
	rig_expect_trouble("lost power");
	assert_int_equal(call(0xD800, 3), 0x82);
	write_record(XYZ);
	rig_expect_trouble("no D802h");
	call(0xD802, 0);
	write_record("633A0101 0003 0000 0500 0100 04 0000 00");
	rig_expect_trouble("bad record");
}

static void send(uint8_t byte)
{
	rig_out(0x331, byte);
	require(rig_await(0x330, 0x08, 0));
}

/* Bit 0 of the setup data is synchronous negotiation, and bit 1 parity. */
static unsigned setup_options(void)
{
	send(0x0D);
	send(1);
	return rig_in(0x331);
}

/* The status byte after a TEST UNIT READY to ID 0. */
static unsigned test_unit_ready(void)
{
	for (const uint8_t *byte = (const uint8_t[]){ 1, 1, 0x10, 0, 0, 0xFF }; *byte != 0xFF;)
		send(*byte++);
	rig_out(0x330, 0x20);
	rig_poke(0x100000, "01 100100");
	rig_poke(0x100100, "00 00 06");
	send(2);
	require(rig_await(0x332, 0x01, 0x01));
	return *rig_memory(0x10010F);
}

static void the_adapter_bios_sends_scsidevs(void **state)
{
	(void)state;
	rig_new("", ADAPTEC("43", "0F"));
	assert_int_equal(rig_in(0x332), 0);
	assert_int_equal(setup_options(), 1);
	rig_new("", ADAPTEC("03", "0F"));
	assert_int_equal(setup_options(), 3);
	rig_new("", ADAPTEC("43", "3F"));
	assert_int_equal(test_unit_ready(), 0);
	rig_new("", ADAPTEC("43", "2F"));
	assert_int_equal(test_unit_ready(), 2);
}

static void a_1542c_starts_the_drives_in_its_eeprom(void **state)
{
	static const uint8_t program[] = { 0x22, 0, 1, 0x0E, 0x0B };

	(void)state;
	rig_new("", "<adapter model='1542C'><disk id='0' quirks='needs-start'/></adapter>");
	for (size_t i = 0; i < sizeof(program); i++)
		send(program[i]);
	sim_power_cycle(rig);
	rig_out(0xD6, 0xC1);
	rig_out(0xD4, 0x01);
	assert_int_equal(test_unit_ready(), 0);
}

static void ata_drives_identify(void **state)
{
	uint8_t identity[512];

	(void)state;
	rig_new("", "<ata unit='1' cylinders='1024' heads='16' sectors='63' model='ODD'/>");
	assert_int_equal(rig_in(0x177), 0xFF);
	assert_int_equal(rig_in(0x1F7), 0);
	rig_out(0x1F6, 0xB0);
	rig_out(0x1F7, 0xEC);
	assert_int_equal(rig_in(0x1F7), 0x80);
	require(rig_await(0x1F7, 0xFF, 0x58));
	for (size_t at = 0; at < sizeof(identity); at += 2)
		put_le(identity + at, 2, sim_in(rig, 0x1F0, 2));
	rig_assert_hex(identity + 2, "0004 0000 1000 0000 0000 3F00");
	assert_memory_equal(identity + 54, "DO D", 4);
	assert_int_equal(rig_in(0x1F7), 0x50);
	sim_in(rig, 0x1F0, 2);
	rig_expect_trouble("DRQ clear");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(a_record_is_stored_and_read),
		rig_test(masked_writes),
		rig_test(post_leaves_some_boards_off),
		rig_test(ids),
		rig_test(stores_fail),
		rig_test(the_adapter_bios_sends_scsidevs),
		rig_test(a_1542c_starts_the_drives_in_its_eeprom),
		rig_test(ata_drives_identify),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
