/* The draft of each machine. The database does not look into it. */
#ifndef DB_DRAFTS_H
#define DB_DRAFTS_H

#include "base/bundle.h"
#include "db/db.h"

/* The text is empty if there is no draft. The caller frees `document` in any case. */
bool db_draft_get(struct db *db, const char *machine_key, struct bundle *document, bool *staged,
		  struct error *err);

/* Replaces the draft, or with a NULL `document` deletes it. */
bool db_draft_put(struct db *db, const char *machine_key, const struct bundle *document,
		  struct error *err);

/* Whether the draft, as it now is, waits on a floppy. db_draft_put clears the mark. */
bool db_draft_mark_staged(struct db *db, const char *machine_key, bool staged, struct error *err);

/* Deletes the draft if it has that mark. */
bool db_draft_delete_staged(struct db *db, const char *machine_key, struct error *err);

#endif
