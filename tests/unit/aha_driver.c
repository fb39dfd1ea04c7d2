/* The adapter drivers against every simulated board, in good health and under faults. */
#include <stdio.h>
#include <string.h>

#include "aha/aha.h"
#include "aha/download.h"
#include "aha/driver.h"
#include "base/bytes.h"
#include "base/ccb.h"
#include "base/mem.h"
#include "base/random.h"
#include "base/text.h"
#include "host/methods.h"
#include "tests/support/unit.h"

#define BLOCK_SIZE 512
#define DISK_BLOCKS 48
#define DISKS 3
#define TIMEOUT_MS 3000
#define READ_10 0x28
#define WRITE_10 0x2A
#define INQUIRY 0x12
#define HARD_RESET 0x80

struct model {
	const char *element;
	const char *attributes;
	const char *address;
	enum aha_model expected;
	bool residuals;
};

#define SLOT(id, rest) "board", "slot='3' id='" id "' " rest, "3"
#define ISA(model, rest) "adapter", "port='0x330' model='" model "' " rest, "0x330"
#define ENHANCED "configured='enhanced' "
#define STANDARD "configured='standard' port='0x330' "

static const struct model models[] = {
	{ SLOT("ADP0000", ENHANCED), AHA_1740, true },
	{ SLOT("ADP0001", STANDARD), AHA_1740A, true },
	{ SLOT("ADP0002", ENHANCED "variant='reset-answers-1 residual-buffer'"), AHA_1742A, true },
	{ SLOT("ADP0400", STANDARD "variant='wedges'"), AHA_1744, true },
	{ SLOT("ADP0001", ENHANCED "variant='86box'"), AHA_1740A, false },
	{ ISA("1540B", "variant='wedges'"), AHA_1542B, true },
	{ ISA("1542B", "locked='yes' dma='0'"), AHA_1542B, true },
	{ ISA("1542C", "locked='yes'"), AHA_1542C, true },
	{ ISA("1542CF", "dma='7'"), AHA_1542CF, true },
	{ ISA("1542CP", "locked='yes'"), AHA_1542CP, true },
	{ ISA("BT-545S", ""), AHA_BUSLOGIC, true },
	{ ISA("BT-542B", ""), AHA_BUSLOGIC, true },
};

struct rig {
	struct host *host;
	struct aha_board board;
	struct aha *aha;
	struct error err;
};

static void narrow_window(struct rig *rig, uint32_t window)
{
	uint32_t address;
	uint32_t size;

	assert_ok(host_memory_left(rig->host, &size, &rig->err), &rig->err);
	assert_ok(host_reserve(rig->host, 0, size - window, &address, &size, &rig->err), &rig->err);
}

/* `window` is the bus-master memory to leave the driver; 0 for all of it. */
static bool try_rig(struct rig *rig, const struct model *model, const char *faults,
		    const char *first_disk, uint32_t window, unsigned seed)
{
	char *text = mem_printf("<machine memory='2' seed='%u'><%s %s faults='%s'>"
				"<disk id='0' blocks='%d' %s/><disk id='1' blocks='%d'/>"
				"<disk id='2' blocks='%d' disconnect='no'/></%s></machine>",
				seed, model->element, model->attributes, faults, DISK_BLOCKS,
				first_disk, DISK_BLOCKS, DISK_BLOCKS, model->element);
	char name[32];

	text_format(name, sizeof(name), "model-%d.xml", (int)(model - models));
	*rig = (struct rig){ 0 };
	rig->host = host_open(unit_write(name, text), &rig->err);
	free(text);
	assert_ok(rig->host, &rig->err);
	if (window)
		narrow_window(rig, window);
	if (aha_locate(rig->host, model->address, &rig->board, &rig->err))
		rig->aha = aha_open(rig->host, &rig->board, &rig->err);
	return rig->aha != NULL;
}

/* Does to an ISA board what restarting the machine would, if aha_open asked for that. */
static bool reset_as_told(struct rig *rig)
{
	if (!strstr(rig->err.message, "restart the machine"))
		return false;
	assert_ok(host_out(rig->host, rig->board.port, HARD_RESET, &rig->err), &rig->err);
	host_sleep(rig->host, 10 * SECOND);
	rig->aha = aha_open(rig->host, &rig->board, &rig->err);
	return rig->aha != NULL;
}

static void close_rig(struct rig *rig)
{
	uint8_t ignored;

	aha_close(rig->aha);
	/* The simulator fails every access after a breach of the protocol. */
	assert_ok(host_in(rig->host, 0x3C84, &ignored, &rig->err), &rig->err);
	host_close(rig->host);
}

static struct ccb no_data(unsigned target)
{
	return (struct ccb){ .target = (uint8_t)target, .cdb_length = 6, .timeout_ms = TIMEOUT_MS };
}

static struct ccb transfer(unsigned target, bool write, uint32_t first, uint32_t count,
			   uint8_t *data)
{
	struct ccb ccb = { .target = (uint8_t)target,
			   .cdb = { write ? WRITE_10 : READ_10 },
			   .cdb_length = 10,
			   .direction = write ? CCB_OUT : CCB_IN,
			   .length = count * BLOCK_SIZE,
			   .timeout_ms = TIMEOUT_MS };

	ccb.data = data;
	put_be(&ccb.cdb[2], 4, first);
	put_be(&ccb.cdb[7], 2, count);
	return ccb;
}

static struct ccb *next_done(struct rig *rig)
{
	struct ccb *done;

	assert_ok(aha_wait(rig->aha, 600 * SECOND, &done, &rig->err), &rig->err);
	require(done);
	return done;
}

static enum ccb_status run(struct rig *rig, struct ccb *ccb)
{
	assert_ok(aha_submit(rig->aha, ccb, &rig->err), &rig->err);
	assert_ptr_equal(next_done(rig), ccb);
	return ccb->status;
}

/* Clears the UNIT ATTENTION that follows power-on or a reset. */
static void greet(struct rig *rig, unsigned target)
{
	struct ccb first = no_data(target);
	struct ccb second = no_data(target);

	run(rig, &first);
	assert_int_equal(run(rig, &second), CCB_OK);
}

static void open_rig(struct rig *rig, const struct model *model, const char *faults,
		     const char *first_disk, uint32_t window)
{
	assert_ok(try_rig(rig, model, faults, first_disk, window, 1), &rig->err);
}

static void fill(uint8_t *data, size_t size, uint64_t *seed)
{
	for (size_t i = 0; i < size; i += 4)
		put_le(&data[i], 4, (uint32_t)random_next(seed));
}

static void every_board_reports_what_happened(void **state)
{
	(void)state;
	for (const struct model *model = models; model < models + ARRAY_SIZE(models); model++) {
		uint8_t data[255];
		struct ccb attention = no_data(0);
		struct ccb absent = no_data(5);
		struct ccb itself = no_data(7);
		struct ccb inquiry = no_data(0);
		struct rig rig;

		open_rig(&rig, model, "", "vendor='QUANTUM'", 0);
		assert_int_equal(rig.board.model, model->expected);
		assert_int_equal(run(&rig, &attention), CCB_ERROR);
		assert_int_equal(attention.scsi_status, SCSI_CHECK_CONDITION);
		assert_in_range(attention.sense_length, 14, CCB_SENSE_SIZE);
		assert_int_equal(attention.sense[2], 0x06);
		assert_int_equal(attention.sense[12], 0x29);
		assert_int_equal(run(&rig, &absent), CCB_SELECTION_TIMEOUT);
		assert_int_equal(run(&rig, &itself), CCB_INVALID);

		inquiry.cdb[0] = INQUIRY;
		inquiry.cdb[4] = sizeof(data);
		inquiry.direction = CCB_IN;
		inquiry.data = data;
		inquiry.length = sizeof(data);
		assert_int_equal(run(&rig, &inquiry), CCB_OK);
		assert_memory_equal(&data[8], "QUANTUM ", 8);
		assert_int_equal(inquiry.residual,
				 model->residuals ? sizeof(data) - 5 - data[4] : 0);
		assert_int_equal(aha_take_events(rig.aha), 0);
		close_rig(&rig);
	}
}

static unsigned round_trips;

static bool counting_run(struct host *host, struct host_op *ops, size_t count, size_t *done,
			 struct error *err)
{
	round_trips++;
	return host_sim_methods.run(host, ops, count, done, err);
}

static void a_command_without_data_is_one_round_trip_and_its_sense_another(void **state)
{
	struct host_methods counting = host_sim_methods;

	(void)state;
	counting.run = counting_run;
	for (const struct model *model = models; model < models + ARRAY_SIZE(models); model++) {
		struct ccb attention = no_data(0);
		struct ccb ready = no_data(0);
		struct rig rig;

		open_rig(&rig, model, "", "", 0);
		rig.host->methods = &counting;
		round_trips = 0;
		assert_int_equal(run(&rig, &attention), CCB_ERROR);
		assert_int_equal(round_trips, 2);
		assert_int_equal(run(&rig, &ready), CCB_OK);
		assert_int_equal(round_trips, 3);
		close_rig(&rig);
	}
}

static void too_much_data_is_an_overrun(void **state)
{
	(void)state;
	for (const struct model *model = models; model < models + ARRAY_SIZE(models); model++) {
		uint8_t data[BLOCK_SIZE];
		struct ccb ccb = transfer(0, false, 0, 2, data);
		struct rig rig;

		if (!model->residuals)
			continue;
		open_rig(&rig, model, "", "", 0);
		greet(&rig, 0);
		ccb.length = sizeof(data);
		assert_int_equal(run(&rig, &ccb), CCB_OVERRUN);
		close_rig(&rig);
	}
}

/* A request that never ends pins the second page, so that the next must straddle it. */
static void scattered_transfers_keep_their_order_and_residual(void **state)
{
	(void)state;
	for (const struct model *model = models; model < models + ARRAY_SIZE(models); model++) {
		uint8_t written[8 * BLOCK_SIZE];
		uint8_t read[8 * BLOCK_SIZE];
		uint8_t small[2][BLOCK_SIZE];
		struct ccb early = transfer(1, false, 0, 1, small[0]);
		struct ccb pin = transfer(0, false, 9, 1, small[1]);
		struct ccb write = transfer(1, true, 0, 8, written);
		uint64_t seed = 1;
		struct rig rig;

		fill(written, sizeof(written), &seed);
		open_rig(&rig, model, "", "silent='9'", 20 << 10);
		greet(&rig, 0);
		greet(&rig, 1);
		assert_ok(aha_submit(rig.aha, &early, &rig.err), &rig.err);
		assert_ok(aha_submit(rig.aha, &pin, &rig.err), &rig.err);
		assert_ptr_equal(next_done(&rig), &early);
		assert_int_equal(run(&rig, &write), CCB_OK);
		for (uint32_t count = 1; count <= 8; count++) {
			struct ccb ccb = transfer(1, false, 0, count, read);

			memset(read, 0, sizeof(read));
			ccb.length = sizeof(read);
			assert_int_equal(run(&rig, &ccb), CCB_OK);
			assert_memory_equal(read, written, (size_t)count * BLOCK_SIZE);
			assert_int_equal(ccb.residual,
					 model->residuals ? (8 - count) * BLOCK_SIZE : 0);
		}
		assert_ok(aha_abort(rig.aha, &pin, &rig.err), &rig.err);
		assert_ptr_equal(next_done(&rig), &pin);
		assert_int_equal(pin.status, CCB_ABORTED);
		close_rig(&rig);
	}
}

static void the_ladder_climbs_only_as_far_as_it_must(void **state)
{
	const unsigned bus = AHA_EVENT_BUS_RESET | AHA_EVENT_FOREIGN_RESET;
	const struct {
		const char *faults;
		const char *disk;
		unsigned wanted;
		unsigned unwanted;
	} cases[] = {
		{ "", "silent='9'", 0, bus | AHA_EVENT_DEVICE_RESET | AHA_EVENT_ADAPTER_RESET },
		{ "", "faults='28:hang*1'", bus, AHA_EVENT_ADAPTER_RESET },
	};

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		uint8_t data[BLOCK_SIZE];
		struct ccb ccb = transfer(0, false, 9, 1, data);
		struct ccb *done;
		struct rig rig;

		open_rig(&rig, &models[i % 2], cases[i / 2].faults, cases[i / 2].disk, 0);
		greet(&rig, 0);

		const uint64_t start = host_now(rig.host);

		assert_int_equal(run(&rig, &ccb), CCB_TIMEOUT);
		assert_in_range(host_now(rig.host) - start, 3 * SECOND, 10 * SECOND);
		assert_ok(aha_wait(rig.aha, SECOND, &done, &rig.err), &rig.err);

		const unsigned events = aha_take_events(rig.aha);

		assert_int_equal(events & cases[i / 2].unwanted, 0);
		assert_true(!cases[i / 2].wanted || events & cases[i / 2].wanted);
		greet(&rig, 1);
		close_rig(&rig);
	}
}

/* Whatever becomes of the request that meets the fault, it is told truly and the next ones run. */
static void each_fault_has_its_own_outcome(void **state)
{
	const struct {
		unsigned model;
		const char *faults;
		enum ccb_status status;
		unsigned event;
	} cases[] = {
		{ 0, "queue-full=2-9", CCB_ERROR, 0 },
		{ 0, "queue-full=2-", CCB_BUSY, 0 },
		{ 0, "extended-allegiance=1", CCB_ERROR, 0 },
		{ 0, "sense-fails=1", CCB_ERROR, 0 },
		{ 0, "lost-completion=2", CCB_TIMEOUT, AHA_EVENT_DEVICE_RESET },
		{ 0, "hardware-failure=2", CCB_BUS_RESET, AHA_EVENT_ADAPTER_RESET },
		{ 0, "stuck-busy=2", CCB_TIMEOUT, AHA_EVENT_ADAPTER_RESET },
		{ 0, "bus-reset=1", CCB_BUS_RESET, AHA_EVENT_FOREIGN_RESET },
		{ 0, "bus-free=1", CCB_BUS_FREE, 0 },
		{ 1, "sense-fails=1", CCB_AUTOSENSE_FAILED, 0 },
		{ 1, "bus-reset=1", CCB_BUS_RESET, AHA_EVENT_FOREIGN_RESET },
		{ 1, "bus-free=1", CCB_BUS_FREE, 0 },
		{ 1, "phase-error=1", CCB_PHASE_ERROR, 0 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct ccb ccb = no_data(0); /* which meets UNIT ATTENTION, if it gets that far */
		struct rig rig;

		open_rig(&rig, &models[cases[i].model], cases[i].faults, "", 0);
		if (run(&rig, &ccb) != cases[i].status)
			fail_msg("%s gave %s", cases[i].faults, ccb_status_name(ccb.status));
		assert_int_equal(aha_take_events(rig.aha) & cases[i].event, cases[i].event);
		if (cases[i].status != CCB_BUSY)
			greet(&rig, 0);
		close_rig(&rig);
	}
}

/* Over a cable the machine outlives a killed adl, and keeps the registers as they were left. */
static void a_download_mends_what_a_killed_one_left(void **state)
{
	static uint8_t image[MICROCODE_RAM_SIZE] = { 0x12, 0x34 };
	const struct microcode code = { .data = image, .size = sizeof(image), .checksum = 0x46 };
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[0], "", "", 0);
	aha_close(rig.aha);
	narrow_window(&rig, 40 << 10);
	assert_ok(host_out(rig.host, 0x3CC0, 0xC0, &rig.err), &rig.err);
	assert_ok(aha_locate(rig.host, "3", &rig.board, &rig.err), &rig.err);
	assert_null(aha_open(rig.host, &rig.board, &rig.err));
	assert_error(&rig.err, ERROR_FAILED, "repeat the download");

	struct download download = { rig.host, &rig.board, &code, AHA_ENHANCED, .program = true };

	assert_ok(download_run(&download, &rig.err), &rig.err);
	assert_true(download.programmed && download.verified);
	assert_ok(aha_locate(rig.host, "3", &rig.board, &rig.err), &rig.err);
	assert_int_equal(rig.board.config[0], 0x80);
	rig.aha = aha_open(rig.host, &rig.board, &rig.err);
	assert_ok(rig.aha, &rig.err);
	greet(&rig, 0);
	close_rig(&rig);
}

static void a_killed_programs_command_is_left_to_end(void **state)
{
	uint8_t data[BLOCK_SIZE];
	struct ccb ccb = transfer(0, false, 9, 1, data);
	struct ccb *done;
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[0], "", "", 0);
	greet(&rig, 0);
	assert_ok(aha_submit(rig.aha, &ccb, &rig.err), &rig.err);
	assert_ok(aha_wait(rig.aha, 0, &done, &rig.err), &rig.err);
	assert_null(done);

	/* All that a new program knows is what the board and its memory show. */
	assert_ok(aha_locate(rig.host, "3", &rig.board, &rig.err), &rig.err);
	driver_check(rig.aha, false, NULL);
	aha_close(rig.aha);
	rig.host->memory_reserved = 0;
	assert_null(aha_open(rig.host, &rig.board, &rig.err));
	assert_error(&rig.err, ERROR_FAILED, "still carrying out SCSI command 28h");

	host_sleep(rig.host, SECOND);
	rig.host->memory_reserved = 0;
	rig.aha = aha_open(rig.host, &rig.board, &rig.err);
	assert_ok(rig.aha, &rig.err);

	/* A command that a reset has ended is not taken for a running one. */
	assert_ok(aha_submit(rig.aha, &ccb, &rig.err), &rig.err);
	assert_ok(aha_wait(rig.aha, 0, &done, &rig.err), &rig.err);
	assert_ok(aha_reset_bus(rig.aha, &rig.err), &rig.err);
	aha_close(rig.aha);
	rig.host->memory_reserved = 0;
	rig.aha = aha_open(rig.host, &rig.board, &rig.err);
	assert_ok(rig.aha, &rig.err);
	close_rig(&rig);
}

static void an_isa_board_left_in_mid_command_is_revived(void **state)
{
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[8], "", "", 0);
	aha_close(rig.aha);
	assert_ok(host_out(rig.host, 0x331, 0x01, &rig.err), &rig.err);
	host_sleep(rig.host, SECOND);
	assert_ok(aha_locate(rig.host, "0x330", &rig.board, &rig.err), &rig.err);
	rig.aha = aha_open(rig.host, &rig.board, &rig.err);
	assert_ok(rig.aha, &rig.err);
	assert_int_equal(aha_take_events(rig.aha), 0);
	greet(&rig, 0);
	close_rig(&rig);
}

static void opening_a_stuck_board_resets_no_bus(void **state)
{
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[1], "stuck-busy=1", "", 0);
	assert_int_equal(aha_take_events(rig.aha), AHA_EVENT_ADAPTER_RESET);
	greet(&rig, 0);
	close_rig(&rig);

	/* An ISA board cannot spare its bus. It sticks after the two commands that identify it. */
	assert_false(try_rig(&rig, &models[5], "stuck-busy=3", "", 0, 0));
	assert_true(reset_as_told(&rig));
	greet(&rig, 0);
	close_rig(&rig);
}

static void resets_return_the_requests_that_they_end(void **state)
{
	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(models); i++) {
		const bool whole_bus = i % 2;
		uint8_t data[BLOCK_SIZE];
		struct ccb stuck = transfer(0, false, 9, 1, data);
		struct ccb after = no_data(0);
		struct ccb *done;
		struct rig rig;

		open_rig(&rig, &models[i / 2], "", "silent='9'", 0);
		greet(&rig, 0);
		assert_ok(aha_submit(rig.aha, &stuck, &rig.err), &rig.err);
		assert_ok(aha_wait(rig.aha, SECOND, &done, &rig.err), &rig.err);
		assert_null(done);
		assert_ok(whole_bus ? aha_reset_bus(rig.aha, &rig.err)
				    : aha_reset_device(rig.aha, 0, &rig.err),
			  &rig.err);
		assert_ptr_equal(next_done(&rig), &stuck);
		assert_int_equal(stuck.status, whole_bus ? CCB_BUS_RESET : CCB_DEVICE_RESET);
		assert_int_equal(run(&rig, &after), CCB_ERROR);
		assert_int_equal(after.sense[12], 0x29);
		close_rig(&rig);
	}
}

static void closing_gives_back_the_memory_and_the_interrupt(void **state)
{
	uint8_t data[BLOCK_SIZE];
	struct ccb stuck = transfer(0, false, 9, 1, data);
	struct ccb *done;
	uint32_t first;
	uint32_t second;
	uint8_t intdef;
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[0], "", "silent='9'", 0);
	assert_ok(host_memory_left(rig.host, &first, &rig.err), &rig.err);
	assert_ok(host_in(rig.host, 0x3CC2, &intdef, &rig.err), &rig.err);
	assert_int_equal(intdef & 0x10, 0);
	greet(&rig, 0);
	assert_ok(aha_submit(rig.aha, &stuck, &rig.err), &rig.err);
	assert_ok(aha_wait(rig.aha, SECOND, &done, &rig.err), &rig.err);
	aha_close(rig.aha);
	assert_ok(host_in(rig.host, 0x3CC2, &intdef, &rig.err), &rig.err);
	assert_int_equal(intdef & 0x10, 0x10);
	rig.aha = aha_open(rig.host, &rig.board, &rig.err);
	assert_ok(rig.aha, &rig.err);
	assert_ok(host_memory_left(rig.host, &second, &rig.err), &rig.err);
	assert_int_equal(first, second);
	greet(&rig, 1);
	close_rig(&rig);
}

static void memory_that_the_board_may_still_write_is_kept(void **state)
{
	uint8_t data[BLOCK_SIZE];
	struct ccb stuck = transfer(0, false, 9, 1, data);
	struct ccb *done;
	uint32_t while_open;
	uint32_t after;
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[0], "", "silent='9'", 0);
	assert_ok(host_memory_left(rig.host, &while_open, &rig.err), &rig.err);
	greet(&rig, 0);
	assert_ok(aha_submit(rig.aha, &stuck, &rig.err), &rig.err);
	assert_ok(aha_wait(rig.aha, SECOND, &done, &rig.err), &rig.err);
	driver_check(rig.aha, false, NULL);
	aha_close(rig.aha);
	assert_ok(host_memory_left(rig.host, &after, &rig.err), &rig.err);
	assert_int_equal(after, while_open);
	host_close(rig.host);
}

/* This board gives no residual. */
static void data_that_did_not_come_is_not_an_earlier_requests(void **state)
{
	uint8_t data[BLOCK_SIZE];
	struct ccb write = transfer(0, true, 1, 1, data);
	struct ccb inquiry = { .cdb = { INQUIRY, 0, 0, 0, UINT8_MAX },
			       .cdb_length = 6,
			       .direction = CCB_IN,
			       .data = data,
			       .length = UINT8_MAX,
			       .timeout_ms = TIMEOUT_MS };
	struct ccb unanswered = transfer(0, false, 9, 1, data);
	struct rig rig;

	(void)state;
	open_rig(&rig, &models[4], "", "silent='9'", 0);
	greet(&rig, 0);
	memset(data, 0xA5, sizeof(data));
	assert_int_equal(run(&rig, &write), CCB_OK);
	assert_int_equal(run(&rig, &inquiry), CCB_OK);
	assert_int_equal(data[UINT8_MAX - 1], 0);
	assert_int_equal(run(&rig, &unanswered), CCB_TIMEOUT);
	assert_int_equal(unanswered.residual, BLOCK_SIZE);
	close_rig(&rig);
}

/* The soak */

#define REQUESTS 24
#define MOST_BLOCKS 12

struct soak {
	struct ccb ccbs[REQUESTS];
	uint8_t data[REQUESTS][MOST_BLOCKS * BLOCK_SIZE];
	uint8_t disks[DISKS][DISK_BLOCKS][BLOCK_SIZE];
	bool known[DISKS][DISK_BLOCKS]; /* a failed write leaves its blocks in doubt */
	bool returned[REQUESTS];
	size_t last[DISKS];
	unsigned long compared, failed, lost;
};

static void judge(struct soak *soak, const struct ccb *ccb, unsigned seed)
{
	const size_t index = (size_t)(ccb - soak->ccbs);
	const uint32_t first = get_be(&ccb->cdb[2], 4);
	const bool whole = ccb->status == CCB_OK && ccb->residual == 0;

	assert_false(soak->returned[index]);
	soak->returned[index] = true;
	assert_true(index >= soak->last[ccb->target]);
	soak->last[ccb->target] = index;
	assert_int_not_equal(ccb->status, CCB_IN_PROGRESS);
	assert_int_not_equal(ccb->status, CCB_INVALID);
	soak->failed += !whole;
	for (size_t i = 0; i < ccb->length / BLOCK_SIZE; i++) {
		uint8_t *block = soak->disks[ccb->target][first + i];
		bool *known = &soak->known[ccb->target][first + i];

		if (ccb->direction == CCB_OUT) {
			memcpy(block, &ccb->data[i * BLOCK_SIZE], BLOCK_SIZE);
			*known = whole;
		} else if (whole && *known) {
			if (memcmp(block, &ccb->data[i * BLOCK_SIZE], BLOCK_SIZE) != 0)
				fail_msg("seed %u: request %zu read wrong data", seed, index);
			soak->compared++;
		}
	}
}

static bool work(struct soak *soak, struct rig *rig, unsigned seed)
{
	const uint32_t most = MIN(MOST_BLOCKS, aha_max_transfer(rig->aha) / BLOCK_SIZE);
	uint64_t random = seed;

	for (size_t i = 0; i < REQUESTS; i++) {
		const uint32_t count = 1 + random_below(&random, most);
		const bool write = random_below(&random, REQUESTS) >= i;

		fill(soak->data[i], (size_t)count * BLOCK_SIZE, &random);
		soak->ccbs[i] = transfer(random_below(&random, DISKS), write,
					 random_below(&random, MOST_BLOCKS), count, soak->data[i]);
		assert_ok(aha_submit(rig->aha, &soak->ccbs[i], &rig->err), &rig->err);
	}
	for (size_t i = 0; i < REQUESTS; i++) {
		struct ccb *done;

		if (!aha_wait(rig->aha, 60 * SECOND, &done, &rig->err))
			return false;
		if (!done)
			fail_msg("seed %u: nothing came back for a minute", seed);
		else
			judge(soak, done, seed);
	}
	return true;
}

static void random_faults_end_in_the_right_data_or_an_error(void **state)
{
	static const char *const rates[] = { "random=0.5%", "random=2%", "random=5%" };
	const unsigned rounds = unit_rounds(2400);
	struct soak *soak = mem_alloc(1, sizeof(*soak));

	(void)state;
	for (unsigned seed = 1; seed <= rounds; seed++) {
		const unsigned lap = seed / (unsigned)ARRAY_SIZE(models);
		struct rig rig;

		memset(soak->known, 0, sizeof(soak->known));
		memset(soak->returned, 0, sizeof(soak->returned));
		memset(soak->last, 0, sizeof(soak->last));

		const bool opened =
			try_rig(&rig, &models[seed % ARRAY_SIZE(models)],
				rates[lap % ARRAY_SIZE(rates)], "", lap % 2 ? 24 << 10 : 0, seed) ||
			reset_as_told(&rig);

		if (!opened || !work(soak, &rig, seed)) {
			if (!strstr(rig.err.message, "run `adl diagnose"))
				fail_msg("seed %u: %s", seed, rig.err.message);
			soak->lost++;
		}
		close_rig(&rig);
	}
	printf("%u runs: %lu blocks compared, %lu requests failed, %lu adapters given up\n", rounds,
	       soak->compared, soak->failed, soak->lost);

	/* Faults were met, and yet most of the work was done. */
	assert_true(soak->failed > rounds * DISKS);
	assert_true(soak->compared > rounds * 10UL);
	assert_true(soak->lost <= rounds / 10);
	free(soak);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_board_reports_what_happened),
		cmocka_unit_test(a_command_without_data_is_one_round_trip_and_its_sense_another),
		cmocka_unit_test(too_much_data_is_an_overrun),
		cmocka_unit_test(scattered_transfers_keep_their_order_and_residual),
		cmocka_unit_test(the_ladder_climbs_only_as_far_as_it_must),
		cmocka_unit_test(each_fault_has_its_own_outcome),
		cmocka_unit_test(a_download_mends_what_a_killed_one_left),
		cmocka_unit_test(a_killed_programs_command_is_left_to_end),
		cmocka_unit_test(an_isa_board_left_in_mid_command_is_revived),
		cmocka_unit_test(opening_a_stuck_board_resets_no_bus),
		cmocka_unit_test(resets_return_the_requests_that_they_end),
		cmocka_unit_test(closing_gives_back_the_memory_and_the_interrupt),
		cmocka_unit_test(memory_that_the_board_may_still_write_is_kept),
		cmocka_unit_test(data_that_did_not_come_is_not_an_earlier_requests),
		cmocka_unit_test(random_faults_end_in_the_right_data_or_an_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
