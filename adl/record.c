#include "adl/record.h"

#include <stdlib.h>

#include "db/jobs.h"

bool record_start(struct record *record, struct cli *cli, const struct host *host, const char *kind,
		  const char *target, struct error *err)
{
	struct db_job job = {
		.machine_key = host ? host_info(host)->key : "local",
		.machine_name = host ? host_info(host)->name : "this computer",
		.simulated = host && host_info(host)->simulated,
		.kind = kind,
		.target = target ? target : "",
	};

	*record = (struct record){ .db = cli_db(cli, err) };
	if (!record->db || !db_job_start(record->db, &job, err))
		return false;
	record->id = job.id;
	return true;
}

bool record_end(const struct record *record, const char *outcome, const char *summary,
		const json_t *details, struct error *err)
{
	char *text = details ? json_dumps(details, JSON_COMPACT) : NULL;
	const bool ok =
		db_job_end(record->db, record->id, outcome, summary, text, err) ||
		error_prefix(err, "the work ended (%s), but that could not be recorded", summary);

	free(text);
	return ok;
}

bool record_failure(const struct record *record, const json_t *details, const struct error *cause)
{
	const char *outcome = cause->kind == ERROR_CANCELLED ? "cancelled" : "failed";

	/* The cause matters more than a failure to record it. */
	record_end(record, cause->kind == ERROR_BAD_NEWS ? "bad" : outcome, cause->message, details,
		   NULL);
	return false;
}
