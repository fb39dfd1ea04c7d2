/* The inside of a workspace, for the files in this folder alone. */
#ifndef ECU_WORKSPACE_INTERNAL_H
#define ECU_WORKSPACE_INTERNAL_H

#include <string.h>

#include "db/drafts.h"
#include "db/sightings.h"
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

	char *key; /* of the machine in the database; it stays while the workspace is open */

	struct census census;
	char *boards; /* the census, as traits.h lists it */
	char *records;
	struct layout held; /* what the machine holds, in the words of the CFG files */
	struct db_saves history;
	struct db_saves all_saves;     /* of every machine */
	struct db_sightings sightings; /* likewise */
	int64_t waiting_id;	       /* the save that waits on this floppy, or 0 */
	int64_t heard_id;	       /* the save that this floppy's outcome is about, or 0 */
	int64_t applied_id;	       /* the save that has just been learnt to be applied, or 0 */
	bool outdated; /* this floppy shows the machine as it was before a later save */

	/* If a save has left the store half written: that save, and the last sound backup. */
	const struct db_save *damaging;
	const struct db_save *backup_save;
	struct layout backup;

	char **notices;
	size_t notice_count;

	/* Those before `now` are for undo, and those after it for redo. */
	struct snapshot *snapshots;
	size_t snapshot_count;
	size_t now;
	bool staged;	/* the draft, as it now is, waits on this floppy */
	bool had_draft; /* on loading */
};

static inline struct snapshot *workspace_now(const struct workspace *workspace)
{
	return &workspace->snapshots[workspace->now];
}

/* What drafts start from: what the machine holds, unless that is half written. */
static inline const struct layout *workspace_base(const struct workspace *workspace)
{
	return workspace->damaging ? &workspace->backup : &workspace->held;
}

void snapshot_free(struct snapshot *snapshot);

/* Adds to an array of strings, which messages_free ends. */
void messages_add(char ***messages, size_t *count, const char *format, ...) PRINTF_LIKE(3, 4);
void messages_free(char **messages, size_t count);

#define NOTICE(workspace, ...)                                                                     \
	messages_add(&(workspace)->notices, &(workspace)->notice_count, __VA_ARGS__)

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

/* identity.c */

/* Sets the key: that of the known machine which this is taken to be, or a new one. */
void workspace_recognise(struct workspace *workspace);

/* Enters the machine as it is now, and gives the entry's id. */
bool workspace_enter_sighting(const struct workspace *workspace, int64_t *id, struct error *err);

/* Gives notice where the draft or the history may be another machine's, and enters the sighting. */
void workspace_compare_sighting(struct workspace *workspace, const struct db_draft *draft);

/* rewritten.c */

/* Whether the store holds a save's records as a BIOS has written them back (nvram/rewrite.h). */
bool workspace_holds_rewrite_of(const struct workspace *workspace, const struct db_save *save);

/* upgrade.c */

/* Works out the traits of the saves and drafts that a database of version 1 had. */
bool workspace_upgrade(const struct workspace *workspace, struct error *err);

/* damage.c */

/* Sets `damaging`, `backup_save` and `backup`, and gives notice. */
bool workspace_find_damage(struct workspace *workspace, struct error *err);

/* conflict.c */

/* plan_solve, with the stored records checked too unless they have been in a machine together. */
void workspace_solve(const struct workspace *workspace, struct snapshot *snapshot);

/* Refuses, and frees, a snapshot that would bring a sound draft into conflict without leave. */
bool workspace_admit(const struct workspace *workspace, struct snapshot *snapshot, unsigned leave,
		     struct edit_result *result, struct error *err);

/* steps.c */

/* Writes a snapshot to the database as the draft. */
bool workspace_keep(struct workspace *workspace, const struct snapshot *snapshot,
		    struct error *err);

/* Makes `snapshot` the draft, as a step for undo. It is taken over or freed. */
bool workspace_step(struct workspace *workspace, struct snapshot *snapshot, struct error *err);

/* The same for a layout from elsewhere, which replaces the draft. `leave` is as for an edit. */
bool workspace_replace(struct workspace *workspace, struct layout *layout, unsigned leave,
		       struct edit_result *result, struct error *err);

/* history.c */

/* NULL unless the source is the draft, now or earlier. */
const struct snapshot *workspace_snapshot(const struct workspace *workspace, struct source source);

/* The caller frees `layout`, unless this fails. */
bool workspace_source(const struct workspace *workspace, struct source source,
		      enum layout_files files, struct layout *layout, struct error *err);

/* Reads `history` and `all_saves` again. */
bool workspace_read_history(struct workspace *workspace, struct error *err);

/* The newest save with this outcome, and the save with this id; or NULL. */
const struct db_save *history_newest(const struct db_saves *history, const char *outcome);
const struct db_save *history_find(const struct db_saves *history, int64_t id);

static inline bool save_has_outcome(const struct db_save *save, const char *outcome)
{
	return strcmp(save->outcome, outcome) == 0;
}

/* Whether the machine was left with whole records: the new ones, or a backup. */
static inline bool save_ended_whole(const struct db_save *save)
{
	return save_has_outcome(save, DB_SAVE_SAVED) || save_has_outcome(save, DB_SAVE_UNDONE);
}

/* floppy.c */

/* Enters what has become of the saves that were left on floppies, and gives notice of it. */
bool workspace_follow_jobs(struct workspace *workspace, struct error *err);

/* Leaves records on the floppy. */
bool workspace_stage(struct workspace *workspace, const struct nvram_store *records,
		     const struct diff *diff, uint32_t job, struct error *err);

/* Enters the save that waits on this floppy, if there is one, as withdrawn. */
bool workspace_end_waiting(const struct workspace *workspace, struct error *err);

/* Fails if a save would refuse the record for the size of its free-form data. */
bool workspace_data_fits(const struct workspace *workspace, const struct nvram_record *record,
			 struct error *err);

#endif
