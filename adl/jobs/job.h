/*
 * The course of a command that works on drives: open them, check, ask, record, work, record. With
 * several drives, nothing starts until all have passed, and then all work at once.
 */
#ifndef ADL_JOBS_JOB_H
#define ADL_JOBS_JOB_H

#include "adl/bus.h"
#include "adl/record.h"

/* One drive's share. */
struct job {
	struct cli *cli;
	struct disk *disk;
	const struct host *host; /* NULL if the drive belongs to this computer */
	json_t *json;		 /* printed, and kept in the history */
	void *state;		 /* the kind's own, zeroed */
	struct record record;
	bool size_unconfirmed; /* probing found no certain end */

	struct buffer loss;    /* what `prepare` puts here is shown, and must be confirmed */
	struct buffer summary; /* one line from `work`, for the history */
	bool bad;	       /* it ran, and the answer is bad news */

	bool prepared;
	bool ok;
	struct error err;
};

struct job_kind {
	enum cam_access access;
	bool several;		/* every argument is a DEVICE, and not only the first */
	bool unrecorded;	/* a look too slight for the history */
	bool needs_no_database; /* a fault of that is only a warning */
	size_t state_size;

	/* `prepare` changes nothing. `release` follows it whatever its result. Both may be NULL. */
	bool (*prepare)(struct job *job, struct error *err);
	bool (*work)(struct job *job, struct error *err);
	void (*release)(struct job *job);
};

bool job_run(struct cli *cli, const struct job_kind *kind, struct error *err);

/* Prints which drive, on which machine, the text that follows is about. */
void job_heading(const struct job *job);

/* Prints the summary, as a sentence. */
void job_print_summary(const struct job *job);

/* A file of the job's own beside the database: "eisautils.db.SUFFIX". The caller frees it. */
char *job_side_file(const struct job *job, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * disk_require_medium, for work that only reads up to the end: a drive that cannot tell its size
 * has it found by probing, and the user is told.
 */
bool job_require_medium(struct job *job, struct error *err);

/* The members of one of an inventory's devices[]. */
void job_put_identity(json_t *object, const char *address, const struct disk_identity *id);

#endif
