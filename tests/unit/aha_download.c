/* The state in which a download leaves the board and its bus, which no later run could see. */
#include <stdlib.h>
#include <string.h>

#include "aha/download.h"
#include "aha/driver.h"
#include "aha/ecb.h"
#include "base/bytes.h"
#include "base/mem.h"
#include "tests/support/unit.h"

#define PORTADDR_PORT 0x3CC0
#define ENHANCED 0x80
#define CONFIGURE 0x40
#define FACTORY_CHECKSUM 0x5E1A

struct rig {
	struct host *host;
	struct aha_board board;
	uint8_t image[MICROCODE_RAM_SIZE];
	struct microcode code;
	struct download download;
	struct error err;
};

static enum ccb_status test_unit_ready(struct rig *rig)
{
	struct ccb ccb = { .cdb_length = 6, .timeout_ms = 3000 };
	struct aha *aha = aha_open(rig->host, &rig->board, &rig->err);
	struct ccb *done;

	assert_ok(aha, &rig->err);
	assert_ok(aha_submit(aha, &ccb, &rig->err), &rig->err);
	assert_ok(aha_wait(aha, 60 * SECOND, &done, &rig->err), &rig->err);
	aha_close(aha);
	return ccb.status;
}

/* The simulator takes the mode that code names from its first words. */
static void open_rig(struct rig *rig, const char *name, const char *faults, const char *words)
{
	char *text = mem_printf("<machine><board slot='3' id='ADP0000' configured='enhanced' "
				"faults='%s'><disk id='0' blocks='9'/></board></machine>",
				faults);

	*rig = (struct rig){ 0 };
	rig->host = host_open(unit_write(name, text), &rig->err);
	free(text);
	assert_ok(rig->host, &rig->err);
	assert_ok(aha_locate(rig->host, "3", &rig->board, &rig->err), &rig->err);
	memcpy(rig->image, words, strlen(words) + 1);
	rig->code = (struct microcode){ .data = rig->image,
					.size = sizeof(rig->image),
					.checksum = byte_sum(rig->image, sizeof(rig->image)) };
	rig->download = (struct download){ rig->host, &rig->board, &rig->code, AHA_ENHANCED,
					   .program = true };
}

static void a_failed_trial_brings_the_old_code_back(void **state)
{
	struct firmware_info info;
	struct rig rig;

	(void)state;
	open_rig(&rig, "trial.xml", "", "standard");
	assert_false(download_run(&rig.download, &rig.err));
	assert_ok(firmware_read(rig.host, &rig.board, &info, &rig.err), &rig.err);
	assert_int_equal(info.checksum, FACTORY_CHECKSUM);
	host_close(rig.host);
}

static bool ask_to_stop(void *context, const struct progress_state *state)
{
	(void)context;
	(void)state;
	return false;
}

static void a_stop_comes_before_the_eeprom(void **state)
{
	struct rig rig;

	(void)state;
	open_rig(&rig, "stop.xml", "", "enhanced");
	rig.download.progress = &(struct progress){ ask_to_stop, NULL };
	assert_false(download_run(&rig.download, &rig.err));
	assert_error(&rig.err, ERROR_CANCELLED, "before the EEPROM");
	assert_false(rig.download.programmed);
	host_close(rig.host);
}

/* After a reset of the bus, the drive would answer with UNIT ATTENTION. */
static void the_bus_is_not_reset(void **state)
{
	struct rig rig;

	(void)state;
	open_rig(&rig, "bus.xml", "", "enhanced");
	assert_int_equal(test_unit_ready(&rig), CCB_ERROR);
	assert_ok(download_run(&rig.download, &rig.err), &rig.err);
	assert_int_equal(test_unit_ready(&rig), CCB_OK);
	host_close(rig.host);
}

/* The drive's answer takes the first two commands, and the trial the next two. */
static void a_board_that_falls_silent_in_programming_is_left_alone(void **state)
{
	struct rig rig;
	uint8_t portaddr;

	(void)state;
	open_rig(&rig, "silent.xml", "lost-completion=5", "enhanced");
	assert_int_equal(test_unit_ready(&rig), CCB_ERROR);
	assert_false(download_run(&rig.download, &rig.err));
	assert_error(&rig.err, ERROR_FAILED, "half written");
	assert_ok(host_in(rig.host, PORTADDR_PORT, &portaddr, &rig.err), &rig.err);
	assert_int_equal(portaddr, ENHANCED);
	assert_int_equal(test_unit_ready(&rig), CCB_OK);
	host_close(rig.host);
}

/* The simulator fails every access after a reset that cuts into programming. */
static void programming_that_a_killed_run_began_is_waited_for(void **state)
{
	struct rig rig;

	(void)state;
	open_rig(&rig, "killed.xml", "", "enhanced");

	struct aha *aha =
		driver_attach(rig.host, &rig.board, &enhanced_mode, sizeof(rig.image), &rig.err);
	struct ecb_request request = { .command = ECB_DOWNLOAD,
				       .out = rig.image,
				       .size = sizeof(rig.image) };

	assert_ok(aha, &rig.err);
	assert_ok(host_out(rig.host, PORTADDR_PORT, ENHANCED | CONFIGURE, &rig.err), &rig.err);
	assert_ok(ecb_run(aha, &request, &rig.err), &rig.err);
	assert_false(request.answered);
	driver_check(aha, false, NULL);
	aha_close(aha);

	assert_ok(aha_locate(rig.host, "3", &rig.board, &rig.err), &rig.err);
	assert_ok(download_run(&rig.download, &rig.err), &rig.err);
	assert_true(rig.download.verified);
	host_close(rig.host);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_failed_trial_brings_the_old_code_back),
		cmocka_unit_test(a_stop_comes_before_the_eeprom),
		cmocka_unit_test(the_bus_is_not_reset),
		cmocka_unit_test(a_board_that_falls_silent_in_programming_is_left_alone),
		cmocka_unit_test(programming_that_a_killed_run_began_is_waited_for),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
