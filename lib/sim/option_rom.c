/*
 * What the BIOS of an AHA-174x does at power-on (chapter 7). It finds its SCSIDEVS block through
 * INT 15h, sends it to the board through the board's ports, and starts the drives that it names.
 * That of a 1542C starts the drives that its EEPROM names.
 */
#include <string.h>

#include "sim/adapter/ecb.h"
#include "sim/parts.h"

#define TYPE "SCSIDEVS"
#define SIGNATURE "AHA-174x"
#define TABLE_AT 0x80
#define TABLE_SIZE (2 * DRIVE_IDS)
#define SCRATCH 0x8000 /* an ECB, its status block and the table */
#define ANSWER_US SIM_SECOND
#define START_TRIES 240
#define START_RETRY_US (250 * SIM_MS)

enum {
	GLOBAL_OPTIONS = 0x2C, /* those that command 10h takes */
	SEND_START = 0x10,
	MORE_LUNS = 0x40,
};

static bool is_table(const uint8_t *block)
{
	size_t length = TABLE_AT + TABLE_SIZE - (SIM_BLOCK_FREE_FORM + 1);

	return (block[SIM_BLOCK_FLAGS] & SIM_IS_FREE_FORM) &&
	       memcmp(block + SIM_BLOCK_TYPE, TYPE, sizeof(TYPE)) == 0 &&
	       block[SIM_BLOCK_FREE_FORM] >= length &&
	       memcmp(block + SIM_BLOCK_FREE_FORM + 1, SIGNATURE, strlen(SIGNATURE)) == 0;
}

static bool find_table(struct sim_machine *machine, unsigned slot, uint8_t *block)
{
	struct sim_registers summary = { .ax = SIM_CALL_READ_SLOT, .cx = (uint16_t)slot };

	sim_int15(machine, &summary, NULL, 0);
	for (unsigned function = 0; !summary.carry && function < summary.dx >> 8; function++) {
		struct sim_registers call = { .ax = SIM_CALL_READ_FUNCTION,
					      .cx = (uint16_t)(function << 8 | slot) };

		sim_int15(machine, &call, block, SIM_BLOCK_SIZE);
		if (!call.carry && is_table(block))
			return true;
	}
	return false;
}

static bool await(struct sim_machine *machine, uint16_t port, uint8_t mask, uint8_t value)
{
	uint64_t deadline = sim_now(machine) + ANSWER_US;

	while ((sim_in(machine, port, 1) & mask) != value) {
		if (sim_now(machine) >= deadline)
			return false;
		sim_advance_to_event(machine, deadline);
	}
	return true;
}

static bool send_enhanced(struct sim_machine *machine, unsigned slot, unsigned id,
			  const uint8_t *table)
{
	const uint32_t status_at = SCRATCH + SIM_ECB_SIZE;
	const uint32_t table_at = status_at + SIM_STATUS_BLOCK_SIZE;
	uint16_t status_port = sim_slot_port(slot, SIM_G2STAT);
	uint8_t *ecb = machine->memory + SCRATCH;
	bool answered;

	if (!await(machine, status_port, SIM_G2_BUSY | SIM_G2_EMPTY, SIM_G2_EMPTY))
		return false;
	memset(ecb, 0, SIM_ECB_SIZE);
	ecb[SIM_ECB_COMMAND] = SIM_OP_INITIALIZE;
	put_le(ecb + SIM_ECB_DATA, 4, table_at);
	put_le(ecb + SIM_ECB_LENGTH, 4, TABLE_SIZE);
	put_le(ecb + SIM_ECB_STATUS, 4, status_at);
	memcpy(machine->memory + table_at, table, TABLE_SIZE);
	sim_out(machine, sim_slot_port(slot, SIM_MBOXOUT), SIM_MAILBOX_SIZE, SCRATCH);
	sim_out(machine, sim_slot_port(slot, SIM_ATTN), 1, SIM_ATTN_START | id);
	answered = await(machine, status_port, SIM_G2_PENDING, SIM_G2_PENDING) &&
		   sim_in(machine, sim_slot_port(slot, SIM_G2INTST), 1) >> 4 == SIM_INT_SUCCESS;
	sim_out(machine, sim_slot_port(slot, SIM_G2CNTRL), 1, SIM_G2_CLEAR);
	return answered;
}

static bool send_standard(struct sim_machine *machine, uint16_t base, const uint8_t *table)
{
	const uint8_t command[] = { SIM_COMMAND_INITIALIZE, table[0] & GLOBAL_OPTIONS };

	if (!base || !await(machine, base, SIM_STATUS_IDLE, SIM_STATUS_IDLE))
		return false;
	for (size_t i = 0; i < sizeof(command); i++) {
		sim_out(machine, base + SIM_PORT_DATA, 1, command[i]);
		if (!await(machine, base, SIM_STATUS_CDF, 0))
			return false;
	}
	sim_out(machine, base, 1, SIM_CONTROL_IRST);
	return true;
}

static void start_unit(struct sim_machine *machine, struct sim_plug *plug, unsigned target,
		       unsigned lun)
{
	static const uint8_t test[6] = { SIM_TEST_UNIT_READY };
	static const uint8_t start[6] = { SIM_START_UNIT, [1] = 1 /* Immed */, [4] = 1 };
	bool started = false;

	for (unsigned try = 0; try < START_TRIES; try++) {
		int key = sim_cable_try(plug, target, lun, test);

		if (key != SIM_KEY_NOT_READY && key != SIM_KEY_UNIT_ATTENTION)
			return;
		if (key == SIM_KEY_NOT_READY && !started)
			started = sim_cable_try(plug, target, lun, start) == 0;
		sim_advance(machine, START_RETRY_US);
	}
}

static void run_rom(struct sim_machine *machine, unsigned slot, struct sim_adapter *adapter)
{
	uint8_t block[SIM_BLOCK_SIZE];
	const uint8_t *table = block + TABLE_AT;

	/* It keeps its tables and the old INT 13h vector in its RAM, and then protects that. */
	adapter->eisa.registers[SIM_BIOSADDR] |= SIM_RAMEN | SIM_WRTPRT;
	if (!find_table(machine, slot, block))
		return;
	if (adapter->mode == SIM_MODE_ENHANCED
		    ? !send_enhanced(machine, slot, adapter->plug.id, table)
		    : !send_standard(machine, sim_eisa_isa_port(&adapter->eisa), table))
		return;
	for (unsigned target = 0; target < DRIVE_IDS; target++) {
		uint8_t options = table[2 * target];
		unsigned luns = options & MORE_LUNS ? SIM_LUNS : 1;

		for (unsigned lun = 0; (options & SEND_START) && lun < luns; lun++)
			start_unit(machine, &adapter->plug, target, lun);
	}
}

static void run_isa_rom(struct sim_machine *machine, struct sim_adapter *adapter)
{
	for (unsigned target = 0; target < DRIVE_IDS && !adapter->failure; target++)
		if (sim_isa_starts(&adapter->isa, target))
			start_unit(machine, &adapter->plug, target, 0);
}

void sim_run_option_roms(struct sim_machine *machine)
{
	for (size_t i = 0; i < machine->parts->adapter_count; i++)
		if (sim_adapter_has(&machine->parts->adapters[i], SIM_MODEL_SETTINGS))
			run_isa_rom(machine, &machine->parts->adapters[i]);
	/* In the order of their addresses, whatever their slots. */
	for (unsigned window = 0; window <= SIM_BIOSSEL; window++) {
		for (unsigned slot = 0; slot < SIM_SLOTS; slot++) {
			struct sim_adapter *adapter = machine->parts->slots[slot].adapter;

			if (adapter && adapter->eisa.enabled &&
			    (adapter->eisa.registers[SIM_BIOSADDR] & (SIM_BIOSEN | SIM_BIOSSEL)) ==
				    (SIM_BIOSEN | window))
				run_rom(machine, slot, adapter);
		}
	}
}
