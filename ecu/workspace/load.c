/* Puts the draft together from three things: the store, the boards in the slots, and the database.
 */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/traits.h"
#include "plan/recall.h"

void workspace_place(const struct workspace *workspace, struct layout *layout, unsigned slot,
		     const char *id)
{
	const struct host_info *info = workspace->info;
	struct board_files files = shelf_pick(workspace->shelf, slot, id, NULL, NULL, NULL);

	if (slot == 0 && !files.cfg)
		files = shelf_find_file(workspace->shelf, CFG_GENERIC_SYSTEM_ID, CFG_FIRST_FOUND,
					NULL);
	plan_add(layout->plan, slot, id, files.cfg, files.overlay, NULL);
	layout->slots[slot].carried = false;
	/* POST sizes memory from this record. */
	if (slot == 0 && layout->plan->base_kib == 0 && info->base_kib > 0) {
		struct error implausible;

		plan_set_memory(layout->plan, info->base_kib, info->extended_kib, &implausible);
	}
}

static bool record_is_for(const struct nvram_record *record, const char *id)
{
	char stored[EISA_ID_TEXT_SIZE];

	if (!record)
		return false;
	eisa_id_format(record->id, stored);
	return strcmp(stored, id) == 0;
}

/*
 * Safety rule 3: a record gives way to another board only if we can make one for that board, and
 * the system board's never does unasked.
 */
static bool outlasts(const struct workspace *workspace, const struct plan_board *board,
		     const char *newcomer)
{
	return board && board->stored &&
	       (board->slot == 0 ||
		!shelf_pick(workspace->shelf, board->slot, newcomer, NULL, NULL, NULL).cfg);
}

static void follow_slot(const struct workspace *workspace, struct layout *layout, unsigned slot)
{
	const struct plan_board *base = workspace_base(workspace)->plan->boards[slot];
	const struct nvram_record *held = base ? base->stored : NULL;
	const struct plan_board *board = layout->plan->boards[slot];
	const char *present = workspace->census.present[slot];

	if (!*present) {
		if (board && !board->stored)
			plan_remove(layout->plan, slot);
	} else if (!board || strcmp(board->id, present) != 0) {
		if (record_is_for(held, present)) {
			layout_adopt(layout, workspace->shelf, held);
			plan_recall_from(layout->plan->boards[slot], base);
		} else if (!outlasts(workspace, board, present)) {
			workspace_place(workspace, layout, slot, present);
			layout->slots[slot].own = held != NULL;
		}
	}
	text_copy(layout->slots[slot].seen, EISA_ID_TEXT_SIZE, present);
}

void workspace_follow_slots(const struct workspace *workspace, struct layout *layout)
{
	layout->plan->adapter_ports = workspace->info->isa_ports;
	layout->plan->adapter_port_count = workspace->info->isa_port_count;
	layout->plan->adapter_irqs = workspace->info->isa_irqs;
	layout->plan->adapter_dmas = workspace->info->isa_dmas;
	layout->plan->reported_base_kib = workspace->info->base_kib;
	layout->plan->reported_extended_kib = workspace->info->extended_kib;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (strcmp(layout->slots[slot].seen, workspace->census.present[slot]) != 0)
			follow_slot(workspace, layout, slot);
	if (!layout->plan->boards[0])
		workspace_place(workspace, layout, 0,
				*workspace->census.present[0] ? workspace->census.present[0]
							      : CFG_GENERIC_SYSTEM_ID);
}

/*
 * The last save knows what a record does not: which of its choices and resources the user fixed,
 * and any selections that a BIOS has erased since.
 */
static bool load_held(struct workspace *workspace, struct error *err)
{
	const struct db_save *last = history_newest(&workspace->history, DB_SAVE_SAVED);
	struct layout *held = &workspace->held;

	if (!last)
		layout_init(held);
	else if (!workspace_source(workspace,
				   (struct source){ .kind = SOURCE_SAVED, .number = last->number },
				   LAYOUT_LIBRARY_FIRST, held, err))
		return false;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct nvram_record *record =
			nvram_store_find(&workspace->census.store, slot);

		if (record && layout_follow(held, record))
			continue;
		if (slot == 0)
			plan_set_memory(held->plan, 0, 0, err);
		if (record) {
			layout_adopt(held, workspace->shelf, record);
		} else if (held->plan->boards[slot] || workspace->census.store.record_count == 0) {
			plan_remove(held->plan, slot);
			held->slots[slot] = (struct layout_slot){ 0 };
		}
	}
	return true;
}

void workspace_fresh(const struct workspace *workspace, struct snapshot *snapshot)
{
	*snapshot = (struct snapshot){ 0 };
	layout_copy(&snapshot->layout, workspace_base(workspace));
	workspace_follow_slots(workspace, &snapshot->layout);
	workspace_solve(workspace, snapshot);
}

/*
 * Another program may have saved since the draft was begun. A record that the machine has lost
 * stays in the draft, which is then the way back.
 */
static void follow_store(const struct workspace *workspace, struct layout *layout)
{
	const struct nvram_store *store = &workspace->census.store;

	for (size_t i = 0; i < store->record_count; i++) {
		const struct nvram_record *record = &store->records[i];

		if (!layout->slots[record->slot].own && !layout_follow(layout, record))
			layout_adopt(layout, workspace->shelf, record);
	}
}

static bool resume(const struct workspace *workspace, struct bundle *document,
		   struct snapshot *snapshot, struct error *err)
{
	if (!layout_read(&snapshot->layout, workspace->shelf, document, "the draft",
			 LAYOUT_LIBRARY_FIRST, err))
		return error_set(err, ERROR_FAILED, "%s; `ecu discard` drops the draft",
				 err->message);
	snapshot->edited = true;
	if (!workspace->damaging)
		follow_store(workspace, &snapshot->layout);
	workspace_follow_slots(workspace, &snapshot->layout);
	workspace_solve(workspace, snapshot);
	return true;
}

static bool load_draft(struct workspace *workspace, struct error *err)
{
	struct snapshot *snapshot = ARRAY_APPEND(workspace->snapshots, workspace->snapshot_count);
	struct db_draft draft;
	bool ok = db_draft_get(workspace->db, workspace->key, &draft, err);

	workspace->had_draft = draft.document.text.size > 0;
	workspace->staged = draft.staged && workspace->history.count > 0 &&
			    workspace->history.entries[0].id == workspace->waiting_id;
	if (ok && (!workspace->had_draft || workspace->use == WORKSPACE_DISCARD))
		workspace_fresh(workspace, snapshot);
	else if (ok)
		ok = resume(workspace, &draft.document, snapshot, err);
	if (ok)
		workspace_compare_sighting(workspace, &draft);
	bundle_free(&draft.document);
	return ok;
}

static void give_notices(struct workspace *workspace)
{
	const struct db_save *saved = history_newest(&workspace->history, DB_SAVE_SAVED);

	if (!workspace->info->has_bios)
		NOTICE(workspace,
		       "the stored configuration cannot be read this way, so the draft "
		       "does not start from it; `ecu floppy` makes a disk that reads it");
	if (workspace->census.state == NVRAM_CORRUPT && !workspace->damaging)
		NOTICE(workspace,
		       "the NVRAM cannot be read, as after a dead battery; boards with no "
		       "record are given defaults");
	if (saved && workspace->info->has_bios && workspace->census.store.record_count == 0 &&
	    !workspace->damaging && !workspace->outdated && !workspace_now(workspace)->edited)
		NOTICE(workspace,
		       "the machine has lost what save %u wrote; `ecu restore %u` brings it "
		       "back into the draft",
		       saved->number, saved->number);
}

void workspace_unload(struct workspace *workspace)
{
	for (size_t i = 0; i < workspace->snapshot_count; i++)
		snapshot_free(&workspace->snapshots[i]);
	free(workspace->snapshots);
	messages_free(workspace->notices, workspace->notice_count);
	arena_free(&workspace->history.arena);
	arena_free(&workspace->all_saves.arena);
	arena_free(&workspace->sightings.arena);
	layout_free(&workspace->backup);
	layout_free(&workspace->held);
	free(workspace->records);
	free(workspace->boards);
	census_free(&workspace->census);
	free(workspace->key);
}

static bool identify(struct workspace *workspace, struct error *err)
{
	if (!census_take(&workspace->census, workspace->host, err))
		return false;
	workspace->boards = traits_present_boards(&workspace->census);
	workspace->records = traits_store(&workspace->census.store);
	if (workspace->key)
		return db_sighting_list(workspace->db, &workspace->sightings, err);
	if (!workspace_upgrade(workspace, err) ||
	    !db_sighting_list(workspace->db, &workspace->sightings, err) ||
	    !db_save_list(workspace->db, NULL, &workspace->all_saves, err))
		return false;
	workspace_recognise(workspace);
	return true;
}

bool workspace_load(struct workspace *workspace, struct error *err)
{
	struct workspace next = { .host = workspace->host,
				  .info = workspace->info,
				  .db = workspace->db,
				  .use = workspace->use,
				  .shelf = workspace->shelf,
				  .key = workspace->key ? mem_strdup(workspace->key) : NULL };

	if (!identify(&next, err) || !workspace_read_history(&next, err) ||
	    (next.use != WORKSPACE_PEEK && !workspace_follow_jobs(&next, err)) ||
	    !load_held(&next, err) || !workspace_find_damage(&next, err) ||
	    !load_draft(&next, err)) {
		workspace_unload(&next);
		return false;
	}
	give_notices(&next);
	workspace_unload(workspace);
	*workspace = next;
	return true;
}
