/* Which device answers at which port. */
#include "sim/parts.h"

#define ISA_ALIAS 0x300 /* with either bit set a port is an ISA card's, whatever the slot digit */
#define LEGACY_PORTS 0x100
#define ID_NOT_READY 0x70
#define ID_ABSENT 0x80

/* An MPU-401 has two ports. Its status shows "no data, ready for a command" with the rest high. */
#define MIDI_DATA 0x330
#define MIDI_STATUS 0x331
#define MIDI_IDLE 0xBF
#define MIDI_ACKNOWLEDGE 0xFE

/* Letting either answer could send a command to the wrong adapter's disk. */
static void report_clash(const struct sim_adapter *one, const struct sim_adapter *other,
			 unsigned base)
{
	struct sim_chassis *chassis = one->chassis;

	if (chassis->dice.rolling && chassis->trouble.kind == ERROR_NONE)
		error_format(&chassis->trouble, ERROR_FAILED,
			     "%s and %s both answer at port %Xh; move one, with `ecu pin SLOT "
			     "port=...` and `ecu save`, or in the machine file",
			     one->device, other->device, base);
}

static struct sim_adapter *standard_adapter(struct sim_parts *parts, uint16_t port)
{
	struct sim_adapter *found = NULL;

	for (size_t i = 0; i < parts->adapter_count; i++) {
		struct sim_adapter *adapter = &parts->adapters[i];
		unsigned base = sim_adapter_has(adapter, SIM_MODEL_174X)
					? sim_eisa_isa_port(&adapter->eisa)
					: adapter->isa.port;

		if (!base || port - base >= SIM_STANDARD_PORTS)
			continue;
		if (found)
			report_clash(found, adapter, base);
		found = adapter;
	}
	return found;
}

static struct sim_slot *eisa_slot(struct sim_parts *parts, uint16_t port)
{
	struct sim_slot *slot = &parts->slots[port >> SIM_SLOT_SHIFT];

	if ((port & ISA_ALIAS) || port < LEGACY_PORTS || !(slot->readable || slot->adapter))
		return NULL;
	return slot;
}

static uint8_t unclaimed_byte(const struct sim_parts *parts, uint16_t port)
{
	const struct sim_faults *faults = &parts->store.faults;

	if (sim_fault_listed(faults, SIM_MIDI) && (port == MIDI_DATA || port == MIDI_STATUS))
		return port == MIDI_DATA ? MIDI_ACKNOWLEDGE : MIDI_IDLE;
	return sim_fault_listed(faults, SIM_FLOATS_LOW) && (port & ISA_ALIAS) ? 0 : UINT8_MAX;
}

static uint8_t read_byte(struct sim_parts *parts, uint16_t port)
{
	struct sim_slot *slot = eisa_slot(parts, port);
	unsigned offset = port % SIM_SLOT_PORTS;
	uint8_t value;

	if (sim_cmos_in(&parts->cmos, port, &value))
		return value;
	if (!slot) {
		struct sim_adapter *adapter = standard_adapter(parts, port);

		return adapter ? sim_standard_in(adapter, port % SIM_STANDARD_PORTS)
			       : unclaimed_byte(parts, port);
	}
	if (offset == SIM_ID_PORT && sim_fault_listed(&slot->faults, SIM_ID_NOT_READY))
		return ID_NOT_READY;
	if (offset - SIM_ID_PORT < EISA_ID_BYTES)
		return slot->readable ? slot->id[offset - SIM_ID_PORT] : UINT8_MAX;
	return slot->adapter ? sim_eisa_in(slot->adapter, offset) : slot->registers[offset];
}

static void write_byte(struct sim_parts *parts, uint16_t port, uint8_t value)
{
	struct sim_slot *slot = eisa_slot(parts, port);
	struct sim_adapter *adapter = standard_adapter(parts, port);

	if (adapter)
		sim_standard_out(adapter, port % SIM_STANDARD_PORTS, value);
	else if (slot && slot->adapter)
		sim_eisa_out(slot->adapter, port % SIM_SLOT_PORTS, value);
	else if (slot)
		slot->registers[port % SIM_SLOT_PORTS] = value;
	else if (!sim_ata_out(&parts->ata, port, value) && !sim_cmos_out(&parts->cmos, port, value))
		sim_dma_out(&parts->chassis, port, value);
}

uint32_t sim_in(struct sim_machine *machine, uint16_t port, unsigned width)
{
	struct sim_parts *parts = machine->parts;
	uint32_t value = 0;

	sim_advance(machine, 1);
	if (!parts->chassis.powered)
		return UINT32_MAX >> (32 - 8 * width);
	if (sim_ata_in(&parts->ata, port, width, &value))
		return value;
	for (unsigned i = 0; i < width; i++)
		value |= (uint32_t)read_byte(parts, (uint16_t)(port + i)) << 8 * i;
	return value;
}

void sim_out(struct sim_machine *machine, uint16_t port, unsigned width, uint32_t value)
{
	sim_advance(machine, 1);
	for (unsigned i = 0; i < width && sim_powered(machine); i++)
		write_byte(machine->parts, (uint16_t)(port + i), (uint8_t)(value >> 8 * i));
}

bool sim_probe(struct sim_machine *machine, unsigned slot, uint8_t id[EISA_ID_BYTES])
{
	for (unsigned i = 0; i < EISA_ID_BYTES; i++)
		id[i] = (uint8_t)sim_in(machine, sim_slot_port(slot, SIM_ID_PORT + i), 1);
	return !(id[0] & ID_ABSENT) && id[0] != ID_NOT_READY;
}
