/*
 * Standard mode (chapters 4 and 5), which is all that an AHA-154x has. standard.c is the three
 * ports and their handshakes, commands.c the adapter commands, and mailboxes.c the mailboxes and
 * CCBs.
 */
#ifndef SIM_ADAPTER_STANDARD_H
#define SIM_ADAPTER_STANDARD_H

#include "sim/adapter/events.h"
#include "sim/cable.h"

struct sim_adapter;

enum {
	SIM_PORT_STATUS = 0, /* and control */
	SIM_PORT_DATA = 1,
	SIM_PORT_FLAGS = 2,
	SIM_PORT_SIGNATURE = 3,
	SIM_STANDARD_PORTS = 4,

	SIM_CONTROL_IRST = 0x20,
	SIM_STATUS_CDF = 0x08,
	SIM_STATUS_IDLE = 0x10,

	SIM_FLAG_MBIF = 0x01,
	SIM_FLAG_MBOA = 0x02,
	SIM_FLAG_HACC = 0x04,
	SIM_FLAG_SCRD = 0x08,

	SIM_COMMAND_START = 0x02,
	SIM_COMMAND_INITIALIZE = 0x10,

	SIM_FIRST_IRQ = 9,
	SIM_BUS_ON_US = 11,
	SIM_BUS_OFF_US = 4,
};

/* One adapter command, from its first byte to HACC. */
struct sim_exchange {
	const struct sim_command *command; /* NULL between commands */
	uint8_t parameters[3 + UINT8_MAX];
	size_t received;
	bool performed;
	uint64_t takes_us;
	uint8_t reply[UINT8_MAX + 1];
	size_t reply_size, sent;
};

struct sim_command {
	uint8_t opcode;
	unsigned models;   /* it needs one of these features, if any are given */
	size_t parameters; /* not counting... */
	int count_at;	   /* ...as many more as this one of them says; -1 for none */
	bool any_time;	   /* it needs no IDLE, and raises HACC only when it is invalid */
	bool (*perform)(struct sim_adapter *adapter, struct sim_exchange *exchange);
};

struct sim_mailboxes {
	unsigned count; /* 0 until they are initialized */
	uint32_t address;
	unsigned next_out, next_in;
	bool announce_free;
	bool scanning;
	struct sim_events events;
	struct sim_timer scan_timer, post_timer;
};

struct sim_standard {
	bool command_full, data_full, invalid;
	bool deaf;	/* until a hard reset */
	bool resetting; /* softly */
	uint8_t command_byte, data_byte;
	uint8_t flags, flags_waiting;
	struct sim_timer byte_timer, reply_timer;
	struct sim_exchange exchange;
	struct sim_mailboxes mailboxes;
	uint8_t speed, bus_on, bus_off;
	uint8_t channel_2[64], fifo[54];
};

/* `port` counts from the base. */
uint8_t sim_standard_in(struct sim_adapter *adapter, unsigned port);
void sim_standard_out(struct sim_adapter *adapter, unsigned port, uint8_t value);
void sim_standard_clear(struct sim_adapter *adapter);
void sim_standard_interrupt(struct sim_adapter *adapter, uint8_t flag);

/* NULL if this model does not take it. */
const struct sim_command *sim_command_find(const struct sim_adapter *adapter, uint8_t opcode);

void sim_mailboxes_scan(struct sim_adapter *adapter);
void sim_mailboxes_ask_for_ccb(struct sim_adapter *adapter, const struct drive_command *command);

#endif
