/*
 * A SCSI cable: arbitration, selection, disconnection, time on the wire, resets, and what goes
 * wrong with them. It owns its drives. Adapters plug into it, and own the tasks that they give it.
 */
#ifndef SIM_CABLE_H
#define SIM_CABLE_H

#include "sim/chassis.h"
#include "sim/drive/drive.h"

#define SIM_LUNS 8
#define SIM_CDB_SIZE 12
#define SIM_CDB_LUN_SHIFT 5
#define SIM_FAST_NS 100 /* synchronous periods, with Fast SCSI and without */
#define SIM_SLOW_NS 200
#define SIM_PERIOD_STEP_NS 50
#define SIM_SPOILT_BIT 0x04 /* the one that a fault turns over */

enum {
	SIM_GOOD = 0x00,
	SIM_CHECK_CONDITION = 0x02,
	SIM_BUSY = 0x08,
};

enum {
	SIM_TEST_UNIT_READY = 0x00,
	SIM_REQUEST_SENSE = 0x03,
	SIM_RECEIVE = 0x08, /* to a disk, READ(6) and WRITE(6) */
	SIM_SEND = 0x0A,
	SIM_INQUIRY = 0x12,
	SIM_START_UNIT = 0x1B,
	SIM_READ_10 = 0x28,
	SIM_WRITE_10 = 0x2A,
};

enum {
	SIM_KEY_NOT_READY = 0x02,
	SIM_KEY_ILLEGAL_REQUEST = 0x05,
	SIM_KEY_UNIT_ATTENTION = 0x06,
	SIM_KEY_ABORTED_COMMAND = 0x0B,

	SIM_CODE_RESET = 0x29,
};

/* How an adapter deals with one target. */
struct sim_options {
	bool parity, sync, disconnect;
	unsigned period_ns; /* the shortest that it will agree to */
};

/* An adapter's connector. */
struct sim_plug {
	struct sim_plug *next;
	struct sim_cable *cable;
	struct sim_faults *faults;
	unsigned id;
	struct sim_options options[DRIVE_IDS];
	unsigned agreed_ns[DRIVE_IDS]; /* 0 until synchronous transfers have been negotiated */
	uint64_t selection_timeout_us;
	uint8_t parity_errors; /* a bit for each target that has one to tell of in its sense data */
	bool is_target;

	void *context;
	void (*saw_reset)(void *context);
	/* As a target. DRIVE_SILENT means "not yet": see sim_cable_resume. */
	struct drive_reply (*serve)(void *context, const struct drive_command *command,
				    bool may_disconnect);
};

enum sim_task_state {
	SIM_TASK_IDLE, /* not on the cable */
	SIM_TASK_WAITING,
	SIM_TASK_CONNECTED,
	SIM_TASK_DISCONNECTED,
	SIM_TASK_RESELECTING,
};

struct sim_task {
	struct sim_plug *plug;
	unsigned target, lun;
	bool device_reset; /* the message, and no command */
	bool no_disconnect;
	uint8_t cdb[SIM_CDB_SIZE];
	size_t cdb_length;
	uint8_t *data;
	size_t capacity;
	void (*done)(void *context); /* not called for a task that is withdrawn or reset */
	void *context;

	bool answered; /* false after a selection time-out */
	struct drive_reply reply;

	struct sim_task *next;
	enum sim_task_state state;
	struct sim_timer timer;
};

struct sim_cable {
	struct sim_chassis *chassis;
	const char *name;  /* cable="...", or NULL */
	const char *owner; /* names its drives' state files */
	struct drive_target *drives[DRIVE_IDS];
	struct sim_plug *plugs;
	struct sim_task *tasks;
	bool hung; /* a target holds BSY, and only a reset will move it */
};

void sim_cable_plug(struct sim_cable *cable, struct sim_plug *plug);

void sim_cable_submit(struct sim_task *task);

/* Aborts a task. If its target has hung, the cable stays hung. */
void sim_cable_withdraw(struct sim_task *task);

/* An adapter in target mode is now ready for the command that it put off. */
void sim_cable_resume(struct sim_plug *target, unsigned initiator, unsigned lun);

/*
 * Asserts RST, and tells every adapter but `by`, which may be NULL. Drives forget their commands,
 * so those never end; tasks that were still waiting carry on.
 */
void sim_cable_reset(struct sim_cable *cable, const struct sim_plug *by);

/*
 * What an adapter or its BIOS asks by itself takes no time, and meets no injected fault. This is
 * REQUEST SENSE: *size is cut to what came in, and false means that the command failed.
 */
bool sim_cable_ask_sense(struct sim_plug *plug, unsigned target, unsigned lun, uint8_t *sense,
			 size_t *size);

/* The same for one with no data. Returns 0 after GOOD, else a sense key, or -1 for silence. */
int sim_cable_try(struct sim_plug *plug, unsigned target, unsigned lun, const uint8_t cdb[6]);

/* Extended sense data, as far as the qualifier. */
#define SIM_SENSE_SIZE 14
void sim_sense_build(uint8_t sense[SIM_SENSE_SIZE], uint8_t key, uint8_t code);

/* A GOOD reply to INQUIRY or REQUEST SENSE, cut to the allocation length. */
struct drive_reply sim_reply_data(const struct drive_command *command, const uint8_t *data,
				  size_t size);

#endif
