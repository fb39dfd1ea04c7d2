/*
 * The guard that stands before every file that a user can name for us to write (safety rule 10).
 * It goes by where a name leads, through any links, and by what the file there holds. Commands
 * reach it through cli_check_output and cli_write_output, which know what is in use.
 */
#ifndef OUTPUT_GUARD_H
#define OUTPUT_GUARD_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "output/kind.h"

struct output {
	const char *path;
	/*
	 * What will be written. For FILE_MAP, FILE_DATABASE and FILE_DISK_IMAGE, which are carried
	 * on and not replaced, a file that exists passes here, and the caller must read it and
	 * refuse one that is not its own.
	 */
	enum file_kind kind;
	/* If the name turns out to be a drive's: the command that was probably meant. May be NULL.
	 */
	const char *meant;
	bool backup_is_copied; /* the caller knows of another copy of a backup in that file */
};

struct output_in_use {
	const char *path;
	const char *role; /* "the database" */
};

struct output_context {
	const struct output_in_use *in_use;
	size_t in_use_count;
	/* Asks whether a file may be replaced. If NULL, the answer is no. */
	bool (*confirm)(void *asker, const char *warning, struct error *err);
	void *asker;
};

/* Whether the file may be written. It changes nothing. A refusal is an ERROR_REFUSED. */
bool output_check(const struct output *output, const struct output_context *context,
		  struct error *err);

/* output_check, and then an atomic write of the whole file. */
bool output_write(const struct output *output, const struct output_context *context,
		  const void *data, size_t size, struct error *err);

#endif
