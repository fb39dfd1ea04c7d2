/* The draft of each machine. The database does not look into it. */
#ifndef DB_DRAFTS_H
#define DB_DRAFTS_H

#include "base/bundle.h"
#include "db/db.h"

struct db_draft {
	struct bundle document; /* its text is empty if there is no draft */
	bool staged;
	int64_t sighting; /* the machine, when it was last edited; 0 if unknown */
};

/* The caller frees the document in any case. */
bool db_draft_get(struct db *db, const char *machine_key, struct db_draft *draft,
		  struct error *err);

/* Replaces the draft, or with a NULL `document` deletes it. */
bool db_draft_put(struct db *db, const char *machine_key, const struct bundle *document,
		  int64_t sighting, struct error *err);

/* Whether the draft, as it now is, waits on a floppy. db_draft_put clears the mark. */
bool db_draft_mark_staged(struct db *db, const char *machine_key, bool staged, struct error *err);

/* Deletes the draft if it has that mark. */
bool db_draft_delete_staged(struct db *db, const char *machine_key, struct error *err);

/* Appends the key of one draft of version 1 that has no sighting yet, if there is any. */
bool db_draft_find_unsighted(struct db *db, struct buffer *machine_key, struct error *err);
bool db_draft_set_sighting(struct db *db, const char *machine_key, int64_t sighting,
			   struct error *err);

#endif
