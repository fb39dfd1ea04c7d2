/* The system board's configuration NVRAM, and the BIOS calls D800h-D803h that are the way to it. */
#ifndef SIM_STORE_H
#define SIM_STORE_H

#include "sim/chassis.h"
#include "sim/machine.h"
#include "sim/record.h"

#define SIM_RECORDS 64

/* What INT 15h leaves in AH. */
enum sim_bios_status {
	SIM_BIOS_OK = 0x00,
	SIM_BIOS_BAD_SLOT = 0x80,
	SIM_BIOS_BAD_FUNCTION = 0x81,
	SIM_BIOS_CORRUPT = 0x82,
	SIM_BIOS_EMPTY_SLOT = 0x83,
	SIM_BIOS_WRITE_FAILED = 0x84,
	SIM_BIOS_FULL = 0x85,
	SIM_BIOS_UNSUPPORTED = 0x86,
	SIM_BIOS_BAD_VERSION = 0x88,
};

struct sim_store {
	struct sim_chassis *chassis;
	struct sim_faults faults; /* those of <machine> */
	struct sim_record records[SIM_RECORDS];
	size_t capacity;
	uint16_t version; /* of the utility that last erased it: BH and BL */
	bool corrupt;
	bool remembered; /* at power-on it came from the state, not from the machine file */
	bool erased;	 /* since power-on, so that records can be written */
	unsigned next_slot;
	bool may_lose_power;
};

size_t sim_store_used(const struct sim_store *store);

/* What the machine remembers takes the place of the machine file's records. */
void sim_store_power_on(struct sim_store *store);
void sim_store_clear(struct sim_store *store);

enum sim_bios_status sim_store_read_slot(const struct sim_store *store,
					 struct sim_registers *registers);
enum sim_bios_status sim_store_read_function(const struct sim_store *store, unsigned slot,
					     unsigned function, uint8_t block[SIM_BLOCK_SIZE]);
enum sim_bios_status sim_store_erase(struct sim_store *store, uint16_t version);
enum sim_bios_status sim_store_write(struct sim_store *store, const uint8_t *packed, size_t size);

#endif
