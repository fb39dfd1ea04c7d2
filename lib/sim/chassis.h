/*
 * What every simulated device shares: the power supply, the clock, memory, the ISA DMA controllers,
 * and the folder in which the machine remembers things. The machine owns it.
 */
#ifndef SIM_CHASSIS_H
#define SIM_CHASSIS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"
#include "sim/clock.h"
#include "sim/faults.h"

struct sim_chassis {
	bool powered;
	struct error trouble; /* the first since power-on */
	struct sim_clock clock;
	struct sim_dice dice;
	uint8_t *memory;
	uint32_t memory_size;
	uint8_t dma_cascaded; /* a bit for each channel */
	uint8_t dma_unmasked;
	const char *state; /* NULL while the file is only being checked */
};

/* NULL unless all of it is fitted. */
uint8_t *sim_chassis_memory(struct sim_chassis *chassis, uint32_t address, uint32_t size);

/*
 * The host has broken the rules of `device`, which is named as in "the adapter in slot 3". POST
 * may: it replays whatever was stored.
 */
void sim_violation(struct sim_chassis *chassis, const char *device, const char *format, ...)
	PRINTF_LIKE(3, 4);

void sim_lose_power(struct sim_chassis *chassis, const char *during);

/* The mode and mask registers of the two 8237s; other ports are ignored. */
void sim_dma_out(struct sim_chassis *chassis, uint16_t port, uint8_t value);

/* Makes the folder, and checks its version. The caller releases the lock. */
struct lock *sim_state_open(const char *folder, const char *machine, struct error *err);

/* False if there is no such file. One that cannot be read or written is the machine's trouble. */
bool sim_state_load(struct sim_chassis *chassis, const char *owner, const char *part,
		    struct buffer *out);
void sim_state_save(struct sim_chassis *chassis, const char *owner, const char *part,
		    const void *data, size_t size);

/*
 * A fault that happens once in a machine's life, so that the next run can recover from it. It is
 * made ready again by a run whose file does not list it.
 */
bool sim_fault_unspent(struct sim_chassis *chassis, const char *owner,
		       const struct sim_faults *faults, enum sim_fault fault);
void sim_fault_spend(struct sim_chassis *chassis, const char *owner, enum sim_fault fault);

#endif
