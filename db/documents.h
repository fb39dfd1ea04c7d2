/* Configurations with their CFG files, for drafts.c and saves.c alone. */
#ifndef DB_DOCUMENTS_H
#define DB_DOCUMENTS_H

#include "base/bundle.h"
#include "db/db.h"

/* These two are called inside a transaction. */
bool db_document_add(struct db *db, const struct bundle *document, int64_t *id, struct error *err);
bool db_document_delete(struct db *db, int64_t id, struct error *err);

/* An id of 0 leaves `document` empty. The caller frees it in any case. */
bool db_document_get(struct db *db, int64_t id, struct bundle *document, struct error *err);

#endif
