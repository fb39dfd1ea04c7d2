#include "db/query.h"

#include <stdarg.h>

#include "db/connection.h"

struct db_row {
	sqlite3_stmt *statement;
};

int64_t db_int(const struct db_row *row, int column)
{
	return sqlite3_column_int64(row->statement, column);
}

const char *db_text(const struct db_row *row, int column)
{
	const char *text = (const char *)sqlite3_column_text(row->statement, column);

	return text ? text : "";
}

const uint8_t *db_blob(const struct db_row *row, int column, size_t *size)
{
	const uint8_t *data = sqlite3_column_blob(row->statement, column);

	*size = (size_t)sqlite3_column_bytes(row->statement, column);
	return data ? data : (const uint8_t *)"";
}

static int bind_all(sqlite3_stmt *statement, const char *types, va_list args)
{
	int status = SQLITE_OK;

	for (int i = 0; types[i] && status == SQLITE_OK; i++) {
		if (types[i] == 'i') {
			status = sqlite3_bind_int64(statement, i + 1, va_arg(args, int64_t));
		} else if (types[i] == 't') {
			status = sqlite3_bind_text(statement, i + 1, va_arg(args, const char *), -1,
						   SQLITE_STATIC);
		} else {
			const void *data = va_arg(args, const void *);

			status = sqlite3_bind_blob64(statement, i + 1, data ? data : "",
						     va_arg(args, size_t), SQLITE_STATIC);
		}
	}
	return status;
}

static bool execute(struct db *db, db_row_handler *handler, void *context, struct error *err,
		    const char *sql, const char *types, va_list args)
{
	struct db_row row;
	int status = sqlite3_prepare_v2(db->sqlite, sql, -1, &row.statement, NULL);

	if (status == SQLITE_OK)
		status = bind_all(row.statement, types, args);
	if (status == SQLITE_OK)
		while ((status = sqlite3_step(row.statement)) == SQLITE_ROW)
			if (handler)
				handler(context, &row);

	const bool ok = status == SQLITE_DONE || db_failure(db, err);

	sqlite3_finalize(row.statement);
	return ok;
}

bool db_run(struct db *db, struct error *err, const char *sql, const char *types, ...)
{
	va_list args;

	va_start(args, types);
	const bool ok = db_check(db, err) && execute(db, NULL, NULL, err, sql, types, args);
	va_end(args);
	return ok;
}

bool db_each(struct db *db, db_row_handler *handler, void *context, struct error *err,
	     const char *sql, const char *types, ...)
{
	va_list args;

	va_start(args, types);
	const bool ok = execute(db, handler, context, err, sql, types, args);
	va_end(args);
	return ok;
}

static void take_first(void *context, const struct db_row *row)
{
	int64_t **value = context;

	if (*value)
		**value = db_int(row, 0);
	*value = NULL;
}

bool db_scalar(struct db *db, int64_t *value, struct error *err, const char *sql, const char *types,
	       ...)
{
	va_list args;

	va_start(args, types);
	const bool ok = execute(db, take_first, &value, err, sql, types, args);
	va_end(args);
	return ok;
}

int64_t db_last_id(const struct db *db)
{
	return sqlite3_last_insert_rowid(db->sqlite);
}
