/*
 * Standard mode's three ports, and the adapter commands that go through them (manual, chapters 4
 * and 5). None of this needs bus-master memory. The caller has claimed the board.
 */
#ifndef AHA_PORT_H
#define AHA_PORT_H

#include "aha/board.h"

enum port_register {
	PORT_CONTROL = 0,
	PORT_STATUS = 0,
	PORT_DATA = 1,
	PORT_FLAGS = 2,
	PORT_SIGNATURE = 3,
	PORT_COUNT = 4,
};

enum {
	CONTROL_RESET_BUS = 0x10,
	CONTROL_CLEAR_FLAGS = 0x20,
	CONTROL_SOFT_RESET = 0x40,
	CONTROL_HARD_RESET = 0x80,

	STATUS_INVALID = 0x01,
	STATUS_RESERVED = 0x02, /* never set by an adapter */
	STATUS_DATA_FULL = 0x04,
	STATUS_COMMAND_FULL = 0x08,
	STATUS_IDLE = 0x10,
	STATUS_NEEDS_MAILBOXES = 0x20,
	STATUS_TEST_FAILED = 0x40,
	STATUS_TESTING = 0x80,
	STATUS_ABSENT = 0xFF,

	FLAG_IN_FULL = 0x01,
	FLAG_OUT_FREE = 0x02,
	FLAG_COMMAND_DONE = 0x04,
	FLAG_BUS_RESET = 0x08,
	FLAG_RESERVED = 0x70, /* zero on an adapter */
	FLAG_ANY = 0x80,
};

enum port_opcode {
	OP_INIT_MAILBOXES = 0x01,
	OP_START = 0x02,
	OP_INQUIRY = 0x04,
	OP_CONFIGURATION = 0x0B,
	OP_TARGET_MODE = 0x0C,
	OP_SETUP_DATA = 0x0D,
	OP_INIT_SUBSYSTEM = 0x10,
	OP_CHECKSUM = 0x11,
	OP_WRITE_BUFFER = 0x1A,
	OP_READ_BUFFER = 0x1B,
	OP_WRITE_FIFO = 0x1C,
	OP_READ_FIFO = 0x1D,
	OP_ECHO = 0x1F,
	OP_WRITE_EEPROM = 0x22,
	OP_READ_EEPROM = 0x23,
	OP_BIOS_INFO = 0x28,
	OP_UNLOCK = 0x29,
	OP_TERMINATION = 0x2C,
};

/* The reply to OP_BIOS_INFO. */
enum {
	BIOS_INFO_FLAGS,
	BIOS_INFO_LOCK,
	BIOS_INFO_SIZE,
	BIOS_INFO_EXTENDED = 0x08,
};

enum port_outcome {
	PORT_DONE,
	PORT_SHORT, /* it ended before the whole reply was given */
	PORT_REJECTED,
	PORT_SILENT,
};

/* `command` is the opcode and its parameters. False only if the machine was lost. */
bool port_try(struct host *host, const struct aha_board *board, const uint8_t *command,
	      size_t command_size, uint8_t *reply, size_t reply_size, enum port_outcome *outcome,
	      struct error *err);

/* Any outcome other than PORT_DONE is an ERROR_FAILED. */
bool port_check_outcome(const struct aha_board *board, uint8_t opcode, enum port_outcome outcome,
			struct error *err);

/* port_try, then port_check_outcome. */
bool port_command(struct host *host, const struct aha_board *board, const uint8_t *command,
		  size_t command_size, uint8_t *reply, size_t reply_size, struct error *err);

/* For a command with no parameters. */
bool port_ask(struct host *host, const struct aha_board *board, enum port_opcode opcode,
	      uint8_t *reply, size_t reply_size, struct error *err);

/* Waits for a self-test to end, and drops a reply that nobody fetched. */
bool port_settle(struct host *host, const struct aha_board *board, uint8_t *status,
		 struct error *err);

static inline bool port_is_ready(uint8_t status)
{
	return (status & ~(STATUS_NEEDS_MAILBOXES | STATUS_INVALID)) == STATUS_IDLE;
}

/* Writes a soft or hard reset to the control port, and gives the status that it ends in. */
bool port_reset(struct host *host, const struct aha_board *board, unsigned control, uint8_t *status,
		struct error *err);

/* Fails, with the cause and the next step, unless `status` is that of a ready board. */
bool port_check_status(const struct aha_board *board, uint8_t status, struct error *err);

#endif
