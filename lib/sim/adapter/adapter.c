#include "sim/adapter/adapter.h"

#include <inttypes.h>

#include "sim/adapter/job.h"

#define SELF_TEST_US (50 * SIM_MS)
#define SELECTION_TIMEOUT_US (250 * SIM_MS)

enum {
	OPTION_DISCONNECT = 0x04,
	OPTION_SYNC = 0x08,
	OPTION_PARITY = 0x20,
	OPTION_RATE = 0x07,
};

void sim_adapter_after(struct sim_adapter *adapter, struct sim_timer *timer, uint64_t delay,
		       void (*expire)(void *adapter))
{
	sim_timer_start(&adapter->chassis->clock, timer, delay, expire, adapter);
}

uint8_t *sim_adapter_memory(struct sim_adapter *adapter, uint32_t address, uint32_t size,
			    const char *what)
{
	struct sim_chassis *chassis = adapter->chassis;
	uint8_t *memory = sim_chassis_memory(chassis, address, size);

	if (!memory) {
		sim_adapter_violation(adapter,
				      "%s, %" PRIu32 " bytes at %" PRIX32 "h, is not in memory",
				      what, size, address);
	} else if (!sim_adapter_has(adapter, SIM_MODEL_174X) &&
		   !(chassis->dma_cascaded & chassis->dma_unmasked & 1U << adapter->isa.dma)) {
		sim_adapter_violation(adapter,
				      "it cannot reach %s, as DMA channel %u is masked or not in "
				      "cascade mode",
				      what, adapter->isa.dma);
		return NULL;
	}
	return memory;
}

void sim_adapter_set_options(struct sim_adapter *adapter, unsigned target, uint8_t flags,
			     uint8_t rate)
{
	adapter->plug.options[target] = (struct sim_options){
		.parity = flags & OPTION_PARITY,
		.sync = flags & OPTION_SYNC,
		.disconnect = flags & OPTION_DISCONNECT,
		.period_ns = SIM_FAST_NS + SIM_PERIOD_STEP_NS * (rate & (unsigned)OPTION_RATE),
	};
}

/* The defaults of chapter 4, or else what an ISA board's EEPROM says. */
static void default_options(struct sim_adapter *adapter)
{
	adapter->plug.selection_timeout_us = SELECTION_TIMEOUT_US;
	for (unsigned target = 0; target < DRIVE_IDS; target++)
		sim_adapter_set_options(adapter, target,
					OPTION_PARITY | OPTION_SYNC | OPTION_DISCONNECT, 0);
	if (!sim_adapter_has(adapter, SIM_MODEL_174X))
		sim_isa_load_settings(adapter);
}

static void report_reset(struct sim_adapter *adapter, uint8_t cause, struct sim_job *culprit,
			 uint8_t error)
{
	sim_target_saw_reset(&adapter->target);
	if (adapter->mode == SIM_MODE_ENHANCED)
		sim_enhanced_saw_reset(adapter, cause);
	else if (adapter->mode == SIM_MODE_STANDARD)
		sim_standard_interrupt(adapter, SIM_FLAG_SCRD);
	if (culprit)
		sim_job_finish(culprit, error);
	/* Standard mode keeps its CCBs, in case their targets come back: the soft reset option. */
	while (adapter->mode == SIM_MODE_ENHANCED && adapter->jobs)
		sim_job_finish(adapter->jobs, SIM_HA_ABORTED_BY_ADAPTER);
}

static void saw_reset(void *context)
{
	report_reset(context, SIM_HA_RESET_BY_OTHER, NULL, 0);
}

void sim_adapter_rescue_bus(struct sim_adapter *adapter, struct sim_job *culprit, uint8_t error)
{
	sim_cable_reset(adapter->plug.cable, &adapter->plug);
	report_reset(adapter, SIM_HA_RESET_BY_ADAPTER, culprit, error);
}

void sim_adapter_plug(struct sim_adapter *adapter, struct sim_cable *cable)
{
	adapter->plug.faults = &adapter->faults;
	adapter->plug.context = adapter;
	adapter->plug.saw_reset = saw_reset;
	adapter->plug.serve = sim_target_serve;
	sim_cable_plug(cable, &adapter->plug);
}

void sim_adapter_stop(struct sim_adapter *adapter)
{
	if (sim_microcode_is_programming(adapter))
		sim_adapter_violation(adapter, "it was reset while it was programming its EEPROM");
	adapter->mode = SIM_MODE_OFF;
	adapter->failure = 0;
	sim_timer_stop(&adapter->chassis->clock, &adapter->test_timer);
	sim_jobs_drop(adapter, SIM_ALL_TARGETS);
	sim_enhanced_clear(adapter);
	sim_standard_clear(adapter);
}

static void end_self_test(void *context)
{
	struct sim_adapter *adapter = context;
	bool reset_bus;

	default_options(adapter);
	adapter->failure = adapter->self_test;
	adapter->mode = SIM_MODE_STANDARD;
	if (sim_adapter_has(adapter, SIM_MODEL_174X)) {
		sim_eisa_load_settings(adapter);
		reset_bus = adapter->eisa.registers[SIM_SCSIDEF] & SIM_RSTPWR;
	} else {
		reset_bus = sim_isa_resets_bus(&adapter->isa);
	}
	/* At power-on the drives have only just been reset, and other adapters need not hear of it.
	 */
	if (reset_bus && !adapter->failure && adapter->chassis->dice.rolling)
		sim_cable_reset(adapter->plug.cable, &adapter->plug);
}

void sim_adapter_start(struct sim_adapter *adapter)
{
	adapter->mode = SIM_MODE_TESTING;
	if (!sim_fault_listed(&adapter->faults, SIM_SELF_TEST_HANGS))
		sim_adapter_after(adapter, &adapter->test_timer, SELF_TEST_US, end_self_test);
}

void sim_adapter_power_on(struct sim_adapter *adapter)
{
	sim_adapter_stop(adapter);
	if (sim_adapter_has(adapter, SIM_MODEL_174X)) {
		sim_microcode_power_on(adapter);
	} else {
		sim_isa_power_on(adapter);
		sim_adapter_start(adapter);
	}
}

unsigned sim_adapter_irq(const struct sim_adapter *adapter)
{
	if (!adapter->standard.flags && !adapter->enhanced.pending)
		return 0;
	if (!sim_adapter_has(adapter, SIM_MODEL_174X))
		return adapter->isa.irq;
	return adapter->eisa.registers[SIM_INTDEF] & SIM_INTEN ? sim_eisa_irq(&adapter->eisa) : 0;
}
