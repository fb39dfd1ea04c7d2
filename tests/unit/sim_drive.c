/* The simulated drives, held to the bytes of SCSI-2. */
#include <string.h>

#include "base/bytes.h"
#include "base/file.h"
#include "base/random.h"
#include "base/text.h"
#include "sim/drive/ranges.h"
#include "tests/support/drive_rig.h"
#include "tests/support/unit.h"

#define SECOND 1000000U
#define TURN_US 16667 /* at 3600 rpm */

#define TEST_UNIT_READY "00 00 00 00 00 00"
#define INQUIRY "12 00 00 00 24 00"
#define START "1B 00 00 00 01 00"
#define READ_CAPACITY "25 00 00000000 0000 00 00"
#define FORMAT "04 00 00 0000 00"
#define FORMAT_WITH_HEADER "04 10 00 0000 00"
#define GROWN_LIST "37 00 08 00000000 1000 00"
#define READ 0x28
#define WRITE 0x2A
#define VERIFY 0x2F

static struct drive_rig rig;
static struct error err;

/* `state` names a folder for what it remembers, or is NULL. */
static bool try_power_on(const char *elements, const char *state)
{
	const struct drive_folders folders = { unit_scratch("."),
					       state ? unit_scratch(state) : NULL, "slot3" };

	return drive_rig_load(&rig, elements, &folders, &err);
}

static uint32_t send(const char *cdb_text)
{
	struct buffer cdb = { 0 };

	require(text_parse_hex(cdb_text, &cdb));

	const uint32_t code = drive_rig_send(&rig, cdb.data, cdb.size);

	buffer_free(&cdb);
	return code;
}

static void power_on(const char *elements, const char *state)
{
	assert_ok(try_power_on(elements, state), &err);
	assert_int_equal(send(TEST_UNIT_READY) & 0xFFFF, 0x2900);
}

static uint32_t send_with(const char *cdb_text, const char *data_text)
{
	struct buffer data = { 0 };

	require(text_parse_hex(data_text, &data));
	memcpy(rig.command.data, data.data, data.size);
	buffer_free(&data);
	return send(cdb_text);
}

static uint32_t transfer(uint8_t opcode, uint32_t first, uint32_t count)
{
	uint8_t cdb[10] = { opcode };

	put_be(cdb + 2, 4, first);
	put_be(cdb + 7, 2, count);
	return drive_rig_send(&rig, cdb, sizeof(cdb));
}

static void assert_bytes(const uint8_t *bytes, const char *expected_text)
{
	struct buffer expected = { 0 };

	require(text_parse_hex(expected_text, &expected));
	assert_memory_equal(bytes, expected.data, expected.size);
	buffer_free(&expected);
}

static void assert_reply(const char *cdb, const char *expected)
{
	assert_int_equal(send(cdb), 0);
	assert_bytes(rig.command.data, expected);
}

static uint32_t select_block_size(uint32_t size)
{
	char list[32];

	text_format(list, sizeof(list), "00000008 00000000 00%06X", size);
	return send_with("15 10 00 00 0C 00", list);
}

static void identifies_itself(void **state)
{
	(void)state;
	power_on("<disk vendor='QUANTUM' product='P4\\x00S' revision='1.0' serial='A1' "
		 "blocks='4226725'/>",
		 NULL);
	assert_reply(INQUIRY, "00 00 02 02 1F 00 00 10");
	assert_memory_equal(rig.command.data + 8, "QUANTUM P4\0S            1.0 ", 28);
	assert_reply("12 01 80 00 FF 00", "00 80 00 02 41 31");
	assert_reply(READ_CAPACITY, "00407EA4 00000200");
	assert_int_equal(send("12 00 00 00 05 00"), 0);
	assert_int_equal(rig.reply.length, 5);
	assert_int_equal(transfer(READ, 4226724, 2), 0x052100);

	rig.command.lun = 1;
	assert_reply(INQUIRY, "7F");
	assert_int_equal(send(TEST_UNIT_READY), 0x052500);

	power_on("<tape/>", NULL);
	assert_reply(INQUIRY, "01 80");
	assert_int_equal(send(READ_CAPACITY), 0x052000);
	power_on("<cdrom blocks='100'/>", NULL);
	assert_reply(READ_CAPACITY, "00000063 00000800");
	assert_int_equal(transfer(WRITE, 0, 1), 0x052000);
	power_on("<optical medium='no'/>", NULL);
	assert_reply(INQUIRY, "07 80");
	assert_int_equal(send(TEST_UNIT_READY), 0x023A00);
}

static void each_quirk_changes_the_answer(void **state)
{
	static const struct {
		const char *quirk;
		const char *cdb;
		const char *data;
		unsigned lun;
		uint32_t usual;
		uint32_t quirky;
	} cases[] = {
		{ "no-inquiry", INQUIRY, "00", 0, 0, 0x052000 },
		{ "long-inquiry-fails", "12 00 00 00 25 00", "00", 0, 0,
		  DRIVE_RIG_ENDING(DRIVE_BUS_FREE) },
		{ "ignores-evpd", "12 01 83 00 24 00", "00", 0, 0x052400, 0 },
		{ "vpd-hang", "12 01 00 00 24 00", "00", 0, 0, DRIVE_RIG_ENDING(DRIVE_HANG) },
		{ "all-luns", READ_CAPACITY, "00", 5, 0x052500, 0 },
		{ "lun-hang", INQUIRY, "00", 1, 0, DRIVE_RIG_ENDING(DRIVE_HANG) },
		{ "no-parity", INQUIRY, "00", 0, 0, DRIVE_RIG_ENDING(DRIVE_PARITY_ERROR) },
		{ "bad-sync", READ_CAPACITY, "00", 0, 0, DRIVE_RIG_ENDING(DRIVE_PHASE_ERROR) },
		{ "no-capacity", READ_CAPACITY, "00", 0, 0, 0x052000 },
		{ "wraps", "28 00 00014000 00 0001 00", "00", 0, 0x052100, 0 },
		{ "masks-address", "28 00 00021000 00 0001 00", "00", 0, 0x052100, 0x031100 },
		{ "seeks-past-end", "28 00 00014000 00 0001 00", "00", 0, 0x052100, 0x031401 },
		{ "no-read10", "28 00 00000000 00 0001 00", "00", 0, 0, 0x052000 },
		{ "no-read10", "2A 00 00000000 00 0001 00", "00", 0, 0, 0x052000 },
		{ "no-read10", "08 000000 01 00", "00", 0, 0, 0 },
		{ "no-verify", "2F 00 00000000 00 0001 00", "00", 0, 0, 0x052000 },
		{ "short-verify", "2F 00 00000000 00 0081 00", "00", 0, 0, 0x052400 },
		{ "blind-verify", "2F 00 00001000 00 0001 00", "00", 0, 0x031100, 0 },
		{ "no-mode-sense", "1A 00 3F 00 FF 00", "00", 0, 0, 0x052000 },
		{ "no-save", "15 11 00 00 00 00", "00", 0, 0, 0x052400 },
		{ "fixed-modes", "15 10 00 00 10 00", "00000000 080A04000000000000000000", 0, 0,
		  0x052600 },
		{ "no-immed", FORMAT_WITH_HEADER, "00020000", 0, 0, 0x052600 },
		{ "no-format-data", FORMAT_WITH_HEADER, "00000000", 0, 0, 0x052400 },
		{ "format-corrupt", READ_CAPACITY, "00", 0, 0, 0x033100 },
		{ "format-corrupt", "08 000000 01 00", "00", 0, 0, 0x033100 },
		{ "format-interrupted", READ_CAPACITY, "00", 0, 0, 0 },
		{ "format-interrupted", "08 000000 01 00", "00", 0, 0, 0x033101 },
		{ "no-defect-lists", GROWN_LIST, "00", 0, 0, 0x052000 },
		{ "own-defect-format", GROWN_LIST, "00", 0, 0, 0x011C00 },
		{ "no-reassign", "07 00 00 00 00 00", "00000004 00000001", 0, 0, 0x052000 },
	};

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		char disk[80];

		text_format(disk, sizeof(disk), "<disk bad='4096' quirks='%s'/>",
			    i % 2 ? cases[i / 2].quirk : "");
		power_on(disk, NULL);
		rig.command.lun = cases[i / 2].lun;
		rig.command.synchronous = rig.command.parity_checked = true;
		if (send_with(cases[i / 2].cdb, cases[i / 2].data) !=
		    (i % 2 ? cases[i / 2].quirky : cases[i / 2].usual))
			fail_msg("%s answers %s wrongly", disk, cases[i / 2].cdb);
	}
	power_on("<disk quirks='short-inquiry zero-capacity zero-descriptor'/>", NULL);
	assert_reply(INQUIRY, "00 00 01 01 00");
	assert_int_equal(rig.reply.length, 5);
	assert_reply(READ_CAPACITY, "00000000 00000000");
	assert_reply("1A 00 00 00 0C 00", "0B000008 00000000 00000200");
}

static void waits_to_be_started(void **state)
{
	(void)state;
	assert_ok(try_power_on("<disk vendor='DEC' quirks='needs-start' spin-up='30'/>", "rz"),
		  &err);
	assert_int_equal(send(TEST_UNIT_READY), 0x020402);
	assert_int_equal(send(START), 0x062900);
	assert_int_equal(send(TEST_UNIT_READY), 0x020402);
	assert_int_equal(send("1B 01 00 00 01 00"), 0);
	rig.command.now_us += 29 * SECOND;
	assert_int_equal(send(READ_CAPACITY), 0x020401);
	rig.command.now_us += SECOND;
	assert_int_equal(send(READ_CAPACITY), 0);

	assert_reply("1A 08 25 00 FF 00", "1C000000 A5 17 01");
	memset(rig.command.data, 0, 0x1D);
	assert_int_equal(send_with("15 11 00 00 1D 00", "00000000 25 17 00"), 0);
	power_on("<disk vendor='DEC' quirks='needs-start'/>", "rz");
	assert_int_equal(send(TEST_UNIT_READY), 0);

	power_on("<cdrom quirks='needs-stop vendor-not-ready'/>", NULL);
	send(START);
	assert_int_equal(send(TEST_UNIT_READY), 0x02B000);
	send("1B 00 00 00 00 00");
	send(START);
	assert_int_equal(send(TEST_UNIT_READY), 0);
}

static void names_the_block_that_failed(void **state)
{
	(void)state;
	power_on("<disk bad='100 2000-2003'/>", NULL);
	assert_int_equal(transfer(READ, 90, 20), 0x031100);
	assert_bytes(rig.sense, "F0 00 03 00000064 0A 00000000 11 00");
	assert_int_equal(rig.reply.length, 10 * 512);
	assert_int_equal(transfer(VERIFY, 101, 1899), 0);
	assert_int_equal(transfer(VERIFY, 2003, 5), 0x031100);

	power_on("<disk bad='0x12345' quirks='old-sense'/>", NULL);
	transfer(VERIFY, 0x12340, 8);
	assert_bytes(rig.sense, "91 01 23 45 00");
	power_on("<disk bad='100' quirks='no-error-address'/>", NULL);
	transfer(READ, 90, 20);
	assert_bytes(rig.sense, "70 00 03 00000000");
	power_on("<disk bad='100' quirks='wrong-error-address'/>", NULL);
	transfer(READ, 90, 20);
	assert_int_equal(rig.sense[0], 0xF0);
	assert_not_in_range(get_be(rig.sense + 3, 4), 90, 109);
}

static void flaws_differ_in_what_cures_them(void **state)
{
	const char *disk =
		"<disk bad='1' dead='2' torn='3' flaky='4' weak='5' stuck='6' silent='7' "
		"noisy='8' spares='2'/>";

	(void)state;
	power_on(disk, "flaws");
	assert_int_equal(transfer(WRITE, 1, 1), 0);
	assert_int_equal(transfer(READ, 1, 1), 0x031100);
	assert_int_equal(transfer(WRITE, 2, 1), 0x030C00);
	assert_int_equal(transfer(READ, 3, 1), 0x031100);
	assert_int_equal(transfer(WRITE, 3, 1), 0);
	assert_int_equal(transfer(READ, 4, 1), 0x031100);
	assert_int_equal(transfer(READ, 4, 1), 0x031100);
	assert_int_equal(transfer(READ, 4, 1), 0);
	assert_int_equal(transfer(READ, 5, 2), 0x011800);
	assert_int_equal(rig.reply.length, 1024);
	assert_int_not_equal(rig.command.data[512], 0);
	assert_int_equal(transfer(READ, 7, 1), DRIVE_RIG_ENDING(DRIVE_SILENT));
	assert_int_equal(transfer(READ, 8, 1), DRIVE_RIG_ENDING(DRIVE_PARITY_ERROR));
	assert_int_equal(transfer(VERIFY, 8, 1), 0);
	assert_int_equal(send_with("07 00 00 00 00 00", "0000000C 00000001 00000002 00000005"),
			 0x043200);
	assert_bytes(rig.sense + 3, "00000005");

	power_on(disk, "flaws");
	assert_int_equal(transfer(READ, 0, 4), 0);
	assert_reply(GROWN_LIST, "00 08 0008 00000001 00000002");
}

static void reallocates_only_while_allowed(void **state)
{
	(void)state;
	power_on("<disk weak='700' primary='321' reallocate='yes'/>", NULL);
	assert_reply("1A 08 01 00 FF 00", "0F000000 81 0A C4");
	assert_int_equal(send_with("15 10 00 00 10 00", "00000000 010A0008 00000000 08000000"), 0);
	assert_int_equal(transfer(READ, 700, 1), 0);
	assert_reply(GROWN_LIST, "00 08 0000");

	drive_reset(rig.targets[0], rig.command.now_us);
	assert_int_equal(send(TEST_UNIT_READY), 0x062900);
	assert_int_equal(transfer(READ, 700, 1), 0x011802);
	assert_int_equal(transfer(READ, 700, 1), 0);
	/* With 4 heads and 64 sectors, 321 is at 1/1/1 and 700 at 2/2/60. */
	assert_reply("37 00 1D 00000000 1000 00",
		     "00 1D 0010 000001 01 00000001 000002 02 0000003C");
}

static void formats_to_a_new_size(void **state)
{
	const char *disk = "<disk blocks='1040' bad='520' block-sizes='256 520'/>";

	(void)state;
	power_on(disk, "format");
	assert_int_equal(send_with("0A 000000 01 00", "C0FFEE"), 0);
	assert_int_equal(select_block_size(1024), 0x052600);
	assert_int_equal(select_block_size(520), 0);
	assert_reply(READ_CAPACITY, "0000040F 00000200");
	assert_int_equal(send_with("04 10 00 0003 00", "00A00000"), 0);

	power_on(disk, "format");
	assert_reply(READ_CAPACITY, "000003FF 00000208");
	assert_reply("08 000000 01 00", "000000");
	assert_int_equal(transfer(VERIFY, 0, 1024), 0x031100);
	assert_bytes(rig.sense + 3, "00000200");
	assert_reply("1A 08 03 00 FF 00", "1B000000 83 16 0004 0000 0000 0000 003F 0208 0003");

	assert_int_equal(send(FORMAT), 0);
	assert_int_equal(transfer(VERIFY, 0, 1024), 0);
	assert_reply(GROWN_LIST, "00 08 0004 00000200");
	assert_int_equal(send_with("04 18 00 0000 00", "00A00000"), 0);
	assert_reply(GROWN_LIST, "00 08 0000");

	power_on("<disk blocks='1040' quirks='ignores-block-size'/>", NULL);
	assert_int_equal(select_block_size(520), 0);
	assert_reply("1A 00 00 00 0C 00", "0B000008 00000400 00000208");
	assert_int_equal(send(FORMAT), 0);
	assert_reply(READ_CAPACITY, "0000040F 00000200");
}

/* Seagate's SCSI Commands Reference, 5.3.4. */
static void keeps_a_smaller_count_of_blocks_for_good(void **state)
{
	const char *disk = "<disk blocks='0x2000010'/>";

	(void)state;
	power_on(disk, "count");
	assert_reply("1A 00 00 00 0C 00", "0B000008 02000010 00000200");
	assert_int_equal(send_with("15 10 00 00 0C 00", "00000008 02000000 00000200"), 0);
	assert_reply(READ_CAPACITY, "01FFFFFF 00000200");

	power_on(disk, "count");
	assert_int_equal(select_block_size(512), 0);
	assert_reply(READ_CAPACITY, "01FFFFFF 00000200");
	assert_int_equal(send_with("15 10 00 00 0C 00", "00000008 FFFFFFFF 00000200"), 0);
	assert_reply(READ_CAPACITY, "0200000F 00000200");

	power_on("<optical/>", NULL);
	assert_int_equal(send_with("15 10 00 00 0C 00", "00000008 FFFFFFFF 00000200"), 0x052600);
}

static void a_format_cut_short_is_corrupt(void **state)
{
	const char *disk = "<disk format-seconds='1000'/>";

	(void)state;
	power_on(disk, "cut");
	assert_int_equal(send_with(FORMAT_WITH_HEADER, "00020000"), 0);
	rig.command.now_us += 250 * SECOND;
	drive_abort(rig.targets[0], 0, rig.command.now_us);
	assert_int_equal(send(TEST_UNIT_READY), 0x020404);
	assert_bytes(rig.sense + 15, "80 4000");

	power_on(disk, "cut");
	assert_int_equal(send(READ_CAPACITY), 0x033100);
	assert_int_equal(send(FORMAT), 0);
	assert_in_range(rig.reply.busy_us, 1000 * SECOND, 1001 * SECOND);
	power_on(disk, "cut");
	assert_int_equal(transfer(READ, 0, 1), 0);

	assert_ok(try_power_on("<disk formatting='60' quirks='format-busy'/>", NULL), &err);
	assert_int_equal(send(TEST_UNIT_READY), DRIVE_RIG_STATUS(0x08));
	rig.command.now_us += 60 * SECOND;
	assert_int_equal(send(TEST_UNIT_READY), 0x062900);
	assert_int_equal(transfer(READ, 0, 1), 0);
}

static void faults_strike_when_told(void **state)
{
	(void)state;
	power_on("<disk faults='28:2/22/00@1*2 2F:=910012AB 25:short 1B:busy*1'/>", NULL);
	assert_int_equal(transfer(READ, 0, 1), 0);
	assert_int_equal(transfer(READ, 0, 1), 0x022200);
	assert_int_equal(transfer(READ, 0, 1), 0x022200);
	assert_int_equal(transfer(READ, 0, 1), 0);
	transfer(VERIFY, 0, 1);
	assert_bytes(rig.sense, "910012AB 00");
	send(READ_CAPACITY);
	assert_int_equal(rig.reply.length, 4);
	assert_int_equal(send(START), DRIVE_RIG_STATUS(0x08));
}

static void initiators_are_kept_apart(void **state)
{
	(void)state;
	power_on("<disk/>", NULL);
	assert_int_equal(send("16 00 00 00 00 00"), 0);
	rig.command.initiator = 6;
	assert_int_equal(send(TEST_UNIT_READY), 0x062900);
	assert_int_equal(send(TEST_UNIT_READY), DRIVE_RIG_STATUS(0x18));
}

static void has_a_buffer(void **state)
{
	(void)state;
	power_on("<disk/>", NULL);
	assert_int_equal(send_with("3B 00 00 000000 000006 00", "00000000 A50F"), 0);
	assert_reply("3C 00 00 000000 000006 00", "00010000 A50F");
	assert_reply("3C 02 00 000001 000001 00", "0F");
	assert_int_equal(send("3B 02 00 00FFFF 000002 00"), 0x052400);
	power_on("<disk quirks='bad-buffer'/>", NULL);
	send_with("3B 02 00 000000 000001 00", "A5");
	assert_reply("3C 02 00 000000 000001 00", "B5");
}

static uint64_t time_to(uint8_t opcode, uint32_t first, uint32_t count, uint32_t commands)
{
	const uint64_t start = rig.command.now_us;

	for (uint32_t i = 0; i < commands; i++)
		assert_int_equal(transfer(opcode, first + i * count, count), 0);
	return rig.command.now_us - start;
}

static void takes_the_time_that_mechanics_would(void **state)
{
	uint64_t seed = 1;
	uint64_t total = 0;

	(void)state;
	power_on("<disk blocks='768000' seek-ms='20' slow='700000' slow-ms='900'/>", NULL);
	/* A track is 64 blocks. Reading ahead bridges the gaps between commands; VERIFY cannot. */
	assert_in_range(time_to(READ, 0, 64, 100), 99 * TURN_US, 102 * TURN_US);
	assert_in_range(time_to(READ, 6336, 64, 1), 1, 1000);
	assert_in_range(time_to(VERIFY, 6400, 64, 100), 198 * TURN_US, 202 * TURN_US);
	assert_in_range(time_to(READ, 700000, 1, 1), 900000, 1000000);
	for (uint32_t i = 0; i < 400; i++)
		total += time_to(READ, i % 2 * 256000 + random_below(&seed, 64), 1, 1);
	/* The seek over a third of the disk, and half a turn. */
	assert_in_range(total / 400, 20000 + TURN_US / 2, 22000 + TURN_US / 2);
}

static void keeps_data_in_its_image(void **state)
{
	const char *disk = "<disk image='made.img' block-size='522' blocks='64'/>";
	uint8_t model[64 * 522] = { 0 };
	struct buffer file = { 0 };
	uint64_t seed = 2;

	(void)state;
	power_on(disk, "image");
	assert_int_equal(transfer(READ, 0, 64), 0);
	assert_false(file_exists(unit_scratch("made.img")) || file_exists(unit_scratch("image")));
	for (unsigned round = 0; round < unit_rounds(200); round++) {
		const uint32_t first = random_below(&seed, 64);
		const uint32_t count = 1 + random_below(&seed, 64 - first);

		for (size_t i = 0; i < count * 522; i++)
			rig.command.data[i] = round % 3 ? (uint8_t)random_next(&seed) : 0;
		memcpy(model + first * 522, rig.command.data, count * 522);
		assert_int_equal(transfer(WRITE, first, count), 0);
	}
	power_on("<disk image='made.img' block-size='522' write-protect='yes'/>", NULL);
	assert_int_equal(transfer(WRITE, 0, 1), 0x072700);
	assert_int_equal(transfer(READ, 0, 64), 0);
	assert_memory_equal(rig.command.data, model, sizeof(model));
	assert_ok(file_read(unit_scratch("made.img"), sizeof(model), &file, &err), &err);
	assert_memory_equal(file.data, model, sizeof(model));
	buffer_free(&file);
}

/* The bytes are mostly small, since most others are rejected at once. */
static uint8_t likely_byte(uint64_t *seed)
{
	static const uint32_t bounds[] = { 1, 1, 1, 3, 17, 256 };

	return (uint8_t)random_below(seed, bounds[random_below(seed, ARRAY_SIZE(bounds))]);
}

static void stays_inside_the_buffer_whatever_it_is_sent(void **state)
{
	enum {
		ROOM = 1200,
		GUARD = 0x5A
	};
	uint64_t seed = 5;

	(void)state;
	power_on("<optical blocks='300' block-size='128' bad='9' weak='3' stuck='1' torn='5' "
		 "reallocate='yes' format-seconds='1'/>",
		 NULL);
	for (unsigned round = 0; round < 100 * unit_rounds(200); round++) {
		uint8_t cdb[10] = { (uint8_t)random_below(&seed, 0x40) };
		const size_t size = random_below(&seed, 2) ? random_below(&seed, 40) : ROOM - 1;

		for (size_t i = 1; i < sizeof(cdb); i++)
			cdb[i] = likely_byte(&seed);
		memset(rig.command.data, GUARD, ROOM);
		for (size_t i = 0; i < MIN(size, 40); i++)
			rig.command.data[i] = likely_byte(&seed);
		rig.command.capacity = size;
		if (drive_rig_send(&rig, cdb, sizeof(cdb)) >> 16 == 0x02)
			send("1B 00 00 00 03 00");
		assert_int_equal(rig.reply.ending, DRIVE_STATUS);
		assert_int_equal(rig.command.data[size], GUARD);
		rig.command.now_us += SECOND;
	}
}

static void says_why_its_files_failed(void **state)
{
	struct error trouble = { 0 };

	(void)state;
	power_on("<disk/>", "in-the-way");
	unit_write("in-the-way", "");
	rig.command.trouble = &trouble;
	assert_int_equal(transfer(WRITE, 0, 1), 0x040300);
	assert_error(&trouble, ERROR_FAILED, "in-the-way/slot3-0-0.img: cannot write");
	assert_int_equal(send(FORMAT), 0x040300);
	assert_int_equal(send(READ_CAPACITY), 0);
}

static void ranges_match_a_bitmap(void **state)
{
	uint64_t seed = 3;

	(void)state;
	for (unsigned round = 0; round < unit_rounds(100); round++) {
		struct drive_ranges set = { 0 };
		struct drive_ranges again = { 0 };
		struct buffer text = { 0 };
		bool model[210] = { 0 };

		for (unsigned i = 0; i < 30; i++) {
			const uint32_t first = random_below(&seed, 200);
			const uint32_t count = 1 + random_below(&seed, 8);

			drive_ranges_add(&set, (struct drive_run){ first, first + count - 1 });
			memset(model + first, true, count);
		}
		drive_ranges_print(&set, &text);
		assert_ok(drive_ranges_parse(&again, buffer_text(&text), sizeof(model), &err),
			  &err);
		for (size_t i = 0; i < sizeof(model); i++)
			assert_int_equal(drive_ranges_holding(&again, i) != NULL, model[i]);
		drive_ranges_clear(&set);
		drive_ranges_clear(&again);
		buffer_free(&text);
	}
}

static void refuses_a_wrong_description(void **state)
{
	static const char *const cases[][2] = {
		{ "<disk qurks=''/>", "no attribute" },
		{ "<disk quirks='slow'/>", "no quirk \"slow\"" },
		{ "<disk id='8'/>", "from 0 to 7" },
		{ "<disk/><tape/>", "another drive" },
		{ "<disk blocks='100' bad='100'/>", "beyond" },
		{ "<disk bad='9-3'/>", "not a block" },
		{ "<disk primary='0-5000'/>", "limit" },
		{ "<disk block-size='0'/>", "from 128 to 8192" },
		{ "<disk faults='28:odd'/>", "not a fault" },
		{ "<disk image='absent.img'/>", "blocks=" },
		{ "<disk image='.'/>", "ordinary file" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_false(try_power_on(cases[i][0], NULL));
		assert_error(&err, ERROR_INPUT, cases[i][1]);
	}
}

static void opens_each_version_of_its_memory(void **state)
{
	struct buffer kept = { 0 };

	(void)state;
	assert_ok(file_read(unit_source("tests/formats/1/drive.xml"), 4096, &kept, &err), &err);
	unit_write("slot3-0-0.xml", buffer_text(&kept));
	buffer_free(&kept);
	power_on("<disk blocks='1040' bad='100' torn='7'/>", ".");
	assert_reply(READ_CAPACITY, "0000081F 00000100");
	assert_int_equal(transfer(VERIFY, 0, 2080), 0);
	assert_reply("1A 08 08 00 FF 00", "0F000000 88 0A 04");

	unit_write("slot3-0-0.xml", "<drive version='2'/>");
	assert_false(try_power_on("<disk/>", "."));
	assert_error(&err, ERROR_INPUT, "version 2");
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(identifies_itself),
		cmocka_unit_test(each_quirk_changes_the_answer),
		cmocka_unit_test(waits_to_be_started),
		cmocka_unit_test(names_the_block_that_failed),
		cmocka_unit_test(flaws_differ_in_what_cures_them),
		cmocka_unit_test(reallocates_only_while_allowed),
		cmocka_unit_test(formats_to_a_new_size),
		cmocka_unit_test(keeps_a_smaller_count_of_blocks_for_good),
		cmocka_unit_test(a_format_cut_short_is_corrupt),
		cmocka_unit_test(faults_strike_when_told),
		cmocka_unit_test(initiators_are_kept_apart),
		cmocka_unit_test(has_a_buffer),
		cmocka_unit_test(takes_the_time_that_mechanics_would),
		cmocka_unit_test(keeps_data_in_its_image),
		cmocka_unit_test(stays_inside_the_buffer_whatever_it_is_sent),
		cmocka_unit_test(says_why_its_files_failed),
		cmocka_unit_test(ranges_match_a_bitmap),
		cmocka_unit_test(refuses_a_wrong_description),
		cmocka_unit_test(opens_each_version_of_its_memory),
	};
	const int failed = cmocka_run_group_tests(tests, NULL, NULL);

	drive_rig_free(&rig);
	return failed;
}
