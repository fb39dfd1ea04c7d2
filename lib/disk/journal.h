/*
 * Keeps a surface in a map file while the work goes on, so that it can be resumed however it ends.
 * The file is replaced whole, and only after the data that it vouches for is safe on disk.
 */
#ifndef DISK_JOURNAL_H
#define DISK_JOURNAL_H

#include "disk/mapfile.h"

struct journal {
	const char *path;
	const struct surface *surface;
	struct mapfile_notes notes;
	int data_fd; /* to be synchronised first; -1 for none */
	bool data_lost;
	bool optional; /* the work goes on if a save on the way fails */
	uint64_t started_us;
	uint64_t due_us; /* 0 until the first tick */
};

/* Nothing is written yet. The path and the surface stay the caller's. */
void journal_init(struct journal *journal, const char *path, const struct surface *surface,
		  const struct mapfile_notes *notes);

bool journal_save(struct journal *journal, struct error *err);

/* Saves if it is time to. Cheap enough for every command. Accepts NULL. */
bool journal_tick(struct journal *journal, struct error *err);

/* Is there a map to read? Like ddrescue, we take an empty file for none. */
bool journal_exists(const char *path);

#endif
