/* The open database, as db.c and query.c share it. */
#ifndef DB_CONNECTION_H
#define DB_CONNECTION_H

#include <sqlite3.h>

#include "db/db.h"

struct db {
	sqlite3 *sqlite;
	char *path;
	unsigned depth; /* of transactions */
	bool checked;	/* found whole, and so fit to be written */
};

/* Puts SQLite's last error into words, and returns false. */
bool db_failure(const struct db *db, struct error *err);

/* Checks the whole file, once, before its first change. Readers do not pay for that. */
bool db_check(struct db *db, struct error *err);

/* Gives SQL the functions this_process() and is_running(process). */
bool db_add_process_functions(sqlite3 *sqlite);

#endif
