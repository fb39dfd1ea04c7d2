/*
 * The workspace: one machine's draft, set against what the machine holds and what is in its slots.
 * Commands and screens both work through it. It never prints or asks, and opening it changes
 * neither the machine nor the draft.
 *
 * It borrows the host and the database, and owns the rest. Pointers that it gives out last until
 * the next edit, undo, import, restore or save.
 */
#ifndef ECU_WORKSPACE_WORKSPACE_H
#define ECU_WORKSPACE_WORKSPACE_H

#include "db/db.h"
#include "host/host.h"
#include "nvram/bios.h"
#include "plan/plan.h"

struct workspace;

enum workspace_use {
	WORKSPACE_WORK,
	WORKSPACE_PEEK,	   /* nobody will read the notices, so a floppy's news is left for later */
	WORKSPACE_DISCARD, /* the draft is not read, so that even a damaged one can be dropped */
};

struct workspace *workspace_open(struct host *host, struct db *db, enum workspace_use use,
				 const char *const *cfg_dirs, size_t cfg_dir_count,
				 struct error *err);
void workspace_close(struct workspace *workspace); /* accepts NULL */

const struct host_info *workspace_machine(const struct workspace *workspace);
struct cfg_library *workspace_library(const struct workspace *workspace);

/* The draft. It is solved unless the outcome's verdict says otherwise. */
const struct plan *workspace_plan(const struct workspace *workspace);
const struct plan_outcome *workspace_outcome(const struct workspace *workspace);

/* False, with the conflict or the solver's limit as the error, unless the draft is solved. */
bool workspace_solved(const struct workspace *workspace, struct error *err);

enum slot_state {
	SLOT_EMPTY,
	SLOT_STORED,   /* the machine holds this very record */
	SLOT_CHANGED,  /* it holds another for the same board */
	SLOT_NEW,      /* it holds none for this board */
	SLOT_NO_FILE,  /* no record, and no usable CFG file to make one from: the board stays off */
	SLOT_MISMATCH, /* the draft names one board, and another is in the slot */
	SLOT_ABSENT,   /* the draft's board has a readable ID, but nothing answers there */
	SLOT_REMOVED,  /* the draft has no board, though the machine has one or a record of one */
};

/* No string is NULL; "" stands for none. */
struct slot_status {
	enum slot_state state;
	char present_id[EISA_ID_TEXT_SIZE]; /* read from the slot, or named by the machine file */
	char stored_id[EISA_ID_TEXT_SIZE];  /* in the machine's record */
	const char *file_problem; /* why the board has no CFG file, with the name to look for */
	bool file_changed;	  /* the machine's record was made from another CFG text */
	bool file_kept;		  /* the file is the database's copy, not the library's */
	bool file_in_library;	  /* the library has a usable file for the board */
};

struct slot_status workspace_slot(const struct workspace *workspace, unsigned slot);

/* "stored", "changed", "new", "no CFG file", "wrong board", "absent", "removed", "empty" */
const char *slot_state_name(enum slot_state state);

/* The draft's board, or an ERROR_INPUT. With `with_file`, one with no CFG file is an error too. */
const struct plan_board *workspace_board(const struct workspace *workspace, unsigned slot,
					 bool with_file, struct error *err);

/*
 * What the user should hear on opening: an unreadable store, an interrupted save, the floppy's last
 * outcome. Each is in the form of an error message.
 */
const char *const *workspace_notices(const struct workspace *workspace, size_t *count);

/* Whether the database held a draft when the workspace was opened. */
bool workspace_had_draft(const struct workspace *workspace);

/* Whether a save would change the machine, and does not already wait on its floppy. */
bool workspace_unsaved(const struct workspace *workspace);

#endif
