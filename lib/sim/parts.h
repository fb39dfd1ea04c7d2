/* The inside of a machine. Everything in `parts` is made afresh from the file at each power-on. */
#ifndef SIM_PARTS_H
#define SIM_PARTS_H

#include "sim/adapter/adapter.h"
#include "sim/ata.h"
#include "sim/cmos.h"
#include "sim/machine.h"
#include "sim/store.h"

#define SIM_MAX_ADAPTERS (SIM_SLOTS + SIM_MAX_ISA_ADAPTERS)
#define SIM_SLOT_SHIFT 12
#define SIM_SLOT_PORTS 0x1000
#define SIM_ID_PORT 0xC80
#define SIM_MIB (UINT32_C(1) << 20)

enum {
	SIM_CALL_READ_SLOT = 0xD800,
	SIM_CALL_READ_FUNCTION = 0xD801,
};

struct sim_slot {
	bool readable; /* false for an empty slot too */
	uint8_t id[EISA_ID_BYTES];
	struct sim_faults faults;
	struct sim_adapter *adapter;	   /* an AHA-174x; any other board just... */
	uint8_t registers[SIM_SLOT_PORTS]; /* ...keeps what is written to it */
	struct sim_adapter *jumpered;	   /* an ISA adapter whose port the file leaves open */
};

struct sim_parts {
	struct sim_chassis chassis;
	struct sim_store store;
	struct sim_slot slots[SIM_SLOTS];
	struct sim_adapter adapters[SIM_MAX_ADAPTERS];
	size_t adapter_count;
	struct sim_cable cables[SIM_MAX_ADAPTERS];
	size_t cable_count;
	struct sim_ata ata;
	struct sim_cmos cmos;
};

struct sim_machine {
	struct sim_info info;
	char *name, *path, *folder, *state;
	xmlDoc *doc;
	struct lock *lock;
	uint8_t *memory;
	uint32_t memory_size;
	uint64_t earlier_us; /* spent before the last power-on */
	struct sim_parts *parts;
};

/* Fills `parts`, and `info` but for its name and path, from the file. It switches nothing on. */
bool sim_file_read(struct sim_machine *machine, struct error *err);

/* Moves each `jumpered` adapter to the port in its record, as its owner would have. */
void sim_set_jumpers(struct sim_machine *machine);

/* What the system BIOS does at power-on, and then each adapter's own. */
void sim_post(struct sim_machine *machine);
void sim_run_option_roms(struct sim_machine *machine);

/* A slot's ID as its ports give it; false if there is none to be read. */
bool sim_probe(struct sim_machine *machine, unsigned slot, uint8_t id[EISA_ID_BYTES]);

static inline uint16_t sim_slot_port(unsigned slot, unsigned offset)
{
	return (uint16_t)(slot << SIM_SLOT_SHIFT | offset);
}

#endif
