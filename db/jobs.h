/*
 * adl's history. A job is recorded when it starts and again when it ends, so that one whose process
 * died shows as interrupted. Details are JSON text that the database does not look into.
 */
#ifndef DB_JOBS_H
#define DB_JOBS_H

#include <stddef.h>
#include <stdint.h>

#include "db/db.h"

struct db_job {
	int64_t id;
	const char *machine_key;
	const char *machine_name;
	bool simulated;
	const char *kind;    /* the command: "inventory", "download", "format" */
	const char *target;  /* "3", "3:0:0", a path; "" for the whole machine */
	int64_t started;     /* Unix time */
	int64_t ended;	     /* 0 until then */
	const char *outcome; /* running, interrupted, ok, bad, unverified, failed, cancelled */
	const char *summary; /* one line */
	const char *details;
};

/* Takes the machine, kind, target and summary from `job`, and sets its id. */
bool db_job_start(struct db *db, struct db_job *job, struct error *err);
bool db_job_end(struct db *db, int64_t id, const char *outcome, const char *summary,
		const char *details, struct error *err);

/* Members left at zero match everything. */
struct db_job_filter {
	int64_t id;
	int64_t before_id;
	const char *machine_key;
	const char *machine_name; /* in any case */
	const char *kind;
	const char *target; /* "3" also matches "3:0:0" */
	const char *outcome;
	int64_t since;
	size_t limit;
};

/* Newest first. The job's strings last until the handler returns. */
typedef void db_job_handler(void *context, const struct db_job *job);
bool db_job_list(struct db *db, const struct db_job_filter *filter, db_job_handler *handler,
		 void *context, struct error *err);

#endif
