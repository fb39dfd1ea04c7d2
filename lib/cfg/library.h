/*
 * Where CFG files and overlays are found: the --cfg-dir folders in order, then the user's library,
 * then our own built-in files. Names are matched without regard to case.
 *
 * The caller owns a library and every board loaded from it; boards may outlive the library.
 */
#ifndef CFG_LIBRARY_H
#define CFG_LIBRARY_H

#include "base/buffer.h"
#include "cfg/board.h"
#include "cfg/name.h"

/* The system board of a machine that names none. */
#define CFG_GENERIC_SYSTEM_ID "GEN0001"

/* The path of a built-in file starts with this. */
#define CFG_BUILTIN_PREFIX "built-in:"

enum cfg_origin {
	CFG_FROM_DIRECTORY,
	CFG_FROM_USER,
	CFG_FROM_BUILTIN,
};

struct cfg_library;

/* Reads the folders' lists of names. One of `dirs` that cannot be read is an ERROR_INPUT. */
struct cfg_library *cfg_library_open(const char *const *dirs, size_t dir_count, struct error *err);

/* Accepts NULL. */
void cfg_library_close(struct cfg_library *library);

/* The user's library, which need not exist. The caller frees the path. */
char *cfg_library_user_directory(void) NEVER_NULL;

/* Whether there is a file for this board, good or bad. */
bool cfg_library_has(const struct cfg_library *library, const char *id);

/*
 * The path of the first file for `id` that has this duplicate number, or any for CFG_FIRST_FOUND.
 * Failure is an ERROR_INPUT that gives the exact name to look for.
 */
const char *cfg_library_path(const struct cfg_library *library, const char *id, unsigned duplicate,
			     struct error *err);

/* Every file for an ID in search order, hidden ones too; NULL after the last. */
const char *cfg_library_nth_path(const struct cfg_library *library, const char *id, size_t nth);

/* Failure is an ERROR_INPUT with the file's first error, or says that it is not for `id`. */
struct cfg_board *cfg_library_load_path(const char *path, const char *id, struct error *err);

/* Both steps, for a name that cfg_name_read takes. */
struct cfg_board *cfg_library_load(const struct cfg_library *library, const char *name,
				   struct error *err);

/* The path of the first file called `name`, such as "ADP0000.xml"; NULL if there is none. */
const char *cfg_library_find(const struct cfg_library *library, const char *name);

/* Appends the bytes of a file whose path came from this library, built in or not. */
bool cfg_library_read(const char *path, size_t limit, struct buffer *out, struct error *err);

enum cfg_keeping {
	CFG_KEPT,	 /* it is now the user's file of that name or ID */
	CFG_KEPT_BESIDE, /* beside another for its ID, which stays in use */
	CFG_HELD_BEFORE, /* the same text was there already */
};

struct cfg_kept {
	enum cfg_keeping how;
	const char *path;      /* belongs to the library */
	struct cfg_name typed; /* as in a cfg_entry; "" for an overlay */
};

/*
 * Copies a board's file into the user's library, named for the ID inside it. It keeps its own
 * duplicate number if that is free, since stored records name it by that. Nothing is ever
 * overwritten: with no name left for it, it is an ERROR_REFUSED. Earlier entries from
 * cfg_library_list end here.
 */
bool cfg_library_keep(struct cfg_library *library, const struct cfg_board *board,
		      struct cfg_kept *kept, struct error *err);

/* The same for a file that has one name, such as an overlay. */
bool cfg_library_keep_file(struct cfg_library *library, const char *name, const uint8_t *data,
			   size_t size, struct cfg_kept *kept, struct error *err);

struct cfg_entry {
	char id[EISA_ID_TEXT_SIZE];
	unsigned duplicate;
	/* What names this file: "ADP0001", "1ADP0001"; "" if one of the same name comes first. */
	struct cfg_name typed;
	const char *name;
	const char *maker;
	const char *category;
	enum cfg_slot_kind slot_kind;
	bool is_system;
	const char *path;
	enum cfg_origin origin;
	bool broken; /* it has errors, or cannot be read */
	bool hidden; /* another file is found first for this ID */
};

/*
 * Every CFG file, sorted by ID and then in search order. The first call reads them all. The entries
 * belong to the library.
 */
const struct cfg_entry *cfg_library_list(struct cfg_library *library, size_t *count);

/* Whether each blank-separated word of `query` is in the entry's ID, maker, name or category. */
bool cfg_entry_matches(const struct cfg_entry *entry, const char *query);

#endif
