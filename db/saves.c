#include "db/saves.h"

#include <time.h>

#include "db/documents.h"
#include "db/query.h"

/* The saves of the machine whose key is the first parameter. */
#define OF_MACHINE                                                                                 \
	"(machine_key = ?1 OR id IN (SELECT save FROM inherited_saves WHERE machine_key = ?1))"

static bool insert(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err)
{
	int64_t last = 0;
	int64_t document_id;
	int64_t backup_id;

	if (!db_scalar(db, &last, err, "SELECT max(number) FROM saves WHERE " OF_MACHINE, "t",
		       save->machine_key) ||
	    !db_document_add(db, document, &document_id, err) ||
	    !db_document_add(db, backup, &backup_id, err))
		return false;
	save->number = (unsigned)last + 1;
	save->started = time(NULL);
	if (!db_run(db, err,
		    "INSERT INTO saves (machine_key, number, machine_name, address, simulated, "
		    "process, started, summary, floppy_job, document, backup, new_records, "
		    "old_records, unsettled, repairs) "
		    "VALUES (?, ?, ?, ?, ?, this_process(), ?, ?, nullif(?, 0), ?, ?, ?, ?, ?, "
		    "nullif(?, 0))",
		    "tittiitiiittii", save->machine_key, (int64_t)save->number, save->machine_name,
		    save->address, (int64_t)save->simulated, save->started, save->summary,
		    (int64_t)save->floppy_job, document_id, backup_id, save->new_records,
		    save->old_records, (int64_t)save->unsettled, save->repairs))
		return false;
	save->id = db_last_id(db);
	return true;
}

bool db_save_start(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err)
{
	return db_begin(db, err) && db_finish(db, insert(db, save, document, backup, err), err);
}

bool db_save_end(struct db *db, const struct db_save *save, struct error *err)
{
	return db_run(
		db, err,
		"UPDATE saves SET outcome = ?, message = ?, unsettled = ?, left_records = NULL "
		"WHERE id = ?",
		"ttii", save->outcome, save->message, (int64_t)save->unsettled, save->id);
}

bool db_save_set_records(struct db *db, const struct db_save *save, struct error *err)
{
	return db_run(db, err,
		      "UPDATE saves SET new_records = ?, old_records = ?, left_records = ? "
		      "WHERE id = ?",
		      "ttti", save->new_records, save->old_records, save->left_records, save->id);
}

static void take_save(void *context, const struct db_row *row)
{
	struct db_saves *saves = context;
	struct arena *arena = &saves->arena;
	const bool records_known = db_int(row, 12);
	const struct db_save save = {
		.id = db_int(row, 0),
		.machine_key = arena_strdup(arena, db_text(row, 1)),
		.machine_name = arena_strdup(arena, db_text(row, 2)),
		.address = arena_strdup(arena, db_text(row, 3)),
		.number = (unsigned)db_int(row, 4),
		.simulated = db_int(row, 5),
		.started = db_int(row, 6),
		.outcome = arena_strdup(arena, db_text(row, 7)),
		.summary = arena_strdup(arena, db_text(row, 8)),
		.message = arena_strdup(arena, db_text(row, 9)),
		.floppy_job = (uint32_t)db_int(row, 10),
		.unsettled = db_int(row, 11),
		.new_records = records_known ? arena_strdup(arena, db_text(row, 13)) : NULL,
		.old_records = records_known ? arena_strdup(arena, db_text(row, 14)) : NULL,
		.left_records = db_int(row, 15) ? arena_strdup(arena, db_text(row, 16)) : NULL,
		.repairs = db_int(row, 17),
	};

	*ARENA_APPEND(arena, saves->entries, saves->count) = save;
}

bool db_save_list(struct db *db, const char *machine_key, struct db_saves *saves, struct error *err)
{
	*saves = (struct db_saves){ 0 };
	return db_each(db, take_save, saves, err,
		       "SELECT id, machine_key, machine_name, address, number, simulated, started, "
		       "coalesce(outcome, iif(is_running(process), 'running', 'interrupted')), "
		       "summary, message, floppy_job, unsettled, "
		       "new_records IS NOT NULL, new_records, old_records, "
		       "left_records IS NOT NULL, left_records, repairs "
		       "FROM saves WHERE ?1 IS NULL OR " OF_MACHINE " ORDER BY id DESC",
		       "t", machine_key);
}

bool db_save_get(struct db *db, int64_t id, bool backup, struct bundle *document, struct error *err)
{
	int64_t document_id = 0;

	*document = (struct bundle){ 0 };
	return db_scalar(db, &document_id, err,
			 "SELECT iif(?, backup, document) FROM saves WHERE id = ?", "ii",
			 (int64_t)backup, id) &&
	       db_document_get(db, document_id, document, err);
}

bool db_save_inherit(struct db *db, const char *heir_key, const char *machine_key,
		     struct error *err)
{
	return db_run(db, err,
		      "INSERT INTO inherited_saves (machine_key, save) "
		      "SELECT ?2, id FROM saves WHERE " OF_MACHINE,
		      "tt", machine_key, heir_key);
}
