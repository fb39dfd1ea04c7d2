/* Reading and writing the store through a BIOS that misbehaves as the simulated one cannot. */
#include <stdlib.h>

#include "base/mem.h"
#include "host/methods.h"
#include "nvram/bios.h"
#include "tests/support/unit.h"

#define MACHINE "<machine/>"

/* A call with this AX, for this slot, gets `status` and the carry flag instead of an answer. */
static struct {
	uint16_t ax;
	unsigned slot;
	uint8_t status;
} fault;

static struct host *inner;
static unsigned erases;
static struct nvram_store wanted;
static const struct nvram_store blank;
static enum nvram_outcome outcome;
static struct error err;

static bool bios(struct host *host, struct host_registers *registers, uint8_t *data, size_t size,
		 struct error *cause)
{
	(void)host;
	erases += registers->ax == 0xD802;
	if (registers->ax != fault.ax || (registers->cx & UINT8_MAX) != fault.slot)
		return host_bios(inner, registers, data, size, cause);
	registers->ax = (uint16_t)(fault.status << 8);
	registers->carry = true;
	return true;
}

static const struct host_methods methods = { .bios = bios };
static struct host host = { .methods = &methods, .info.has_bios = true };

static int power_on(void **state)
{
	static unsigned machines;
	struct nvram_record *record = nvram_store_add(&wanted);
	char *name = mem_printf("pc%u.xml", machines++);

	(void)state;
	inner = host_open(unit_write(name, MACHINE), &err);
	free(name);
	assert_non_null(inner);
	record->id[0] = 0x04;
	nvram_record_add_function(record);
	fault.ax = 0;
	fault.slot = 0;
	erases = 0;
	return 0;
}

static int power_off(void **state)
{
	(void)state;
	nvram_store_free(&wanted);
	host_close(inner);
	return 0;
}

static void the_carry_flag_alone_is_an_error(void **state)
{
	struct nvram_store found;
	enum nvram_state found_state;

	(void)state;
	fault.ax = 0xD800;
	fault.status = 0;
	assert_false(nvram_read(&host, &found, &found_state, &err));
}

static void a_function_that_cannot_be_read_spoils_its_record(void **state)
{
	struct nvram_store found;
	enum nvram_state found_state;

	(void)state;
	assert_true(nvram_write(&host, &wanted, &blank, NULL, &outcome, &err));
	fault.ax = 0xD801;
	fault.status = 0x82;
	assert_true(nvram_read(&host, &found, &found_state, &err));
	assert_int_equal(found_state, NVRAM_CORRUPT);
	assert_int_equal(found.record_count, 0);
}

static void a_write_fails_if_any_slot_reads_back_as_corrupt(void **state)
{
	(void)state;
	fault.ax = 0xD800;
	fault.slot = 9;
	fault.status = 0x82;
	assert_false(nvram_write(&host, &wanted, &blank, NULL, &outcome, &err));
	assert_int_not_equal(outcome, NVRAM_WRITTEN);
}

static void a_record_past_the_limits_erases_nothing(void **state)
{
	(void)state;
	wanted.records[0].functions[0].irq_count = NVRAM_MAX_IRQS + 1;
	assert_false(nvram_write(&host, &wanted, &blank, NULL, &outcome, &err));
	assert_int_equal(erases, 0);
}

static bool ask_to_stop(void *context, const struct progress_state *state)
{
	*(bool *)context = state->must_finish;
	return false;
}

static void a_write_cannot_be_cancelled_and_says_so(void **state)
{
	bool must_finish = false;
	const struct progress progress = { ask_to_stop, &must_finish };

	(void)state;
	assert_true(nvram_write(&host, &wanted, &blank, &progress, &outcome, &err));
	assert_true(must_finish);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, power_on, power_off)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(the_carry_flag_alone_is_an_error),
		TEST(a_function_that_cannot_be_read_spoils_its_record),
		TEST(a_write_fails_if_any_slot_reads_back_as_corrupt),
		TEST(a_record_past_the_limits_erases_nothing),
		TEST(a_write_cannot_be_cancelled_and_says_so),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
