#include "sim/adapter/standard.h"

#include "sim/adapter/job.h"

#define BYTE_US 10
#define SOFT_RESET_US 300

enum {
	CONTROL_HRST = 0x80,
	CONTROL_SRST = 0x40,
	CONTROL_SCRST = 0x10,
	CONTROL_RESERVED = 0x0F,

	STATUS_STST = 0x80,
	STATUS_DIAGF = 0x40,
	STATUS_INIT = 0x20,
	STATUS_DF = 0x04,
	STATUS_INVDCMD = 0x01,

	FLAG_ANY = 0x80,
	BUSLOGIC_GEOMETRY = 0x55,
	BUSLOGIC_TRANSLATES = 0x80,
};

/* "Interrupt Flag Port": HACC and SCRD show alone, and only once all else has been seen to. */
static void present_flags(struct sim_standard *standard)
{
	uint8_t shown = standard->flags_waiting & (SIM_FLAG_MBIF | SIM_FLAG_MBOA);

	if (standard->flags & (SIM_FLAG_HACC | SIM_FLAG_SCRD))
		return;
	if (!standard->flags && !standard->data_full) {
		if (standard->flags_waiting & SIM_FLAG_SCRD)
			shown = SIM_FLAG_SCRD;
		else if (standard->flags_waiting & SIM_FLAG_HACC)
			shown = SIM_FLAG_HACC;
	}
	standard->flags |= shown;
	standard->flags_waiting &= (uint8_t)~shown;
}

void sim_standard_interrupt(struct sim_adapter *adapter, uint8_t flag)
{
	adapter->standard.flags_waiting |= flag;
	present_flags(&adapter->standard);
}

static bool has_failed(const struct sim_adapter *adapter)
{
	return adapter->failure ||
	       (sim_adapter_has(adapter, SIM_MODEL_174X) && !adapter->microcode.ram.valid);
}

static bool is_listening(const struct sim_adapter *adapter)
{
	return adapter->mode == SIM_MODE_STANDARD && !has_failed(adapter) &&
	       !adapter->standard.deaf;
}

static bool is_idle(const struct sim_adapter *adapter)
{
	const struct sim_job *job = adapter->jobs;

	/* A CCB that waits for another initiator is no activity yet. */
	while (job && job->state == SIM_JOB_TARGET)
		job = job->next;
	return !job && !adapter->standard.exchange.command && !adapter->standard.mailboxes.scanning;
}

static void end_command(struct sim_adapter *adapter, bool valid)
{
	struct sim_standard *standard = &adapter->standard;

	standard->invalid = !valid;
	if (!valid || !standard->exchange.command->any_time)
		sim_standard_interrupt(adapter, SIM_FLAG_HACC);
	standard->exchange.command = NULL;
	if (!valid && sim_fault_listed(&adapter->faults, SIM_WEDGES))
		standard->deaf = true;
}

static void send_reply(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_standard *standard = &adapter->standard;
	struct sim_exchange *exchange = &standard->exchange;

	if (exchange->sent == exchange->reply_size) {
		end_command(adapter, true);
		return;
	}
	standard->data_byte = exchange->reply[exchange->sent++];
	standard->data_full = true;
}

static size_t parameters_wanted(const struct sim_exchange *exchange)
{
	const struct sim_command *command = exchange->command;

	if (command->count_at < 0 || exchange->received < command->parameters)
		return command->parameters;
	return command->parameters + exchange->parameters[command->count_at];
}

static bool begin_command(struct sim_adapter *adapter, uint8_t opcode)
{
	const struct sim_command *command = sim_command_find(adapter, opcode);

	if (!command) {
		end_command(adapter, false);
		return false;
	}
	if (!command->any_time && !is_idle(adapter))
		sim_adapter_violation(adapter, "command %02Xh was sent while it was not idle",
				      opcode);
	adapter->standard.exchange = (struct sim_exchange){ .command = command };
	return true;
}

static void take_byte(void *context)
{
	struct sim_adapter *adapter = context;
	struct sim_standard *standard = &adapter->standard;
	struct sim_exchange *exchange = &standard->exchange;

	standard->command_full = false;
	if (exchange->command)
		exchange->parameters[exchange->received++] = standard->command_byte;
	else if (!begin_command(adapter, standard->command_byte))
		return;
	if (exchange->received < parameters_wanted(exchange))
		return;
	exchange->performed = true;
	if (!exchange->command->perform(adapter, exchange))
		end_command(adapter, false);
	else if (exchange->takes_us > 0)
		sim_adapter_after(adapter, &standard->reply_timer, exchange->takes_us, send_reply);
	else
		send_reply(adapter);
}

static void write_data(struct sim_adapter *adapter, uint8_t value)
{
	struct sim_standard *standard = &adapter->standard;
	const struct sim_exchange *exchange = &standard->exchange;

	if (adapter->mode == SIM_MODE_TESTING || standard->resetting) {
		sim_adapter_violation(adapter, "a command was sent during a reset");
	} else if (exchange->command && exchange->performed) {
		sim_adapter_violation(adapter, "a byte was sent before command %02Xh had ended",
				      exchange->command->opcode);
	} else if (standard->command_full) {
		/* A second Start SCSI only repeats the first. */
		if (exchange->command || value != SIM_COMMAND_START ||
		    standard->command_byte != value)
			sim_adapter_violation(adapter, "a byte was sent while CDF was set");
	} else {
		standard->command_full = true;
		standard->command_byte = value;
		if (!exchange->command && sim_fault_strikes(&adapter->faults, SIM_STUCK_BUSY))
			standard->deaf = true;
		if (!exchange->command && sim_fault_strikes(&adapter->faults, SIM_HARDWARE_FAILURE))
			adapter->failure = SIM_FAILURE_HARDWARE;
		if (is_listening(adapter))
			sim_adapter_after(adapter, &standard->byte_timer, BYTE_US, take_byte);
	}
}

static uint8_t read_data(struct sim_adapter *adapter)
{
	struct sim_standard *standard = &adapter->standard;

	if (!standard->data_full) {
		sim_adapter_violation(adapter, "the data port was read while DF was clear");
		return standard->data_byte;
	}
	standard->data_full = false;
	/* With an old HACC still showing, Linux goes straight on from a reply's last byte. */
	if (standard->exchange.sent == standard->exchange.reply_size)
		end_command(adapter, true);
	else
		sim_adapter_after(adapter, &standard->reply_timer, BYTE_US, send_reply);
	return standard->data_byte;
}

void sim_standard_clear(struct sim_adapter *adapter)
{
	struct sim_standard *standard = &adapter->standard;
	struct sim_clock *clock = &adapter->chassis->clock;

	sim_timer_stop(clock, &standard->byte_timer);
	sim_timer_stop(clock, &standard->reply_timer);
	sim_timer_stop(clock, &standard->mailboxes.scan_timer);
	sim_timer_stop(clock, &standard->mailboxes.post_timer);
	sim_events_drop(&standard->mailboxes.events, SIM_ALL_TARGETS);
	*standard = (struct sim_standard){ .bus_on = SIM_BUS_ON_US, .bus_off = SIM_BUS_OFF_US };
	sim_target_enable(adapter, 0);
}

static void end_soft_reset(void *context)
{
	struct sim_adapter *adapter = context;

	adapter->standard.resetting = false;
}

static void write_control(struct sim_adapter *adapter, uint8_t value)
{
	struct sim_standard *standard = &adapter->standard;

	if (value & CONTROL_RESERVED)
		sim_adapter_violation(adapter, "reserved bits of the control port were set");
	if ((value & CONTROL_SCRST) && is_listening(adapter))
		sim_cable_reset(adapter->plug.cable, &adapter->plug);
	if (value & CONTROL_HRST) {
		sim_adapter_stop(adapter);
		sim_adapter_start(adapter);
	} else if ((value & CONTROL_SRST) && is_listening(adapter)) {
		sim_jobs_drop(adapter, SIM_ALL_TARGETS);
		sim_standard_clear(adapter);
		standard->resetting = true;
		sim_adapter_after(adapter, &standard->byte_timer, SOFT_RESET_US, end_soft_reset);
	} else if (value & SIM_CONTROL_IRST) {
		if (standard->flags & SIM_FLAG_HACC)
			standard->invalid &= (standard->flags_waiting & SIM_FLAG_HACC) != 0;
		standard->flags = 0;
		present_flags(standard);
	}
}

void sim_standard_out(struct sim_adapter *adapter, unsigned port, uint8_t value)
{
	if (port == SIM_PORT_STATUS)
		write_control(adapter, value);
	else if (port == SIM_PORT_DATA)
		write_data(adapter, value);
	else
		sim_adapter_violation(adapter, "port base+%u, which is read-only, was written",
				      port);
}

static uint8_t read_status(const struct sim_adapter *adapter)
{
	const struct sim_standard *standard = &adapter->standard;
	unsigned status = (standard->command_full ? SIM_STATUS_CDF : 0U) |
			  (standard->data_full ? STATUS_DF : 0U) |
			  (standard->invalid ? STATUS_INVDCMD : 0U);

	if (adapter->mode == SIM_MODE_OFF || adapter->mode == SIM_MODE_TESTING)
		status |= STATUS_STST;
	else if (has_failed(adapter))
		status |= STATUS_DIAGF;
	else if (!standard->resetting)
		status |= (standard->mailboxes.count ? 0U : STATUS_INIT) |
			  (is_idle(adapter) ? SIM_STATUS_IDLE : 0U);
	return (uint8_t)status;
}

static uint8_t read_signature(struct sim_adapter *adapter)
{
	static const char signature[] = { 'A', 'D', 'A', 'P' };

	if (sim_adapter_has(adapter, SIM_MODEL_SETTINGS))
		return (uint8_t)signature[adapter->isa.signature_at++ % sizeof(signature)];
	if (sim_adapter_has(adapter, SIM_MODEL_BUSLOGIC))
		return BUSLOGIC_GEOMETRY |
		       (sim_isa_translates(&adapter->isa) ? BUSLOGIC_TRANSLATES : 0);
	return UINT8_MAX;
}

uint8_t sim_standard_in(struct sim_adapter *adapter, unsigned port)
{
	switch (port) {
	case SIM_PORT_STATUS:
		return read_status(adapter);
	case SIM_PORT_DATA:
		return read_data(adapter);
	case SIM_PORT_FLAGS:
		return adapter->standard.flags ? adapter->standard.flags | FLAG_ANY : 0;
	default:
		return read_signature(adapter);
	}
}
