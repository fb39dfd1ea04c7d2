/* The part of the migration to version 2 that SQL cannot do, since it must read the documents. */
#include <stdlib.h>

#include "ecu/workspace/internal.h"
#include "ecu/workspace/traits.h"

/* One that cannot be read counts as empty: it is reported when somebody asks for it. */
static void read_document(const struct workspace *workspace, struct bundle *document,
			  struct layout *layout)
{
	struct error damaged;

	if (!layout_read(layout, workspace->shelf, document, "", LAYOUT_CARRIED_FIRST, &damaged))
		layout_init(layout);
}

static bool upgrade_save(const struct workspace *workspace, struct db_save save, struct error *err)
{
	char *records[2];
	char *boards = NULL;
	bool ok = true;

	for (size_t backup = 0; backup < 2; backup++) {
		struct bundle document;
		struct layout layout;

		ok = db_save_get(workspace->db, save.id, backup, &document, err) && ok;
		read_document(workspace, &document, &layout);
		records[backup] = traits_layout_records(&layout, UINT64_MAX);
		if (!backup)
			boards = traits_seen_boards(&layout);
		layout_free(&layout);
		bundle_free(&document);
	}
	save.new_records = records[0];
	save.old_records = records[1];

	struct db_sighting sighting = { .machine_key = save.machine_key,
					.address = save.address,
					.name = save.machine_name,
					.simulated = save.simulated,
					.boards = boards,
					.records = records[!save_has_outcome(&save, DB_SAVE_SAVED)],
					.inferred = true };

	ok = ok && db_save_set_records(workspace->db, &save, err) &&
	     db_sighting_put(workspace->db, &sighting, err);
	free(boards);
	free(records[0]);
	free(records[1]);
	return ok;
}

/* Those whose records came from the machine, and not from a restore or an import. */
static uint64_t slots_as_found(const struct layout *layout)
{
	uint64_t slots = 0;

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (!layout->slots[slot].carried)
			slots |= PLAN_SLOT_BIT(slot);
	return slots;
}

static bool upgrade_draft(const struct workspace *workspace, const char *key, struct error *err)
{
	struct db_draft draft;
	struct layout layout;
	bool ok = db_draft_get(workspace->db, key, &draft, err);

	read_document(workspace, &draft.document, &layout);

	char *boards = traits_seen_boards(&layout);
	char *records = traits_layout_records(&layout, slots_as_found(&layout));
	struct db_sighting sighting = { .machine_key = key,
					.address = key,
					.name = key,
					.simulated = key[0] == '/' || strcmp(key, "demo") == 0,
					.boards = boards,
					.records = records,
					.inferred = true };

	ok = ok && db_sighting_put(workspace->db, &sighting, err) &&
	     db_draft_set_sighting(workspace->db, key, sighting.id, err);
	free(records);
	free(boards);
	layout_free(&layout);
	bundle_free(&draft.document);
	return ok;
}

/* With `write` false it only looks, so that a database with nothing to do is not locked. */
static bool upgrade(const struct workspace *workspace, bool write, bool *needed, struct error *err)
{
	struct db_saves saves;
	bool ok = db_save_list(workspace->db, NULL, &saves, err);

	for (size_t i = saves.count; ok && i-- > 0;) {
		if (saves.entries[i].new_records)
			continue;
		*needed = true;
		ok = !write || upgrade_save(workspace, saves.entries[i], err);
	}
	arena_free(&saves.arena);
	for (bool more = true; ok && more;) {
		struct buffer key = { 0 };

		ok = db_draft_find_unsighted(workspace->db, &key, err);
		*needed |= key.size > 0;
		more = write && key.size > 0;
		ok = ok && (!more || upgrade_draft(workspace, buffer_text(&key), err));
		buffer_free(&key);
	}
	return ok;
}

bool workspace_upgrade(const struct workspace *workspace, struct error *err)
{
	bool needed = false;

	if (!upgrade(workspace, false, &needed, err))
		return false;
	return !needed || (db_begin(workspace->db, err) &&
			   db_finish(workspace->db, upgrade(workspace, true, &needed, err), err));
}
