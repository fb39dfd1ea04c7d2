/* Bringing a board's mailboxes up in standard mode, and down again. Private to lib/aha. */
#ifndef AHA_MAILBOX_H
#define AHA_MAILBOX_H

#include "aha/driver.h"

#define MAILBOX_SIZE 4U

/* Outbound mailboxes are numbered from 0, and the inbound ones follow them. */
static inline uint32_t mailbox_address(const struct aha *aha, unsigned number)
{
	return aha->memory + MEMORY_MAILBOXES + number * MAILBOX_SIZE;
}

/* A soft reset, after which the board holds no command. Sets aha->wedged if it is ignored. */
bool mailbox_restart(struct aha *aha, struct error *err);

/*
 * A hard reset of a board in a slot, which unlike an ISA board can be told to spare the SCSI bus.
 * It gets its stored settings back, but no mailboxes.
 */
bool mailbox_reset_board(struct aha *aha, struct error *err);

/*
 * After a command that the board rejected, which leaves some boards deaf: a soft reset, and a hard
 * one if that is ignored. On an ISA board the hard one resets the SCSI bus, and sets *reset_bus.
 */
bool mailbox_recover(struct aha *aha, bool *reset_bus, struct error *err);

/* The rest of standard_mode. */
bool mailbox_start(struct aha *aha, struct error *err);
void mailbox_stop(struct aha *aha);
bool mailbox_reset_bus(struct aha *aha, struct error *err);
bool mailbox_reset_hard(struct aha *aha, struct error *err);
bool mailbox_enable_target(struct aha *aha, bool *enabled, struct error *err);

#endif
