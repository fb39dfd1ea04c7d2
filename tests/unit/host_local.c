/* -M local on a made-up tree, in which dev/port and dev/mem are plain files. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "disk/ata.h"
#include "host/host.h"
#include "tests/support/unit.h"

#define SLOT_3 "sys/bus/eisa/devices/00:03"
#define IOPORTS                                                                                    \
	"0000-001f : dma1\n00c0-00df : dma2\n0330-0333 : aha1542\n3000-30ff : ADP0001\n"           \
	"3c00-3cff : ADP0001\n"

#ifdef __USE_FILE_OFFSET64
#define MMAP_NAME "mmap64"
#else
#define MMAP_NAME "mmap"
#endif

static unsigned tree;
static struct error err;

static bool pages_repeat;

/* Makefile.am has the linker send the library's mmap here, under either of its names. */
void *map_in_test(void *at, size_t size, int access, int flags, int fd,
		  off_t offset) __asm__("__wrap_" MMAP_NAME);
void *map_in_libc(void *at, size_t size, int access, int flags, int fd,
		  off_t offset) __asm__("__real_" MMAP_NAME);

void *map_in_test(void *at, size_t size, int access, int flags, int fd, off_t offset)
{
	const size_t page = (size_t)sysconf(_SC_PAGESIZE);
	uint8_t *memory = map_in_libc(at, size, access, flags, fd, offset);

	if (pages_repeat)
		require(map_in_libc(memory + page, page, access, flags | MAP_FIXED, fd, offset) !=
			MAP_FAILED);
	return memory;
}

static const char *path(const char *name)
{
	char text[128];

	text_format(text, sizeof(text), "tree%u/%s", tree, name);
	return unit_scratch(text);
}

static void poke(const char *name, uint32_t offset, const char *text)
{
	char *parent = file_parent(path(name));

	assert_ok(file_make_directory(parent, &err), &err);
	free(parent);

	const int fd = open(path(name), O_WRONLY | O_CREAT | (offset ? 0 : O_TRUNC), 0600);

	require(file_write_at(fd, text, strlen(text), offset));
	close(fd);
}

static uint8_t peek(const char *name, uint32_t offset)
{
	const int fd = open(path(name), O_RDONLY);
	uint8_t byte;

	require(file_read_at(fd, &byte, 1, offset));
	close(fd);
	return byte;
}

static int new_tree(void **state)
{
	(void)state;
	tree++;
	poke("dev/port", 0xFFFF, " ");
	poke("dev/mem", 0xFFFFFF, " ");
	poke("proc/ioports", 0, IOPORTS);
	poke("proc/dma", 0, " 4: cascade\n 5: aha1542\n");
	return 0;
}

static struct host *try_open(const char *ports)
{
	char spec[ERROR_MESSAGE_SIZE];

	text_format(spec, sizeof(spec), "local:%s%s", path(""), ports);
	return host_open(spec, &err);
}

static struct host *open_tree(const char *ports)
{
	struct host *host = try_open(ports);

	assert_ok(host, &err);
	return host;
}

static void assert_slot(struct host *host, unsigned slot, const char *expected)
{
	char text[EISA_ID_TEXT_SIZE] = "";
	uint8_t id[EISA_ID_BYTES];
	bool present;

	assert_ok(host_slot_id(host, slot, id, &present, &err), &err);
	if (present)
		eisa_id_format(id, text);
	assert_string_equal(text, expected);
}

static void assert_write_refused(struct host *host, uint16_t port, uint8_t value, const char *words)
{
	assert_false(host_out(host, port, value, &err));
	assert_error(&err, ERROR_REFUSED, words);
	assert_int_equal(peek("dev/port", port), 0);
}

static void with_no_bus_and_no_device_it_suggests_the_demo(void **state)
{
	(void)state;
	assert_null(try_open(""));
	assert_error(&err, ERROR_FAILED, "-M demo");
	assert_null(try_open(",0x3C80"));
	assert_error(&err, ERROR_INPUT, "local,0x330");

	poke("sys/class/scsi_device/0:0:0:0/uevent", 0, "");

	struct host *host = open_tree("");

	assert_false(host_info(host)->eisa);
	assert_write_refused(host, 0x3C80, 1, "not known to be EISA");
	assert_false(host_slot_id(host, 3, (uint8_t[EISA_ID_BYTES]){ 0 }, &(bool){ false }, &err));
	assert_error(&err, ERROR_REFUSED, "not probed");
	host_close(host);
}

static void slots_come_from_sysfs_with_no_port_touched(void **state)
{
	(void)state;
	poke(SLOT_3 "/signature", 0, "ADP0001\n");

	struct host *host = open_tree("");

	assert_slot(host, 3, "ADP0001");
	assert_slot(host, 2, "");
	assert_int_equal(peek("dev/port", 0x2C80) | peek("dev/port", 0x3C80), 0);
	assert_ok(host_out(host, 0x3CC0, 0x80, &err), &err);
	assert_int_equal(peek("dev/port", 0x3CC0), 0x80);
	host_close(host);
}

static void without_sysfs_the_rom_must_say_eisa(void **state)
{
	(void)state;
	poke("dev/mem", 0xFFFD9, "EISA");
	poke("dev/port", 0x5C80, "\x22\xF0\x08\x01");
	poke("proc/ioports", 0, IOPORTS "5c80-5cdb : other\n");

	struct host *host = open_tree("");

	assert_slot(host, 2, "");
	assert_int_equal(peek("dev/port", 0x2C80), 0xFF);
	assert_slot(host, 5, "HWP0801");
	host_close(host);
}

static void what_the_kernel_holds_is_left_alone(void **state)
{
	struct ata_drive drives[ATA_MAX_DRIVES];
	size_t count;
	uint8_t value;

	(void)state;
	poke(SLOT_3 "/signature", 0, "ADP0001\n");
	require(symlink("../../../bus/eisa/drivers/aha1740", path(SLOT_3 "/driver")) == 0);

	struct host *host = open_tree(",0x330,334h");

	assert_int_equal(host_info(host)->isa_port_count, 2);
	assert_write_refused(host, 0x3CC0, 1, "/sys/bus/eisa/drivers/aha1740/unbind");
	assert_write_refused(host, 0x331, 1, "aha1542 holds ports 330h-333h");
	assert_false(host_in(host, 0x331, &value, &err));
	assert_write_refused(host, 0xD6, 0xC1, "DMA channel 5");
	assert_write_refused(host, 0x1F7, 0xEC, "ATA");
	assert_ok(ata_list(host, drives, &count, &err), &err);
	assert_int_equal(count, 0);
	assert_ok(host_out(host, 0xD6, 0xC2, &err), &err);
	assert_ok(host_claim(host, 0x334, 4, &err), &err);

	poke("proc/dma", 0, " 1: sound\n");
	assert_write_refused(host, 0x0B, 0xC1, "DMA channel 1");
	require(unlink(path("proc/dma")) == 0);
	assert_write_refused(host, 0x0B, 0xC3, "mount /proc");

	poke("proc/ioports", 0, "0000-0000 : dma1\n0000-0000 : aha1542\n");
	assert_write_refused(host, 0x230, 1, "run this as root");
	host_close(host);
}

static void memory_must_be_reserved_both_ways(void **state)
{
	static const char iomem[] =
		"00100000-00dfffff : System RAM\n00e00000-00e0ffff : Reserved\n";
	static const char *const refused[][2] = {
		{ "quiet\n", iomem },
		{ "memmap=64K@0xE00000\n", iomem },
		{ "memmap=128K$0xE00000\n", iomem },
		{ "memmap=64K$0xD00000\n", iomem },
		{ "memmap=64K$16M\n", "01000000-0100ffff : Reserved\n" },
		{ "memmap=64K$0xF0000\n", "000f0000-000fffff : Reserved\n" },
		{ "memmap=64K$14M\n", "00000000-00000000 : Reserved\n" },
		{ "memmap=64K$14M\n", "00e00000-00e0ffff : Reserved\n  00e00000-00e00fff : x\n" },
	};
	struct host *host = open_tree(",0x334");
	struct host_op op = { HOST_WRITE, .from = "Z", .size = 1 };
	uint32_t size;
	size_t done;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
		poke("proc/cmdline", 0, refused[i][0]);
		poke("proc/iomem", 0, refused[i][1]);
		assert_false(host_reserve(host, 1, UINT32_MAX, &op.address, &size, &err));
		assert_error(&err, ERROR_REFUSED, "memmap=");
	}
	poke("proc/cmdline", 0, "ro memmap=4K!1G memmap=1M$2G,64K$14M quiet\n");
	poke("proc/iomem", 0, iomem);
	assert_ok(host_reserve(host, 1, UINT32_MAX, &op.address, &size, &err), &err);
	assert_int_equal(op.address, 0xE00000);
	assert_int_equal(size, 0x10000);
	assert_ok(host_run(host, &op, 1, &done, &err), &err);
	assert_int_equal(peek("dev/mem", 0xE00000), 'Z');
	op.address += size;
	assert_false(host_run(host, &op, 1, &done, &err));
	host_close(host);
}

static void one_program_at_a_time_uses_the_bus(void **state)
{
	struct host *first = open_tree(",0x334");
	struct host *second = open_tree(",0x334");

	(void)state;
	assert_ok(host_claim(first, 0x334, 4, &err), &err);
	assert_write_refused(second, 0x335, 1, "in use by");
	host_close(second);
	host_close(first);
}

static void memory_with_a_broken_address_line_is_refused(void **state)
{
	struct host *host = open_tree(",0x334");
	uint32_t address;
	uint32_t size;

	(void)state;
	poke("proc/cmdline", 0, "memmap=64K$14M\n");
	poke("proc/iomem", 0, "00e00000-00e0ffff : Reserved\n");
	pages_repeat = true;
	assert_false(host_reserve(host, 1, UINT32_MAX, &address, &size, &err));
	pages_repeat = false;
	assert_error(&err, ERROR_FAILED, "not sound RAM");
	host_close(host);
}

static void a_poll_that_runs_out_ends_the_batch(void **state)
{
	struct host *host = open_tree(",0x334");
	struct host_op ops[] = { { HOST_OUT, 2, 0x334, .value = 0x1234 },
				 { HOST_POLL_UNTIL, 1, 0x335, .value = 0x12, .mask = 0xFF },
				 { HOST_POLL_WHILE, 1, 0x334, 0x34, 0xFF, .time_us = 2000 },
				 { HOST_OUT, 1, 0x336, .value = 1 } };
	size_t done;

	(void)state;
	assert_ok(host_run(host, ops, ARRAY_SIZE(ops), &done, &err), &err);
	assert_int_equal(done, 2);
	assert_int_equal(peek("dev/port", 0x336), 0);
	host_close(host);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(with_no_bus_and_no_device_it_suggests_the_demo, new_tree),
		cmocka_unit_test_setup(slots_come_from_sysfs_with_no_port_touched, new_tree),
		cmocka_unit_test_setup(without_sysfs_the_rom_must_say_eisa, new_tree),
		cmocka_unit_test_setup(what_the_kernel_holds_is_left_alone, new_tree),
		cmocka_unit_test_setup(memory_must_be_reserved_both_ways, new_tree),
		cmocka_unit_test_setup(one_program_at_a_time_uses_the_bus, new_tree),
		cmocka_unit_test_setup(memory_with_a_broken_address_line_is_refused, new_tree),
		cmocka_unit_test_setup(a_poll_that_runs_out_ends_the_batch, new_tree),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
