/* The inside of a workspace, for the files in this folder alone. */
#ifndef ECU_WORKSPACE_INTERNAL_H
#define ECU_WORKSPACE_INTERNAL_H

#include "ecu/workspace/census.h"
#include "ecu/workspace/history.h"
#include "layout/document.h"

/* The draft at one moment. */
struct snapshot {
	struct layout layout;
	struct plan_outcome outcome;
	bool edited; /* it has a row in the database */
};

struct workspace {
	struct host *host;
	const struct host_info *info;
	struct db *db;
	enum workspace_use use;
	struct shelf *shelf;

	struct census census;
	struct layout held; /* what the machine holds, in the words of the CFG files */
	struct history history;
	char **notices;
	size_t notice_count;

	/* Those before `now` are for undo, and those after it for redo. */
	struct snapshot *snapshots;
	size_t snapshot_count;
	size_t now;
	bool staged; /* the draft, as it now is, waits on the floppy */
};

static inline struct snapshot *workspace_now(const struct workspace *workspace)
{
	return &workspace->snapshots[workspace->now];
}

void snapshot_free(struct snapshot *snapshot);

/* Adds to an array of strings, which messages_free ends. */
void messages_add(char ***messages, size_t *count, const char *format, ...) PRINTF_LIKE(3, 4);
void messages_free(char **messages, size_t count);

/* As workspace_solved and workspace_board, for a draft that is being made. */
bool outcome_solved(const struct plan_outcome *outcome, struct error *err);
const struct plan_board *workspace_board_in(const struct workspace *workspace,
					    const struct layout *layout, unsigned slot,
					    bool with_file, struct error *err);

/* load.c */

/* Reads the machine and the database afresh. On failure the workspace is as it was. */
bool workspace_load(struct workspace *workspace, struct error *err);
void workspace_unload(struct workspace *workspace);

/* A draft with no edits, solved. */
void workspace_fresh(const struct workspace *workspace, struct snapshot *snapshot);

/* Brings a layout up to date with the boards that are in the slots. */
void workspace_follow_slots(const struct workspace *workspace, struct layout *layout);

/* Puts a board with no record in a slot. With no CFG file, it stays unconfigured. */
void workspace_place(const struct workspace *workspace, struct layout *layout, unsigned slot,
		     const char *id);

/* steps.c */

/* Writes a snapshot to the database as the draft. */
bool workspace_keep(struct workspace *workspace, const struct snapshot *snapshot,
		    struct error *err);

/* Makes `snapshot` the draft, as a step for undo. It is taken over or freed. */
bool workspace_step(struct workspace *workspace, struct snapshot *snapshot, struct error *err);

/* The same for a layout from elsewhere, which replaces the draft. It may be in conflict. */
bool workspace_replace(struct workspace *workspace, struct layout *layout,
		       struct edit_result *result, struct error *err);

/* history.c */

/* NULL unless the source is the draft, now or earlier. */
const struct snapshot *workspace_snapshot(const struct workspace *workspace, struct source source);

/* The caller frees `layout`, unless this fails. */
bool workspace_source(const struct workspace *workspace, struct source source,
		      enum layout_files files, struct layout *layout, struct error *err);

/* The newest save with this outcome, or NULL. */
const struct history_entry *history_newest(const struct history *history, const char *outcome);

/* floppy.c */

/* Enters what has become of the save that waits on the floppy, and gives notice of it. */
bool workspace_hear_floppy(struct workspace *workspace, struct error *err);

/* Leaves records on the floppy. */
bool workspace_stage(struct workspace *workspace, const struct nvram_store *records,
		     const struct diff *diff, uint32_t *job, struct error *err);

/* Enters the save that waits, if there is one, as withdrawn. */
bool workspace_end_waiting(struct workspace *workspace, struct error *err);

#endif
