#include "plan/solve.h"

#include <stdlib.h>

#include "plan/explain.h"
#include "plan/fallback.h"
#include "plan/holdings.h"
#include "plan/search/avoid.h"
#include "plan/search/contiguous.h"
#include "plan/search/prefer.h"
#include "plan/selection.h"

/* Long lists are rare, and their first entries nearly always serve: list more only if need be. */
static const size_t widths[] = { 256, 4096, (size_t)8 * CFG_MAX_CANDIDATES };

/* Finding what is in the way of a disabled function takes a look at each of its alternatives. */
#define MAX_EXPLAINED 16

void solving_free(struct solving *solving)
{
	if (!solving)
		return;
	search_free(&solving->search);
	model_free(&solving->model);
	free(solving);
}

static struct solving *attempt(const struct plan *plan, size_t width, uint64_t effort,
			       uint64_t polish)
{
	struct solving *solving = mem_alloc(1, sizeof(*solving));
	struct search *search = &solving->search;
	enum answer answer;

	solving->verdict = PLAN_GAVE_UP;
	solving->too_large = !model_build(&solving->model, plan, width);
	if (solving->too_large)
		return solving;
	search_init(search, &solving->model.problem);
	answer = state_start(&search->state) ? search_solve(search, effort) : ANSWER_NO;
	if (answer == ANSWER_YES) {
		solving->least_disabled = prefer_enabled(search, effort);
		prefer_best(search, polish);
		solving->verdict = PLAN_SOLVED;
	} else if (answer == ANSWER_NO &&
		   (!solving->model.truncated || clash_test(search, effort / 4) == ANSWER_NO)) {
		solving->verdict = PLAN_CONFLICT;
	}
	return solving;
}

/* Whether a value that is not listed might have served better than what the solution has. */
static bool might_do_better(const struct solving *solving)
{
	const struct problem *problem = &solving->model.problem;
	const uint32_t *solution = solving->search.solution;

	for (enum cost cost = 0; cost < COST_CURRENT; cost++)
		if (prefer_cost(&solving->search, cost) > 0)
			return true;
	if (avoid_failed(&solving->search) || contiguous_has_gaps(&solving->search))
		return true;
	for (size_t i = 0; i < problem->variable_count; i++) {
		const uint32_t parent = problem->variables[i].parent;

		if (problem->variables[i].truncated && parent != PROBLEM_NONE &&
		    solution[problem->values[parent].variable] > parent)
			return true;
	}
	return false;
}

static bool is_final(const struct solving *solving)
{
	return solving->too_large || !solving->model.truncated ||
	       solving->verdict == PLAN_CONFLICT ||
	       (solving->verdict == PLAN_SOLVED && !might_do_better(solving));
}

struct solving *solving_run(const struct plan *plan, uint64_t effort, uint64_t polish)
{
	struct solving *best = attempt(plan, widths[0], effort, polish);

	for (size_t i = 1; i < ARRAY_SIZE(widths) && !is_final(best); i++) {
		struct solving *wider;

		effort -= MIN(effort, best->search.state.effort);
		if (best->verdict != PLAN_SOLVED) {
			solving_free(best);
			best = attempt(plan, widths[i], effort, polish);
			continue;
		}
		wider = attempt(plan, widths[i], effort, polish);
		if (wider->verdict != PLAN_SOLVED) {
			solving_free(wider);
			break;
		}
		solving_free(best);
		best = wider;
	}
	return best;
}

uint64_t solving_moves(const struct solving *solving)
{
	const struct model *model = &solving->model;
	struct plan_selection taken = { 0 };
	uint64_t moves = 0;

	for (uint32_t i = 0; i < model->problem.variable_count; i++) {
		const struct role *role = &model->roles[i];
		const struct plan_board *board = model->plan->boards[role->slot];

		if (role->kind != ROLE_SETTING ||
		    !selection_complete(board->cfg->settings[role->index],
					&board->selections[role->index]))
			continue;
		model_read(model, solving->search.solution, i, &taken);
		if (!selection_equal(&taken, &board->selections[role->index]))
			moves |= PLAN_SLOT_BIT(role->slot);
	}
	selection_drop_candidates(&taken);
	return moves;
}

bool solve_is_impossible(const struct plan *plan)
{
	struct solving *solving = solving_run(plan, SOLVE_POLISH_EFFORT, 0);
	const bool impossible = solving->verdict == PLAN_CONFLICT;

	solving_free(solving);
	return impossible;
}

/* A board that was stored in its slot has evidently gone into it. */
const struct plan_board *solve_find_misfit(const struct plan *plan, struct error *err)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];

		if (board && board->cfg && !board->stored &&
		    !plan_slot_suits(plan, slot, board->cfg, err))
			return board;
	}
	return NULL;
}

static void add_note(struct plan_outcome *outcome, struct buffer *note)
{
	*ARRAY_APPEND(outcome->notes, outcome->note_count) = buffer_take(note);
}

/* By the name of its choice, or by its resources if the choice is the same as `other`'s. */
static void describe(const struct plan_board *board, const struct cfg_function *setting,
		     const struct plan_selection *selection, const struct plan_selection *other,
		     struct buffer *out)
{
	struct holdings held = { 0 };

	if (selection->choice != other->choice) {
		buffer_printf(out, "\"%s\"", setting->choices[selection->choice].name);
		return;
	}
	holdings_add_selected(&held, setting, selection, board->slot);
	holdings_describe(&held, out);
	free(held.items);
}

static void add_obstacles(const struct plan *plan, const struct plan_board *board, size_t setting,
			  struct buffer *note)
{
	struct buffer obstacles = { 0 };

	if (fallback_name_obstacles(plan, board, setting, &obstacles))
		buffer_printf(note, "; in the way: %s", buffer_text(&obstacles));
	buffer_free(&obstacles);
}

static void note_setting(const struct plan *plan, const struct plan_board *board, size_t setting,
			 bool proven, struct plan_outcome *outcome)
{
	const struct cfg_function *function = board->cfg->settings[setting];
	const struct plan_selection *selection = &board->selections[setting];
	struct buffer note = { 0 };

	if (function->choice_count > 1 &&
	    fallback_disables(board, setting, selection->choice, selection->subchoice)) {
		buffer_printf(&note, "slot %u (%s): \"%s\" is disabled, as a last resort: %s",
			      board->slot, plan_board_name(board), function->name,
			      proven ? "none of its other choices fits beside the rest"
				     : "the solver reached its limit before it found room; `ecu "
				       "set` may still find some");
		if (proven && outcome->note_count < MAX_EXPLAINED)
			add_obstacles(plan, board, setting, &note);
		add_note(outcome, &note);
	} else if (board->stored && !board->edited &&
		   !selection_equal(selection, &board->stored_selections[setting])) {
		buffer_printf(&note, "slot %u (%s) makes way for another board: \"%s\" moves from ",
			      board->slot, plan_board_name(board), function->name);
		describe(board, function, &board->stored_selections[setting], selection, &note);
		buffer_add_text(&note, " to ");
		describe(board, function, selection, &board->stored_selections[setting], &note);
		add_note(outcome, &note);
	}
}

static void apply(const struct solving *solving, struct plan *plan, struct plan_outcome *outcome)
{
	const struct model *model = &solving->model;

	outcome->moved = solving_moves(solving);
	for (uint32_t i = 0; i < model->problem.variable_count; i++) {
		const struct role *role = &model->roles[i];
		struct plan_board *board = plan->boards[role->slot];

		if (role->kind == ROLE_SETTING)
			model_read(model, solving->search.solution, i,
				   &board->selections[role->index]);
	}
	for (uint32_t i = 0; i < model->problem.variable_count; i++) {
		const struct role *role = &model->roles[i];

		if (role->kind == ROLE_SETTING)
			note_setting(plan, plan->boards[role->slot], role->index,
				     solving->least_disabled, outcome);
	}
}

static char *explain_limit(const struct solving *solving)
{
	static const char advice[] = "a conflict-free configuration may exist; narrow the search "
				     "with `ecu set` or `ecu pin`";

	if (solving->too_large)
		return mem_printf("the solver reached its limit on size (%d alternatives, in %d "
				  "groups, with %d resources) and has no answer; %s",
				  MODEL_MAX_VALUES, MODEL_MAX_VARIABLES, MODEL_MAX_CLAIMS, advice);
	return mem_printf("the solver reached its limit on effort (%d steps) and has no answer; %s",
			  SOLVE_EFFORT, advice);
}

bool plan_solve(struct plan *plan, struct plan_outcome *outcome)
{
	struct error err;
	const struct plan_board *misfit = solve_find_misfit(plan, &err);
	struct solving *solving;

	*outcome = (struct plan_outcome){ .verdict = PLAN_CONFLICT };
	if (misfit) {
		outcome->clashing = PLAN_SLOT_BIT(misfit->slot);
		outcome->message = mem_strdup(err.message);
		return false;
	}
	solving = solving_run(plan, SOLVE_EFFORT, SOLVE_POLISH_EFFORT);
	outcome->verdict = solving->verdict;
	if (solving->verdict == PLAN_SOLVED) {
		apply(solving, plan, outcome);
	} else if (solving->verdict == PLAN_GAVE_UP) {
		outcome->message = explain_limit(solving);
	} else {
		/* A clash that was hard to prove is as hard to narrow down. */
		const uint64_t effort = SOLVE_POLISH_EFFORT / 2 + solving->search.state.effort / 16;
		struct clash clash;

		clash_find_owners(&solving->search, effort, &clash);
		clash_find_cause(&solving->search, effort, &clash);
		outcome->clashing = clash.owners;
		outcome->message = explain_clash(&solving->model, &clash);
		clash_free(&clash);
	}
	solving_free(solving);
	return outcome->verdict == PLAN_SOLVED;
}

void plan_outcome_free(struct plan_outcome *outcome)
{
	for (size_t i = 0; i < outcome->note_count; i++)
		free(outcome->notes[i]);
	free(outcome->notes);
	free(outcome->message);
	*outcome = (struct plan_outcome){ 0 };
}
