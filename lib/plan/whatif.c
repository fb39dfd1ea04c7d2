#include "plan/whatif.h"

#include "plan/search/clash.h"
#include "plan/selection.h"
#include "plan/solve.h"
#include "plan/stored.h"

/* For all the marks of one key press. */
#define WHATIF_EFFORT 1200000
#define LEAST_EFFORT 50000

static uint64_t newly_disabled(const struct solving *solving)
{
	const struct model *model = &solving->model;
	const struct problem *problem = &model->problem;
	uint64_t boards = 0;

	for (size_t i = 0; i < problem->costly_count[COST_DISABLED]; i++) {
		const uint32_t variable = problem->costly[COST_DISABLED][i];
		const struct value *value = &problem->values[solving->search.solution[variable]];

		if (value->cost[COST_DISABLED] != 0 && value->distance != DISTANCE_NONE)
			boards |= PLAN_SLOT_BIT(model->roles[variable].slot);
	}
	return boards;
}

static void find_moved_functions(const struct solving *solving, unsigned slot,
				 const struct plan_pin *pin, struct plan_effect *effect)
{
	const struct model *model = &solving->model;
	const struct plan_board *board = model->plan->boards[slot];
	struct plan_selection taken = { 0 };

	for (uint32_t i = 0; i < model->problem.variable_count; i++) {
		const struct role *role = &model->roles[i];

		if (role->kind != ROLE_SETTING || role->slot != slot ||
		    plan_pin_is_for(*pin, role->index) ||
		    !selection_complete(board->cfg->settings[role->index],
					&board->selections[role->index]))
			continue;
		model_read(model, solving->search.solution, i, &taken);
		if (!selection_equal(&taken, &board->selections[role->index]) &&
		    effect->function_count++ == 0)
			effect->function = board->cfg->settings[role->index]->name;
	}
	selection_drop_candidates(&taken);
}

/* `pin` is the edit, or NULL if that is another. */
static struct plan_effect solve_for_effect(const struct plan *plan, unsigned slot,
					   const struct plan_pin *pin, uint64_t effort)
{
	const struct plan_board *misfit = solve_find_misfit(plan, NULL);
	struct plan_effect effect = { .verdict = PLAN_CONFLICT };
	struct solving *solving;
	struct clash clash;

	if (misfit) {
		effect.blockers = PLAN_SLOT_BIT(misfit->slot) & ~PLAN_SLOT_BIT(slot);
		return effect;
	}
	solving = solving_run(plan, effort, effort / 2);
	effect.verdict = solving->verdict;
	if (solving->verdict == PLAN_SOLVED) {
		effect.moves = solving_moves(solving) & ~PLAN_SLOT_BIT(slot);
		effect.disables = newly_disabled(solving);
		if (pin)
			find_moved_functions(solving, slot, pin, &effect);
	} else if (solving->verdict == PLAN_CONFLICT) {
		clash_find_owners(&solving->search, effort / 4, &clash);
		effect.blockers = clash.owners & ~PLAN_SLOT_BIT(slot);
		clash_free(&clash);
	}
	solving_free(solving);
	return effect;
}

static bool moves_stored(const struct plan *plan, uint64_t moves)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (moves & PLAN_SLOT_BIT(slot) && stored_is_fixed(plan, plan->boards[slot]))
			return true;
	return false;
}

/* Stored boards stay if the edit does not need them to move, though an earlier one might have. */
static struct plan_effect effect_on(struct plan *plan, unsigned slot, const struct plan_pin *pin,
				    uint64_t effort)
{
	struct plan_effect effect;
	struct plan_effect without;

	plan->make_way = true;
	effect = solve_for_effect(plan, slot, pin, effort);
	plan->make_way = false;
	if (!moves_stored(plan, effect.moves))
		return effect;
	without = solve_for_effect(plan, slot, pin, effort / 4);
	if (without.verdict == PLAN_SOLVED && !without.disables &&
	    without.function_count <= effect.function_count)
		return without;
	return effect;
}

/* A plan that borrows everything, but for one board's selections and pins. */
struct trial {
	struct plan plan;
	struct plan_board board;
};

static void trial_start(struct trial *trial, const struct plan *plan, unsigned slot)
{
	trial->plan = *plan;
	trial->board = *plan->boards[slot];
	trial->board.selections = selections_copy(trial->board.cfg, trial->board.selections);
	trial->plan.boards[slot] = &trial->board;
}

/* All such choices have one effect on the others. */
static bool takes_nothing(const struct cfg_choice *choice)
{
	for (size_t i = 0; i < choice->group_count; i++)
		if (choice->groups[i].resource_count > 0)
			return false;
	return choice->subchoice_count == 0 && choice->amperage == 0;
}

void plan_whatif_choices(const struct plan *plan, unsigned slot, size_t setting,
			 struct plan_effect *effects)
{
	const struct cfg_function *function = plan->boards[slot]->cfg->settings[setting];
	const size_t count = function->choice_count;
	const struct plan_effect *of_nothing = NULL;

	for (unsigned choice = 0; choice < count; choice++) {
		struct trial trial;

		if (takes_nothing(&function->choices[choice])) {
			if (of_nothing) {
				effects[choice] = *of_nothing;
				continue;
			}
			of_nothing = &effects[choice];
		}
		trial_start(&trial, plan, slot);
		plan_choose(&trial.board, setting, choice);
		effects[choice] = effect_on(&trial.plan, slot, NULL,
					    MAX(WHATIF_EFFORT / count, LEAST_EFFORT));
		selections_free(trial.board.cfg, trial.board.selections);
	}
}

struct plan_effect plan_whatif_pin(const struct plan *plan, unsigned slot, struct plan_pin pin)
{
	struct plan_effect effect = { .verdict = PLAN_CONFLICT };
	struct trial trial;

	trial_start(&trial, plan, slot);
	if (plan_pin(&trial.board, pin, NULL)) {
		plan_freeze_others(&trial.board, &pin, 1);
		effect = effect_on(&trial.plan, slot, &pin, WHATIF_EFFORT / 8);
		if (plan_thaw(&trial.board) && effect.verdict != PLAN_SOLVED)
			effect = effect_on(&trial.plan, slot, &pin, WHATIF_EFFORT / 8);
	}
	selections_free(trial.board.cfg, trial.board.selections);
	return effect;
}

struct plan_effect plan_whatif_add(const struct plan *plan, unsigned slot, const char *id,
				   const struct cfg_board *cfg, const struct overlay *overlay,
				   const struct nvram_record *stored)
{
	struct plan trial = *plan;
	struct plan_effect effect;

	trial.boards[slot] = NULL;
	plan_add(&trial, slot, id, cfg, overlay, stored);
	effect = effect_on(&trial, slot, NULL, WHATIF_EFFORT / 8);
	plan_remove(&trial, slot);
	return effect;
}
