#include "db/jobs.h"

#include <stdlib.h>
#include <time.h>

#include "base/mem.h"
#include "db/query.h"

#define OUTCOME "coalesce(outcome, iif(is_running(process), 'running', 'interrupted'))"

struct listing {
	db_job_handler *handler;
	void *context;
};

bool db_job_start(struct db *db, struct db_job *job, struct error *err)
{
	job->started = time(NULL);
	if (!db_run(db, err,
		    "INSERT INTO jobs (machine_key, machine_name, simulated, kind, target, "
		    "process, started, summary) "
		    "VALUES (?, ?, ?, ?, ?, this_process(), ?, coalesce(?, ''))",
		    "ttittit", job->machine_key, job->machine_name, (int64_t)job->simulated,
		    job->kind, job->target, job->started, job->summary))
		return false;
	job->id = db_last_id(db);
	return true;
}

bool db_job_end(struct db *db, int64_t id, const char *outcome, const char *summary,
		const char *details, struct error *err)
{
	return db_run(
		db, err,
		"UPDATE jobs SET ended = ?, outcome = ?, summary = coalesce(?, ''), details = ? "
		"WHERE id = ?",
		"ittti", (int64_t)time(NULL), outcome, summary, details, id);
}

static void pass_on(void *context, const struct db_row *row)
{
	const struct listing *listing = context;
	const struct db_job job = {
		.id = db_int(row, 0),
		.machine_key = db_text(row, 1),
		.machine_name = db_text(row, 2),
		.simulated = db_int(row, 3),
		.kind = db_text(row, 4),
		.target = db_text(row, 5),
		.started = db_int(row, 6),
		.ended = db_int(row, 7),
		.outcome = db_text(row, 8),
		.summary = db_text(row, 9),
		.details = db_text(row, 10),
	};

	listing->handler(listing->context, &job);
}

bool db_job_list(struct db *db, const struct db_job_filter *filter, db_job_handler *handler,
		 void *context, struct error *err)
{
	struct listing listing = { handler, context };
	const int64_t before = filter->before_id ? filter->before_id : INT64_MAX;
	/* The machine is tested in the statement's text, so that SQLite can use its index. */
	char *sql = mem_printf(
		"SELECT id, machine_key, machine_name, simulated, kind, target, started, "
		"ended, " OUTCOME ", summary, details FROM jobs WHERE id BETWEEN ?1 AND ?2 %s"
		" AND (?4 IS NULL OR kind = ?4)"
		" AND (?5 IS NULL OR target = ?5 OR substr(target, 1, length(?5) + 1) = ?5 || ':')"
		" AND (?9 IS NULL OR machine_name = ?9 COLLATE NOCASE)"
		" AND (?6 IS NULL OR " OUTCOME " = ?6) AND started >= ?7 ORDER BY id DESC LIMIT ?8",
		filter->machine_key ? "AND machine_key = ?3" : "");
	const bool ok =
		db_each(db, pass_on, &listing, err, sql, "iittttiit", filter->id,
			filter->id ? filter->id : before - 1, filter->machine_key, filter->kind,
			filter->target, filter->outcome, filter->since,
			filter->limit ? (int64_t)filter->limit : (int64_t)-1, filter->machine_name);

	free(sql);
	return ok;
}
