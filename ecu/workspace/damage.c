/*
 * Whether a save has left the store half written. Such a store may read without any error, so it
 * is known only from the history. Drafts then take no record from it.
 */
#include "ecu/workspace/internal.h"
#include "ecu/workspace/traits.h"

static bool holds(const struct workspace *workspace, const char *records)
{
	return workspace->census.state != NVRAM_CORRUPT && strcmp(workspace->records, records) == 0;
}

static bool lacks_a_record(const struct workspace *workspace, const struct db_save *save)
{
	return traits_lack_a_record(workspace->records, save->new_records, workspace->boards);
}

/* Whether the store is as it was at some time before this save: an old floppy may show that. */
static bool holds_an_earlier_backup(const struct workspace *workspace, const struct db_save *save)
{
	for (; save < workspace->history.entries + workspace->history.count; save++)
		if (holds(workspace, save->old_records))
			return true;
	return false;
}

/* Another floppy's job may have been cut short since that floppy was last read. */
static bool is_suspect(const struct workspace *workspace, const struct db_save *save)
{
	if (save_has_outcome(save, DB_SAVE_WAITING))
		return save == workspace->history.entries && save->id != workspace->heard_id &&
		       !holds_an_earlier_backup(workspace, save) && lacks_a_record(workspace, save);
	return save->unsettled;
}

/* The backup of a save that was to repair another holds that one's damage. */
static const struct db_save *with_sound_backup(const struct workspace *workspace,
					       const struct db_save *save)
{
	const struct db_save *first = history_find(&workspace->history, save->repairs);

	return first ? first : save;
}

/* A whole store that is not what the save left has been written by another program since. */
static bool shows_damage(const struct workspace *workspace, const struct db_save *save,
			 bool saved_since)
{
	const bool as_left =
		save->left_records && strcmp(workspace->records, save->left_records) == 0;

	if (saved_since)
		return as_left && *workspace->records;
	return as_left || !save->left_records || lacks_a_record(workspace, save);
}

static const struct db_save *find_damaging(const struct workspace *workspace)
{
	bool saved_since = false;

	for (size_t i = 0; i < workspace->history.count; i++) {
		const struct db_save *save = &workspace->history.entries[i];

		if (save_ended_whole(save) && holds(workspace, save->new_records))
			return NULL;
		saved_since |= save_ended_whole(save);
		if (!is_suspect(workspace, save))
			continue;
		if (holds(workspace, save->new_records) ||
		    holds(workspace, with_sound_backup(workspace, save)->old_records))
			return NULL;
		if (shows_damage(workspace, save, saved_since))
			return save;
	}
	return NULL;
}

/* A floppy shows what a save left only if it did that save, and copied the machine afterwards. */
static bool shows_what_was_left(const struct workspace *workspace, const struct db_save *save)
{
	return !workspace->info->deferred ||
	       (save->id == workspace->heard_id && !holds(workspace, save->old_records));
}

/* Without this note the store only stays suspect for longer, so it may fail. */
static void note_what_was_left(const struct workspace *workspace)
{
	for (size_t i = 0; i < workspace->history.count; i++) {
		struct db_save save = workspace->history.entries[i];
		struct error unnoted;

		if (save_ended_whole(&save) || save_has_outcome(&save, DB_SAVE_RUNNING))
			return;
		if (!save.unsettled || save.left_records || !shows_what_was_left(workspace, &save))
			continue;
		save.left_records = workspace->records;
		db_save_set_records(workspace->db, &save, &unnoted);
	}
}

static const char *what_happened(const struct db_save *save)
{
	if (save_has_outcome(save, DB_SAVE_WAITING))
		return "was left on a floppy, but the machine lacks some of its records";
	return save_has_outcome(save, DB_SAVE_FAILED) ? "failed" : "was interrupted";
}

static void tell_of_harmless_interruption(struct workspace *workspace)
{
	const struct db_save *save = workspace->history.entries;

	if (workspace->history.count == 0 || !save_has_outcome(save, DB_SAVE_INTERRUPTED))
		return;
	if (holds(workspace, save->new_records))
		NOTICE(workspace,
		       "save %u was interrupted, but the NVRAM holds all of it; `ecu save` "
		       "completes the history",
		       save->number);
	else if (holds(workspace, save->old_records))
		NOTICE(workspace,
		       "save %u was interrupted, and the NVRAM holds what it held before; `ecu "
		       "save` tries again",
		       save->number);
}

bool workspace_find_damage(struct workspace *workspace, struct error *err)
{
	if (!workspace->info->has_bios)
		return true;
	workspace->damaging = find_damaging(workspace);
	if (workspace->use != WORKSPACE_PEEK)
		note_what_was_left(workspace);
	if (!workspace->damaging) {
		tell_of_harmless_interruption(workspace);
		return true;
	}
	workspace->backup_save = with_sound_backup(workspace, workspace->damaging);
	NOTICE(workspace,
	       "save %u %s, and the NVRAM may be half written, so the draft takes no record from "
	       "it; `ecu save` writes the draft again, and `ecu restore before:%u` brings back the "
	       "backup",
	       workspace->damaging->number, what_happened(workspace->damaging),
	       workspace->backup_save->number);
	return workspace_source(
		workspace,
		(struct source){ .kind = SOURCE_BEFORE, .number = workspace->backup_save->number },
		LAYOUT_LIBRARY_FIRST, &workspace->backup, err);
}
