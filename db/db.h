/*
 * The database. Only files in db/ speak SQL; the rest of the programs call the functions in this
 * folder's headers. Every failure is an ERROR_FAILED that names the file.
 */
#ifndef DB_DB_H
#define DB_DB_H

#include <stdbool.h>

#include "base/error.h"

struct db;

/* Creates or migrates it. One that is damaged, foreign or from a later version is left as it is. */
struct db *db_open(const char *path, struct error *err);
void db_close(struct db *db); /* accepts NULL */

/* Transactions nest. db_finish commits if `ok`, else rolls back; it returns the outcome. */
bool db_begin(struct db *db, struct error *err);
bool db_finish(struct db *db, bool ok, struct error *err);

#endif
