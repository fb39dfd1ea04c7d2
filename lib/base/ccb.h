/*
 * The one SCSI request, after CAM 2.3's SCSI I/O Request CCB (section 9.1). It is in base so that
 * the adapter drivers can take it without knowing lib/cam.
 *
 * The sender owns a ccb and its data, and leaves both alone from submitting it until it comes
 * back. A zeroed ccb with a CDB and a time-out is a valid request. Autosense is always on.
 */
#ifndef BASE_CCB_H
#define BASE_CCB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CCB_SHORTEST_CDB 6
#define CCB_CDB_SIZE 16
#define CCB_SENSE_SIZE 32
#define CCB_MARK_SIZE 4

/* CAM 2.3, table 9-4. Its two flag bits are `frozen` and `sense_length` below. */
enum ccb_status {
	CCB_IN_PROGRESS = 0x00,
	CCB_OK = 0x01, /* the target said GOOD; a short transfer is this too, with a residual */
	CCB_ABORTED = 0x02,
	CCB_ABORT_FAILED = 0x03,
	CCB_ERROR = 0x04, /* the target gave another status: see scsi_status and sense */
	CCB_BUSY = 0x05,  /* the adapter or the kernel cannot take it now */
	CCB_INVALID = 0x06,
	CCB_INVALID_PATH = 0x07,
	CCB_NOT_INSTALLED = 0x08,
	CCB_SELECTION_TIMEOUT = 0x0A,
	CCB_TIMEOUT = 0x0B,
	CCB_MESSAGE_REJECTED = 0x0D,
	CCB_BUS_RESET = 0x0E,
	CCB_PARITY_ERROR = 0x0F,
	CCB_AUTOSENSE_FAILED = 0x10,
	CCB_NO_ADAPTER = 0x11, /* the adapter, or the way to the machine, is lost */
	CCB_OVERRUN = 0x12,
	CCB_BUS_FREE = 0x13,
	CCB_PHASE_ERROR = 0x14,
	CCB_UNSUPPORTED = 0x16,
	CCB_DEVICE_RESET = 0x17,
};

/* The target's status byte (SCSI-2, 7.3). */
enum {
	SCSI_GOOD = 0x00,
	SCSI_CHECK_CONDITION = 0x02,
	SCSI_BUSY = 0x08,
	SCSI_RESERVATION_CONFLICT = 0x18,
	SCSI_QUEUE_FULL = 0x28,
};

enum ccb_direction {
	CCB_NO_DATA,
	CCB_IN,
	CCB_OUT,
};

enum ccb_flag {
	CCB_PRIORITY = 1 << 0,	/* goes to the head of its device's queue (6.4.3.1) */
	CCB_FREEZE = 1 << 1,	/* freezes the queue even if it succeeds */
	CCB_NO_FREEZE = 1 << 2, /* leaves the queue running even if it fails */
	/* For timing: what is read stays in the machine's own memory, and `data` is NULL. */
	CCB_DISCARD = 1 << 3,
};

struct ccb {
	/* The request. lib/cam fills in the target and LUN. */
	uint8_t target;
	uint8_t lun;
	uint8_t cdb[CCB_CDB_SIZE];
	uint8_t cdb_length;
	enum ccb_direction direction;
	uint8_t *data;
	uint32_t length;
	uint32_t timeout_ms; /* from when the adapter is given it; never 0 */
	unsigned flags;
	/*
	 * For CCB_IN, since not every path gives a residual, or a true one: lib/cam puts a mark in
	 * this many bytes at the end of the data, and counts those that it still finds there as
	 * not moved. A driver must put them in place before the transfer. A multiple of
	 * CCB_MARK_SIZE.
	 */
	uint32_t marked;
	void *owner; /* for the sender alone */

	/* The reply. lib/cam clears it before a driver sees the request. */
	enum ccb_status status;
	uint8_t scsi_status;
	uint32_t residual; /* bytes not moved; where the path cannot tell, `marked` at most */
	uint8_t sense[CCB_SENSE_SIZE];
	uint8_t sense_length; /* 0 if there is no sense data */

	/* Set by lib/cam. */
	bool frozen;	     /* the device's queue now waits for cam_release */
	uint64_t started_us; /* when the adapter was given it, by the device's clock */
	uint64_t finished_us;
	uint8_t mark[CCB_MARK_SIZE];
	struct cam_device *device;
	struct ccb *next;
};

/* Words for people: "the drive did not answer selection". */
const char *ccb_status_text(enum ccb_status status);

/* One word, for traces and JSON: "selection-timeout". And back. */
const char *ccb_status_name(enum ccb_status status);
bool ccb_status_parse(const char *name, enum ccb_status *status);

#endif
