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
#define DB_SAVE_RUNNING "running"

/* db/schema/2 explains the fields. */
struct db_save {
	int64_t id;
	const char *machine_key;
	const char *machine_name;
	const char *address;
	unsigned number;
	bool simulated;
	int64_t started;     /* Unix time */
	const char *outcome; /* one of the above */
	const char *summary;
	const char *message; /* "" unless it failed */
	uint32_t floppy_job;
	const char *new_records; /* these three are NULL while unknown */
	const char *old_records;
	const char *left_records;
	bool unsettled;
	int64_t repairs; /* an id, or 0 */
};

/* Newest first. The entries and their strings lie in the arena, which the owner frees. */
struct db_saves {
	struct db_save *entries;
	size_t count;
	struct arena arena;
};

/* Sets the id, the number and the time. The outcome, the message and left_records are not used. */
bool db_save_start(struct db *db, struct db_save *save, const struct bundle *document,
		   const struct bundle *backup, struct error *err);

/* Stores the outcome, the message and `unsettled`, and forgets left_records. */
bool db_save_end(struct db *db, const struct db_save *save, struct error *err);

/* Stores the three lists of records. */
bool db_save_set_records(struct db *db, const struct db_save *save, struct error *err);

/* Of every machine if the key is NULL. The caller frees the arena in any case. */
bool db_save_list(struct db *db, const char *machine_key, struct db_saves *saves,
		  struct error *err);

/* The text is empty if there is no such save. The caller frees `document` in any case. */
bool db_save_get(struct db *db, int64_t id, bool backup, struct bundle *document,
		 struct error *err);

/* Starts the history of a new machine with the saves that another has now. */
bool db_save_inherit(struct db *db, const char *heir_key, const char *machine_key,
		     struct error *err);

#endif
