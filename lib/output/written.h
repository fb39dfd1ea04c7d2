/*
 * Remembers that we wrote a file, for a format with no room for a mark of ours: an exported ESCD
 * looks just like one from a PC's flash. The note is an extended attribute of the file or, where
 * the file system has none, an entry in the user's data folder. If it is lost, the guard only asks.
 */
#ifndef OUTPUT_WRITTEN_H
#define OUTPUT_WRITTEN_H

#include <stdbool.h>

void written_note(const char *path);

/* Whether the file holds what it held at the last written_note of it. */
bool written_is_unchanged(const char *path);

#endif
