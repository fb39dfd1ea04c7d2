/* Saves that wait on a boot floppy until the machine is started from it. */
#include "host/floppy.h"

#include <stdlib.h>

#include "ecu/workspace/internal.h"
#include "ecu/workspace/save.h"
#include "ecu/workspace/traits.h"
#include "nvram/floppy.h"

static bool is_newest_of_its_machine(const struct workspace *workspace, const struct db_save *save)
{
	const struct db_save *newest = workspace->all_saves.entries;

	while (strcmp(newest->machine_key, save->machine_key) != 0)
		newest++;
	return newest->id == save->id;
}

/* Only the newest save can be the draft as it now is. Once that is applied, the draft is done. */
static bool end_staging(const struct workspace *workspace, const struct db_save *save,
			struct error *err)
{
	if (!is_newest_of_its_machine(workspace, save))
		return true;
	return (!save_has_outcome(save, DB_SAVE_SAVED) ||
		db_draft_delete_staged(workspace->db, save->machine_key, err)) &&
	       db_draft_mark_staged(workspace->db, save->machine_key, false, err);
}

static bool enter(const struct workspace *workspace, struct db_save save, const char *outcome,
		  const struct floppy_outcome *heard, struct error *err)
{
	save.outcome = outcome;
	save.message = save_has_outcome(&save, DB_SAVE_FAILED) ? heard->message : NULL;
	save.unsettled = save.message && heard->unsettled;
	return db_begin(workspace->db, err) && db_finish(workspace->db,
							 db_save_end(workspace->db, &save, err) &&
								 end_staging(workspace, &save, err),
							 err);
}

static bool enter_withdrawn(const struct workspace *workspace, const struct db_save *save,
			    struct error *err)
{
	return enter(workspace, *save, DB_SAVE_WITHDRAWN, &(struct floppy_outcome){ 0 }, err);
}

bool workspace_end_waiting(const struct workspace *workspace, struct error *err)
{
	const struct db_save *save = history_find(&workspace->all_saves, workspace->waiting_id);

	return !save || enter_withdrawn(workspace, save, err);
}

/* The records of the job on the floppy, as traits.h lists them; NULL if it has none. */
static char *pending_records(const struct workspace *workspace)
{
	struct nvram_image image;
	struct error none;
	char *records;

	if (!nvram_image_decode_part(&image, floppy_image(workspace->host), NVRAM_FLOPPY_PENDING,
				     &none))
		return NULL;
	records = traits_store(&image.store);
	nvram_store_free(&image.store);
	return records;
}

/* A job that was numbered by counting is known only with its floppy and its records. */
static const struct db_save *find_job(const struct workspace *workspace, uint32_t job)
{
	char *records = job < FLOPPY_FIRST_UNIQUE_JOB ? pending_records(workspace) : NULL;
	const struct db_save *found = NULL;

	for (size_t i = 0; i < workspace->all_saves.count && job != 0 && !found; i++) {
		const struct db_save *save = &workspace->all_saves.entries[i];

		if (save->floppy_job == job &&
		    (job >= FLOPPY_FIRST_UNIQUE_JOB ||
		     (strcmp(save->address, workspace->info->key) == 0 &&
		      strcmp(save->new_records, records ? records : workspace->records) == 0)))
			found = save;
	}
	free(records);
	return found;
}

/* An older copy of the floppy must not take back what a newer one has reported. */
static bool is_news(const struct db_save *save, const char *outcome,
		    const struct floppy_outcome *heard)
{
	if (save_has_outcome(save, outcome))
		return save_has_outcome(save, DB_SAVE_FAILED) &&
		       strcmp(save->message, heard->message) != 0;
	if (heard->state == FLOPPY_WAITING)
		return !save_ended_whole(save) && !save_has_outcome(save, DB_SAVE_FAILED);
	return heard->state != FLOPPY_NOT_APPLIED || !save_ended_whole(save);
}

static bool hear_floppy(struct workspace *workspace, struct error *err)
{
	static const char *const outcomes[] = {
		[FLOPPY_WAITING] = DB_SAVE_WAITING,    [FLOPPY_APPLIED] = DB_SAVE_SAVED,
		[FLOPPY_NOT_APPLIED] = DB_SAVE_FAILED, [FLOPPY_RESTORED] = DB_SAVE_UNDONE,
		[FLOPPY_UNSETTLED] = DB_SAVE_FAILED,
	};
	const struct db_save *save;
	struct floppy_outcome heard;
	bool news;

	floppy_outcome(workspace->host, &heard);
	if (heard.state == FLOPPY_IDLE)
		return true;
	save = find_job(workspace, heard.number);
	if (heard.foreign) {
		NOTICE(workspace,
		       "the floppy's backup was restored over records that the floppy had not "
		       "written, perhaps in another machine, so no save counts as undone; `ecu "
		       "import IMAGE --replaced` brings those records back");
		workspace->heard_id = save ? save->id : 0;
		return true;
	}
	news = !save || is_news(save, outcomes[heard.state], &heard);
	/* What needs nothing more of the user is said once. */
	if (news || (heard.state != FLOPPY_APPLIED && heard.state != FLOPPY_RESTORED))
		NOTICE(workspace, "%s", heard.message);
	if (!save)
		return true;
	workspace->heard_id = save->id;
	if (news && heard.state == FLOPPY_APPLIED)
		workspace->applied_id = save->id;
	if (heard.state == FLOPPY_WAITING && (news || save_has_outcome(save, DB_SAVE_WAITING)))
		workspace->waiting_id = save->id;
	return !news || enter(workspace, *save, outcomes[heard.state], &heard, err);
}

/* Whether nothing but this save can have put into the machine what has just been read from it. */
static bool is_seen_applied(const struct workspace *workspace, const struct db_save *save)
{
	const struct db_saves *history = &workspace->history;

	if (workspace->info->deferred || save != history->entries ||
	    strcmp(save->new_records, workspace->records) != 0)
		return false;
	for (size_t i = 1; i < history->count; i++)
		if (strcmp(history->entries[i].new_records, save->new_records) == 0 ||
		    strcmp(history->entries[i].old_records, save->new_records) == 0)
			return false;
	return strcmp(save->old_records, save->new_records) != 0;
}

/* For a waiting save that this floppy, if it is one, says nothing of. */
static bool follow_absent_job(struct workspace *workspace, const struct db_save *save,
			      struct error *err)
{
	if (is_seen_applied(workspace, save)) {
		workspace->applied_id = save->id;
		NOTICE(workspace, "save %u has been applied: the machine holds its records",
		       save->number);
		return enter(workspace, *save, DB_SAVE_SAVED, &(struct floppy_outcome){ 0 }, err);
	}
	if (strcmp(save->address, workspace->info->key) == 0 &&
	    strcmp(save->machine_name, workspace->info->name) == 0) {
		NOTICE(workspace,
		       "save %u is no longer on this image, which shows no sign that it was "
		       "applied; `ecu save` puts the draft on it again",
		       save->number);
		return enter_withdrawn(workspace, save, err);
	}
	if (save == workspace->history.entries)
		NOTICE(workspace, "save %u was left on %s, and is not known to have been applied",
		       save->number, save->machine_name);
	return true;
}

/* A floppy shows the machine as it was at the last boot, and a save may have gone round it. */
static void check_age(struct workspace *workspace)
{
	const struct db_save *saved = history_newest(&workspace->history, DB_SAVE_SAVED);

	/* A copy of this image may have applied the job that still waits here. */
	if (!saved || (saved->id <= workspace->heard_id && !workspace_save_waits(workspace)) ||
	    strcmp(saved->new_records, workspace->records) == 0)
		return;
	for (size_t i = 0; i < workspace->history.count; i++) {
		const struct db_save *save = &workspace->history.entries[i];

		if (save->id > saved->id && save_has_outcome(save, DB_SAVE_UNDONE))
			return;
		workspace->outdated |=
			save->id <= saved->id && strcmp(save->old_records, workspace->records) == 0;
	}
	if (workspace->outdated)
		NOTICE(workspace,
		       "the floppy shows the machine as it was before save %u; boot the machine "
		       "from it to bring it up to date. If the machine has lost that save, `ecu "
		       "restore %u` brings it back into the draft",
		       saved->number, saved->number);
}

bool workspace_follow_jobs(struct workspace *workspace, struct error *err)
{
	const bool floppy = workspace->info->deferred;

	if (floppy && !hear_floppy(workspace, err))
		return false;
	for (size_t i = 0; i < workspace->history.count; i++) {
		const struct db_save *save = &workspace->history.entries[i];

		if (save_has_outcome(save, DB_SAVE_WAITING) && save->id != workspace->heard_id &&
		    !follow_absent_job(workspace, save, err))
			return false;
	}
	if (!workspace_read_history(workspace, err))
		return false;
	if (floppy)
		check_age(workspace);
	return true;
}

bool workspace_stage(struct workspace *workspace, const struct nvram_store *records,
		     const struct diff *diff, uint32_t job, struct error *err)
{
	struct floppy_job staged = { .number = job,
				     .version = (uint16_t)(records->major << 8 | records->minor) };
	struct buffer packed[FLOPPY_RECORDS] = { 0 };
	struct buffer summary = { 0 };
	bool ok;

	for (size_t i = 0; i < records->record_count; i++) {
		const unsigned slot = records->records[i].slot;

		nvram_record_pack(&records->records[i], &packed[slot]);
		staged.records[slot] =
			(struct floppy_record){ packed[slot].data, packed[slot].size };
	}
	for (size_t i = 0; i < diff->count; i++) {
		buffer_printf(&summary, "Slot %u %s: ", diff->changes[i].slot, diff->changes[i].id);
		change_describe(&diff->changes[i], &summary);
		buffer_add_byte(&summary, '\n');
	}
	staged.summary = buffer_text(&summary);
	ok = floppy_stage(workspace->host, &staged, err);
	for (size_t i = 0; i < ARRAY_SIZE(packed); i++)
		buffer_free(&packed[i]);
	buffer_free(&summary);
	return ok;
}

bool workspace_save_waits(const struct workspace *workspace)
{
	struct floppy_outcome heard = { .state = FLOPPY_IDLE };

	if (workspace->info->deferred)
		floppy_outcome(workspace->host, &heard);
	return heard.state == FLOPPY_WAITING;
}

bool save_withdraw(struct workspace *workspace, struct error *err)
{
	if (!workspace_save_waits(workspace))
		return error_set(err, ERROR_INPUT,
				 "no save waits on a floppy, so there is none to withdraw; `ecu "
				 "history` lists the saves");
	return floppy_unstage(workspace->host, err) && workspace_end_waiting(workspace, err) &&
	       workspace_load(workspace, err);
}
