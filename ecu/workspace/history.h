/* A machine's saves, each kept with its CFG files and with what the machine held before it. */
#ifndef ECU_WORKSPACE_HISTORY_H
#define ECU_WORKSPACE_HISTORY_H

#include "ecu/workspace/diff.h"
#include "ecu/workspace/edit.h"

struct history_entry {
	const char *machine;
	unsigned number; /* from 1, for each machine */
	int64_t time;	 /* Unix time */
	bool simulated;
	/* saved, failed, interrupted, running; for a floppy also waiting, withdrawn, undone */
	const char *outcome;
	const char *summary; /* one line: what it changed */
	const char *message; /* why it failed; else "" */
	uint32_t floppy_job;
};

/* Newest first. It owns its strings, and ends with history_free. */
struct history {
	struct history_entry *entries;
	size_t count;
	struct arena arena;
};

/* With a NULL key, the saves of every machine. */
bool history_read(struct db *db, const char *machine_key, struct history *history,
		  struct error *err);
void history_free(struct history *history);

/* The same, as the workspace last read it. */
const struct history *workspace_history(const struct workspace *workspace);

/* Makes a SOURCE_SAVED or SOURCE_BEFORE the draft, as one edit. The machine is not written. */
bool workspace_restore(struct workspace *workspace, struct source source,
		       struct edit_result *result, struct error *err);

#endif
