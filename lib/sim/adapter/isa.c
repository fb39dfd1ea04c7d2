/*
 * The settings of an AHA-154x, laid out as in table P9002 of Ralf Brown's port list. The factory
 * settings of a 1542CP, the signature and the checksum are those of its microcode, 908301-00 F.
 */
#include <string.h>

#include "sim/adapter/adapter.h"

#define PART "eeprom"

enum {
	EEPROM_ID = 0x00,
	EEPROM_RESOURCES = 0x01,
	EEPROM_BIOS = 0x02,
	EEPROM_BUS_ON = 0x04,
	EEPROM_BUS_OFF = 0x05,
	EEPROM_SCSI = 0x06,
	EEPROM_TARGETS = 0x0E,
	EEPROM_SIGNATURE = 0x1E,
	EEPROM_CHECKSUM = 0x1F,

	SIGNATURE = 0x41,

	FIELD = 0x07, /* the ID, the IRQ and the DMA channel */
	DMA_SHIFT = 4,
	BUS_ON_FIELD = 0x0F,
	BUS_OFF_FIELD = 0x7F,

	ID_REMOVABLE_TO_BOOT = 0x08,
	ID_EXTENSIONS = 0x20,

	BIOS_ENABLED = 0x02,
	BIOS_BOOTS = 0x04,
	BIOS_DYNAMIC_SCAN = 0x08,
	BIOS_MANY_DRIVES = 0x10,
	BIOS_QUICK_SEEK = 0x20,
	BIOS_TRANSLATES = 0x80,

	SCSI_PARITY = 0x01,
	SCSI_TERMINATED = 0x02,
	SCSI_RESET = 0x04,
	SCSI_UNEXPLAINED = 0x20,
	SCSI_SCAM = 0x40,
	SCSI_SENSES_TERMINATION = 0x80,

	TARGET_SYNC = 0x01,
	TARGET_DISCONNECT = 0x02,
	TARGET_FAST = 0x04,
	TARGET_START = 0x08,

	LOCK_TRANSLATION = 1,
	LOCK_DYNAMIC_SCAN = 2,
};

static void add_checksum(uint8_t *eeprom)
{
	eeprom[EEPROM_SIGNATURE] = SIGNATURE;
	eeprom[EEPROM_CHECKSUM] = 0;
	for (unsigned i = 0; i < EEPROM_CHECKSUM; i++)
		eeprom[EEPROM_CHECKSUM] += eeprom[i];
}

static void set_factory_of_cp(uint8_t *factory, bool translates)
{
	factory[EEPROM_ID] |= ID_REMOVABLE_TO_BOOT | ID_EXTENSIONS;
	factory[EEPROM_BIOS] |=
		BIOS_MANY_DRIVES | BIOS_QUICK_SEEK | (translates ? BIOS_DYNAMIC_SCAN : 0);
	factory[EEPROM_SCSI] =
		SCSI_PARITY | SCSI_RESET | SCSI_UNEXPLAINED | SCSI_SCAM | SCSI_SENSES_TERMINATION;
}

void sim_isa_set_factory(struct sim_adapter *adapter, unsigned scsi_id, bool translates)
{
	struct sim_isa *isa = &adapter->isa;
	const uint8_t factory[SIM_EEPROM_SIZE] = {
		[EEPROM_ID] = (uint8_t)scsi_id,
		[EEPROM_RESOURCES] = (uint8_t)(isa->dma << DMA_SHIFT | (isa->irq - SIM_FIRST_IRQ)),
		[EEPROM_BIOS] = BIOS_ENABLED | BIOS_BOOTS | (translates ? BIOS_TRANSLATES : 0),
		[EEPROM_BUS_ON] = SIM_BUS_ON_US,
		[EEPROM_BUS_OFF] = SIM_BUS_OFF_US,
		[EEPROM_SCSI] = SCSI_PARITY | SCSI_TERMINATED | SCSI_RESET,
	};
	int fast = sim_adapter_has(adapter, SIM_MODEL_FAST) ? TARGET_FAST : 0;

	memcpy(isa->factory, factory, sizeof(factory));
	memset(isa->factory + EEPROM_TARGETS, TARGET_SYNC | TARGET_DISCONNECT | fast, DRIVE_IDS);
	if (sim_adapter_has(adapter, SIM_MODEL_TERMINATION))
		set_factory_of_cp(isa->factory, translates);
	add_checksum(isa->factory);
}

void sim_isa_power_on(struct sim_adapter *adapter)
{
	struct sim_isa *isa = &adapter->isa;
	struct buffer saved = { 0 };
	bool found = sim_adapter_has(adapter, SIM_MODEL_SETTINGS) &&
		     sim_state_load(adapter->chassis, adapter->owner, PART, &saved) &&
		     saved.size == SIM_EEPROM_SIZE;

	memcpy(isa->eeprom, found ? saved.data : isa->factory, SIM_EEPROM_SIZE);
	buffer_free(&saved);
	/*
	 * A real board would go back to its factory settings if these were wrong. A state file may
	 * come from a simulator that did not keep them right, and must not lose its settings.
	 */
	add_checksum(isa->eeprom);
	if (!sim_adapter_has(adapter, SIM_MODEL_LOCK))
		return;
	/* The board's BIOS sets the lock as it starts, so no reset brings it back. */
	if (sim_isa_translates(isa))
		isa->lock = LOCK_TRANSLATION;
	else if (isa->eeprom[EEPROM_BIOS] & BIOS_DYNAMIC_SCAN)
		isa->lock = LOCK_DYNAMIC_SCAN;
}

void sim_isa_program(struct sim_adapter *adapter, size_t start, const uint8_t *bytes, size_t count)
{
	uint8_t *eeprom = adapter->isa.eeprom;

	for (size_t i = 0; i < count && start + i < EEPROM_SIGNATURE; i++) {
		const bool is_last = i + 1 == count || start + i + 1 == EEPROM_SIGNATURE;

		eeprom[start + i] = bytes[i];
		if (is_last && sim_fault_strikes(&adapter->faults, SIM_BAD_EEPROM))
			eeprom[start + i] ^= SIM_SPOILT_BIT;
	}
	add_checksum(eeprom);
	sim_state_save(adapter->chassis, adapter->owner, PART, eeprom, SIM_EEPROM_SIZE);
	sim_isa_load_settings(adapter);
}

void sim_isa_set_target(struct sim_adapter *adapter, unsigned target, uint8_t settings)
{
	bool fast = sim_adapter_has(adapter, SIM_MODEL_FAST) && (settings & TARGET_FAST);

	adapter->plug.options[target] = (struct sim_options){
		.parity = adapter->isa.eeprom[EEPROM_SCSI] & SCSI_PARITY,
		.sync = settings & TARGET_SYNC,
		.disconnect = settings & TARGET_DISCONNECT,
		.period_ns = fast ? SIM_FAST_NS : SIM_SLOW_NS,
	};
}

void sim_isa_load_settings(struct sim_adapter *adapter)
{
	struct sim_isa *isa = &adapter->isa;

	adapter->plug.id = isa->eeprom[EEPROM_ID] & FIELD;
	isa->irq = SIM_FIRST_IRQ + (isa->eeprom[EEPROM_RESOURCES] & (unsigned)FIELD);
	isa->dma = isa->eeprom[EEPROM_RESOURCES] >> DMA_SHIFT & FIELD;
	adapter->standard.bus_on = isa->eeprom[EEPROM_BUS_ON] & BUS_ON_FIELD;
	adapter->standard.bus_off = isa->eeprom[EEPROM_BUS_OFF] & BUS_OFF_FIELD;
	for (unsigned target = 0; target < DRIVE_IDS; target++)
		sim_isa_set_target(adapter, target, isa->eeprom[EEPROM_TARGETS + target]);
}

bool sim_isa_resets_bus(const struct sim_isa *isa)
{
	return isa->eeprom[EEPROM_SCSI] & SCSI_RESET;
}

bool sim_isa_starts(const struct sim_isa *isa, unsigned target)
{
	return (isa->eeprom[EEPROM_BIOS] & BIOS_ENABLED) &&
	       (isa->eeprom[EEPROM_TARGETS + target] & TARGET_START);
}

bool sim_isa_translates(const struct sim_isa *isa)
{
	return isa->eeprom[EEPROM_BIOS] & BIOS_TRANSLATES;
}
