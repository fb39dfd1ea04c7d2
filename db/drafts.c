#include "db/drafts.h"

#include "db/documents.h"
#include "db/query.h"

struct draft_row {
	int64_t document;
	bool staged;
	int64_t sighting;
};

static void take_row(void *context, const struct db_row *row)
{
	*(struct draft_row *)context =
		(struct draft_row){ db_int(row, 0), db_int(row, 1), db_int(row, 2) };
}

static bool find(struct db *db, const char *machine_key, struct draft_row *row, struct error *err)
{
	*row = (struct draft_row){ 0 };
	return db_each(db, take_row, row, err,
		       "SELECT document, staged, sighting FROM drafts WHERE machine_key = ?", "t",
		       machine_key);
}

bool db_draft_get(struct db *db, const char *machine_key, struct db_draft *draft, struct error *err)
{
	struct draft_row row;
	const bool found = find(db, machine_key, &row, err);

	*draft = (struct db_draft){ .staged = row.staged, .sighting = row.sighting };
	return found && db_document_get(db, row.document, &draft->document, err);
}

static bool replace(struct db *db, const char *machine_key, const struct bundle *document,
		    int64_t sighting, struct error *err)
{
	struct draft_row old;
	int64_t id;

	if (!find(db, machine_key, &old, err) ||
	    !db_run(db, err, "DELETE FROM drafts WHERE machine_key = ?", "t", machine_key))
		return false;
	if (document && !(db_document_add(db, document, &id, err) &&
			  db_run(db, err,
				 "INSERT INTO drafts (machine_key, document, staged, sighting) "
				 "VALUES (?, ?, 0, nullif(?, 0))",
				 "tii", machine_key, id, sighting)))
		return false;
	return db_document_delete(db, old.document, err);
}

bool db_draft_put(struct db *db, const char *machine_key, const struct bundle *document,
		  int64_t sighting, struct error *err)
{
	return db_begin(db, err) &&
	       db_finish(db, replace(db, machine_key, document, sighting, err), err);
}

bool db_draft_mark_staged(struct db *db, const char *machine_key, bool staged, struct error *err)
{
	return db_run(db, err, "UPDATE drafts SET staged = ? WHERE machine_key = ?", "it",
		      (int64_t)staged, machine_key);
}

bool db_draft_delete_staged(struct db *db, const char *machine_key, struct error *err)
{
	struct draft_row row;

	return find(db, machine_key, &row, err) &&
	       (!row.staged || db_draft_put(db, machine_key, NULL, 0, err));
}

static void take_key(void *context, const struct db_row *row)
{
	buffer_add_text(context, db_text(row, 0));
}

bool db_draft_find_unsighted(struct db *db, struct buffer *machine_key, struct error *err)
{
	return db_each(db, take_key, machine_key, err,
		       "SELECT machine_key FROM drafts WHERE sighting IS NULL LIMIT 1", "");
}

bool db_draft_set_sighting(struct db *db, const char *machine_key, int64_t sighting,
			   struct error *err)
{
	return db_run(db, err, "UPDATE drafts SET sighting = ? WHERE machine_key = ?", "it",
		      sighting, machine_key);
}
