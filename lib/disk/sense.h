/*
 * What became of a command. A ccb's status and sense data are reduced to a verdict: one of a few
 * outcomes for callers to switch on, and words for people. The policy is in sense_tables.c.
 */
#ifndef DISK_SENSE_H
#define DISK_SENSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/ccb.h"

enum outcome {
	OUTCOME_OK,
	OUTCOME_RECOVERED, /* done, though the drive had to retry or correct */
	OUTCOME_MEDIUM_ERROR,
	OUTCOME_HARDWARE_ERROR,
	OUTCOME_BUS_FAULT, /* parity, a wrong phase, a reset, data cut short */
	OUTCOME_TIMEOUT,
	OUTCOME_ABSENT,
	OUTCOME_PATH_LOST,
	OUTCOME_BUSY,
	OUTCOME_RESERVED,
	OUTCOME_ATTENTION,
	OUTCOME_MEDIUM_CHANGED,
	OUTCOME_NOT_READY, /* worth a START UNIT */
	OUTCOME_STARTING,
	OUTCOME_FORMATTING,
	OUTCOME_FORMAT_CORRUPT,
	OUTCOME_NO_MEDIUM,
	OUTCOME_NO_UNIT, /* the target has no such LUN */
	OUTCOME_REJECTED,
	OUTCOME_PROTECTED,
	OUTCOME_UNEXPLAINED,
	OUTCOME_COUNT,
};

enum sense_key {
	SENSE_NONE = 0x0,
	SENSE_RECOVERED = 0x1,
	SENSE_NOT_READY = 0x2,
	SENSE_MEDIUM = 0x3,
	SENSE_HARDWARE = 0x4,
	SENSE_ILLEGAL = 0x5,
	SENSE_ATTENTION = 0x6,
	SENSE_PROTECT = 0x7,
	SENSE_BLANK = 0x8,
	SENSE_ABORTED = 0xB,
	SENSE_MISCOMPARE = 0xE,
};

#define SENSE_PROGRESS_WHOLE 0x10000

struct sense {
	bool valid;
	bool extended; /* if not, `asc` holds the class and code, and `key` is our reading of it */
	bool deferred; /* about an earlier command */
	bool has_code; /* some kernels cut the data short of the ASC */
	bool has_block;
	bool has_progress;
	uint8_t key;
	uint8_t asc;
	uint8_t ascq;
	uint16_t progress;
	uint32_t block; /* the drive's claim: check it before use */
};

struct verdict {
	enum outcome outcome;
	enum ccb_status status;
	uint8_t scsi_status;
	uint8_t opcode;
	bool scsi2; /* the device's codes have their SCSI-2 meanings */
	bool cut_short;
	bool presumed; /* OUTCOME_NO_MEDIUM, from sense data that says only "not ready" */
	struct sense sense;
	uint8_t raw[CCB_SENSE_SIZE];
	uint8_t raw_length;
};

/* Takes any bytes at all. */
struct sense sense_decode(const uint8_t *data, size_t size);

struct verdict verdict_of(const struct ccb *ccb, bool scsi2);

/* "READ(10): medium error, unrecovered read error, at block 100 (3/11/00; sense F0 00 03 ...)" */
void verdict_describe(const struct verdict *verdict, struct buffer *out);

const char *verdict_advice(const struct verdict *verdict);

/* The description, and that next step. */
void verdict_explain(const struct verdict *verdict, struct buffer *out);

struct outcome_policy {
	const char *name;   /* for JSON: "medium-error" */
	unsigned retries;   /* of the same command */
	uint32_t pause_ms;  /* before each */
	bool may_have_run;  /* so that a repeat could do the work twice */
	const char *advice; /* the next step */
};

const struct outcome_policy *outcome_policy(enum outcome outcome);

static inline bool outcome_is_done(enum outcome outcome)
{
	return outcome == OUTCOME_OK || outcome == OUTCOME_RECOVERED;
}

#endif
