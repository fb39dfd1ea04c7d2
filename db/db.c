#include "db/db.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/builtin.h"
#include "base/file.h"
#include "base/text.h"
#include "db/connection.h"
#include "db/query.h"

#define APPLICATION_ID 0x45495341 /* "EISA" */
#define BUSY_WAIT_MS 20000
#define SMALLEST_FILE 512

static bool damaged(const struct db *db, const char *cause, struct error *err)
{
	return error_set(
		err, ERROR_FAILED,
		"%s: the database is damaged (%s), and is left untouched; move it aside, or "
		"name another with --db",
		db->path, cause);
}

bool db_failure(const struct db *db, struct error *err)
{
	const char *cause = sqlite3_errmsg(db->sqlite);

	switch (sqlite3_errcode(db->sqlite)) {
	case SQLITE_CORRUPT:
	case SQLITE_NOTADB:
		return damaged(db, cause, err);
	case SQLITE_BUSY:
		return error_set(err, ERROR_FAILED,
				 "%s: another program keeps the database locked; try again when it "
				 "has finished",
				 db->path);
	case SQLITE_AUTH:
		cause = "the database is read-only";
		/* fall through */
	case SQLITE_FULL:
	case SQLITE_IOERR:
	case SQLITE_READONLY:
	case SQLITE_CANTOPEN:
		return error_set(err, ERROR_FAILED,
				 "%s: %s; check the folder's permissions and free space, or name "
				 "another database with --db",
				 db->path, cause);
	default:
		return error_set(err, ERROR_FAILED, "%s: the database failed: %s", db->path, cause);
	}
}

static bool run_script(struct db *db, const char *sql, struct error *err)
{
	return sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL) == SQLITE_OK || db_failure(db, err);
}

static void note_whole(void *context, const struct db_row *row)
{
	bool *whole = context;

	*whole = text_equal(db_text(row, 0), "ok");
}

bool db_check(struct db *db, struct error *err)
{
	bool whole = false;

	if (db->checked)
		return true;
	/* Not pragma_quick_check(1): SQLite 3.46 and later take that 1 for the name of a table. */
	if (!db_each(db, note_whole, &whole, err, "PRAGMA quick_check(1)", ""))
		return false;
	db->checked = whole;
	return whole || damaged(db, "it fails its integrity check", err);
}

bool db_begin(struct db *db, struct error *err)
{
	if (!db_check(db, err) ||
	    !run_script(db, db->depth ? "SAVEPOINT nested" : "BEGIN IMMEDIATE", err))
		return false;
	db->depth++;
	return true;
}

bool db_finish(struct db *db, bool ok, struct error *err)
{
	const bool nested = --db->depth > 0;

	if (ok && run_script(db, nested ? "RELEASE nested" : "COMMIT", err))
		return true;
	run_script(db, nested ? "ROLLBACK TO nested; RELEASE nested" : "ROLLBACK", NULL);
	return false;
}

/* The scripts in db/schema/N/ take a database from version N - 1 to N. */
static const struct builtin *next_script(int64_t version, const struct builtin *previous)
{
	char folder[32];

	text_format(folder, sizeof(folder), "db/schema/%" PRId64 "/", version);
	return builtin_next(folder, previous);
}

static bool read_version(struct db *db, int64_t *version, struct error *err)
{
	int64_t ours = 0;

	/* One statement, because another program may be creating the tables just now. */
	if (!db_scalar(db, &ours, err,
		       "SELECT application_id = ? OR NOT EXISTS (SELECT 1 FROM sqlite_master) "
		       "FROM pragma_application_id",
		       "i", (int64_t)APPLICATION_ID) ||
	    !db_scalar(db, version, err, "PRAGMA user_version", ""))
		return false;
	if (!ours)
		return error_set(
			err, ERROR_FAILED,
			"%s: this is another program's database, and is left untouched; name "
			"another with --db",
			db->path);
	if (*version != 0 && !next_script(*version, NULL))
		return error_set(
			err, ERROR_FAILED,
			"%s: the database is from a later version of eisautils (format %" PRId64
			"), and is left untouched; upgrade, or name another with --db",
			db->path, *version);
	return true;
}

static bool migrate(struct db *db, struct error *err)
{
	int64_t version = 0;
	char stamp[96];

	/* Again, now that no other program can be migrating it. */
	if (!read_version(db, &version, err))
		return false;
	for (; next_script(version + 1, NULL); version++)
		for (const struct builtin *script = next_script(version + 1, NULL); script;
		     script = next_script(version + 1, script))
			if (!run_script(db, (const char *)script->data, err))
				return false;
	text_format(stamp, sizeof(stamp),
		    "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64, APPLICATION_ID,
		    version);
	return run_script(db, stamp, err);
}

static bool is_read_only(const struct db *db)
{
	char *folder = file_parent(sqlite3_db_filename(db->sqlite, "main"));
	/* SQLite makes its journal beside the file. */
	const bool read_only =
		sqlite3_db_readonly(db->sqlite, "main") == 1 || access(folder, W_OK) != 0;

	free(folder);
	return read_only;
}

/* A look works out sightings and settles outcomes; all else would be lost with the copy. */
static int allow_looking(void *context, int action, const char *table, const char *column,
			 const char *database, const char *trigger)
{
	(void)context, (void)column, (void)database, (void)trigger;
	if (action != SQLITE_INSERT && action != SQLITE_DELETE)
		return SQLITE_OK;
	return text_equal(table, "sightings") || text_equal(table, "inherited_saves") ? SQLITE_OK
										      : SQLITE_DENY;
}

/* An older database that cannot be written, as on a CD, is migrated in memory and can be read. */
static bool migrate_a_copy(struct db *db, struct error *err)
{
	sqlite3 *file = db->sqlite;
	bool ok = sqlite3_open(":memory:", &db->sqlite) == SQLITE_OK &&
		  db_add_process_functions(db->sqlite);
	sqlite3_backup *copy = ok ? sqlite3_backup_init(db->sqlite, "main", file, "main") : NULL;

	ok = copy && sqlite3_backup_step(copy, -1) == SQLITE_DONE;
	sqlite3_backup_finish(copy);
	sqlite3_close(file);
	if (!ok)
		return db_failure(db, err);
	ok = db_begin(db, err) && db_finish(db, migrate(db, err), err);
	sqlite3_set_authorizer(db->sqlite, allow_looking, NULL);
	return ok;
}

static bool connect_and_migrate(struct db *db, struct error *err)
{
	char *folder = file_parent(db->path);
	const bool has_folder = file_make_directory(folder, err);
	struct stat status;
	int64_t version = 0;

	free(folder);
	if (!has_folder)
		return false;
	/* SQLite would take a very short file for an empty database, and write over it. */
	if (stat(db->path, &status) == 0 && status.st_size > 0 && status.st_size < SMALLEST_FILE &&
	    S_ISREG(status.st_mode))
		return damaged(db, "the file is too short to be a database", err);
	if (sqlite3_open(db->path, &db->sqlite) != SQLITE_OK ||
	    !db_add_process_functions(db->sqlite))
		return db_failure(db, err);
	sqlite3_busy_timeout(db->sqlite, BUSY_WAIT_MS);
	if (!read_version(db, &version, err) || !run_script(db, "PRAGMA foreign_keys = ON", err))
		return false;
	if (!next_script(version + 1, NULL))
		return true;
	if (version != 0 && is_read_only(db))
		return migrate_a_copy(db, err);
	return db_begin(db, err) && db_finish(db, migrate(db, err), err);
}

struct db *db_open(const char *path, struct error *err)
{
	struct db *db = mem_alloc(1, sizeof(*db));

	db->path = mem_strdup(path);
	if (connect_and_migrate(db, err))
		return db;
	db_close(db);
	return NULL;
}

void db_close(struct db *db)
{
	if (!db)
		return;
	sqlite3_close(db->sqlite);
	free(db->path);
	free(db);
}
