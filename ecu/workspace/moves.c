#include "ecu/workspace/moves.h"

#include "plan/pin.h"

static bool is_solved(const struct snapshot *snapshot)
{
	return snapshot->outcome.verdict == PLAN_SOLVED;
}

static void solve_again(const struct workspace *workspace, struct snapshot *snapshot)
{
	plan_outcome_free(&snapshot->outcome);
	workspace_solve(workspace, snapshot);
}

/* Returns whether anything was frozen. */
static bool thaw(struct plan *plan)
{
	bool any = false;

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot] && plan_thaw(plan->boards[slot]))
			any = true;
	return any;
}

/* Lets the solver place those of these boards whose records we can make. False if there is none. */
static bool unfix(struct plan *plan, uint64_t slots)
{
	bool any = false;

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct plan_board *board = plan->boards[slot];

		if (!(slots & PLAN_SLOT_BIT(slot)) || !board || board->origin != PLAN_OURS ||
		    board->edited)
			continue;
		plan_restore_marks(board, true, board->pins, board->pin_count);
		any = true;
	}
	return any;
}

static void unfix_clashing(const struct workspace *workspace, struct snapshot *snapshot,
			   uint64_t movable)
{
	while (snapshot->outcome.verdict == PLAN_CONFLICT &&
	       unfix(snapshot->layout.plan, snapshot->outcome.clashing & movable))
		solve_again(workspace, snapshot);
}

/* What the user has just asked to keep moves last: a restored board, or a frozen function. */
static void solve_making_way(const struct workspace *workspace, struct snapshot *snapshot,
			     uint64_t brought)
{
	struct plan *plan = snapshot->layout.plan;

	plan->make_way = brought == 0;
	workspace_solve(workspace, snapshot);
	if (thaw(plan) && !is_solved(snapshot))
		solve_again(workspace, snapshot);
	plan->make_way = false;
	if (brought != 0) {
		unfix_clashing(workspace, snapshot, ~brought);
		unfix_clashing(workspace, snapshot, UINT64_MAX);
	}
}

static void find_moves(const struct workspace *workspace, const struct layout *before,
		       uint64_t brought, struct plan_moves *moves)
{
	struct snapshot trial = { 0 };

	layout_copy(&trial.layout, before);
	solve_making_way(workspace, &trial, brought);
	if (is_solved(&trial))
		plan_moves_find(before->plan, trial.layout.plan, moves);
	snapshot_free(&trial);
}

/* A function that is switched off gets a note. Making way is not offered again for an old one. */
static bool falls_short(const struct workspace *workspace, const struct snapshot *snapshot)
{
	return !is_solved(snapshot) ||
	       snapshot->outcome.note_count > workspace_outcome(workspace)->note_count;
}

bool workspace_arrange(const struct workspace *workspace, struct snapshot *snapshot,
		       uint64_t brought, unsigned leave, struct edit_result *result,
		       struct error *err)
{
	struct plan *plan = snapshot->layout.plan;
	struct plan_moves *moves = &result->moves;
	struct layout before;
	bool frozen;
	bool must_wait = false;

	if (leave & EDIT_MAKE_WAY) {
		solve_making_way(workspace, snapshot, brought);
		return true;
	}
	layout_copy(&before, &snapshot->layout);
	workspace_solve(workspace, snapshot);
	frozen = thaw(plan);
	if (falls_short(workspace, snapshot) && (frozen || plan_can_make_way(before.plan)))
		find_moves(workspace, &before, brought, moves);
	/* Thawed, it either shows the true conflict, or is solved by moving what was frozen. */
	if (frozen && !is_solved(snapshot)) {
		solve_again(workspace, snapshot);
		if (is_solved(snapshot) && moves->count == 0)
			plan_moves_find(before.plan, plan, moves);
		must_wait = is_solved(snapshot);
	}
	layout_free(&before);
	if (moves->count == 0 || !(must_wait || leave & EDIT_ASK_FIRST))
		return true;
	result->moves_optional = !must_wait;
	if (!is_solved(snapshot)) {
		result->refusal = snapshot->outcome;
		snapshot->outcome = (struct plan_outcome){ 0 };
	}
	snapshot_free(snapshot);
	return error_set(err, ERROR_BAD_NEWS,
			 "that fits only if other functions move, so the draft is unchanged");
}
