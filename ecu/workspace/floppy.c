/* Saves that wait on a boot floppy until the machine is started from it. */
#include "host/floppy.h"

#include <string.h>

#include "db/drafts.h"
#include "db/saves.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/save.h"

static bool enter(struct workspace *workspace, const struct history_entry *entry,
		  const char *outcome, const char *message, struct error *err)
{
	const char *key = workspace->info->key;
	const struct db_save save = { .machine_key = key,
				      .number = entry->number,
				      .outcome = outcome,
				      .message = message,
				      .floppy_job = entry->floppy_job };
	bool ok;

	if (!db_begin(workspace->db, err))
		return false;
	ok = db_save_end(workspace->db, &save, err) &&
	     (strcmp(outcome, DB_SAVE_SAVED) != 0 ||
	      db_draft_delete_staged(workspace->db, key, err)) &&
	     db_draft_mark_staged(workspace->db, key, false, err);
	if (!db_finish(workspace->db, ok, err))
		return false;
	workspace->staged = false;
	history_free(&workspace->history);
	return history_read(workspace->db, key, &workspace->history, err);
}

bool workspace_end_waiting(struct workspace *workspace, struct error *err)
{
	const struct history_entry *waiting = history_newest(&workspace->history, DB_SAVE_WAITING);

	return !waiting || enter(workspace, waiting, DB_SAVE_WITHDRAWN, NULL, err);
}

static const struct history_entry *last_staged(const struct history *history)
{
	for (size_t i = 0; i < history->count; i++)
		if (history->entries[i].floppy_job != 0)
			return &history->entries[i];
	return NULL;
}

bool workspace_hear_floppy(struct workspace *workspace, struct error *err)
{
	static const char *const outcomes[] = {
		[FLOPPY_IDLE] = DB_SAVE_WITHDRAWN,  [FLOPPY_WAITING] = DB_SAVE_WAITING,
		[FLOPPY_APPLIED] = DB_SAVE_SAVED,   [FLOPPY_NOT_APPLIED] = DB_SAVE_FAILED,
		[FLOPPY_RESTORED] = DB_SAVE_UNDONE, [FLOPPY_UNSETTLED] = DB_SAVE_FAILED,
	};
	const struct history_entry *last = last_staged(&workspace->history);
	struct floppy_outcome heard;
	const char *outcome;
	bool ours;
	bool known;

	floppy_outcome(workspace->host, &heard);
	outcome = outcomes[heard.state];
	ours = last && last->floppy_job == heard.number && heard.state != FLOPPY_IDLE;
	known = ours && strcmp(last->outcome, outcome) == 0;
	/* What needs nothing more of the user is said once. */
	if (heard.state != FLOPPY_IDLE &&
	    !(known && (heard.state == FLOPPY_APPLIED || heard.state == FLOPPY_RESTORED)))
		messages_add(&workspace->notices, &workspace->notice_count, "%s", heard.message);
	if (!ours)
		return workspace_end_waiting(workspace, err);
	return known || enter(workspace, last, outcome,
			      strcmp(outcome, DB_SAVE_FAILED) == 0 ? heard.message : NULL, err);
}

bool workspace_stage(struct workspace *workspace, const struct nvram_store *records,
		     const struct diff *diff, uint32_t *job, struct error *err)
{
	struct floppy_job staged = { .version = (uint16_t)(records->major << 8 | records->minor) };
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
	ok = floppy_stage(workspace->host, &staged, job, err);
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
	return floppy_unstage(workspace->host, err) && workspace_load(workspace, err);
}
