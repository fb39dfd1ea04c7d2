/* The draft's snapshots: undo, redo, and keeping the present one in the database. */
#include <string.h>

#include "base/text.h"
#include "ecu/workspace/moves.h"

#define MAX_SNAPSHOTS 100

void snapshot_free(struct snapshot *snapshot)
{
	layout_free(&snapshot->layout);
	plan_outcome_free(&snapshot->outcome);
}

static bool put_draft(const struct workspace *workspace, const struct layout *layout,
		      struct error *err)
{
	struct bundle document;
	int64_t sighting;
	bool ok;

	layout_write(layout, LAYOUT_FOR_DATABASE, workspace->info->simulated, &document);
	ok = workspace_enter_sighting(workspace, &sighting, err) &&
	     db_draft_put(workspace->db, workspace->key, &document, sighting, err);
	bundle_free(&document);
	return ok;
}

bool workspace_keep(struct workspace *workspace, const struct snapshot *snapshot, struct error *err)
{
	struct db *db = workspace->db;
	const bool ok =
		snapshot->edited
			? db_begin(db, err) &&
				  db_finish(db, put_draft(workspace, &snapshot->layout, err), err)
			: db_draft_put(db, workspace->key, NULL, 0, err);

	if (ok)
		workspace->staged = false;
	return ok;
}

bool workspace_step(struct workspace *workspace, struct snapshot *snapshot, struct error *err)
{
	if (!workspace_keep(workspace, snapshot, err)) {
		snapshot_free(snapshot);
		return false;
	}
	while (workspace->snapshot_count > workspace->now + 1)
		snapshot_free(&workspace->snapshots[--workspace->snapshot_count]);
	if (workspace->snapshot_count == MAX_SNAPSHOTS) {
		snapshot_free(&workspace->snapshots[0]);
		memmove(workspace->snapshots, workspace->snapshots + 1,
			--workspace->snapshot_count * sizeof(*workspace->snapshots));
	}
	workspace->now = workspace->snapshot_count;
	*ARRAY_APPEND(workspace->snapshots, workspace->snapshot_count) = *snapshot;
	return true;
}

bool workspace_replace(struct workspace *workspace, struct layout *layout, unsigned leave,
		       struct edit_result *result, struct error *err)
{
	struct snapshot snapshot = { .layout = *layout, .edited = true };
	uint64_t brought = 0;

	for (unsigned number = 0; number < PLAN_SLOTS; number++) {
		const struct plan_board *board = snapshot.layout.plan->boards[number];
		const char *present = workspace->census.present[number];
		struct layout_slot *slot = &snapshot.layout.slots[number];

		slot->own = true;
		if (!board)
			continue;
		brought |= PLAN_SLOT_BIT(number);
		text_copy(slot->seen, sizeof(slot->seen), present);
		if (*present && strcmp(board->id, present) != 0)
			messages_add(&result->warnings, &result->warning_count,
				     "the draft now has %s in slot %u, but %s is there", board->id,
				     number, present);
	}
	workspace_follow_slots(workspace, &snapshot.layout);
	if (!workspace_arrange(workspace, &snapshot, brought, leave, result, err))
		return false;
	if (!workspace_admit(workspace, &snapshot, leave, result, err))
		return false;
	result->moved = snapshot.outcome.moved;
	return workspace_step(workspace, &snapshot, err);
}

bool workspace_discard(struct workspace *workspace, struct error *err)
{
	struct snapshot snapshot;

	workspace_fresh(workspace, &snapshot);
	return workspace_step(workspace, &snapshot, err);
}

bool workspace_can_undo(const struct workspace *workspace)
{
	return workspace->now > 0;
}

bool workspace_can_redo(const struct workspace *workspace)
{
	return workspace->now + 1 < workspace->snapshot_count;
}

static bool go_to(struct workspace *workspace, size_t index, struct error *err)
{
	if (!workspace_keep(workspace, &workspace->snapshots[index], err))
		return false;
	workspace->now = index;
	return true;
}

bool workspace_undo(struct workspace *workspace, struct error *err)
{
	if (!workspace_can_undo(workspace))
		return error_set(err, ERROR_INPUT, "there is nothing to undo");
	return go_to(workspace, workspace->now - 1, err);
}

bool workspace_redo(struct workspace *workspace, struct error *err)
{
	if (!workspace_can_redo(workspace))
		return error_set(err, ERROR_INPUT, "there is nothing to redo");
	return go_to(workspace, workspace->now + 1, err);
}
