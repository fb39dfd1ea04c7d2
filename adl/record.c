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

static void warn(const struct record *record, const struct error *fault)
{
	cli_warn(record->warned, "this job is not recorded in the history: %s", fault->message);
}

void record_start_if_possible(struct record *record, struct cli *cli, const struct host *host,
			      const char *kind, const char *target)
{
	struct error fault;
	const bool started = record_start(record, cli, host, kind, target, &fault);

	record->warned = cli;
	if (!started)
		warn(record, &fault);
}

bool record_end(const struct record *record, const char *outcome, const char *summary,
		const json_t *details, struct error *err)
{
	struct error fault;
	char *text;
	bool ok;

	if (record->id == 0)
		return true;
	text = details ? json_dumps(details, JSON_COMPACT) : NULL;
	ok = db_job_end(record->db, record->id, outcome, summary, text, &fault);
	free(text);
	if (!ok && record->warned)
		warn(record, &fault);
	return ok || record->warned ||
	       error_set(err, fault.kind, "the work ended (%s), but that could not be recorded: %s",
			 summary, fault.message);
}

bool record_failure(const struct record *record, const json_t *details, const struct error *cause)
{
	const char *outcome = cause->kind == ERROR_CANCELLED ? "cancelled" : "failed";

	/* The cause matters more than a failure to record it. */
	record_end(record, cause->kind == ERROR_BAD_NEWS ? "bad" : outcome, cause->message, details,
		   NULL);
	return false;
}
