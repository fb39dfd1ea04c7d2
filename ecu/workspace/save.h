/* Writing the draft to the machine, in two steps with the user's consent between them. */
#ifndef ECU_WORKSPACE_SAVE_H
#define ECU_WORKSPACE_SAVE_H

#include "ecu/workspace/diff.h"

/* It ends with save_free, whether or not it was prepared or committed. */
struct save {
	struct diff diff; /* from the machine to the draft */
	char **warnings;  /* to be shown before asking, in the form of error messages */
	size_t warning_count;
	bool writes;   /* false if the machine holds all this already: there is no need to ask */
	bool deferred; /* it goes on to a floppy, and is applied when that is booted */
	struct nvram_store records; /* its version, for D802h, may be changed before the commit */
	/* Nothing is to be written, but the machine may have taken this earlier save; or 0. */
	unsigned unresolved;
	unsigned number; /* in the history, once committed; 0 if it needed no entry */
	int64_t id;
};

/* Makes and checks every record. It fails on a conflict, a limit passed or a safety rule. */
bool save_prepare(struct workspace *workspace, struct save *save, struct error *err);

/*
 * Backs up, writes and reads back (safety rule 4), or stages the records on the floppy. The draft
 * has not been edited since save_prepare. After a failure it is still there to be saved again.
 */
bool save_commit(struct workspace *workspace, struct save *save, const struct progress *progress,
		 struct error *err);

void save_free(struct save *save);

/* Whether the machine is a floppy that holds a save which has not been applied. */
bool workspace_save_waits(const struct workspace *workspace);

/* Takes a save that has not been applied off the floppy. The draft stays. */
bool save_withdraw(struct workspace *workspace, struct error *err);

#endif
