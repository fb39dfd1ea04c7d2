/* The adapter commands of standard mode. Each returns false for INVDCMD. */
#include <string.h>

#include "base/bytes.h"
#include "sim/adapter/job.h"

#define DIAGNOSTICS_US (50 * SIM_MS)
#define EEPROM_BYTE_US (10 * SIM_MS)
#define NEVER_US (UINT64_C(1) << 40)
#define MAILBOX_PAIR_SIZE 8
#define MAX_BUS_ON_US 15
#define MAX_BUS_OFF_US 64
#define STANDARD_MODEL 'A'
#define EXTENDED_TRANSLATION 0x08

enum {
	WRITE_CHANNEL_2 = 0x1A,
	READ_CHANNEL_2 = 0x1B,
	WRITE_FIFO = 0x1C,
	READ_FIFO = 0x1D,
};

enum {
	SETUP_OPTIONS = 0x00,
	SETUP_SPEED = 0x01,
	SETUP_BUS_ON = 0x02,
	SETUP_BUS_OFF = 0x03,
	SETUP_MAILBOXES = 0x04,
	SETUP_MAILBOX_ADDRESS = 0x05,
	SETUP_AGREEMENTS = 0x08,
	SETUP_NO_DISCONNECT = 0x10,
	SETUP_CHECKSUM = 0x27,
	SETUP_BIOS_MAILBOX = 0x29,

	SETUP_SYNC = 0x01,
	SETUP_PARITY = 0x02,
	AGREED = 0x80,
	AGREED_OFFSET = 7,
	PERIOD_SHIFT = 4,
	MAX_PERIOD_CODE = 7,
};

static bool reply(struct sim_exchange *exchange, const void *data, size_t size)
{
	memcpy(exchange->reply, data, size);
	exchange->reply_size = size;
	return true;
}

static bool no_operation(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	(void)adapter;
	(void)exchange;
	return true;
}

static bool initialize_mailboxes(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	struct sim_mailboxes *mailboxes = &adapter->standard.mailboxes;
	unsigned count = exchange->parameters[0];
	uint32_t address = get_be(exchange->parameters + 1, 3);

	if (count == 0 || adapter->isa.lock ||
	    !sim_chassis_memory(adapter->chassis, address, count * MAILBOX_PAIR_SIZE))
		return false;
	mailboxes->count = count;
	mailboxes->address = address;
	mailboxes->next_out = mailboxes->next_in = 0;
	return true;
}

static bool start_scsi(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	(void)exchange;
	if (adapter->standard.mailboxes.count == 0)
		return false;
	sim_mailboxes_scan(adapter);
	return true;
}

static bool inquiry(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	const struct sim_model *model = adapter->model;
	const char *firmware = model->firmware ? model->firmware : adapter->microcode.ram.revision;
	const char data[] = { model->board_id, STANDARD_MODEL, firmware[0],
			      firmware[1] ? firmware[1] : ' ' };

	return reply(exchange, data,
		     sim_adapter_has(adapter, SIM_MODEL_SHORT_INQUIRY) ? 1 : sizeof(data));
}

static bool announce_free_mailboxes(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (exchange->parameters[0] > 1)
		return false;
	adapter->standard.mailboxes.announce_free = exchange->parameters[0];
	return true;
}

static bool set_selection_timeout(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	const uint8_t *parameters = exchange->parameters;

	if (parameters[0] > 1 || parameters[1] != 0)
		return false;
	adapter->plug.selection_timeout_us =
		parameters[0] ? get_be16(parameters + 2) * SIM_MS : NEVER_US;
	return true;
}

static bool set_byte(uint8_t *setting, const struct sim_exchange *exchange, uint8_t max)
{
	if (exchange->parameters[0] > max)
		return false;
	*setting = exchange->parameters[0];
	return true;
}

static bool set_bus_on(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	return set_byte(&adapter->standard.bus_on, exchange, MAX_BUS_ON_US);
}

static bool set_bus_off(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	return set_byte(&adapter->standard.bus_off, exchange, MAX_BUS_OFF_US);
}

static bool set_speed(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	return set_byte(&adapter->standard.speed, exchange, UINT8_MAX);
}

static bool installed_devices(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	static const uint8_t cdb[6] = { SIM_TEST_UNIT_READY };

	exchange->reply_size = DRIVE_IDS;
	for (unsigned target = 0; target < DRIVE_IDS; target++) {
		for (unsigned lun = 0; lun < SIM_LUNS && target != adapter->plug.id; lun++) {
			int key = sim_cable_try(&adapter->plug, target, lun, cdb);

			if (key < 0) {
				exchange->takes_us += adapter->plug.selection_timeout_us;
				break;
			}
			if (key != SIM_KEY_ILLEGAL_REQUEST)
				exchange->reply[target] |= (uint8_t)(1U << lun);
		}
	}
	if (adapter->plug.cable->hung)
		exchange->takes_us = NEVER_US;
	return true;
}

static bool configuration(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	bool eisa = sim_adapter_has(adapter, SIM_MODEL_174X);
	unsigned dma = eisa ? sim_eisa_dma(&adapter->eisa) : adapter->isa.dma;
	unsigned irq = eisa ? sim_eisa_irq(&adapter->eisa) : adapter->isa.irq;
	const uint8_t data[] = { (uint8_t)(1U << dma), (uint8_t)(1U << irq >> SIM_FIRST_IRQ),
				 (uint8_t)adapter->plug.id };

	return reply(exchange, data, sizeof(data));
}

static bool set_target_mode(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	uint8_t enable = exchange->parameters[0];
	uint8_t luns = exchange->parameters[1];

	if (enable > 1 || (enable ? luns == 0 : adapter->jobs != NULL))
		return false;
	sim_target_enable(adapter, enable ? luns : 0);
	return true;
}

static uint8_t agreement(const struct sim_adapter *adapter, unsigned target)
{
	unsigned base = sim_adapter_has(adapter, SIM_MODEL_FAST) ? SIM_FAST_NS : SIM_SLOW_NS;
	unsigned period = adapter->plug.agreed_ns[target];
	unsigned code =
		MIN((MAX(period, base) - base) / SIM_PERIOD_STEP_NS, (unsigned)MAX_PERIOD_CODE);

	return period ? (uint8_t)(AGREED | code << PERIOD_SHIFT | AGREED_OFFSET) : 0;
}

static bool setup_data(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	const struct sim_standard *standard = &adapter->standard;
	uint8_t *data = exchange->reply;

	data[SETUP_SPEED] = standard->speed;
	data[SETUP_BUS_ON] = standard->bus_on;
	data[SETUP_BUS_OFF] = standard->bus_off;
	data[SETUP_MAILBOXES] = (uint8_t)standard->mailboxes.count;
	put_be(data + SETUP_MAILBOX_ADDRESS, 3, standard->mailboxes.address);
	for (unsigned target = 0; target < DRIVE_IDS; target++) {
		const struct sim_options *options = &adapter->plug.options[target];

		data[SETUP_OPTIONS] |=
			(options->sync ? SETUP_SYNC : 0) | (options->parity ? SETUP_PARITY : 0);
		data[SETUP_AGREEMENTS + target] = agreement(adapter, target);
		data[SETUP_NO_DISCONNECT] |= (uint8_t)(!options->disconnect << target);
	}
	put_be(data + SETUP_CHECKSUM, 2, adapter->model->checksum);
	exchange->reply_size =
		exchange->parameters[0] ? exchange->parameters[0] : sizeof(exchange->reply);
	/* The CP's microcode does not test its count after the checksum, and so runs on. */
	if (adapter->model->checksum && exchange->reply_size == SETUP_BIOS_MAILBOX)
		exchange->reply_size = sizeof(exchange->reply);
	return true;
}

static bool initialize_subsystem(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	for (unsigned target = 0; target < DRIVE_IDS; target++)
		sim_adapter_set_options(adapter, target, exchange->parameters[0], 0);
	return true;
}

static bool firmware_checksum(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	put_be(exchange->reply, 2, adapter->microcode.ram.checksum);
	exchange->reply_size = 2;
	return true;
}

static bool loop_back(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	struct sim_standard *standard = &adapter->standard;
	bool is_fifo = exchange->command->opcode >= WRITE_FIFO;
	bool to_host = exchange->command->opcode == READ_CHANNEL_2 ||
		       exchange->command->opcode == READ_FIFO;
	uint8_t *buffer = is_fifo ? standard->fifo : standard->channel_2;
	uint32_t size = is_fifo ? sizeof(standard->fifo) : sizeof(standard->channel_2);
	uint8_t *memory =
		sim_adapter_memory(adapter, get_be(exchange->parameters, 3), size, "a test buffer");

	if (!memory)
		return false;
	memcpy(to_host ? memory : buffer, to_host ? buffer : memory, size);
	if (to_host && sim_fault_strikes(&adapter->faults, SIM_BAD_FIFO))
		memory[size / 2] ^= SIM_SPOILT_BIT;
	return true;
}

static bool echo(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (sim_fault_strikes(&adapter->faults, SIM_BAD_ECHO))
		exchange->parameters[0] ^= SIM_SPOILT_BIT;
	return reply(exchange, exchange->parameters, 1);
}

/* A 174x only pretends. The others have to be given their mailboxes again. */
static bool diagnostics(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (!sim_adapter_has(adapter, SIM_MODEL_174X)) {
		sim_jobs_drop(adapter, SIM_ALL_TARGETS);
		adapter->standard.mailboxes.count = 0;
		exchange->takes_us = DIAGNOSTICS_US;
	}
	return true;
}

static bool set_adapter_options(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (!sim_adapter_has(adapter, SIM_MODEL_174X) && exchange->parameters[0] > 0)
		for (unsigned target = 0; target < DRIVE_IDS; target++)
			adapter->plug.options[target].disconnect =
				!(exchange->parameters[1] & 1U << target);
	return true;
}

static bool write_eeprom(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	size_t count = exchange->parameters[1], start = exchange->parameters[2];

	if (exchange->parameters[0] != 0)
		return false;
	exchange->takes_us = count * EEPROM_BYTE_US;
	if (!sim_fault_strikes(&adapter->faults, SIM_EEPROM_NOT_WRITTEN))
		sim_isa_program(adapter, start, exchange->parameters + 3, count);
	return true;
}

static bool read_eeprom(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	size_t count = exchange->parameters[1], start = exchange->parameters[2];
	const uint8_t *data = exchange->parameters[0] ? adapter->isa.eeprom : adapter->isa.factory;

	return exchange->parameters[0] <= 1 && start + count <= SIM_EEPROM_SIZE &&
	       reply(exchange, data + start, count);
}

static bool bios_information(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	const uint8_t data[] = { sim_isa_translates(&adapter->isa) ? EXTENDED_TRANSLATION : 0,
				 adapter->isa.lock };

	return reply(exchange, data, sizeof(data));
}

static bool unlock_mailboxes(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (exchange->parameters[0] != 0 || exchange->parameters[1] != adapter->isa.lock)
		return false;
	adapter->isa.lock = 0;
	return true;
}

static bool termination(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	return reply(exchange, &adapter->isa.termination, 1);
}

static bool set_target_settings(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	if (exchange->parameters[0] >= DRIVE_IDS)
		return false;
	sim_isa_set_target(adapter, exchange->parameters[0], exchange->parameters[1]);
	return true;
}

static bool extended_setup(struct sim_adapter *adapter, struct sim_exchange *exchange)
{
	(void)adapter;
	exchange->reply[0] = 'A'; /* the bus: ISA */
	exchange->reply_size = exchange->parameters[0];
	return true;
}

static const struct sim_command commands[] = {
	{ 0x00, 0, 0, -1, false, no_operation },
	{ 0x01, 0, 4, -1, false, initialize_mailboxes },
	{ SIM_COMMAND_START, 0, 0, -1, true, start_scsi },
	{ 0x04, 0, 0, -1, false, inquiry },
	{ 0x05, 0, 1, -1, true, announce_free_mailboxes },
	{ 0x06, 0, 4, -1, false, set_selection_timeout },
	{ 0x07, 0, 1, -1, false, set_bus_on },
	{ 0x08, 0, 1, -1, false, set_bus_off },
	{ 0x09, 0, 1, -1, false, set_speed },
	{ 0x0A, 0, 0, -1, false, installed_devices },
	{ 0x0B, 0, 0, -1, false, configuration },
	{ 0x0C, 0, 2, -1, false, set_target_mode },
	{ 0x0D, 0, 1, -1, false, setup_data },
	{ SIM_COMMAND_INITIALIZE, SIM_MODEL_174X, 1, -1, false, initialize_subsystem },
	{ 0x11, SIM_MODEL_174X, 0, -1, false, firmware_checksum },
	{ WRITE_CHANNEL_2, 0, 3, -1, false, loop_back },
	{ READ_CHANNEL_2, 0, 3, -1, false, loop_back },
	{ WRITE_FIFO, 0, 3, -1, false, loop_back },
	{ READ_FIFO, 0, 3, -1, false, loop_back },
	{ 0x1F, 0, 1, -1, false, echo },
	{ 0x20, 0, 0, -1, false, diagnostics },
	{ 0x21, 0, 1, 0, false, set_adapter_options },
	{ 0x22, SIM_MODEL_SETTINGS, 3, 1, false, write_eeprom },
	{ 0x23, SIM_MODEL_SETTINGS, 3, -1, false, read_eeprom },
	{ 0x28, SIM_MODEL_LOCK, 0, -1, false, bios_information },
	{ 0x29, SIM_MODEL_LOCK, 2, -1, false, unlock_mailboxes },
	{ 0x2C, SIM_MODEL_TERMINATION, 0, -1, false, termination },
	{ 0x34, SIM_MODEL_FAST, 2, -1, false, set_target_settings },
	{ 0x8D, SIM_MODEL_BUSLOGIC, 1, -1, false, extended_setup },
};

const struct sim_command *sim_command_find(const struct sim_adapter *adapter, uint8_t opcode)
{
	if (sim_fault_rejects(&adapter->faults, opcode))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].opcode == opcode &&
		    (!commands[i].models || sim_adapter_has(adapter, commands[i].models)))
			return &commands[i];
	return NULL;
}
