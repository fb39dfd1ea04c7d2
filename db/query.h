/*
 * Statements, for the files in db/ alone. Values are always bound, never pasted into SQL. `types`
 * has a letter for each `?`: i int64_t, t text (NULL for null), b a pointer and then a size_t.
 *
 * Work in progress is marked with the SQL function this_process(); is_running() of that mark tells
 * later whether it was interrupted.
 */
#ifndef DB_QUERY_H
#define DB_QUERY_H

#include <stddef.h>
#include <stdint.h>

#include "db/db.h"

struct db_row;

/* Valid until the callback returns. A null reads as 0, "" or no bytes. */
int64_t db_int(const struct db_row *row, int column);
const char *db_text(const struct db_row *row, int column);
const uint8_t *db_blob(const struct db_row *row, int column, size_t *size);

bool db_run(struct db *db, struct error *err, const char *sql, const char *types, ...);

typedef void db_row_handler(void *context, const struct db_row *row);

bool db_each(struct db *db, db_row_handler *handler, void *context, struct error *err,
	     const char *sql, const char *types, ...);

/* The first column of the first row; *value is left alone if there is no row. */
bool db_scalar(struct db *db, int64_t *value, struct error *err, const char *sql, const char *types,
	       ...);

int64_t db_last_id(const struct db *db);

#endif
