/*
 * Enhanced mode's control block, status block and codes (manual, chapter 6), and the commands that
 * are for the adapter itself. Private to lib/aha.
 */
#ifndef AHA_ECB_H
#define AHA_ECB_H

#include "aha/driver.h"

/* For a board whose queue is full. */
#define ECB_MAX_REFUSALS 100
#define ECB_REFUSAL_PAUSE_US (10 * MILLISECOND)

enum ecb_field {
	ECB_COMMAND = 0x00,
	ECB_FLAGS_1 = 0x02,
	ECB_FLAGS_2 = 0x04,
	ECB_FIFO_SOURCE = 0x04,
	ECB_DATA = 0x08,
	ECB_LENGTH = 0x0C,
	ECB_STATUS_POINTER = 0x10,
	ECB_SENSE_POINTER = 0x1C,
	ECB_SENSE_LENGTH = 0x20,
	ECB_CDB_LENGTH = 0x21,
	ECB_CHECKSUM = 0x22,
	ECB_CDB = 0x24,
	ECB_SIZE = 0x30,

	/* Where these lie in the job's slot. */
	ECB_STATUS_BLOCK = ECB_SIZE,
	ECB_SENSE = ECB_STATUS_BLOCK + 32,
};

enum ecb_command {
	ECB_NO_OPERATION = 0x0000,
	ECB_INITIATOR = 0x0001,
	ECB_SELF_TEST = 0x0005,
	ECB_TEST_FIFO = 0x1005,
	ECB_INIT_SUBSYSTEM = 0x0006,
	ECB_READ_SENSE = 0x0008,
	ECB_DOWNLOAD = 0x0009,
	ECB_INQUIRY = 0x000A,
	ECB_TARGET = 0x0010,
};

enum {
	FLAG1_ALLOW_UNDERRUN = 0x0400,
	FLAG1_SEGMENTS = 0x1000,
	FLAG1_AUTO_SENSE = 0x8000,

	FLAG2_CHECK_DIRECTION = 0x0100,
	FLAG2_INBOUND = 0x0200,
	FLAG2_CHECKSUM = 0x0800,
	FLAG2_NO_BUSY_RETRY = 0x8000,
};

enum status_field {
	STATUS_WORD = 0x00,
	STATUS_ADAPTER = 0x02,
	STATUS_TARGET = 0x03,
	STATUS_RESIDUAL = 0x04,
	STATUS_RESIDUAL_ADDRESS = 0x08,
	STATUS_SENSE_LENGTH = 0x0E,
};

enum {
	WORD_DONE = 0x0001,
	WORD_UNDERRUN = 0x0002,
	WORD_QUEUE_FULL = 0x0008,
	WORD_SPECIFICATION = 0x0010,
	WORD_OVERRUN = 0x0020,
	WORD_SENSE_STORED = 0x0200,
	WORD_NEEDS_INIT = 0x0800,
	WORD_MAJOR_ERROR = 0x1000,
	WORD_ALLEGIANCE = 0x4000,
};

/* The reply to ECB_INQUIRY. */
enum ecb_inquiry {
	INQUIRY_TYPE = 0x00,
	INQUIRY_CAPACITY = 0x06,
	INQUIRY_VENDOR = 0x08,
	INQUIRY_PRODUCT = 0x10,
	INQUIRY_KIND = 0x18,
	INQUIRY_REVISION = 0x20,
	INQUIRY_DATE = 0x24,
	INQUIRY_TIME = 0x2C,
	INQUIRY_CHECKSUM = 0x34,
	INQUIRY_SIZE = 0x38,

	INQUIRY_TARGET_MODE_OFF = 0x20,
};

/* A command for the adapter itself. Nothing else may be queued, since it borrows the data pages. */
struct ecb_request {
	enum ecb_command command;
	const uint8_t *out;
	uint8_t *in; /* zeros where the board wrote nothing */
	uint32_t size;
	uint32_t time_us; /* 0 for the usual second */
	/* Called now and then during a long wait. */
	void (*tick)(void *context);
	void *context;

	bool answered; /* if not, the board is wedged */
	bool ok;
	uint8_t adapter_status;
};

/* False only if the machine was lost. */
bool ecb_run(struct aha *aha, struct ecb_request *request, struct error *err);

/* Fails, with the cause and the next step, unless the request succeeded. `what`: "its inquiry". */
bool ecb_check(const struct aha *aha, const struct ecb_request *request, const char *what,
	       struct error *err);

/* Whether the last ecb_run ended because the board lacks that command, or that form of it. */
bool ecb_was_rejected(const struct aha *aha);

/* Waits for the mailbox, and drops interrupts left by others. Sets aha->wedged if that fails. */
bool ecb_prepare(struct aha *aha, struct error *err);

/* A hard reset, which fails if the self-test does. The settings that the BIOS loaded are lost. */
bool ecb_reset(struct aha *aha, bool spare_the_bus, struct error *err);

/* Sends the stored per-ID settings, if there are any. */
bool ecb_load_settings(struct aha *aha, struct error *err);

/* Starts the ECB in job->block, whose status pointer is set here. */
void ecb_post(struct aha *aha, struct job *job, unsigned target);

/* The rest of enhanced_mode. */
bool ecb_check_vacant(struct aha *aha, struct error *err);
bool ecb_start(struct aha *aha, struct error *err);
void ecb_stop(struct aha *aha);
bool ecb_reset_hard(struct aha *aha, struct error *err);
bool ecb_enable_target(struct aha *aha, bool *enabled, struct error *err);

#endif
