/*
 * An AHA-174x's microcode: one image for each mode in its EEPROM, and the one in RAM that it runs.
 * The simulator runs none of it. It knows an image by its checksum, by the word that follows
 * " rev " near its start, and by whether a mode's name stands there too.
 * Programmed images are kept in the machine's state.
 */
#ifndef SIM_ADAPTER_MICROCODE_H
#define SIM_ADAPTER_MICROCODE_H

#include <stdbool.h>
#include <stdint.h>

struct sim_adapter;

struct sim_image {
	bool valid;
	uint16_t checksum;
	char revision[5];
	const char *type; /* the "firmware type" of its inquiry data */
};

struct sim_microcode {
	struct sim_image eeprom[2]; /* standard, then enhanced */
	struct sim_image ram;
	bool may_lose_power;
};

void sim_microcode_power_on(struct sim_adapter *adapter);
bool sim_microcode_is_programming(const struct sim_adapter *adapter);

static inline void sim_microcode_load(struct sim_microcode *microcode, bool enhanced)
{
	microcode->ram = microcode->eeprom[enhanced];
}

#endif
