/* The names of CFG files: `!` or a hex digit, the board's ID, and `.CFG`, in any case. */
#ifndef CFG_NAME_H
#define CFG_NAME_H

#include <stdbool.h>

#include "base/eisa_id.h"

/* Further files for one ID start with 1 to F in place of `!`. */
#define CFG_MAX_DUPLICATE 15

/* Also reads a name that has lost its first character. The ID comes back in upper case. */
bool cfg_name_parse(const char *name, char id[EISA_ID_TEXT_SIZE], unsigned *duplicate);

/* In place of a duplicate number: whichever file for the ID is found first. */
#define CFG_FIRST_FOUND (CFG_MAX_DUPLICATE + 1)

/*
 * How a user names a file: by its own name, with or without `.CFG`, or by the ID alone, which gives
 * CFG_FIRST_FOUND.
 */
bool cfg_name_read(const char *text, char id[EISA_ID_TEXT_SIZE], unsigned *duplicate);

struct cfg_name {
	char text[sizeof("!ADP0000.CFG")];
};

/* "1ADP0000.CFG"; and "1ADP0000", for cfg_name_read. Both take CFG_FIRST_FOUND. */
struct cfg_name cfg_name_make(const char *id, unsigned duplicate);
struct cfg_name cfg_name_short(const char *id, unsigned duplicate);

/* The last part of a path, be it on disk, built in, or inside an archive from DOS. */
const char *cfg_path_name(const char *path);

/* Puts a well-formed ID in upper case; false if `text` is none. */
bool cfg_id_normalise(const char *text, char id[EISA_ID_TEXT_SIZE]);

#endif
