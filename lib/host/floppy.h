/*
 * The boot floppy, for a machine whose host_info says `deferred`. Reading it is as for any other:
 * host_slot_id and INT 15h D800h, D801h and D804h answer from what the agent copied when it last
 * ran, the BIOS's errors included. D802h and D803h fail. Instead, records are staged here, and the
 * agent backs up, erases, writes and compares by itself when the floppy is next booted.
 */
#ifndef HOST_FLOPPY_H
#define HOST_FLOPPY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/error.h"
#include "host/host.h"

#define FLOPPY_RECORDS 64

/* A packed slot record as D803h takes it, checksum included. A size of 0 is an empty slot. */
struct floppy_record {
	const uint8_t *data;
	size_t size;
};

/* Jobs below this were counted from 1, so that two copies of a floppy may each have one. */
#define FLOPPY_FIRST_UNIQUE_JOB 0x10000U

struct floppy_job {
	uint32_t number;
	struct floppy_record records[FLOPPY_RECORDS]; /* by slot */
	uint16_t version;			      /* BX for D802h */
	/* Shown before the agent asks: a line for each change. 16 lines of 76 columns fit. */
	const char *summary;
};

/* A random number, which tells a job from all others, on whichever floppy or copy of one. */
uint32_t floppy_new_job_number(void);

/* An ERROR_REFUSED unless the floppy boots, and has the files that the agent needs. */
bool floppy_can_apply(const struct host *host, struct error *err);

/*
 * Leaves the job on the floppy, in place of any earlier one, and reads it back. The agent will
 * refuse it unless the slots and the store are still as the floppy shows them.
 */
bool floppy_stage(struct host *host, const struct floppy_job *job, struct error *err);

/* Takes a staged job off the floppy. */
bool floppy_unstage(struct host *host, struct error *err);

enum floppy_state {
	FLOPPY_IDLE,	    /* nothing is staged */
	FLOPPY_WAITING,	    /* staged, and not yet applied */
	FLOPPY_APPLIED,	    /* written, read back and found equal */
	FLOPPY_NOT_APPLIED, /* refused or failed; the machine holds what it held before */
	FLOPPY_RESTORED,    /* the user put the backup back, from the agent's menu */
	FLOPPY_UNSETTLED,   /* power was lost, or the old content would not go back */
};

struct floppy_outcome {
	enum floppy_state state;
	uint32_t number; /* of the job that this is about; 0 if none */
	bool unsettled;	 /* a write did not finish, though another job may be waiting since */
	bool foreign;	 /* the backup was restored over records that may be another machine's */
	/* What happened and what to do next, in the form of an error message. Empty when idle. */
	char message[ERROR_MESSAGE_SIZE];
};

void floppy_outcome(const struct host *host, struct floppy_outcome *outcome);

/* The whole image, as it was last read or written. */
const struct buffer *floppy_image(const struct host *host);

/* The machine that a MACHINE.DAT describes, with no floppy behind it: it can only be read. */
struct host *floppy_replay(const struct buffer *file, struct error *err);

/* Makes a new boot floppy of 720, 1200 or 1440 KiB in `image`, which must be empty. */
bool floppy_build(unsigned kib, struct buffer *image, struct error *err);

#endif
