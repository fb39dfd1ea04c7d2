#include "aha/mailbox.h"

#include "aha/eisa.h"
#include "aha/port.h"
#include "aha/scsidevs.h"
#include "base/bytes.h"

#define BUS_RESET_US MILLISECOND
#define AFTER_BUS_RESET_US (2 * SECOND)
#define LUN_0 0x01

/* The PC's two 8237 DMA controllers. */
enum {
	DMA_LOW_MASK = 0x0A,
	DMA_LOW_MODE = 0x0B,
	DMA_HIGH_MASK = 0xD4,
	DMA_HIGH_MODE = 0xD6,
	DMA_CHANNELS_EACH = 4,
	DMA_CASCADE = 0xC0,
};

/* A bus master needs its channel cascaded, and a board with no BIOS has had nobody do that. */
static void add_cascade(struct batch *batch, int channel)
{
	const bool high = channel >= DMA_CHANNELS_EACH;
	const unsigned line = (unsigned)channel % DMA_CHANNELS_EACH;

	if (channel < 0)
		return;
	batch_out(batch, high ? DMA_HIGH_MODE : DMA_LOW_MODE, DMA_CASCADE | line);
	batch_out(batch, high ? DMA_HIGH_MASK : DMA_LOW_MASK, line);
}

/* For a command that a board may lack, and can do without. The reply is then zeros. */
static bool offer(struct aha *aha, const uint8_t *command, size_t command_size, uint8_t *reply,
		  size_t reply_size, struct error *err)
{
	enum port_outcome outcome;

	return port_try(aha->host, &aha->board, command, command_size, reply, reply_size, &outcome,
			err) &&
	       (outcome == PORT_REJECTED ||
		port_check_outcome(&aha->board, command[0], outcome, err));
}

/* For a command without which there are no mailboxes. */
static bool require(struct aha *aha, const uint8_t *command, size_t size, struct error *err)
{
	enum port_outcome outcome;

	if (!port_try(aha->host, &aha->board, command, size, NULL, 0, &outcome, err))
		return false;
	if (outcome != PORT_SILENT)
		aha->rejected = outcome == PORT_REJECTED ? command[0] : 0;
	return port_check_outcome(&aha->board, command[0], outcome, err);
}

/* With its extended BIOS options on, a board refuses mailboxes until it is shown this key. */
static bool unlock(struct aha *aha, struct error *err)
{
	const uint8_t question = OP_BIOS_INFO;
	uint8_t info[BIOS_INFO_SIZE];

	if (!aha_has(&aha->board, AHA_HAS_MAILBOX_LOCK))
		return true;
	if (!offer(aha, &question, 1, info, sizeof(info), err))
		return false;

	const uint8_t command[] = { OP_UNLOCK, 0, info[BIOS_INFO_LOCK] };

	return !info[BIOS_INFO_LOCK] || require(aha, command, sizeof(command), err);
}

static bool switch_target_mode(struct aha *aha, bool on, struct error *err)
{
	const uint8_t command[] = { OP_TARGET_MODE, on, on ? LUN_0 : 0 };
	enum port_outcome outcome;

	if (!port_try(aha->host, &aha->board, command, sizeof(command), NULL, 0, &outcome, err))
		return false;
	aha->target_mode = on && outcome == PORT_DONE;
	return true;
}

static bool set_up(struct aha *aha, struct error *err)
{
	uint8_t command[] = { OP_INIT_MAILBOXES, DRIVER_MAILBOXES, 0, 0, 0 };
	struct batch batch = { 0 };

	aha->batch.count = 0;
	aha->next_out = 0;
	put_be(&command[2], 3, mailbox_address(aha, 0));
	add_cascade(&batch, aha->board.dma);
	batch_write(&batch, mailbox_address(aha, 0), NULL, 2 * DRIVER_MAILBOXES * MAILBOX_SIZE);
	return batch_run(&batch, aha->host, err) && unlock(aha, err) &&
	       require(aha, command, sizeof(command), err) &&
	       (!aha->target_mode || switch_target_mode(aha, true, err));
}

/* After a reset: the board holds no command, and an AHA-174x has lost what its BIOS sent it. */
static bool start_afresh(struct aha *aha, struct error *err)
{
	uint8_t table[SCSIDEVS_SIZE];
	bool stored;

	job_end_all(aha, DRIVER_ALL_TARGETS, CCB_BUS_RESET);
	if (!scsidevs_read(aha->host, &aha->board, table, &stored, err))
		return false;

	const uint8_t command[] = {
		OP_INIT_SUBSYSTEM,
		table[0] & (SCSIDEVS_PARITY | SCSIDEVS_SYNC | SCSIDEVS_DISCONNECT),
	};

	return !stored || offer(aha, command, sizeof(command), NULL, 0, err);
}

static bool come_back(struct aha *aha, struct error *err)
{
	return start_afresh(aha, err) && set_up(aha, err);
}

bool mailbox_reset_board(struct aha *aha, struct error *err)
{
	const struct aha_board *board = &aha->board;
	const uint16_t scsidef = eisa_port(board, EISA_CONFIG + SCSIDEF);
	uint8_t status;

	if (!host_out(aha->host, scsidef, board->config[SCSIDEF] & (uint8_t)~SCSIDEF_RESET_BUS,
		      err) ||
	    !port_reset(aha->host, board, CONTROL_HARD_RESET, &status, err) ||
	    !host_out(aha->host, scsidef, board->config[SCSIDEF], err) ||
	    !port_check_status(board, status, err))
		return false;
	aha->wedged = false;
	return start_afresh(aha, err);
}

bool mailbox_restart(struct aha *aha, struct error *err)
{
	uint8_t status;

	if (!port_reset(aha->host, &aha->board, CONTROL_SOFT_RESET, &status, err))
		return false;

	/* If it is the machine that failed, the hard reset will find that out. */
	if (!port_is_ready(status) || !come_back(aha, NULL))
		aha->wedged = true;
	return true;
}

bool mailbox_reset_hard(struct aha *aha, struct error *err)
{
	uint8_t status;

	return port_reset(aha->host, &aha->board, CONTROL_HARD_RESET, &status, err) &&
	       port_check_status(&aha->board, status, err) && come_back(aha, err);
}

bool mailbox_recover(struct aha *aha, bool *reset_bus, struct error *err)
{
	*reset_bus = false;
	if (!mailbox_restart(aha, err))
		return false;
	if (!aha->wedged)
		return true;
	aha->events |= AHA_EVENT_ADAPTER_RESET;
	if (aha->board.slot)
		return mailbox_reset_board(aha, err) && set_up(aha, err);
	*reset_bus = true;
	aha->events |= AHA_EVENT_BUS_RESET;
	if (!mailbox_reset_hard(aha, err))
		return false;
	aha->wedged = false;
	host_sleep(aha->host, AFTER_BUS_RESET_US);
	return true;
}

/* The board would wait for drives that have forgotten their commands, so it must forget too. */
bool mailbox_reset_bus(struct aha *aha, struct error *err)
{
	if (!host_out(aha->host, aha->board.port + PORT_CONTROL, CONTROL_RESET_BUS, err))
		return false;
	host_sleep(aha->host, BUS_RESET_US);
	return mailbox_restart(aha, err);
}

/* Opening a board may be only a look, so it never resets the SCSI bus. */
bool mailbox_start(struct aha *aha, struct error *err)
{
	uint8_t status;

	if (!port_settle(aha->host, &aha->board, &status, err))
		return false;
	if (status & (STATUS_TESTING | STATUS_TEST_FAILED))
		return port_check_status(&aha->board, status, err);
	if (port_is_ready(status) && set_up(aha, NULL))
		return true;
	if (!mailbox_restart(aha, err))
		return false;
	if (!aha->wedged)
		return true;
	if (!aha->board.slot && aha->rejected)
		return port_check_outcome(&aha->board, aha->rejected, PORT_REJECTED, err);
	if (!aha->board.slot)
		return error_set(err, ERROR_FAILED,
				 "adapter %s takes no mailboxes, even after a soft reset; run `adl "
				 "diagnose %s`, or restart the machine",
				 aha->board.address, aha->board.address);
	aha->events |= AHA_EVENT_ADAPTER_RESET;
	return mailbox_reset_board(aha, err) && set_up(aha, err);
}

/* In target mode the board would write to its mailboxes unasked. */
void mailbox_stop(struct aha *aha)
{
	if (aha->target_mode)
		switch_target_mode(aha, false, NULL);
}

bool mailbox_enable_target(struct aha *aha, bool *enabled, struct error *err)
{
	const bool ok = switch_target_mode(aha, true, err);
	bool reset_bus;

	*enabled = aha->target_mode;
	return ok && (*enabled || mailbox_recover(aha, &reset_bus, err));
}
