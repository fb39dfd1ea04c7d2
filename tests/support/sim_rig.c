#include "tests/support/sim_rig.h"

#include <string.h>

#include "base/text.h"

#define PATIENCE_US UINT64_C(120000000)

struct sim_machine *rig;
static unsigned serial;

void rig_reopen(const char *attributes, const char *content)
{
	char *text = mem_printf("<machine %s>%s</machine>", attributes, content);
	char name[32];
	struct error err;

	rig_close(NULL);
	text_format(name, sizeof(name), "rig%u.xml", serial);
	rig = sim_open_data(unit_scratch(name), (const uint8_t *)text, strlen(text), &err);
	free(text);
	assert_ok(rig, &err);
}

void rig_new(const char *attributes, const char *content)
{
	serial++;
	rig_reopen(attributes, content);
}

int rig_close(void **state)
{
	struct error err;
	bool sound = !rig || sim_check(rig, &err);

	(void)state;
	sim_close(rig);
	rig = NULL;
	assert_ok(sound, &err);
	return 0;
}

void rig_expect_trouble(const char *words)
{
	struct error err;

	require(!sim_check(rig, &err));
	assert_error(&err, ERROR_FAILED, words);
	sim_power_cycle(rig);
}

uint8_t rig_in(unsigned port)
{
	return (uint8_t)sim_in(rig, (uint16_t)port, 1);
}

void rig_out(unsigned port, unsigned value)
{
	sim_out(rig, (uint16_t)port, 1, value);
}

bool rig_await(unsigned port, unsigned mask, unsigned value)
{
	uint64_t deadline = sim_now(rig) + PATIENCE_US;

	while ((rig_in(port) & mask) != value) {
		if (sim_now(rig) >= deadline)
			return false;
		sim_advance_to_event(rig, deadline);
	}
	return true;
}

uint8_t *rig_memory(uint32_t address)
{
	uint8_t *memory = sim_memory(rig, address, 1);

	require(memory);
	return memory;
}

void rig_poke(uint32_t address, const char *hex)
{
	struct buffer bytes = { 0 };

	require(text_parse_hex(hex, &bytes));
	memcpy(rig_memory(address), buffer_text(&bytes), bytes.size);
	buffer_free(&bytes);
}

void rig_assert_hex(const uint8_t *bytes, const char *hex)
{
	struct buffer expected = { 0 };

	require(text_parse_hex(hex, &expected));
	assert_memory_equal(bytes, expected.data, expected.size);
	buffer_free(&expected);
}
