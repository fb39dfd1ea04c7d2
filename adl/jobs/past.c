#include "adl/jobs/past.h"

#include <stdlib.h>

#include "base/mem.h"

#define BATCH 16

struct search {
	const char *member;
	struct past *past;
	int64_t last_id;
};

static void consider(void *context, const struct db_job *job)
{
	struct search *search = context;
	json_t *details;

	search->last_id = job->id;
	if (search->past->id || !job->details)
		return;
	details = json_loads(job->details, 0, NULL);
	if (!json_object_get(details, search->member)) {
		json_decref(details);
		return;
	}
	*search->past = (struct past){
		.id = job->id,
		.started = job->started,
		.machine_key = mem_strdup(job->machine_key),
		.machine =
			mem_printf("%s%s", job->machine_name, job->simulated ? " (simulated)" : ""),
		.kind = mem_strdup(job->kind),
		.target = mem_strdup(job->target),
		.details = details,
	};
}

bool past_find(struct cli *cli, struct db_job_filter filter, const char *member, struct past *past,
	       struct error *err)
{
	struct search search = { member, past, 0 };
	struct db *db = cli_db(cli, err);

	*past = (struct past){ 0 };
	filter.limit = BATCH;
	do {
		search.last_id = 0;
		if (!db || !db_job_list(db, &filter, consider, &search, err))
			return false;
		filter.before_id = search.last_id;
	} while (!past->id && search.last_id && !filter.id);
	return true;
}

void past_free(struct past *past)
{
	free(past->machine_key);
	free(past->machine);
	free(past->kind);
	free(past->target);
	json_decref(past->details);
}
