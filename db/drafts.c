#include "db/drafts.h"

#include "db/documents.h"
#include "db/query.h"

static bool find(struct db *db, const char *machine_key, int64_t *id, bool *staged,
		 struct error *err)
{
	int64_t mark = 0;

	*id = 0;
	if (!db_scalar(db, id, err, "SELECT document FROM drafts WHERE machine_key = ?", "t",
		       machine_key) ||
	    !db_scalar(db, &mark, err, "SELECT staged FROM drafts WHERE machine_key = ?", "t",
		       machine_key))
		return false;
	*staged = mark != 0;
	return true;
}

bool db_draft_get(struct db *db, const char *machine_key, struct bundle *document, bool *staged,
		  struct error *err)
{
	int64_t id;

	*document = (struct bundle){ 0 };
	return find(db, machine_key, &id, staged, err) && db_document_get(db, id, document, err);
}

static bool replace(struct db *db, const char *machine_key, const struct bundle *document,
		    struct error *err)
{
	int64_t old;
	int64_t id;
	bool staged;

	if (!find(db, machine_key, &old, &staged, err) ||
	    !db_run(db, err, "DELETE FROM drafts WHERE machine_key = ?", "t", machine_key))
		return false;
	if (document &&
	    !(db_document_add(db, document, &id, err) &&
	      db_run(db, err, "INSERT INTO drafts (machine_key, document, staged) VALUES (?, ?, 0)",
		     "ti", machine_key, id)))
		return false;
	return db_document_delete(db, old, err);
}

bool db_draft_put(struct db *db, const char *machine_key, const struct bundle *document,
		  struct error *err)
{
	return db_begin(db, err) && db_finish(db, replace(db, machine_key, document, err), err);
}

bool db_draft_mark_staged(struct db *db, const char *machine_key, bool staged, struct error *err)
{
	return db_run(db, err, "UPDATE drafts SET staged = ? WHERE machine_key = ?", "it",
		      (int64_t)staged, machine_key);
}

bool db_draft_delete_staged(struct db *db, const char *machine_key, struct error *err)
{
	int64_t id;
	bool staged;

	return find(db, machine_key, &id, &staged, err) &&
	       (!staged || db_draft_put(db, machine_key, NULL, err));
}
