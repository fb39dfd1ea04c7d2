#include "sim/adapter/enhanced.h"

#include "base/bytes.h"
#include "sim/adapter/ecb.h"

#define ATTENTION_US 5
#define INTERRUPT_US 2
#define RESET_US SIM_MS

enum {
	ATTN_OPCODE = 0xF0,
	ATTN_ID = 0x0F,
	ATTN_IMMEDIATE = 0x10,
	ATTN_ABORT = 0x50,

	G2_HARD_RESET = 0x80,
	G2_HOST_READY = 0x20,

	IMMEDIATE_RESET = 0x80,
	IMMEDIATE_RESUME = 0x90,
	SPARE_DEVICE = 1 << 18,
	SPARE_BUS = 1 << 19,
	RESUME_QUIETLY = 1 << 21,

	SELECTED_LUN_SHIFT = 24,
};

#define SELECTED_TO_SEND 0x80000000U

bool sim_enhanced_has_firmware(const struct sim_adapter *adapter)
{
	return adapter->mode == SIM_MODE_ENHANCED && adapter->microcode.ram.valid &&
	       !(adapter->eisa.registers[SIM_PORTADDR] & SIM_CONFIGURE);
}

static void interrupt(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_enhanced *enhanced = &adapter->enhanced;
	struct sim_event event;

	if (enhanced->pending || !sim_events_take(&enhanced->events, &event))
		return;
	enhanced->pending = true;
	enhanced->reset_showing = event.code == SIM_INT_EVENT && event.target == adapter->plug.id;
	enhanced->interrupt = (uint8_t)(event.code << 4);
	if (!sim_fault_listed(&adapter->faults, SIM_86BOX))
		enhanced->interrupt |= (uint8_t)event.target;
	put_le(enhanced->in, SIM_MAILBOX_SIZE, event.value);
}

void sim_enhanced_post(struct sim_adapter *adapter, uint8_t code, unsigned target, uint32_t value)
{
	sim_events_add(&adapter->enhanced.events, (struct sim_event){ code, target, value });
	sim_adapter_after(adapter, &adapter->enhanced.interrupt_timer, INTERRUPT_US, interrupt);
}

static void answer(struct sim_adapter *adapter, unsigned target, uint8_t error)
{
	sim_enhanced_post(adapter, error ? SIM_INT_IMMEDIATE_ERROR : SIM_INT_IMMEDIATE, target,
			  error);
}

static void cancel_reset(struct sim_adapter *adapter)
{
	adapter->enhanced.resetting = false;
	sim_timer_stop(&adapter->chassis->clock, &adapter->enhanced.reset_timer);
	sim_cable_withdraw(&adapter->enhanced.reset_task);
}

static void end_reset(struct sim_adapter *adapter, uint8_t error)
{
	cancel_reset(adapter);
	answer(adapter, adapter->enhanced.reset_task.target, error);
}

void sim_enhanced_saw_reset(struct sim_adapter *adapter, uint8_t cause)
{
	if (adapter->enhanced.resetting)
		end_reset(adapter, SIM_HA_OK);
	adapter->allegiance = adapter->extended_allegiance = 0;
	adapter->enhanced.reset_unheard = true;
	sim_enhanced_post(adapter, SIM_INT_EVENT, adapter->plug.id, cause);
}

void sim_enhanced_was_selected(struct sim_adapter *adapter, const struct drive_command *command)
{
	sim_enhanced_post(adapter, SIM_INT_EVENT, command->initiator,
			  get_be(command->cdb + 2, 3) | command->lun << SELECTED_LUN_SHIFT |
				  (command->cdb[0] == SIM_SEND ? SELECTED_TO_SEND : 0));
}

static void device_was_reset(void *context)
{
	struct sim_adapter *adapter = context;

	end_reset(adapter,
		  adapter->enhanced.reset_task.answered ? SIM_HA_OK : SIM_HA_SELECTION_TIMEOUT);
}

static void adapter_was_reset(void *context)
{
	struct sim_adapter *adapter = context;

	if (sim_fault_listed(&adapter->faults, SIM_RESET_ANSWERS_1)) {
		cancel_reset(adapter);
		sim_enhanced_post(adapter, SIM_INT_SUCCESS, adapter->plug.id, 0);
	} else {
		end_reset(adapter, SIM_HA_OK);
	}
}

static void attention_ignored(void *context)
{
	struct sim_adapter *adapter = context;

	end_reset(adapter, SIM_HA_NO_ATTENTION);
	if (adapter->enhanced.reset_task.target == adapter->plug.id)
		sim_cable_reset(adapter->plug.cable, &adapter->plug);
	else
		sim_adapter_rescue_bus(adapter, NULL, 0);
}

static void reset(struct sim_adapter *adapter, unsigned target, uint32_t command)
{
	struct sim_enhanced *enhanced = &adapter->enhanced;
	bool whole = target == adapter->plug.id;

	cancel_reset(adapter);
	sim_jobs_drop(adapter, whole ? SIM_ALL_TARGETS : target);
	sim_events_drop(&enhanced->events, whole ? SIM_ALL_TARGETS : target);
	enhanced->reset_unheard = enhanced->reset_unheard && !whole;
	enhanced->resetting = true;
	enhanced->reset_task = (struct sim_task){ .plug = &adapter->plug,
						  .target = target,
						  .device_reset = true,
						  .done = device_was_reset,
						  .context = adapter };
	if (whole && !(command & SPARE_BUS))
		sim_cable_reset(adapter->plug.cable, &adapter->plug);
	if (adapter->plug.cable->hung)
		sim_adapter_after(adapter, &enhanced->reset_timer, SIM_ATTENTION_US,
				  attention_ignored);
	else if (whole)
		sim_adapter_after(adapter, &enhanced->reset_timer, RESET_US, adapter_was_reset);
	else if (command & SPARE_DEVICE)
		end_reset(adapter, SIM_HA_OK);
	else
		sim_cable_submit(&enhanced->reset_task);
}

static void immediate(struct sim_adapter *adapter, unsigned target, uint32_t command)
{
	uint8_t opcode = (uint8_t)command;

	if (!sim_enhanced_has_firmware(adapter)) {
		answer(adapter, target, SIM_HA_NO_FIRMWARE);
	} else if (target >= DRIVE_IDS) {
		answer(adapter, target, SIM_HA_NOT_ASSIGNED);
	} else if (opcode == IMMEDIATE_RESET) {
		reset(adapter, target, command);
	} else if (opcode == IMMEDIATE_RESUME) {
		adapter->extended_allegiance &= (uint8_t) ~(1U << target);
		if (!(command & RESUME_QUIETLY))
			answer(adapter, target, SIM_HA_OK);
		sim_jobs_dispatch(adapter);
	} else {
		answer(adapter, target, SIM_HA_BAD_OPCODE);
	}
}

static void take_attention(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_enhanced *enhanced = &adapter->enhanced;
	unsigned opcode = enhanced->attention & ATTN_OPCODE;
	unsigned target = enhanced->attention & ATTN_ID;
	uint32_t value = get_le(enhanced->out, SIM_MAILBOX_SIZE);
	struct sim_job *job = sim_job_find(adapter, value);

	enhanced->busy = enhanced->host_ready = false;
	enhanced->empty = true;
	if (!adapter->failure && sim_fault_strikes(&adapter->faults, SIM_HARDWARE_FAILURE)) {
		adapter->failure = SIM_FAILURE_HARDWARE;
		sim_jobs_drop(adapter, SIM_ALL_TARGETS);
	}
	if (adapter->failure)
		sim_enhanced_post(adapter, SIM_INT_HARDWARE, adapter->plug.id, adapter->failure);
	else if (opcode == SIM_ATTN_START)
		sim_ecb_start(adapter, target, value);
	else if (opcode == ATTN_IMMEDIATE)
		immediate(adapter, target, value);
	else if (opcode == ATTN_ABORT && job && job->state != SIM_JOB_LOCAL)
		sim_job_abort(job);
}

static void write_attention(struct sim_adapter *adapter, uint8_t value)
{
	struct sim_enhanced *enhanced = &adapter->enhanced;

	if (!adapter->eisa.enabled) {
		sim_adapter_violation(adapter, "ATTN was written while the board was disabled");
	} else if (enhanced->busy) {
		sim_adapter_violation(adapter, "ATTN was written while Busy was set");
	} else if (enhanced->empty) {
		sim_adapter_violation(adapter, "ATTN was written with nothing in the mailbox");
	} else {
		enhanced->attention = value;
		enhanced->busy = true;
		if (!sim_fault_strikes(&adapter->faults, SIM_STUCK_BUSY))
			sim_adapter_after(adapter, &enhanced->attention_timer, ATTENTION_US,
					  take_attention);
	}
}

static void write_control(struct sim_adapter *adapter, uint8_t value)
{
	struct sim_enhanced *enhanced = &adapter->enhanced;

	if (value & G2_HARD_RESET) {
		sim_adapter_stop(adapter);
		enhanced->held = true;
		return;
	}
	if (enhanced->held) {
		enhanced->held = false;
		sim_adapter_start(adapter);
	}
	if (value & G2_HOST_READY)
		enhanced->host_ready = true;
	if ((value & SIM_G2_CLEAR) && enhanced->pending) {
		enhanced->pending = false;
		if (enhanced->reset_showing)
			enhanced->reset_unheard = false;
		sim_adapter_after(adapter, &enhanced->interrupt_timer, INTERRUPT_US, interrupt);
	}
}

void sim_enhanced_out(struct sim_adapter *adapter, unsigned port, uint8_t value)
{
	struct sim_enhanced *enhanced = &adapter->enhanced;

	if (port == SIM_ATTN) {
		write_attention(adapter, value);
	} else if (port == SIM_G2CNTRL) {
		write_control(adapter, value);
	} else if (port - SIM_MBOXOUT < SIM_MAILBOX_SIZE) {
		if (enhanced->busy)
			sim_adapter_violation(adapter,
					      "the mailbox was written before it was empty");
		enhanced->out[port - SIM_MBOXOUT] = value;
		enhanced->empty = false;
	}
}

uint8_t sim_enhanced_in(struct sim_adapter *adapter, unsigned port)
{
	const struct sim_enhanced *enhanced = &adapter->enhanced;

	if (port - SIM_MBOXOUT < SIM_MAILBOX_SIZE)
		return enhanced->out[port - SIM_MBOXOUT];
	if (port - SIM_MBOXIN < SIM_MAILBOX_SIZE)
		return enhanced->in[port - SIM_MBOXIN];
	switch (port) {
	case SIM_ATTN:
		return enhanced->attention;
	case SIM_G2CNTRL:
		return enhanced->held ? G2_HARD_RESET : 0;
	case SIM_G2INTST:
		return enhanced->interrupt;
	case SIM_G2STAT:
		return (enhanced->busy ? SIM_G2_BUSY : 0) |
		       (enhanced->pending ? SIM_G2_PENDING : 0) |
		       (enhanced->empty ? SIM_G2_EMPTY : 0);
	case SIM_G2STAT2:
		return enhanced->host_ready;
	default:
		return UINT8_MAX;
	}
}

void sim_enhanced_clear(struct sim_adapter *adapter)
{
	struct sim_enhanced *enhanced = &adapter->enhanced;

	cancel_reset(adapter);
	sim_timer_stop(&adapter->chassis->clock, &enhanced->attention_timer);
	sim_timer_stop(&adapter->chassis->clock, &enhanced->interrupt_timer);
	sim_events_drop(&enhanced->events, SIM_ALL_TARGETS);
	*enhanced = (struct sim_enhanced){ .busy = true };
}

void sim_enhanced_begin(struct sim_adapter *adapter)
{
	adapter->enhanced.busy = false;
	adapter->enhanced.empty = true;
	adapter->enhanced.in[0] = adapter->failure;
	/* No command switches target mode on in this mode, so LUN 0 always answers. */
	sim_target_enable(adapter, sim_enhanced_has_firmware(adapter) && !adapter->failure);
}
