/*
 * The second step of a save. The draft, the new records and the backup are in the database before
 * the machine is touched, so that whenever this is cut short there is a way forward and a way back.
 */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/save.h"
#include "ecu/workspace/traits.h"
#include "host/floppy.h"
#include "plan/wording.h"

static bool store_is_as_read(struct workspace *workspace, struct error *err)
{
	struct nvram_store store;
	enum nvram_state state;
	bool same;

	if (!nvram_read(workspace->host, &store, &state, err))
		return false;
	same = state == workspace->census.state &&
	       nvram_store_difference(&store, &workspace->census.store) < 0;
	nvram_store_free(&store);
	return same ||
	       error_set(err, ERROR_FAILED,
			 "the NVRAM no longer reads as it did, so nothing was written; check "
			 "its battery, and start again");
}

static void add_slots(struct buffer *out, const char *verb, uint64_t slots)
{
	if (slots == 0)
		return;
	buffer_printf(out, "%s%s ", out->size > 0 ? "; " : "", verb);
	wording_slots(out, slots);
}

static void summarise(const struct diff *diff, struct buffer *out)
{
	uint64_t added = 0;
	uint64_t removed = 0;
	uint64_t changed = 0;

	for (size_t i = 0; i < diff->count; i++) {
		const struct change *change = &diff->changes[i];
		uint64_t *slots = change->kind == CHANGE_ADDED ? &added : &changed;

		*(change->kind == CHANGE_REMOVED ? &removed : slots) |= PLAN_SLOT_BIT(change->slot);
	}
	add_slots(out, "changed", changed & ~added);
	add_slots(out, "removed", removed);
	add_slots(out, "added", added);
	if (diff->count == 0)
		buffer_add_text(out, "no record changed");
}

static bool start(struct workspace *workspace, const struct save *save, struct db_save *entry,
		  struct error *err)
{
	struct snapshot draft = *workspace_now(workspace);
	char *new_records = traits_store(&save->records);
	struct buffer summary = { 0 };
	struct bundle document;
	struct bundle backup;
	struct layout settled;
	bool ok;

	draft.edited = true;
	layout_settle(&settled, &draft.layout, &save->records);
	layout_write(&settled, LAYOUT_FOR_DATABASE, entry->simulated, &document);
	layout_write(&workspace->held, LAYOUT_FOR_DATABASE, entry->simulated, &backup);
	summarise(&save->diff, &summary);
	entry->summary = buffer_text(&summary);
	entry->new_records = new_records;
	ok = db_begin(workspace->db, err) &&
	     db_finish(workspace->db,
		       workspace_keep(workspace, &draft, err) &&
			       db_save_start(workspace->db, entry, &document, &backup, err),
		       err);
	entry->summary = entry->new_records = NULL;
	free(new_records);
	buffer_free(&summary);
	bundle_free(&backup);
	bundle_free(&document);
	layout_free(&settled);
	return ok;
}

static bool write_nvram(struct workspace *workspace, const struct save *save, struct db_save *entry,
			const struct progress *progress, struct error *err)
{
	enum nvram_outcome outcome;
	const bool written = nvram_write(workspace->host, &save->records, &workspace->census.store,
					 progress, &outcome, err);

	entry->unsettled = outcome == NVRAM_UNKNOWN;
	if (written || !(entry->unsettled || workspace->damaging))
		return written;
	return error_set(err, ERROR_FAILED,
			 "%s. The draft and the backup are safe: `ecu save` tries again, and "
			 "`ecu restore before:%u` brings back the backup",
			 err->message,
			 workspace->damaging ? workspace->backup_save->number : save->number);
}

static bool take_job_off(struct workspace *workspace, struct error *err)
{
	return !workspace_save_waits(workspace) || floppy_unstage(workspace->host, err);
}

static bool deliver(struct workspace *workspace, const struct save *save, struct db_save *entry,
		    const struct progress *progress, struct error *err)
{
	entry->outcome = DB_SAVE_SAVED;
	if (!save->writes)
		return take_job_off(workspace, err);
	if (!save->deferred)
		return write_nvram(workspace, save, entry, progress, err);
	entry->outcome = DB_SAVE_WAITING;
	return workspace_stage(workspace, &save->records, &save->diff, entry->floppy_job, err);
}

static bool end_well(struct workspace *workspace, const struct db_save *entry, struct error *err)
{
	struct db *db = workspace->db;

	if (!workspace_end_waiting(workspace, err) || !db_save_end(db, entry, err))
		return false;
	if (save_has_outcome(entry, DB_SAVE_WAITING))
		return db_draft_mark_staged(db, entry->machine_key, true, err);
	return db_draft_put(db, entry->machine_key, NULL, 0, err);
}

/* What the machine holds is not known, so the history cannot say that it holds this. */
static bool end_unrecorded(struct workspace *workspace, struct error *err)
{
	return take_job_off(workspace, err) && workspace_end_waiting(workspace, err) &&
	       db_draft_put(workspace->db, workspace->key, NULL, 0, err) &&
	       workspace_load(workspace, err);
}

static bool worth_an_entry(const struct workspace *workspace, const struct save *save)
{
	const struct db_saves *history = &workspace->history;

	return save->writes || workspace_now(workspace)->edited ||
	       workspace_save_waits(workspace) || history->count == 0 ||
	       !save_has_outcome(&history->entries[0], DB_SAVE_SAVED);
}

bool save_commit(struct workspace *workspace, struct save *save, const struct progress *progress,
		 struct error *err)
{
	struct db_save entry = {
		.machine_key = workspace->key,
		.machine_name = workspace->info->name,
		.address = workspace->info->key,
		.simulated = workspace->info->simulated,
		.floppy_job = save->writes && save->deferred ? floppy_new_job_number() : 0,
		.old_records = workspace->records,
		.unsettled = save->writes && !save->deferred,
		.repairs = workspace->damaging ? workspace->backup_save->id : 0,
	};
	struct error later;

	if (!store_is_as_read(workspace, err))
		return false;
	if (save->unresolved)
		return end_unrecorded(workspace, err);
	if (!worth_an_entry(workspace, save))
		return true;
	if (!start(workspace, save, &entry, err))
		return false;
	save->id = entry.id;
	save->number = entry.number;
	if (!deliver(workspace, save, &entry, progress, err)) {
		/* The first failure is the one to report; with a second, it shows as interrupted.
		 */
		entry.outcome = DB_SAVE_FAILED;
		entry.message = err->message;
		if (db_save_end(workspace->db, &entry, &later))
			workspace_load(workspace, &later);
		return false;
	}
	if (!db_begin(workspace->db, err) ||
	    !db_finish(workspace->db, end_well(workspace, &entry, err), err))
		return error_prefix(err, "the records %s, but the history could not be told",
				    !save->writes    ? "are in the machine already"
				    : save->deferred ? "are on the floppy"
						     : "were written and read back");
	return workspace_load(workspace, err);
}
