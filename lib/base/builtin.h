/*
 * Our own data (CFG files, overlays, the database schema, the demo machine, the agent) is linked
 * into the programs, so that they work from any directory, installed or not. A file's name is its
 * path in the source tree, such as "overlays/ADP0000.xml".
 */
#ifndef BASE_BUILTIN_H
#define BASE_BUILTIN_H

#include <stddef.h>
#include <stdint.h>

struct builtin {
	const char *name;
	const uint8_t *data; /* a NUL follows the last byte */
	size_t size;
};

/* Sorted by name, and ended by a NULL name. Made by scripts/embed. */
extern const struct builtin builtin_files[];

/* Ignores case. NULL if there is no such file. */
const struct builtin *builtin_find(const char *name);

/* The next file after `previous` (NULL for the first) whose name starts with `prefix`. */
const struct builtin *builtin_next(const char *prefix, const struct builtin *previous);

#endif
