/*
 * An open SCSI device, what it says of itself, and commands to it with the retry policy applied.
 * "Disk" is loose: tapes and the rest open too, as far as their identity. The caller owns a disk,
 * and closes it before its `struct cam`.
 */
#ifndef DISK_DISK_H
#define DISK_DISK_H

#include "base/progress.h"
#include "cam/cam.h"
#include "disk/scsi.h"
#include "disk/sense.h"
#include "disk/surface.h"

#define DISK_MAX_BLOCK_SIZE 65536
#define DISK_MAX_BLOCKS UINT32_MAX

/* Text is printable ASCII, with other bytes as \xNN; "" where the device gave none. */
struct disk_identity {
	uint8_t type; /* enum scsi_type */
	uint8_t version;
	bool has_inquiry;
	bool removable;
	char vendor[8 * 4 + 1];
	char product[16 * 4 + 1];
	char revision[4 * 4 + 1];
	char serial[32 * 4 + 1];
	uint64_t blocks; /* 0 if unknown: never a guess */
	uint32_t block_size;
	uint64_t capacity; /* what the drive itself gave, or 0; the user may state other `blocks` */
	bool probed;	   /* `blocks` was found by reading (capacity.h) */
	bool too_large;	   /* it has more than DISK_MAX_BLOCKS; `blocks` is then 0, or as stated */
	uint64_t reach_bytes; /* if so, what that many blocks hold */
	bool protection_known;
	bool write_protected;
	struct verdict readiness; /* OUTCOME_OK, or why the medium cannot be used */
};

/* What the user states, for a drive that cannot say. Zeros leave it to the drive. */
struct disk_overrides {
	bool is_disk;
	uint64_t blocks;
	uint32_t block_size;
	unsigned cdb_size; /* of reads and writes: 6 or 10 */
	bool stop_first;   /* a drive that is not ready is sent STOP UNIT before START UNIT */
};

/* How transfers have gone, by which blame.h judges one that fails. */
struct disk_record {
	bool has_read;
	uint64_t last_read;  /* a block that was read or verified without trouble */
	uint32_t longest[3]; /* blocks in a command that succeeded, for each enum io_op */
	unsigned failures;   /* since the last success */
	unsigned refusals;   /* those of them that were illegal requests */
};

struct disk {
	struct cam *cam;
	struct cam_device *device;
	const struct cam_device_info *info; /* address, path, commands sent */
	struct disk_identity id;
	struct disk_overrides overrides;
	unsigned quirks;   /* enum quirk_flag */
	unsigned cdb_size; /* 0 until disk_require_medium */
	bool first_is_bad; /* block 0 could not be read */
	bool identified;   /* from here on, a change of medium is a failure */

	struct verdict verdict; /* on the last command */
	struct verdict change;	/* the one that told of a new medium, if there was one */
	uint64_t bus_faults;	/* those that a retry cured, too */
	uint64_t attentions;	/* after one, unsaved mode settings may be gone */
	struct disk_record record;

	const struct progress *progress; /* may be NULL, and may be changed between calls */
	struct progress_state state;
	char *step;
	uint64_t step_started_us;
	bool stop_wanted;
	const struct surface *shown; /* in `picture`, which is redrawn now and then */
	struct progress_picture picture;
	uint64_t redraw_us;
	struct crew_member *member; /* while it works beside other disks */
};

/*
 * Opens and identifies a DEVICE, and starts its spindle if it waits for that. It fails if nothing
 * answers, but not for a drive that is unready. `overrides` may be NULL.
 */
struct disk *disk_open(struct cam *cam, const char *spec, enum cam_access access,
		       const struct disk_overrides *overrides, const struct progress *progress,
		       struct error *err);

/* The first half of that: nothing is sent. Go on with probe_identify. */
struct disk *disk_attach(struct cam *cam, const char *spec, enum cam_access access,
			 const struct progress *progress, struct error *err);
void disk_close(struct disk *disk); /* accepts NULL */

/* "disk", "tape", "cdrom", "optical"... */
const char *disk_type_name(uint8_t type);
bool disk_type_has_blocks(uint8_t type);

/* "ready", or the name of the outcome that says why not. */
const char *disk_state_name(const struct disk_identity *id);

/* For a disk that is too large: an error of that kind, which says so. Always false. */
bool disk_too_large(const char *address, const struct disk_identity *id, enum error_kind kind,
		    struct error *err);

/* "QUANTUM P40S, serial 123, 40.1 MiB". The caller frees it. */
char *disk_describe(const struct disk_identity *id);

/* Commands */

#define DISK_QUICK_MS 10000U  /* for commands that leave the medium alone */
#define DISK_MEDIUM_MS 60000U /* for those that may meet the drive's slowest recovery */

struct disk_request {
	struct ccb ccb; /* the caller fills in the CDB, the data and the time-out */
	bool whole;	/* anything less than all the data is a fault */
	bool counted;	/* disk_received must be exact on any path, at the cost of sending more */
	bool once;	/* never repeated if it may have run */
	bool back;
};

/* Sends a command, with retries. The details of the outcome are in disk->verdict. */
enum outcome disk_run(struct disk *disk, struct disk_request *request);

/* The same in steps: send it; wait for this one try; make the retries that its outcome earns. */
void disk_submit(struct disk *disk, struct disk_request *request);
enum outcome disk_await(struct disk *disk, struct disk_request *request);
enum outcome disk_retry(struct disk *disk, struct disk_request *request);

/* Bytes that a finished request moved. Some paths cannot tell, and claim them all. */
size_t disk_received(const struct disk_request *request);

enum outcome disk_test_ready(struct disk *disk);

/* Turns disk->verdict into an error: the address, words, raw bytes and the next step. */
void disk_format_failure(const struct disk *disk, struct error *err);
#define disk_fail(disk, err) (disk_format_failure(disk, err), error_false())

/* Time and progress */

uint64_t disk_now(const struct disk *disk);
void disk_sleep(struct disk *disk, uint64_t microseconds);

/* Begins a step of the work: "scanning" is reported as "scanning 3:0:0". */
void disk_step(struct disk *disk, const char *verb, uint64_t total, uint32_t unit_bytes);

/* From now on, progress reports carry a picture of `surface`. With NULL, the last one stays. */
void disk_show(struct disk *disk, const struct surface *surface);

/* Reports progress. False, with an ERROR_CANCELLED, once the user has asked for a stop. */
bool disk_advance(struct disk *disk, uint64_t done, struct error *err);

#endif
