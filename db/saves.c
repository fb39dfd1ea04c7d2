#include "db/saves.h"

#include <time.h>

#include "db/documents.h"
#include "db/query.h"

struct listing {
	db_save_handler *handler;
	void *context;
};

static bool insert(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err)
{
	int64_t last = 0;
	int64_t document_id;
	int64_t backup_id;

	if (!db_scalar(db, &last, err, "SELECT max(number) FROM saves WHERE machine_key = ?", "t",
		       save->machine_key) ||
	    !db_document_add(db, document, &document_id, err) ||
	    !db_document_add(db, backup, &backup_id, err))
		return false;
	save->number = (unsigned)last + 1;
	save->started = time(NULL);
	return db_run(db, err,
		      "INSERT INTO saves (machine_key, number, machine_name, simulated, process, "
		      "started, summary, document, backup) "
		      "VALUES (?, ?, ?, ?, this_process(), ?, ?, ?, ?)",
		      "titiitii", save->machine_key, (int64_t)save->number, save->machine_name,
		      (int64_t)save->simulated, save->started, save->summary, document_id,
		      backup_id);
}

bool db_save_start(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err)
{
	return db_begin(db, err) && db_finish(db, insert(db, save, document, backup, err), err);
}

bool db_save_end(struct db *db, const struct db_save *save, struct error *err)
{
	return db_run(db, err,
		      "UPDATE saves SET outcome = ?, message = ?, floppy_job = nullif(?, 0) "
		      "WHERE machine_key = ? AND number = ?",
		      "ttiti", save->outcome, save->message, (int64_t)save->floppy_job,
		      save->machine_key, (int64_t)save->number);
}

static void pass_on(void *context, const struct db_row *row)
{
	const struct listing *listing = context;
	const struct db_save save = {
		.machine_key = db_text(row, 0),
		.machine_name = db_text(row, 1),
		.number = (unsigned)db_int(row, 2),
		.simulated = db_int(row, 3),
		.started = db_int(row, 4),
		.outcome = db_text(row, 5),
		.summary = db_text(row, 6),
		.message = db_text(row, 7),
		.floppy_job = (uint32_t)db_int(row, 8),
	};

	listing->handler(listing->context, &save);
}

bool db_save_list(struct db *db, const char *machine_key, db_save_handler *handler, void *context,
		  struct error *err)
{
	struct listing listing = { handler, context };

	return db_each(
		db, pass_on, &listing, err,
		"SELECT machine_key, machine_name, number, simulated, started, "
		"coalesce(outcome, iif(is_running(process), 'running', 'interrupted')), "
		"summary, message, floppy_job "
		"FROM saves WHERE machine_key = coalesce(?, machine_key) ORDER BY rowid DESC",
		"t", machine_key);
}

bool db_save_get(struct db *db, const char *machine_key, unsigned number, bool backup,
		 struct bundle *document, struct error *err)
{
	int64_t id = 0;

	*document = (struct bundle){ 0 };
	return db_scalar(db, &id, err,
			 "SELECT iif(?, backup, document) FROM saves "
			 "WHERE machine_key = ? AND number = ?",
			 "iti", (int64_t)backup, machine_key, (int64_t)number) &&
	       db_document_get(db, id, document, err);
}
