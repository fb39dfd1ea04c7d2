#include "aha/port.h"

#include "aha/batch.h"

#define BYTE_US SECOND
#define COMMAND_US (3 * SECOND)
#define SELF_TEST_US (10 * SECOND) /* SCAM makes a 1542CP this slow */
#define SOFT_RESET_US (2 * SECOND)
#define RESET_START_US (20 * MILLISECOND)
#define LONGEST_REPLY 256

static void add_bytes(struct batch *batch, unsigned base, const uint8_t *command, size_t size)
{
	const uint8_t occupied = STATUS_COMMAND_FULL | STATUS_DATA_FULL | STATUS_TESTING;

	batch_until(batch, base + PORT_STATUS, STATUS_IDLE | occupied, STATUS_IDLE, BYTE_US);
	batch_out(batch, base + PORT_CONTROL, CONTROL_CLEAR_FLAGS);
	batch_out(batch, base + PORT_DATA, command[0]);
	for (size_t i = 1; i < size; i++) {
		batch_until(batch, base + PORT_STATUS, STATUS_COMMAND_FULL, 0, BYTE_US);
		/* Once the board has ended a command, it would take a parameter for an opcode. */
		batch_until(batch, base + PORT_FLAGS, FLAG_COMMAND_DONE, 0, 0);
		batch_out(batch, base + PORT_DATA, command[i]);
	}
}

/* INVDCMD is valid only while HACC is set. Returns the index of the status. */
static size_t add_ending(struct batch *batch, unsigned base, uint32_t time_us)
{
	batch_until(batch, base + PORT_FLAGS, FLAG_COMMAND_DONE | FLAG_RESERVED, FLAG_COMMAND_DONE,
		    time_us);

	const size_t status = batch_in(batch, base + PORT_STATUS);

	batch_out(batch, base + PORT_CONTROL, CONTROL_CLEAR_FLAGS);
	return status;
}

bool port_try(struct host *host, const struct aha_board *board, const uint8_t *command,
	      size_t command_size, uint8_t *reply, size_t reply_size, enum port_outcome *outcome,
	      struct error *err)
{
	const unsigned base = board->port;
	struct batch batch = { 0 };

	add_bytes(&batch, base, command, command_size);

	const size_t reply_start = batch.count;

	for (size_t i = 0; i < reply_size; i++) {
		/* The reserved bit tells a waiting byte from a floating bus. */
		batch_until(&batch, base + PORT_STATUS, STATUS_DATA_FULL | STATUS_RESERVED,
			    STATUS_DATA_FULL, BYTE_US);
		batch_in(&batch, base + PORT_DATA);
	}

	size_t status = add_ending(&batch, base, COMMAND_US);

	if (!batch_run(&batch, host, err))
		return false;
	for (size_t i = 0, at = reply_start + 1; i < reply_size; i++, at += 2)
		reply[i] = at < batch.done ? batch_byte(&batch, at) : 0;

	*outcome = batch_finished(&batch) ? PORT_DONE : PORT_SHORT;
	if (*outcome == PORT_SHORT && batch.done > 0) {
		batch.count = 0;
		status = add_ending(&batch, base, 0);
		if (!batch_run(&batch, host, err))
			return false;
	}
	if (!batch_finished(&batch))
		*outcome = PORT_SILENT;
	else if (batch_byte(&batch, status) & STATUS_INVALID)
		*outcome = PORT_REJECTED;
	return true;
}

bool port_check_outcome(const struct aha_board *board, uint8_t opcode, enum port_outcome outcome,
			struct error *err)
{
	static const char *const verbs[] = {
		[PORT_SHORT] = "cut short",
		[PORT_REJECTED] = "rejected",
		[PORT_SILENT] = "did not answer",
	};

	return outcome == PORT_DONE ||
	       error_set(err, ERROR_FAILED, "adapter %s %s command %02Xh; run `adl diagnose %s`",
			 board->address, verbs[outcome], opcode, board->address);
}

bool port_command(struct host *host, const struct aha_board *board, const uint8_t *command,
		  size_t command_size, uint8_t *reply, size_t reply_size, struct error *err)
{
	enum port_outcome outcome;

	return port_try(host, board, command, command_size, reply, reply_size, &outcome, err) &&
	       port_check_outcome(board, command[0], outcome, err);
}

bool port_ask(struct host *host, const struct aha_board *board, enum port_opcode opcode,
	      uint8_t *reply, size_t reply_size, struct error *err)
{
	const uint8_t command = (uint8_t)opcode;

	return port_command(host, board, &command, 1, reply, reply_size, err);
}

bool port_settle(struct host *host, const struct aha_board *board, uint8_t *status,
		 struct error *err)
{
	if (!host_in(host, board->port, status, err))
		return false;
	for (unsigned i = 0; i < LONGEST_REPLY && *status != STATUS_ABSENT &&
			     *status & (STATUS_TESTING | STATUS_DATA_FULL);
	     i++) {
		struct batch batch = { 0 };

		if (!(*status & STATUS_TESTING)) {
			batch_in(&batch, board->port + PORT_DATA);
			batch_delay(&batch, MILLISECOND);
		}

		const size_t at = batch_until(&batch, board->port, STATUS_TESTING, 0, SELF_TEST_US);

		if (!batch_run(&batch, host, err))
			return false;
		*status = batch_byte(&batch, at);
		if (!batch_finished(&batch))
			break;
	}
	return true;
}

bool port_reset(struct host *host, const struct aha_board *board, unsigned control, uint8_t *status,
		struct error *err)
{
	const uint8_t ready = STATUS_IDLE | STATUS_NEEDS_MAILBOXES;
	struct batch batch = { 0 };

	batch_out(&batch, board->port + PORT_CONTROL, control);
	batch_delay(&batch, RESET_START_US);
	batch_until(&batch, board->port, STATUS_TESTING, 0, SELF_TEST_US);
	batch_until(&batch, board->port, ready, ready, SOFT_RESET_US);
	if (!batch_run(&batch, host, err) || !host_in(host, board->port, status, err))
		return false;

	/* A board that still has its mailboxes has ignored the reset, however idle it looks. */
	if (!batch_finished(&batch))
		*status &= (uint8_t)~STATUS_IDLE;
	return true;
}

bool port_check_status(const struct aha_board *board, uint8_t status, struct error *err)
{
	const char *cause = "does not answer";

	if (port_is_ready(status))
		return true;
	if (status == STATUS_ABSENT)
		cause = "does not decode its ports";
	else if (status & STATUS_TESTING)
		cause = "never ends its self-test";
	else if (status & STATUS_TEST_FAILED)
		cause = "failed its self-test";
	return error_set(err, ERROR_FAILED, "adapter %s %s (status %02Xh); run `adl diagnose %s`",
			 board->address, cause, status, board->address);
}
