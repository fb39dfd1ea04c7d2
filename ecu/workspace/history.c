#include "ecu/workspace/history.h"

#include <string.h>

#include "base/text.h"
#include "db/saves.h"
#include "ecu/workspace/internal.h"

static void take_save(void *context, const struct db_save *save)
{
	struct history *history = context;
	struct arena *arena = &history->arena;
	const struct history_entry entry = {
		.machine = arena_strdup(arena, save->machine_name),
		.number = save->number,
		.time = save->started,
		.simulated = save->simulated,
		.outcome = arena_strdup(arena, save->outcome),
		.summary = arena_strdup(arena, save->summary),
		.message = arena_strdup(arena, save->message),
		.floppy_job = save->floppy_job,
	};

	*ARENA_APPEND(arena, history->entries, history->count) = entry;
}

bool history_read(struct db *db, const char *machine_key, struct history *history,
		  struct error *err)
{
	*history = (struct history){ 0 };
	if (db_save_list(db, machine_key, take_save, history, err))
		return true;
	history_free(history);
	return false;
}

void history_free(struct history *history)
{
	arena_free(&history->arena);
	*history = (struct history){ 0 };
}

const struct history *workspace_history(const struct workspace *workspace)
{
	return &workspace->history;
}

const struct history_entry *history_newest(const struct history *history, const char *outcome)
{
	for (size_t i = 0; i < history->count; i++)
		if (strcmp(history->entries[i].outcome, outcome) == 0)
			return &history->entries[i];
	return NULL;
}

const struct snapshot *workspace_snapshot(const struct workspace *workspace, struct source source)
{
	if (source.kind == SOURCE_PREVIOUS && workspace->now > 0)
		return &workspace->snapshots[workspace->now - 1];
	return source.kind == SOURCE_DRAFT || source.kind == SOURCE_PREVIOUS
		       ? workspace_now(workspace)
		       : NULL;
}

bool workspace_source(const struct workspace *workspace, struct source source,
		      enum layout_files files, struct layout *layout, struct error *err)
{
	const struct snapshot *snapshot = workspace_snapshot(workspace, source);
	struct bundle document;
	struct phrase name;
	bool ok;

	if (snapshot || source.kind == SOURCE_MACHINE) {
		layout_copy(layout, snapshot ? &snapshot->layout : &workspace->held);
		return true;
	}
	text_format(name.text, sizeof(name.text), "save %u", source.number);
	ok = db_save_get(workspace->db, workspace->info->key, source.number,
			 source.kind == SOURCE_BEFORE, &document, err);
	if (ok && document.text.size == 0)
		ok = error_set(err, ERROR_INPUT, "%s has no %s; `ecu history` lists its saves",
			       workspace->info->name, name.text);
	if (ok && !layout_read(layout, workspace->shelf, &document, name.text, files, err))
		ok = error_set(
			err, ERROR_FAILED,
			"the database is damaged (%s); move it aside, or name another with --db",
			err->message);
	bundle_free(&document);
	return ok;
}

bool workspace_restore(struct workspace *workspace, struct source source,
		       struct edit_result *result, struct error *err)
{
	struct layout layout;

	return workspace_source(workspace, source, LAYOUT_CARRIED_FIRST, &layout, err) &&
	       workspace_replace(workspace, &layout, result, err);
}
