/*
 * What the two modes' drivers share; private to lib/aha. aha.c queues requests, job.c lends them
 * bus-master memory, recover.c takes them back from a board that sits on them, and enhanced.c and
 * standard.c speak to the board.
 *
 * Accesses gather in aha->batch and go out with the next `exchange`, so that starting a command
 * and collecting its result is one round trip.
 */
#ifndef AHA_DRIVER_H
#define AHA_DRIVER_H

#include "aha/aha.h"
#include "aha/batch.h"
#include "base/ccb.h"

#define DRIVER_SPARE_SLOT 14 /* for the driver's own commands; those below it are for requests */
#define DRIVER_SLOTS (DRIVER_SPARE_SLOT + 1)
#define DRIVER_MAILBOXES 16
#define DRIVER_SEGMENTS 16
#define DRIVER_PAGE_SIZE 1024U
#define DRIVER_PAGES 256U
#define DRIVER_ALL_TARGETS AHA_TARGETS

#define DRIVER_ACCEPT_US SECOND	      /* for the board to take a command */
#define DRIVER_ANSWER_US (2 * SECOND) /* for each rung of the recovery ladder */

/* A board's memory is its slots, then standard mode's mailboxes, then pages for data. */
enum {
	SLOT_LIST = 112, /* before it, each mode has its control block, status and sense */
	SLOT_SIZE = SLOT_LIST + DRIVER_SEGMENTS * 8,
	MEMORY_MAILBOXES = DRIVER_SLOTS * SLOT_SIZE,
	MEMORY_PAGES = 4096,
	JOB_REPLY_SIZE = 16,
};

struct segment {
	uint32_t address;
	uint32_t size;
};

struct job {
	struct job *next;
	struct ccb *ccb; /* NULL in the spare slot */
	bool serves;	 /* target mode */
	bool sent;	 /* the board may write to its slot and pages */
	bool done;
	bool aborting;
	bool fetching_sense;
	enum ccb_status verdict; /* why we are taking it back; else CCB_IN_PROGRESS */
	uint64_t deadline;	 /* 0 until it has reached the board */
	unsigned refusals;

	unsigned slot;
	struct segment segments[DRIVER_SEGMENTS];
	size_t segment_count;
	uint8_t block[SLOT_SIZE];      /* what is written to its slot */
	uint8_t reply[JOB_REPLY_SIZE]; /* its status, as last read from there */
};

/* Each function returns false only if all is lost. A board that stops answering is `wedged`. */
struct driver_mode {
	uint32_t max_transfer;
	/* Optional. Fails if the board still works in the memory just reserved. */
	bool (*check_vacant)(struct aha *aha, struct error *err);
	bool (*start)(struct aha *aha, struct error *err);
	void (*stop)(struct aha *aha);
	void (*send)(struct aha *aha, struct job *job);
	void (*abort)(struct aha *aha, struct job *job);
	/* Runs the batch, waits for an interrupt and serves it. *quiet: there was none. */
	bool (*exchange)(struct aha *aha, uint32_t wait_us, bool *quiet, struct error *err);
	bool (*reset_device)(struct aha *aha, unsigned target, bool *answered, struct error *err);
	/* After these two, the board holds no command. */
	bool (*reset_bus)(struct aha *aha, struct error *err);
	bool (*reset_hard)(struct aha *aha, struct error *err);
	bool (*enable_target)(struct aha *aha, bool *enabled, struct error *err);
};

extern const struct driver_mode enhanced_mode;
extern const struct driver_mode standard_mode;

struct aha {
	struct host *host;
	struct aha_board board;
	const struct driver_mode *mode;
	struct batch batch;
	struct error failure; /* once set, nothing more is tried */
	bool wedged;	      /* only a hard reset will do */
	uint8_t rejected;     /* the command that kept it from taking mailboxes; else 0 */
	unsigned strays;      /* interrupts in a row that were for nothing of ours */
	unsigned events;
	uint64_t hold_until; /* nothing is started before this */

	struct job *jobs; /* in the order of submission */
	struct job *slots[DRIVER_SLOTS];
	struct job spare;

	uint32_t memory;
	uint32_t memory_size;
	uint32_t page_count;
	bool page_used[DRIVER_PAGES];
	bool segments;

	/* Enhanced mode */
	uint8_t self_test; /* the code that the last hard reset gave */
	bool immediate_pending;
	bool immediate_done;

	/* Standard mode */
	bool residuals;
	bool target_mode;
	bool has_started; /* a command has come back, so the board does not lack OP_START */
	unsigned next_out;
	uint8_t mailboxes_out[DRIVER_MAILBOXES][4];
	uint8_t mailboxes_in[DRIVER_MAILBOXES][4];
};

/* aha.c */

/* Claims the board, and memory with `least` bytes for data. The mode is not started. */
struct aha *driver_attach(struct host *host, const struct aha_board *board,
			  const struct driver_mode *mode, uint32_t least, struct error *err);
bool driver_claim(struct host *host, const struct aha_board *board, struct error *err);

/* Passes `ok` through. If it is false, the board is given up and its memory is never reused. */
bool driver_check(struct aha *aha, bool ok, const struct error *err);

/* job.c */

uint32_t driver_pages_address(const struct aha *aha);
bool driver_has_jobs_out(const struct aha *aha);
uint32_t job_address(const struct aha *aha, const struct job *job);

/* The size of the buffer that a request with CCB_DISCARD fills again and again. */
uint32_t job_discard_size(const struct aha *aha);

/* The job that the board holds at this address, or NULL. */
struct job *job_at(const struct aha *aha, uint32_t address);

/* Finds a slot and pages, and adds the writing of its data to the batch. False if there is no room.
 */
bool job_place(struct aha *aha, struct job *job);
struct job *job_place_spare(struct aha *aha);

/* What a control block points at: the data, or a list of its segments, which joins the batch. */
struct segment job_describe_data(struct aha *aha, struct job *job, uint32_t entry_size,
				 void (*put_entry)(uint8_t *entry, struct segment segment));

/* These are for a job that the board has let go of. job_release leaves it queued. */
void job_release(struct aha *aha, struct job *job);
void job_end(struct aha *aha, struct job *job, enum ccb_status status);
void job_end_all(struct aha *aha, unsigned target, enum ccb_status status);

/*
 * Ends a job whose ccb has its SCSI status and residual, and fetches its data and its sense.
 * `sense_length` is 0 where the board does not say.
 */
bool job_finish(struct aha *aha, struct job *job, uint8_t adapter_status, uint32_t sense_offset,
		uint8_t sense_length, struct error *err);

/* The adapter's own status, which has the same codes in both modes. */
enum adapter_status {
	ADAPTER_OK = 0x00,
	ADAPTER_ABORTED_BY_HOST = 0x04,
	ADAPTER_ABORTED_BY_BOARD = 0x05,
	ADAPTER_NO_FIRMWARE = 0x08,
	ADAPTER_NOT_ASSIGNED = 0x0A,
	ADAPTER_SELECTION_TIMEOUT = 0x11,
	ADAPTER_OVERRUN = 0x12,
	ADAPTER_BUS_FREE = 0x13,
	ADAPTER_BAD_PHASE = 0x14,
	ADAPTER_BAD_MAILBOX = 0x15,
	ADAPTER_BAD_OPCODE = 0x16,
	ADAPTER_BAD_PARAMETER = 0x18,
	ADAPTER_DUPLICATE = 0x19,
	ADAPTER_BAD_SEGMENTS = 0x1A,
	ADAPTER_SENSE_FAILED = 0x1B,
	ADAPTER_MESSAGE_REJECTED = 0x1C,
	ADAPTER_HARDWARE = 0x20,
	ADAPTER_NO_ATTENTION = 0x21,
	ADAPTER_OWN_RESET = 0x22,
	ADAPTER_FOREIGN_RESET = 0x23,
	ADAPTER_BAD_CHECKSUM = 0x80,
};

/* recover.c */

/* Serves interrupts until *flag is set, the time is up or the board is wedged. */
bool recover_await(struct aha *aha, const bool *flag, uint32_t time_us, struct error *err);

/* Climbs the ladder until the board has let go of `job`. */
bool recover_job(struct aha *aha, struct job *job, struct error *err);
bool recover_abort(struct aha *aha, struct job *job, struct error *err);
bool recover_device(struct aha *aha, unsigned target, struct error *err);
bool recover_bus(struct aha *aha, struct error *err);
bool recover_if_wedged(struct aha *aha, struct error *err);

void recover_note_bus_reset(struct aha *aha, enum aha_event event);
void recover_note_stray(struct aha *aha);

#endif
