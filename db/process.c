/* Tells work in progress from work whose program died, without writing to the database. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "db/connection.h"

#define PROC_FILE_LIMIT 4096
#define FIELDS_FROM_STATE_TO_START 19

/* "NUMBER START BOOT", which no later process shares; just "NUMBER" if it is dead. */
static char *describe_process(long number)
{
	char *path = mem_printf("/proc/%ld/stat", number);
	struct buffer stat = { 0 };
	struct buffer boot = { 0 };
	struct buffer out = { 0 };

	file_read(path, PROC_FILE_LIMIT, &stat, NULL);
	file_read("/proc/sys/kernel/random/boot_id", PROC_FILE_LIMIT, &boot, NULL);

	const char *field = strrchr(buffer_text(&stat), ')');

	buffer_printf(&out, "%ld", number);
	if (field && field[1] && field[2] != 'Z') {
		for (int i = 0; field && i <= FIELDS_FROM_STATE_TO_START; i++)
			field = strchr(field + 1, ' ');
		if (field)
			buffer_printf(&out, " %.*s %.36s", (int)strcspn(field + 1, " "), field + 1,
				      buffer_text(&boot));
	}
	buffer_free(&boot);
	buffer_free(&stat);
	free(path);
	return buffer_take(&out);
}

static void this_process(sqlite3_context *context, int count, sqlite3_value **values)
{
	(void)count;
	(void)values;
	sqlite3_result_text(context, describe_process(getpid()), -1, free);
}

static void is_running(sqlite3_context *context, int count, sqlite3_value **values)
{
	const char *stored = (const char *)sqlite3_value_text(values[0]);
	char *now = describe_process(stored ? strtol(stored, NULL, 10) : 0);

	(void)count;
	sqlite3_result_int(context, stored && strchr(now, ' ') && strcmp(stored, now) == 0);
	free(now);
}

bool db_add_process_functions(sqlite3 *sqlite)
{
	return sqlite3_create_function(sqlite, "this_process", 0, SQLITE_UTF8, NULL, this_process,
				       NULL, NULL) == SQLITE_OK &&
	       sqlite3_create_function(sqlite, "is_running", 1, SQLITE_UTF8, NULL, is_running, NULL,
				       NULL) == SQLITE_OK;
}
