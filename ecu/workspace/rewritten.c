/* Whether the store is what a save left, but for the work of a BIOS that writes it back. */
#include "ecu/workspace/internal.h"
#include "nvram/rewrite.h"

static bool any_rewritten(const struct nvram_store *store)
{
	for (size_t i = 0; i < store->record_count; i++)
		if (nvram_record_is_rewritten(&store->records[i]))
			return true;
	return false;
}

/* Such a BIOS makes and changes the records of PCI and Plug and Play boards, which have no file. */
static bool is_accounted_for(const struct plan_board *board, const struct nvram_record *now)
{
	if (!board || !board->stored)
		return !now || !nvram_record_sums_a_file(now);
	if (!board->cfg && !nvram_record_sums_a_file(board->stored))
		return true;
	return now && nvram_record_is_rewrite_of(now, board->stored);
}

bool workspace_holds_rewrite_of(const struct workspace *workspace, const struct db_save *save)
{
	const struct source source = { SOURCE_SAVED, (unsigned)save->id, .by_id = true };
	const struct nvram_store *store = &workspace->census.store;
	struct layout layout;
	struct error unread;
	bool any = false;
	bool all = true;

	if (!any_rewritten(store) ||
	    !workspace_source(workspace, source, LAYOUT_CARRIED_FIRST, &layout, &unread))
		return false;
	for (unsigned slot = 0; slot < PLAN_SLOTS && all; slot++) {
		const struct plan_board *board = layout.plan->boards[slot];
		const struct nvram_record *now = nvram_store_find(store, slot);

		all = is_accounted_for(board, now);
		any |= now && board && board->stored &&
		       nvram_record_is_rewrite_of(now, board->stored);
	}
	layout_free(&layout);
	return any && all;
}
