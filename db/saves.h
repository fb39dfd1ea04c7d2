/*
 * ecu's history. A save is recorded, with a backup of the whole store, before the machine is
 * touched, and again when it ends: one whose process died shows as interrupted.
 */
#ifndef DB_SAVES_H
#define DB_SAVES_H

#include "base/bundle.h"
#include "db/db.h"

#define DB_SAVE_SAVED "saved"
#define DB_SAVE_FAILED "failed"
#define DB_SAVE_WAITING "waiting"     /* on a floppy */
#define DB_SAVE_WITHDRAWN "withdrawn" /* from it */
#define DB_SAVE_UNDONE "undone"	      /* from its menu */
#define DB_SAVE_INTERRUPTED "interrupted"

struct db_save {
	const char *machine_key;
	const char *machine_name;
	unsigned number;
	bool simulated;
	int64_t started;     /* Unix time */
	const char *outcome; /* one of the above, or "running" */
	const char *summary;
	const char *message;
	uint32_t floppy_job;
};

/* Takes the machine and the summary from `save`, and sets its number. */
bool db_save_start(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err);

/* Stores the outcome, the message and the floppy's job. */
bool db_save_end(struct db *db, const struct db_save *save, struct error *err);

/* Newest first; of every machine if the key is NULL. The strings last until the handler returns. */
typedef void db_save_handler(void *context, const struct db_save *save);
bool db_save_list(struct db *db, const char *machine_key, db_save_handler *handler, void *context,
		  struct error *err);

/* The text is empty if there is no such save. The caller frees `document` in any case. */
bool db_save_get(struct db *db, const char *machine_key, unsigned number, bool backup,
		 struct bundle *document, struct error *err);

#endif
