/* The devices that are files: images, and traces. */
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/file.h"
#include "base/random.h"
#include "base/text.h"
#include "tests/support/cam_rig.h"
#include "tests/support/unit.h"

#define READ 0x28
#define WRITE 0x2A
#define VERIFY 0x2F
#define BLOCKS 40

static struct error err;

static const char *make_image(const char *name, size_t size)
{
	const char *path = unit_write(name, "");

	require(truncate(path, (off_t)size) == 0);
	return path;
}

static void assert_refused(const char *spec, enum cam_access access, enum error_kind kind,
			   const char *words)
{
	assert_null(cam_device_open(cam_rig_open(NULL, NULL), spec, access, &err));
	assert_error(&err, kind, words);
}

static void an_image_is_a_disk(void **state)
{
	const char *path = make_image("plain.img", BLOCKS * CAM_RIG_BLOCK + 7);
	uint8_t data[2 * CAM_RIG_BLOCK] = { [CAM_RIG_BLOCK] = 0xAB };
	struct ccb ccb = cam_rig_blocks(WRITE, 3, 2, data);
	struct buffer file = { 0 };

	(void)state;
	cam_rig_open(NULL, NULL);

	struct cam_device *disk = cam_rig_device(path, CAM_WRITE);

	assert_true(text_contains(cam_device_info(disk)->note, "last 7 bytes"));
	assert_int_equal(cam_run(disk, &ccb), CCB_OK);
	assert_ok(file_read(path, SIZE_MAX, &file, &err), &err);
	assert_int_equal(file.data[4 * CAM_RIG_BLOCK], 0xAB);
	buffer_free(&file);

	ccb = cam_rig_blocks(0x25, 0, 1, data);
	assert_int_equal(cam_run(disk, &ccb), CCB_OK);
	assert_memory_equal(data, "\0\0\0\x27\0\0\x02\0", 8);
	ccb = cam_rig_blocks(WRITE, BLOCKS - 1, 2, data);
	assert_int_equal(cam_run(disk, &ccb), CCB_ERROR);
	assert_int_equal(ccb.sense[12], 0x21);

	/* What the file cannot give is a medium error at the first such block. */
	require(truncate(path, 10 * CAM_RIG_BLOCK) == 0);
	ccb = cam_rig_blocks(VERIFY, 0, BLOCKS, NULL);
	assert_int_equal(cam_run(disk, &ccb), CCB_ERROR);
	assert_memory_equal(ccb.sense, "\xF0\0\x03\0\0\0\x0A", 7);
}

static void other_files_are_refused(void **state)
{
	const char *held = make_image("held.img", CAM_RIG_BLOCK);
	const int fd = open(held, O_RDONLY);

	(void)state;
	assert_refused(unit_scratch("absent.img"), CAM_READ, ERROR_INPUT, "No such file");
	assert_refused(unit_scratch("."), CAM_READ, ERROR_INPUT, "a folder");
	assert_refused(make_image("tiny.img", 511), CAM_READ, ERROR_INPUT, "less than one block");
	require(flock(fd, LOCK_SH) == 0);
	assert_refused(held, CAM_WRITE, ERROR_REFUSED, "in use");
	cam_rig_device(held, CAM_READ);
	close(fd);
}

static void a_trace_of_version_1_replays(void **state)
{
	uint8_t data[2 * CAM_RIG_BLOCK];
	struct ccb ccb = cam_rig_short(0, 0, NULL);

	(void)state;
	cam_rig_open(NULL, NULL);

	struct cam_device *disk =
		cam_rig_device(unit_source("tests/formats/1/trace.txt"), CAM_READ);

	assert_int_equal(cam_device_info(disk)->path->max_transfer, 65536);
	assert_int_equal(cam_run(disk, &ccb), CCB_ERROR);
	assert_int_equal(cam_run(disk, &ccb), CCB_OK);
	assert_int_equal(cam_run(disk, &ccb), CCB_OK);

	ccb = cam_rig_blocks(READ, 5, 2, data);
	assert_int_equal(cam_run(disk, &ccb), CCB_ERROR);
	assert_memory_equal(data, "\xC0\xFF\xEE\xE5", 4);
	assert_true(data[511] == 0xE5 && ccb.residual == 512 && ccb.sense[6] == 6);
	assert_int_equal(ccb.finished_us - ccb.started_us, 400000);

	ccb = cam_rig_blocks(READ, 6, 1, data);
	assert_int_equal(cam_run(disk, &ccb), CCB_INVALID);
	assert_true(text_contains(cam_failure(disk), "28000000000600000100"));
}

/* Sends seeded commands, and appends all that comes back. */
static void converse(const char *spec, struct buffer *heard)
{
	struct cam_device *disk = cam_rig_device(spec, CAM_WRITE);
	uint64_t seed = 4;

	for (unsigned round = 0; round < unit_rounds(300); round++) {
		static const uint8_t opcodes[] = { READ, WRITE, VERIFY };
		const uint8_t opcode = opcodes[random_below(&seed, 3)];
		uint8_t data[3 * CAM_RIG_BLOCK] = { 0 };
		struct ccb ccb =
			cam_rig_blocks(opcode, random_below(&seed, BLOCKS),
				       1 + random_below(&seed, 3), opcode == VERIFY ? NULL : data);

		for (size_t i = random_below(&seed, sizeof(data)); opcode == WRITE && i > 0; i--)
			data[i] = (uint8_t)random_next(&seed);
		cam_run(disk, &ccb);
		buffer_printf(heard, "%d %d %u", ccb.status, ccb.scsi_status,
			      (unsigned)(ccb.finished_us - ccb.started_us));
		buffer_add(heard, ccb.sense, ccb.sense_length);
		if (ccb.status == CCB_OK || ccb.status == CCB_ERROR)
			buffer_add(heard, data, ccb.length - ccb.residual);
	}
}

static void a_replay_says_what_the_drive_said(void **state)
{
	struct buffer live = { 0 };
	struct buffer replayed = { 0 };

	(void)state;
	cam_rig_open("<adapter model='1542CF' port='0x330'><disk blocks='40' bad='5' torn='9' "
		     "weak='20' flaky='30' noisy='35'/></adapter>",
		     "live.trace");
	converse("0x330:0", &live);
	cam_rig_open(NULL, NULL);
	converse(unit_scratch("live.trace"), &replayed);
	assert_int_equal(live.size, replayed.size);
	assert_memory_equal(live.data, replayed.data, live.size);
	buffer_free(&live);
	buffer_free(&replayed);
}

static void a_trace_of_several_devices_needs_an_address(void **state)
{
	const char *path = unit_write("two@home.trace",
				      "\xEF\xBB\xBF"
				      "eisautils trace 1 \r\n# a remark\r\n"
				      "device a\r\ncommand a cdb=000000000000 status=busy\r\n"
				      "device b\r\ncommand b cdb=000000000000 status=ok \r\n"
				      "command b cdb=0000");
	struct ccb ccb = cam_rig_short(0, 0, NULL);

	(void)state;
	assert_refused(path, CAM_READ, ERROR_INPUT, "it has a, b");
	assert_int_equal(cam_run(cam_rig_device(unit_scratch("two@home.trace@a"), CAM_READ), &ccb),
			 CCB_BUSY);
	assert_int_equal(cam_run(cam_rig_device(unit_scratch("two@home.trace@b"), CAM_READ), &ccb),
			 CCB_OK);
}

static void a_wrong_trace_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "2\n", "version 2" },
		{ "1\n", "no device answers" },
		{ "1\nhello a\n", ":2: a line starts with" },
		{ "1\ncommand a cdb=000000000000 status=ok\n", "no device line" },
		{ "1\ndevice a\ncommand a cdb=00 status=ok\n", "\"cdb\"" },
		{ "1\ndevice a\ncommand a cdb=000000000000 in=4 status=ok data=00\n",
		  "1 bytes, not 4" },
		{ "1\ndevice a max-transfer=2000000\n", "limit" },
	};
	struct buffer text = { 0 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		buffer_truncate(&text, 0);
		buffer_printf(&text, "eisautils trace %s", cases[i][0]);
		assert_refused(unit_write("wrong.trace", buffer_text(&text)), CAM_READ, ERROR_INPUT,
			       cases[i][1]);
	}
	buffer_truncate(&text, strlen("eisautils trace 1\n"));
	memset(buffer_extend(&text, 3 << 20), '\n', 3 << 20);
	assert_refused(unit_write("long.trace", buffer_text(&text)), CAM_READ, ERROR_INPUT,
		       "500000 lines");
	memset(text.data + strlen("eisautils trace 1\n"), '#', 3 << 20);
	assert_refused(unit_write("wide.trace", buffer_text(&text)), CAM_READ, ERROR_INPUT,
		       "limit");
	buffer_free(&text);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_image_is_a_disk),
		cmocka_unit_test(other_files_are_refused),
		cmocka_unit_test(a_trace_of_version_1_replays),
		cmocka_unit_test(a_replay_says_what_the_drive_said),
		cmocka_unit_test(a_trace_of_several_devices_needs_an_address),
		cmocka_unit_test(a_wrong_trace_is_refused),
	};
	const int failed = cmocka_run_group_tests(tests, NULL, NULL);

	cam_rig_close();
	return failed;
}
