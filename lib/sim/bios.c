/* The system BIOS: INT 15h, and POST, which knows nothing but the stored bytes. */
#include <string.h>

#include "base/bytes.h"
#include "sim/parts.h"

#define SIGNATURE_AT 0xFFFD9
#define LEVEL_PORTS 0x4D0
#define FIRST_16_MIB_KIB (15 * 1024)
#define BOARDS_START_US (100 * SIM_MS)

enum {
	CALL_ERASE = 0xD802,
	CALL_WRITE = 0xD803,
	CALL_READ_ID = 0xD804,
	CALL_32_BIT = 0x0080,
	CALL_MEMORY_SIZES = 0xE801,
	AH_EXTENDED_MEMORY = 0x88,
};

static enum sim_bios_status read_id(struct sim_machine *machine, struct sim_registers *registers)
{
	unsigned slot = registers->cx & 0xFF;
	uint8_t id[EISA_ID_BYTES];

	if (slot >= SIM_SLOTS)
		return SIM_BIOS_BAD_SLOT;
	if (!sim_probe(machine, slot, id))
		return SIM_BIOS_EMPTY_SLOT;
	registers->di = get_le16(id);
	registers->si = get_le16(id + 2);
	return SIM_BIOS_OK;
}

static enum sim_bios_status too_small(struct sim_machine *machine, unsigned call, size_t size)
{
	sim_violation(&machine->parts->chassis, "the system BIOS",
		      "%Xh would run past its buffer of %zu bytes", call, size);
	return SIM_BIOS_UNSUPPORTED;
}

static enum sim_bios_status eisa_call(struct sim_machine *machine, struct sim_registers *registers,
				      uint8_t *data, size_t size)
{
	struct sim_store *store = &machine->parts->store;
	unsigned call = registers->ax & ~(unsigned)CALL_32_BIT;

	if (!machine->info.eisa || sim_fault_listed(&store->faults, SIM_NVRAM_UNSUPPORTED))
		return SIM_BIOS_UNSUPPORTED;
	switch (call) {
	case SIM_CALL_READ_SLOT:
		return sim_store_read_slot(store, registers);
	case SIM_CALL_READ_FUNCTION:
		if (size < SIM_BLOCK_SIZE)
			return too_small(machine, call, size);
		return sim_store_read_function(store, registers->cx & 0xFF, registers->cx >> 8,
					       data);
	case CALL_ERASE:
		return sim_store_erase(store, registers->bx);
	case CALL_WRITE:
		if (size < registers->cx)
			return too_small(machine, call, size);
		return sim_store_write(store, data, registers->cx);
	case CALL_READ_ID:
		return read_id(machine, registers);
	default:
		return SIM_BIOS_UNSUPPORTED;
	}
}

void sim_int15(struct sim_machine *machine, struct sim_registers *registers, uint8_t *data,
	       size_t size)
{
	uint32_t extended = machine->info.extended_kib;
	uint32_t low = MIN(extended, (uint32_t)FIRST_16_MIB_KIB);
	enum sim_bios_status status;

	if (!sim_powered(machine))
		return;
	registers->carry = false;
	if (registers->ax >> 8 == AH_EXTENDED_MEMORY) {
		registers->ax = (uint16_t)MIN(extended, UINT16_MAX);
	} else if (registers->ax == CALL_MEMORY_SIZES) {
		registers->ax = registers->cx = (uint16_t)low;
		registers->bx = registers->dx = (uint16_t)((extended - low) / 64);
	} else {
		status = eisa_call(machine, registers, data, size);
		registers->ax = (uint16_t)(status << 8 | (registers->ax & 0xFFU));
		registers->carry = status != SIM_BIOS_OK;
	}
}

static void replay_write(struct sim_machine *machine, const uint8_t *entry)
{
	unsigned width = 1U << (entry[0] & SIM_WRITE_WIDTH);
	uint16_t port = get_le16(entry + 1);
	uint32_t value = get_le(entry + SIM_WRITE_OPERANDS, width);

	if (entry[0] & SIM_WRITE_MASKED) {
		uint32_t second = get_le(entry + SIM_WRITE_OPERANDS + width, width);
		uint32_t old = sim_in(machine, port, width);

		if (sim_fault_listed(&machine->parts->store.faults, SIM_MASK_FIRST))
			value = (old & value) | second;
		else
			value = (old & second) | value;
	}
	sim_out(machine, port, width, value);
}

static void set_trigger(struct sim_machine *machine, uint8_t entry)
{
	if (entry & SIM_IRQ_LEVEL)
		sim_out(machine, LEVEL_PORTS, 2,
			sim_in(machine, LEVEL_PORTS, 2) | 1U << (entry & SIM_IRQ_LINE));
}

static void replay_function(struct sim_machine *machine, const uint8_t *block)
{
	uint8_t flags = block[SIM_BLOCK_FLAGS];
	bool more = flags & SIM_HAS_IRQS;

	if (flags & (SIM_IS_DISABLED | SIM_IS_FREE_FORM))
		return;
	for (const uint8_t *entry = block + SIM_BLOCK_IRQS; more; entry += 2) {
		set_trigger(machine, *entry);
		more = *entry & SIM_ENTRY_MORE;
	}
	more = flags & SIM_HAS_WRITES;
	for (const uint8_t *entry = block + SIM_BLOCK_WRITES; more;
	     entry += sim_write_size(*entry)) {
		replay_write(machine, entry);
		more = *entry & SIM_ENTRY_MORE;
	}
}

static void replay_record(struct sim_machine *machine, unsigned slot)
{
	const struct sim_record *record = &machine->parts->store.records[slot];
	uint8_t id[EISA_ID_BYTES];
	unsigned flags;

	if (record->packed.size == 0)
		return;
	flags = get_le16(record->packed.data + SIM_BLOCK_SLOT_FLAGS);
	if (flags & SIM_SLOT_INCOMPLETE)
		return;
	if (slot < SIM_SLOTS && !(flags & SIM_SLOT_NO_ID) &&
	    (!sim_probe(machine, slot, id) ||
	     memcmp(id, record->packed.data + SIM_BLOCK_ID, sizeof(id)) != 0))
		return;
	for (size_t function = 0; function < sim_record_functions(record); function++)
		replay_function(machine, sim_record_block(record, function));
	if (slot < SIM_SLOTS && (flags & SIM_SLOT_CAN_DISABLE))
		sim_out(machine, sim_slot_port(slot, SIM_EBCTRL), 1, SIM_CDEN);
}

static void configure_by_hand(struct sim_machine *machine, unsigned slot)
{
	const struct sim_adapter *adapter = machine->parts->slots[slot].adapter;

	if (!adapter || !adapter->eisa.by_hand || adapter->eisa.enabled)
		return;
	for (unsigned i = 0; i < SIM_REGISTERS; i++)
		sim_out(machine, sim_slot_port(slot, SIM_CONFIGURATION + i), 1,
			adapter->eisa.hand_settings[i]);
	sim_out(machine, sim_slot_port(slot, SIM_EBCTRL), 1, SIM_CDEN);
}

void sim_post(struct sim_machine *machine)
{
	static const char signature[] = { 'E', 'I', 'S', 'A' };

	if (machine->info.eisa)
		memcpy(machine->memory + SIGNATURE_AT, signature, sizeof(signature));
	for (unsigned slot = 0; slot < SIM_RECORDS && !machine->parts->store.corrupt; slot++)
		replay_record(machine, slot);
	for (unsigned slot = 0; slot < SIM_SLOTS; slot++)
		configure_by_hand(machine, slot);
	sim_advance(machine, BOARDS_START_US);
	sim_run_option_roms(machine);
}
