/* The transport's rules (CAM 2.3, 6.4.3, 6.6 and 8), through both adapter drivers. */
#include "base/mem.h"
#include "base/text.h"
#include "tests/support/cam_rig.h"
#include "tests/support/unit.h"

#define SECOND 1000000U
#define INQUIRY 0x12
#define WRITE 0x2A
#define VERIFY 0x2F

static struct cam *cam;

/* The test's state is the mode of the adapter in slot 3. */
static void start(void **state, const char *drives)
{
	char *boards = mem_printf("<board slot='3' id='ADP0001' configured='%s'>%s</board>"
				  "<board slot='4' id='ADP0001'/>"
				  "<adapter model='1542CF' port='0x134'><disk/></adapter>",
				  (const char *)*state, drives);

	cam = cam_rig_open(boards, NULL);
	free(boards);
}

static void surveys_paths_and_places(void **state)
{
	struct error err;

	start(state, "");

	const struct cam_survey *survey = cam_survey(cam, &err);

	assert_ok(survey, &err);
	assert_int_equal(survey->path_count, 3);
	assert_string_equal(survey->paths[0]->model, "AHA-1740A");
	assert_int_equal(survey->paths[0]->own_id, 7);
	assert_true(survey->paths[0]->simulated);
	assert_non_null(survey->paths[1]->problem);
	assert_int_equal(survey->place_count, 2 * 7 * 8);
	assert_string_equal(survey->places[9].address, "3:1:1");

	assert_string_equal(cam_device_info(cam_rig_device("134h:2", CAM_READ))->address,
			    "0x134:2:0");
	for (const char *const *spec =
		     (const char *[]){ "0x134:2:0", "3:7", "3:8", "3:0:8", "3:", NULL };
	     *spec; spec++) {
		assert_null(cam_device_open(cam, *spec, CAM_READ, &err));
		assert_int_equal(err.kind, ERROR_INPUT);
	}
}

static void the_table_follows_inquiry(void **state)
{
	uint8_t data[36];
	uint8_t type = 0;
	struct ccb ccb = cam_rig_short(INQUIRY, sizeof(data), data);

	start(state, "<tape id='2'/>");

	struct cam_device *tape = cam_rig_device("3:2", CAM_READ);
	struct cam_device *nothing = cam_rig_device("3:3", CAM_READ);

	assert_int_equal(cam_get_device_type(tape, &type), CCB_NOT_INSTALLED);
	assert_int_equal(cam_run(tape, &ccb), CCB_OK);
	cam_device_close(tape);
	assert_int_equal(cam_get_device_type(cam_rig_device("3:2:0", CAM_READ), &type), CCB_OK);
	assert_int_equal(type, 1);

	cam_set_device_type(nothing, 0);
	assert_int_equal(cam_get_device_type(nothing, &type), CCB_OK);
	assert_int_equal(cam_run(nothing, &ccb), CCB_SELECTION_TIMEOUT);
	assert_int_equal(cam_get_device_type(nothing, &type), CCB_NOT_INSTALLED);
}

static void an_error_freezes_the_queue(void **state)
{
	struct ccb ccbs[6];

	start(state, "<disk bad='1'/>");

	struct cam_device *disk = cam_rig_ready_device("3:0", CAM_READ);

	for (uint32_t i = 0; i < ARRAY_SIZE(ccbs); i++)
		ccbs[i] = cam_rig_blocks(VERIFY, i, 1, NULL);
	for (size_t i = 0; i < 3; i++)
		cam_submit(disk, &ccbs[i]);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[0]);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[1]);
	assert_true(ccbs[1].status == CCB_ERROR && ccbs[1].frozen);
	assert_memory_equal(ccbs[1].sense, "\xF0\0\x03\0\0\0\x01", 7);

	const uint64_t before = cam_now(disk);

	assert_null(cam_wait(cam, SECOND));
	assert_in_range(cam_now(disk) - before, SECOND, SECOND + 1000);
	assert_int_equal(cam_run(disk, &ccbs[5]), CCB_OK);

	/* Priority requests go first, the last of them first; one may ask for a single step. */
	ccbs[3].flags = CCB_PRIORITY;
	ccbs[4].flags = CCB_PRIORITY | CCB_FREEZE;
	cam_submit(disk, &ccbs[3]);
	cam_submit(disk, &ccbs[4]);
	assert_null(cam_wait(cam, SECOND));
	cam_release(disk);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[4]);
	assert_null(cam_wait(cam, SECOND));
	ccbs[1].flags = CCB_PRIORITY | CCB_NO_FREEZE;
	cam_submit(disk, &ccbs[1]);
	cam_release(disk);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[1]);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[3]);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccbs[2]);
}

static void requests_are_aborted(void **state)
{
	struct ccb under_way = cam_rig_blocks(VERIFY, 0, 60000, NULL);
	struct ccb queued = under_way;

	start(state, "<disk/>");

	struct cam_device *disk = cam_rig_ready_device("3:0", CAM_READ);

	cam_submit(disk, &under_way);
	cam_submit(disk, &queued);
	cam_sleep(disk, SECOND);
	assert_int_equal(cam_abort(&queued), CCB_OK);
	assert_int_equal(cam_abort(&under_way), CCB_OK);
	assert_ptr_equal(cam_wait(cam, SECOND), &queued);
	assert_ptr_equal(cam_wait(cam, 5 * SECOND), &under_way);
	assert_true(queued.status == CCB_ABORTED && under_way.status == CCB_ABORTED);
	assert_int_equal(cam_abort(&queued), CCB_ABORT_FAILED);

	cam_release(disk);
	cam_submit(disk, &under_way);
	cam_device_close(disk);
	assert_null(cam_wait(cam, SECOND));
}

static void note_event(void *context, enum cam_event event)
{
	*(unsigned *)context |= event;
}

static void resets_reach_those_that_they_concern(void **state)
{
	struct ccb ccb = cam_rig_blocks(VERIFY, 0, 60000, NULL);
	const char *const specs[] = { "3:0", "3:1", "0x134:0" };
	struct cam_device *disks[3];
	unsigned events[3] = { 0 };

	start(state, "<disk id='0'/><disk id='1'/>");
	for (size_t i = 0; i < 3; i++) {
		disks[i] = cam_rig_ready_device(specs[i], CAM_READ);
		cam_on_event(disks[i], note_event, &events[i]);
	}
	cam_submit(disks[1], &ccb);
	cam_sleep(disks[1], SECOND);
	assert_int_equal(cam_reset_device(disks[1]), CCB_OK);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccb);
	assert_int_equal(ccb.status, CCB_DEVICE_RESET);
	assert_true(events[0] == 0 && events[1] == CAM_EVENT_DEVICE_RESET);
	assert_int_equal(cam_run(disks[1], &ccb), CCB_ERROR);
	assert_int_equal(ccb.sense[12], 0x29);

	cam_submit(disks[0], &ccb);
	cam_sleep(disks[0], SECOND);
	assert_int_equal(cam_reset_bus(disks[1]), CCB_OK);
	assert_ptr_equal(cam_wait(cam, SECOND), &ccb);
	assert_int_equal(ccb.status, CCB_BUS_RESET);
	assert_true(events[0] == CAM_EVENT_BUS_RESET && events[2] == 0);
	assert_int_equal(cam_device_info(disks[1])->resets, 2);
}

static void a_hung_bus_is_a_timeout(void **state)
{
	struct ccb ccb = cam_rig_short(0, 0, NULL);

	start(state, "<disk quirks='lun-hang'/>");

	struct cam_device *disk = cam_rig_ready_device("3:0", CAM_READ);

	ccb.timeout_ms = 3000;
	assert_int_equal(cam_run(cam_rig_device("3:0:1", CAM_READ), &ccb), CCB_TIMEOUT);
	assert_in_range(ccb.finished_us - ccb.started_us, 3 * SECOND, 30 * SECOND);
	assert_int_not_equal(cam_device_info(disk)->resets, 0);
	cam_run(disk, &ccb);
	assert_int_equal(cam_run(disk, &ccb), CCB_OK);
}

static void two_adapters_work_at_once(void **state)
{
	/* 300 tracks, at 60 turns a second. */
	struct ccb first = cam_rig_blocks(VERIFY, 0, 300 * 64, NULL);
	struct ccb second = first;

	start(state, "<disk/>");

	struct cam_device *one = cam_rig_ready_device("3:0", CAM_READ);
	struct cam_device *other = cam_rig_ready_device("0x134:0", CAM_READ);
	const uint64_t before = cam_now(one);

	cam_submit(one, &first);
	cam_submit(other, &second);
	assert_true(cam_wait(cam, 60 * SECOND) && cam_wait(cam, 60 * SECOND));
	assert_true(first.status == CCB_OK && second.status == CCB_OK);
	assert_in_range(cam_now(one) - before, 5 * SECOND, 5 * SECOND * 105 / 100);
}

static void what_is_open_to_read_is_never_written(void **state)
{
	uint8_t data[CAM_RIG_BLOCK] = { 1 };
	struct ccb write = cam_rig_blocks(WRITE, 0, 1, data);
	struct ccb format = cam_rig_short(0x04, 0, NULL);
	struct ccb microcode = { .cdb = { 0x3B, 0x05 }, .cdb_length = 10, .timeout_ms = 1000 };

	start(state, "<disk/>");

	struct cam_device *disk = cam_rig_device("3:0", CAM_READ);

	assert_int_equal(cam_run(disk, &write), CCB_INVALID);
	assert_int_equal(cam_run(disk, &format), CCB_INVALID);
	assert_int_equal(cam_run(disk, &microcode), CCB_INVALID);
	assert_true(text_contains(cam_failure(disk), "only for reading"));
	assert_int_equal(cam_device_info(disk)->commands, 0);
}

#define IN_BOTH_MODES(test)                                                                        \
	cmocka_unit_test_prestate(test, enhanced), cmocka_unit_test_prestate(test, standard)

int main(void)
{
	static char enhanced[] = "enhanced";
	static char standard[] = "standard";
	static const struct CMUnitTest tests[] = {
		IN_BOTH_MODES(surveys_paths_and_places),
		IN_BOTH_MODES(the_table_follows_inquiry),
		IN_BOTH_MODES(an_error_freezes_the_queue),
		IN_BOTH_MODES(requests_are_aborted),
		IN_BOTH_MODES(resets_reach_those_that_they_concern),
		IN_BOTH_MODES(a_hung_bus_is_a_timeout),
		IN_BOTH_MODES(two_adapters_work_at_once),
		IN_BOTH_MODES(what_is_open_to_read_is_never_written),
	};
	const int failed = cmocka_run_group_tests(tests, NULL, NULL);

	cam_rig_close();
	return failed;
}
