/*
 * Simulated SCSI drives: disks, optical disks, CD-ROMs and tapes. A target is one SCSI ID with up
 * to eight logical units. It knows commands, sense data and its own mechanics. Selection, messages,
 * disconnection and the time that data spends on the wire belong to the cable, which owns it.
 *
 * Time is the caller's virtual clock, in microseconds from power-on, and never runs backwards.
 */
#ifndef SIM_DRIVE_DRIVE_H
#define SIM_DRIVE_DRIVE_H

#include <libxml/tree.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define DRIVE_IDS 8

struct drive_target;

struct drive_folders {
	const char *base;  /* image="..." is relative to this */
	const char *state; /* made on the first write; NULL to remember nothing */
	const char *cable; /* starts the names of this cable's files in `state`: "slot3" */
};

/* Is it a <disk>, <optical>, <cdrom> or <tape>? */
bool drive_is_element(const xmlNode *node);

/*
 * Adds the unit that `node` describes to targets[its id], making that target if it is NULL. It
 * checks every attribute, keeps no pointer to its arguments, and writes no file.
 */
bool drive_add(struct drive_target *targets[DRIVE_IDS], const xmlNode *node,
	       const struct drive_folders *folders, struct error *err);

/* Switches it off at `now_us`, and frees it. Accepts NULL. */
void drive_free(struct drive_target *target, uint64_t now_us);

/* What the cable may negotiate. */
struct drive_abilities {
	unsigned sync_period_ns; /* the shortest; 0 if it is asynchronous only */
	bool disconnects;
};

struct drive_abilities drive_abilities(const struct drive_target *target);

struct drive_command {
	uint64_t now_us;
	unsigned initiator; /* sense data and UNIT ATTENTION are kept for each */
	unsigned lun;
	const uint8_t *cdb;
	size_t cdb_length;
	uint8_t *data; /* the initiator's buffer: read for DATA OUT, written for DATA IN */
	size_t capacity;
	bool synchronous;    /* as negotiated, and... */
	bool parity_checked; /* ...as set in the adapter: some quirks depend on them */
	/* Unless it holds an error already, it is told why the drive's files failed. May be NULL.
	 */
	struct error *trouble;
};

enum drive_ending {
	DRIVE_STATUS,	    /* the usual way, with `status` */
	DRIVE_HANG,	    /* holds the bus, deaf to messages, until drive_reset */
	DRIVE_SILENT,	    /* disconnects and never comes back; an abort clears it */
	DRIVE_BUS_FREE,	    /* lets go of the bus with no status */
	DRIVE_PHASE_ERROR,  /* goes to a phase that makes no sense */
	DRIVE_PARITY_ERROR, /* the initiator sees bad parity */
};

enum drive_phase {
	DRIVE_NO_DATA,
	DRIVE_DATA_IN,
	DRIVE_DATA_OUT,
};

struct drive_reply {
	enum drive_ending ending;
	uint8_t status;
	enum drive_phase phase;
	size_t length;	  /* what the target wanted to move: an overrun if above `capacity` */
	uint64_t busy_us; /* its own time, before DATA IN or after DATA OUT; it may disconnect */
	/* Of a read too long for its cache: what it sends while it still reads, and for how long.
	 */
	size_t early_length;
	uint64_t early_us;
};

/*
 * Performs a command at once, and says how long it would have taken. Give a unit its next command
 * only after that time, or after an abort or reset. After CHECK CONDITION the sense data waits
 * for that initiator's REQUEST SENSE, and any other command of its discards it (SCSI-2, 7.6).
 */
struct drive_reply drive_execute(struct drive_target *target, const struct drive_command *command);

/* An ABORT message for a command whose time has not passed. A format is left unfinished. */
void drive_abort(struct drive_target *target, unsigned lun, uint64_t now_us);

/* A bus reset or a BUS DEVICE RESET message: the same, for all units, then UNIT ATTENTION. */
void drive_reset(struct drive_target *target, uint64_t now_us);

#endif
