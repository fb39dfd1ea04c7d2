/*
 * Enhanced mode (chapter 6): the mailbox registers, interrupts and immediate commands. Control
 * blocks are ecb.c's. In standard mode these registers still serve the resident loader, which takes
 * nothing but a download.
 */
#ifndef SIM_ADAPTER_ENHANCED_H
#define SIM_ADAPTER_ENHANCED_H

#include "sim/adapter/events.h"
#include "sim/cable.h"

struct sim_adapter;

enum {
	SIM_MBOXOUT = 0xCD0,
	SIM_ATTN = 0xCD4,
	SIM_G2CNTRL = 0xCD5,
	SIM_G2INTST = 0xCD6,
	SIM_G2STAT = 0xCD7,
	SIM_MBOXIN = 0xCD8,
	SIM_G2STAT2 = 0xCDC,
	SIM_MAILBOX_SIZE = 4,

	SIM_ATTN_START = 0x40,
	SIM_G2_CLEAR = 0x40,
	SIM_G2_BUSY = 0x01,
	SIM_G2_PENDING = 0x02,
	SIM_G2_EMPTY = 0x04,
};

/* The high half of G2INTST. */
enum {
	SIM_INT_SUCCESS = 0x1,
	SIM_INT_AFTER_RETRY = 0x5,
	SIM_INT_HARDWARE = 0x7,
	SIM_INT_IMMEDIATE = 0xA,
	SIM_INT_ERROR = 0xC,
	SIM_INT_EVENT = 0xD,
	SIM_INT_IMMEDIATE_ERROR = 0xE,
};

struct sim_enhanced {
	bool held; /* in reset */
	bool busy, empty, pending, host_ready;
	uint8_t attention, interrupt;
	uint8_t out[SIM_MAILBOX_SIZE], in[SIM_MAILBOX_SIZE];
	struct sim_timer attention_timer, interrupt_timer;
	struct sim_events events;
	bool reset_unheard; /* the host has yet to acknowledge a bus reset */
	bool reset_showing;

	bool resetting; /* an immediate Reset is under way */
	struct sim_task reset_task;
	struct sim_timer reset_timer;
};

uint8_t sim_enhanced_in(struct sim_adapter *adapter, unsigned port);
void sim_enhanced_out(struct sim_adapter *adapter, unsigned port, uint8_t value);

void sim_enhanced_clear(struct sim_adapter *adapter);
void sim_enhanced_begin(struct sim_adapter *adapter);

void sim_enhanced_post(struct sim_adapter *adapter, uint8_t code, unsigned target, uint32_t value);
void sim_enhanced_saw_reset(struct sim_adapter *adapter, uint8_t cause);
void sim_enhanced_was_selected(struct sim_adapter *adapter, const struct drive_command *command);

/* False while the board will take nothing but a download. */
bool sim_enhanced_has_firmware(const struct sim_adapter *adapter);

#endif
