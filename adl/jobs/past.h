/* Jobs from the history, with their details, for the commands that build on them. */
#ifndef ADL_JOBS_PAST_H
#define ADL_JOBS_PAST_H

#include <jansson.h>

#include "db/jobs.h"
#include "ui/cli.h"

struct past {
	int64_t id; /* 0 if none was found */
	int64_t started;
	char *machine_key;
	char *machine; /* "bench (simulated)" */
	char *kind;
	char *target;
	json_t *details;
};

/* The newest job that matches, and whose details have `member`. Free it whatever the result. */
bool past_find(struct cli *cli, struct db_job_filter filter, const char *member, struct past *past,
	       struct error *err);
void past_free(struct past *past);

#endif
