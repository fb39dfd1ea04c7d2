/* Puts a piece of work into the history: call record_start before it, and record_end after. */
#ifndef ADL_RECORD_H
#define ADL_RECORD_H

#include <jansson.h>
#include <stdint.h>

#include "db/db.h"
#include "host/host.h"
#include "ui/cli.h"

struct record {
	struct db *db;
	int64_t id;	    /* 0 if the work goes unrecorded */
	struct cli *warned; /* if set, a fault of the database is only a warning to it */
};

/*
 * `host` is NULL for a device node or an image file, which belong to this computer. If this fails,
 * the work must not begin.
 */
bool record_start(struct record *record, struct cli *cli, const struct host *host, const char *kind,
		  const char *target, struct error *err);

/*
 * The same for work that must not wait for a database (safety rule 11): here and at the end, a
 * fault is a warning.
 */
void record_start_if_possible(struct record *record, struct cli *cli, const struct host *host,
			      const char *kind, const char *target);

/*
 * Ends work that ran to its end. `outcome` is "ok", "bad" or "unverified"; `details`, which may be
 * NULL, stays the caller's.
 */
bool record_end(const struct record *record, const char *outcome, const char *summary,
		const json_t *details, struct error *err);

/* Ends work that failed or was cancelled with `cause`. Returns false, to be passed on. */
bool record_failure(const struct record *record, const json_t *details, const struct error *cause);

#endif
