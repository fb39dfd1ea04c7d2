/*
 * A control block that the adapter has taken on, whether it came as an ECB or as a CCB: its queue,
 * its data, retries on BUSY, automatic REQUEST SENSE, and aborts. A job is freed when it finishes
 * or is dropped.
 */
#ifndef SIM_ADAPTER_JOB_H
#define SIM_ADAPTER_JOB_H

#include "sim/adapter/adapter.h"

#define SIM_BLOCK_ROOM 48
#define SIM_MAX_SEGMENTS 128
#define SIM_ATTENTION_US (250 * SIM_MS) /* how long a target gets to answer ATN */

/* Host adapter status. Where standard mode has the code at all, it is the same. */
enum {
	SIM_HA_OK = 0x00,
	SIM_HA_ABORTED_BY_HOST = 0x04,
	SIM_HA_ABORTED_BY_ADAPTER = 0x05,
	SIM_HA_NO_FIRMWARE = 0x08,
	SIM_HA_NOT_ASSIGNED = 0x0A,
	SIM_HA_SELECTION_TIMEOUT = 0x11,
	SIM_HA_LENGTH = 0x12,
	SIM_HA_BUS_FREE = 0x13,
	SIM_HA_BAD_PHASE = 0x14,
	SIM_HA_BAD_MAILBOX = 0x15,
	SIM_HA_BAD_OPCODE = 0x16,
	SIM_HA_BAD_PARAMETER = 0x18,
	SIM_HA_DUPLICATE = 0x19,
	SIM_HA_BAD_LIST = 0x1A,
	SIM_HA_SENSE_FAILED = 0x1B,
	SIM_HA_TAG_REJECTED = 0x1C,
	SIM_HA_HARDWARE = 0x20,
	SIM_HA_NO_ATTENTION = 0x21,
	SIM_HA_RESET_BY_ADAPTER = 0x22,
	SIM_HA_RESET_BY_OTHER = 0x23,
	SIM_HA_CHECKSUM = 0x80,
	SIM_HA_QUEUE_FULL = 0xFF, /* ours: the host sees a flag, and no code */
};

enum sim_job_state {
	SIM_JOB_LOCAL, /* not for the cable */
	SIM_JOB_QUEUED,
	SIM_JOB_STARTED,
	SIM_JOB_TARGET, /* waits for another initiator's SEND or RECEIVE */
};

struct sim_segment {
	uint32_t address, length;
};

struct sim_job {
	struct sim_job *next;
	struct sim_adapter *adapter;
	enum sim_job_state state;
	uint32_t address;
	uint8_t block[SIM_BLOCK_ROOM]; /* as it was fetched */
	size_t block_size;
	void (*report)(struct sim_job *job, uint8_t error);

	struct sim_task task; /* a target job's `target` is the initiator that it serves */
	struct sim_segment segments[SIM_MAX_SEGMENTS];
	size_t segment_count;
	size_t total;
	enum drive_phase direction; /* DRIVE_NO_DATA leaves it to the target */
	bool discard;		    /* incoming data does not reach memory */
	bool retry_busy;
	bool recovery; /* runs although its target's queue is held */
	bool auto_sense;
	struct sim_segment sense;

	uint8_t *bounce;
	struct sim_timer timer;
	bool retried;
	bool sense_stored;
	size_t sense_size;
};

/* Fetches a block. NULL after a violation. */
struct sim_job *sim_job_new(struct sim_adapter *adapter, uint32_t address, size_t size,
			    void (*report)(struct sim_job *job, uint8_t error));
struct sim_job *sim_job_find(struct sim_adapter *adapter, uint32_t address);
size_t sim_jobs_count(const struct sim_adapter *adapter);

/* These are false after a violation. */
bool sim_job_add_segment(struct sim_job *job, uint32_t address, uint32_t length);
bool sim_job_set_sense(struct sim_job *job, uint32_t address, uint32_t length);

/* Between a job's segments and flat data; `size` is no more than job->total. */
void sim_job_gather(struct sim_job *job, uint8_t *to, size_t size);
void sim_job_scatter(struct sim_job *job, const uint8_t *from, size_t size);
void sim_job_store_sense(struct sim_job *job, const uint8_t *sense, size_t size);

void sim_job_queue(struct sim_job *job);
void sim_jobs_dispatch(struct sim_adapter *adapter);
void sim_job_after(struct sim_job *job, uint64_t delay, void (*step)(void *job));

void sim_job_finish(struct sim_job *job, uint8_t error);
void sim_job_abort(struct sim_job *job);

/* With no word to the host. `target` may be SIM_ALL_TARGETS. */
void sim_jobs_drop(struct sim_adapter *adapter, unsigned target);

#endif
