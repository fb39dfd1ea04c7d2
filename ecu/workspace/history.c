#include "ecu/workspace/history.h"

#include <inttypes.h>

#include "ecu/workspace/internal.h"

bool workspace_read_history(struct workspace *workspace, struct error *err)
{
	arena_free(&workspace->history.arena);
	arena_free(&workspace->all_saves.arena);
	return db_save_list(workspace->db, workspace->key, &workspace->history, err) &&
	       db_save_list(workspace->db, NULL, &workspace->all_saves, err);
}

const struct db_saves *workspace_history(const struct workspace *workspace)
{
	return &workspace->history;
}

const struct db_saves *workspace_all_saves(const struct workspace *workspace)
{
	return &workspace->all_saves;
}

const struct db_save *history_newest(const struct db_saves *history, const char *outcome)
{
	for (size_t i = 0; i < history->count; i++)
		if (save_has_outcome(&history->entries[i], outcome))
			return &history->entries[i];
	return NULL;
}

const struct db_save *history_find(const struct db_saves *history, int64_t id)
{
	for (size_t i = 0; i < history->count; i++)
		if (history->entries[i].id == id)
			return &history->entries[i];
	return NULL;
}

static const struct db_save *find_save(const struct workspace *workspace, struct source source)
{
	if (source.by_id)
		return history_find(&workspace->all_saves, source.number);
	for (size_t i = 0; i < workspace->history.count; i++)
		if (workspace->history.entries[i].number == source.number)
			return &workspace->history.entries[i];
	return NULL;
}

void source_describe(struct source source, struct buffer *out)
{
	if (source.kind == SOURCE_SAVED || source.kind == SOURCE_BEFORE)
		buffer_printf(out, "%ssave %s%u",
			      source.kind == SOURCE_BEFORE ? "the backup of " : "",
			      source.by_id ? "id:" : "", source.number);
	else
		buffer_add_text(out, source.kind == SOURCE_MACHINE ? "the machine" : "the draft");
}

const struct snapshot *workspace_snapshot(const struct workspace *workspace, struct source source)
{
	if (source.kind == SOURCE_PREVIOUS && workspace->now > 0)
		return &workspace->snapshots[workspace->now - 1];
	return source.kind == SOURCE_DRAFT || source.kind == SOURCE_PREVIOUS
		       ? workspace_now(workspace)
		       : NULL;
}

static bool read_save(const struct workspace *workspace, struct source source,
		      enum layout_files files, struct layout *layout, struct error *err)
{
	const struct db_save *save = find_save(workspace, source);
	struct buffer name = { 0 };
	struct bundle document;
	bool ok;

	if (!save && source.by_id)
		return error_set(err, ERROR_INPUT,
				 "there is no save id:%u; `ecu history --all` lists the saves",
				 source.number);
	if (!save)
		return error_set(err, ERROR_INPUT,
				 "%s has no save %u; `ecu history` lists its saves, and `ecu "
				 "history --all` those of every machine",
				 workspace->info->name, source.number);
	source_describe(source, &name);
	ok = db_save_get(workspace->db, save->id, source.kind == SOURCE_BEFORE, &document, err);
	if (ok && !layout_read(layout, workspace->shelf, &document, buffer_text(&name), files, err))
		ok = error_set(
			err, ERROR_FAILED,
			"the database is damaged (%s); move it aside, or name another with --db",
			err->message);
	bundle_free(&document);
	buffer_free(&name);
	return ok;
}

bool workspace_source(const struct workspace *workspace, struct source source,
		      enum layout_files files, struct layout *layout, struct error *err)
{
	const struct snapshot *snapshot = workspace_snapshot(workspace, source);

	if (!snapshot && source.kind != SOURCE_MACHINE)
		return read_save(workspace, source, files, layout, err);
	layout_copy(layout, snapshot ? &snapshot->layout : &workspace->held);
	return true;
}

static void warn_of_save(const struct workspace *workspace, struct source source,
			 struct edit_result *result)
{
	const struct db_save *save = find_save(workspace, source);

	if (!history_find(&workspace->history, save->id))
		messages_add(&result->warnings, &result->warning_count,
			     "save id:%u was made on %s%s, which is not known to be this machine; "
			     "`ecu diff` shows what it would change",
			     source.number, save->machine_name,
			     save->simulated ? " (simulated)" : "");
	if (source.kind == SOURCE_BEFORE && save->repairs)
		messages_add(
			&result->warnings, &result->warning_count,
			"that backup is of a half-written NVRAM; `ecu restore before:id:%" PRId64
			"` brings back the one from before the damage",
			save->repairs);
}

bool workspace_restore(struct workspace *workspace, struct source source, unsigned leave,
		       struct edit_result *result, struct error *err)
{
	struct layout layout;

	if (!workspace_source(workspace, source, LAYOUT_CARRIED_FIRST, &layout, err))
		return false;
	if (source.kind != SOURCE_MACHINE)
		warn_of_save(workspace, source, result);
	return workspace_replace(workspace, &layout, leave, result, err);
}
