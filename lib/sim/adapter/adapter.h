/*
 * A simulated host adapter: an AHA-174x in a slot, or an AHA-154x on the ISA bus. This is what its
 * parts share. Sections and tables are those of the AHA-1740A/1742A/1744 Technical Reference
 * Manual. The machine owns the adapter, and the adapter its jobs.
 */
#ifndef SIM_ADAPTER_ADAPTER_H
#define SIM_ADAPTER_ADAPTER_H

#include "sim/adapter/eisa.h"
#include "sim/adapter/enhanced.h"
#include "sim/adapter/microcode.h"
#include "sim/adapter/models.h"
#include "sim/adapter/standard.h"
#include "sim/adapter/target.h"
#include "sim/cable.h"

enum sim_mode {
	SIM_MODE_OFF, /* disabled, or held in reset */
	SIM_MODE_TESTING,
	SIM_MODE_STANDARD,
	SIM_MODE_ENHANCED,
};

#define SIM_FAILURE_HARDWARE 0x07 /* among the reset codes of chapter 4 */

struct sim_adapter {
	struct sim_chassis *chassis;
	const struct sim_model *model;
	char owner[16];	 /* names its state files: "slot3" */
	char device[32]; /* for messages: "the adapter in slot 3" */
	struct sim_faults faults;
	struct sim_plug plug;
	uint8_t self_test; /* the code with which it always ends */

	enum sim_mode mode;
	uint8_t failure; /* a reset code; only a hard reset clears it */
	struct sim_timer test_timer;
	struct sim_job *jobs; /* oldest first */
	uint8_t allegiance;   /* a bit for each target whose queue waits for its sense to be read */
	uint8_t extended_allegiance;

	struct sim_eisa eisa;
	struct sim_isa isa;
	struct sim_microcode microcode;
	struct sim_enhanced enhanced;
	struct sim_standard standard;
	struct sim_target target;
};

#define sim_adapter_violation(adapter, ...)                                                        \
	sim_violation((adapter)->chassis, (adapter)->device, __VA_ARGS__)

static inline bool sim_adapter_has(const struct sim_adapter *adapter, unsigned features)
{
	return (adapter->model->features & features) != 0;
}

void sim_adapter_plug(struct sim_adapter *adapter, struct sim_cable *cable);
void sim_adapter_power_on(struct sim_adapter *adapter);

/* The two edges of a hard reset. The first forgets everything, and leaves nothing allocated. */
void sim_adapter_stop(struct sim_adapter *adapter);
void sim_adapter_start(struct sim_adapter *adapter);

/* One target's two bytes in Initialize SCSI Subsystem. */
void sim_adapter_set_options(struct sim_adapter *adapter, unsigned target, uint8_t flags,
			     uint8_t rate);

/* Resets the bus to get out of trouble, and tells the host. `culprit`, if any, ends with `error`.
 */
void sim_adapter_rescue_bus(struct sim_adapter *adapter, struct sim_job *culprit, uint8_t error);

/* A bus-master access. NULL, after a violation, if the adapter could not make it. */
uint8_t *sim_adapter_memory(struct sim_adapter *adapter, uint32_t address, uint32_t size,
			    const char *what);

void sim_adapter_after(struct sim_adapter *adapter, struct sim_timer *timer, uint64_t delay,
		       void (*expire)(void *adapter));

/* The line that it is driving now; 0 for none. */
unsigned sim_adapter_irq(const struct sim_adapter *adapter);

#endif
