#include "db/documents.h"

#include "db/query.h"

static bool add_file(struct db *db, const struct bundle_file *file, int64_t *id, struct error *err)
{
	*id = 0;
	if (!db_scalar(db, id, err, "SELECT id FROM files WHERE name = ? AND content = ?", "tb",
		       file->name, file->content.data, file->content.size))
		return false;
	if (*id != 0)
		return true;
	if (!db_run(db, err, "INSERT INTO files (name, content) VALUES (?, ?)", "tb", file->name,
		    file->content.data, file->content.size))
		return false;
	*id = db_last_id(db);
	return true;
}

bool db_document_add(struct db *db, const struct bundle *document, int64_t *id, struct error *err)
{
	if (!db_run(db, err, "INSERT INTO documents (xml) VALUES (?)", "t",
		    buffer_text(&document->text)))
		return false;
	*id = db_last_id(db);
	for (size_t i = 0; i < document->file_count; i++) {
		int64_t file;

		if (!add_file(db, &document->files[i], &file, err) ||
		    !db_run(db, err,
			    "INSERT INTO document_files (document, position, file) VALUES (?, ?, "
			    "?)",
			    "iii", *id, (int64_t)i + 1, file))
			return false;
	}
	return true;
}

bool db_document_delete(struct db *db, int64_t id, struct error *err)
{
	return db_run(db, err, "DELETE FROM documents WHERE id = ?", "i", id) &&
	       db_run(db, err,
		      "DELETE FROM files WHERE id NOT IN (SELECT file FROM document_files)", "");
}

static void take_text(void *context, const struct db_row *row)
{
	buffer_add_text(context, db_text(row, 0));
}

static void take_file(void *context, const struct db_row *row)
{
	size_t size;
	const uint8_t *data = db_blob(row, 1, &size);

	bundle_add(context, db_text(row, 0), data, size);
}

bool db_document_get(struct db *db, int64_t id, struct bundle *document, struct error *err)
{
	*document = (struct bundle){ 0 };
	return db_each(db, take_text, &document->text, err,
		       "SELECT xml FROM documents WHERE id = ?", "i", id) &&
	       db_each(db, take_file, document, err,
		       "SELECT name, content FROM document_files JOIN files ON file = id "
		       "WHERE document = ? ORDER BY position",
		       "i", id);
}
