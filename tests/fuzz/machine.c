/*
 * A machine file; then, after a NUL, whatever a driver might do to that machine. Nothing there may
 * crash or hang the simulator.
 */
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "sim/machine.h"
#include "tests/support/fuzz.h"
#include "tests/support/unit.h"

#define STEP_SIZE 4
#define SCRATCH_SIZE 256
#define SETTLE_US 100

static const uint16_t bases[] = { 0x330, 0x334, 0x3CC0, 0x3CD0, 0x5CD0, 0x3C80, 0x1F0, 0xD4 };

static void step(struct sim_machine *machine, const uint8_t *bytes)
{
	uint16_t port = (uint16_t)(bases[(bytes[1] >> 4) % ARRAY_SIZE(bases)] + (bytes[1] & 0x0F));
	uint8_t *scratch = sim_memory(machine, 0, SCRATCH_SIZE);
	struct sim_registers registers = { .ax = 0xD800 | bytes[1], .cx = get_le16(bytes + 2) };

	switch (bytes[0] % 6) {
	case 0:
		sim_in(machine, port, 1);
		break;
	case 1:
		sim_out(machine, port, 1, bytes[2]);
		break;
	case 2:
		sim_out(machine, port, 4, get_le16(bytes + 2));
		break;
	case 3:
		memcpy(scratch + bytes[1], bytes + 2, 2);
		break;
	case 4:
		sim_advance(machine, get_le16(bytes + 2) * UINT64_C(10));
		break;
	default:
		sim_int15(machine, &registers, scratch, SCRATCH_SIZE);
	}
	if (bytes[0] < 0x80)
		sim_advance(machine, SETTLE_US);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *path;
	const uint8_t *end = memchr(data, 0, size);
	size_t length = end ? (size_t)(end - data) : size;
	char *text = mem_strndup((const char *)data, length);
	struct sim_machine *machine = NULL;
	struct error err;

	if (!path)
		path = unit_scratch("fuzz.xml");
	/* An image could be any file of this computer's. Character references cannot spell a name.
	 */
	if (!text_contains(text, "image"))
		machine = sim_open_data(path, data, length, &err);
	free(text);
	for (size_t at = length + 1; machine && at + STEP_SIZE <= size; at += STEP_SIZE)
		step(machine, data + at);
	sim_close(machine);
	return 0;
}
