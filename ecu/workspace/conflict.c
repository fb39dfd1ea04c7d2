/*
 * The one conflict check, for edits, restores and imports. Vendors' utilities leave overlaps in
 * machines that work, and those must go back as they are (safety rule 3). So stored records are
 * checked against each other only if no machine has held them together.
 */
#include <stdlib.h>

#include "ecu/workspace/advice.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/traits.h"
#include "nvram/rewrite.h"
#include "plan/overlap.h"

static bool is_in_base(const struct workspace *workspace, const struct plan_board *board)
{
	const struct plan_board *held = workspace_base(workspace)->plan->boards[board->slot];

	return !board->stored ||
	       (held && held->stored && nvram_record_alike(held->stored, board->stored));
}

/* A Plug and Play BIOS writes these for itself and its PCI devices. Real ones overlap. */
static bool is_firmware_record(const struct plan_board *board)
{
	return strcmp(board->id, "@@@0000") == 0;
}

static bool were_held_together(const struct workspace *workspace, const struct plan_board *a,
			       const struct plan_board *b)
{
	if ((is_in_base(workspace, a) && is_in_base(workspace, b)) ||
	    (is_firmware_record(a) && is_firmware_record(b)))
		return true;
	for (size_t i = 0; i < workspace->all_saves.count; i++) {
		const struct db_save *save = &workspace->all_saves.entries[i];

		if (save->simulated == workspace->info->simulated && !save->repairs &&
		    traits_have_record(save->old_records, a->stored) &&
		    traits_have_record(save->old_records, b->stored))
			return true;
	}
	return false;
}

static bool is_among(const struct plan_overlap *overlap, const struct plan_overlap *list,
		     size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (list[i].slots[0] == overlap->slots[0] &&
		    list[i].slots[1] == overlap->slots[1] && list[i].kind == overlap->kind &&
		    list[i].first == overlap->first)
			return true;
	return false;
}

static uint64_t slots_with_new_overlaps(const struct workspace *workspace, const struct plan *plan)
{
	size_t count;
	size_t old_count;
	struct plan_overlap *overlaps = plan_overlaps(plan, &count);
	struct plan_overlap *old = plan_overlaps(workspace_base(workspace)->plan, &old_count);
	uint64_t slots = 0;

	for (size_t i = 0; i < count; i++) {
		const unsigned *pair = overlaps[i].slots;

		if (!(slots & PLAN_SLOT_BIT(pair[1])) && !is_among(&overlaps[i], old, old_count) &&
		    !were_held_together(workspace, plan->boards[pair[0]], plan->boards[pair[1]]))
			slots |= PLAN_SLOT_BIT(pair[1]);
	}
	free(old);
	free(overlaps);
	return slots;
}

void workspace_solve(const struct workspace *workspace, struct snapshot *snapshot)
{
	struct plan *plan = snapshot->layout.plan;
	bool all_in_base = true;

	for (unsigned slot = 0; slot < PLAN_SLOTS && all_in_base; slot++)
		all_in_base = !plan->boards[slot] || is_in_base(workspace, plan->boards[slot]);
	plan->checked_records = all_in_base ? 0 : slots_with_new_overlaps(workspace, plan);
	plan_solve(plan, &snapshot->outcome);
}

bool workspace_admit(const struct workspace *workspace, struct snapshot *snapshot, unsigned leave,
		     struct edit_result *result, struct error *err)
{
	if (snapshot->outcome.verdict == PLAN_SOLVED)
		advice_warn_of_change(workspace, snapshot->layout.plan, result);
	if (snapshot->outcome.verdict == PLAN_SOLVED || leave & EDIT_MAY_CONFLICT ||
	    !workspace_solved(workspace, NULL))
		return true;
	result->refusal = snapshot->outcome;
	layout_free(&snapshot->layout);
	return outcome_solved(&result->refusal, err);
}
