#include "plan/recall.h"

#include <stdlib.h>

#include "base/text.h"
#include "nvram/rewrite.h"
#include "plan/function.h"
#include "plan/stored.h"
#include "plan/writes.h"

static bool give_same_fields(const struct plan_board *board, const struct cfg_function *function,
			     const struct plan_selection *selections)
{
	struct nvram_function made[2];

	return function_encode(function, board->selections, board->slot, &made[0], NULL) &&
	       function_encode(function, selections, board->slot, &made[1], NULL) &&
	       nvram_record_alike(
		       &(struct nvram_record){ .functions = &made[0], .function_count = 1 },
		       &(struct nvram_record){ .functions = &made[1], .function_count = 1 });
}

/* Whether each of the function's choices is the present one, or agrees with the record as well. */
static bool are_rivals(const struct plan_board *board, const struct cfg_function *function,
		       const struct plan_selection *selections)
{
	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0 &&
		    !selection_equal(&selections[part->setting],
				     &board->selections[part->setting]) &&
		    !(board->stored_rivals &&
		      board->stored_rivals[part->setting].has[selections[part->setting].choice]))
			return false;
	}
	return true;
}

static uint32_t distance_of_writes(const struct plan_board *board,
				   const struct plan_selection *selections)
{
	const struct writes stored = writes_of_record(board->stored);
	const struct writes made = writes_of_selections(board, selections);
	const uint32_t distance = writes_distance(&made, &stored);

	free(stored.items);
	free(made.items);
	return distance;
}

static bool fit_as_well(const struct plan_board *board, const struct plan_selection *selections)
{
	const struct cfg_board *cfg = board->cfg;

	for (size_t i = 0; i < cfg->setting_count; i++)
		if (!selection_valid(cfg->settings[i], &selections[i]) ||
		    !selection_complete(cfg->settings[i], &selections[i]))
			return false;
	for (size_t i = 0; i < cfg->function_count; i++)
		if (!are_rivals(board, &cfg->functions[i], selections) &&
		    !give_same_fields(board, &cfg->functions[i], selections))
			return false;
	return distance_of_writes(board, selections) <=
	       distance_of_writes(board, board->selections);
}

bool plan_recall(struct plan_board *board, const struct plan_selection *selections)
{
	bool news = false;

	for (size_t i = 0; i < board->cfg->setting_count; i++)
		news |= !selection_equal(&selections[i], &board->selections[i]) ||
			selections[i].doubt != board->selections[i].doubt;
	if (!news || !fit_as_well(board, selections))
		return !news;
	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		selection_assign(&board->selections[i], &selections[i]);
		board->selections[i].chosen = board->selections[i].total_chosen = false;
	}
	stored_adopt_selections(board);
	board->recovered = true;
	return true;
}

/* Of several settings with one name, the same in order. SIZE_MAX if there is none. */
static size_t find_namesake(const struct cfg_board *cfg, size_t setting, const struct cfg_board *in)
{
	const char *name = cfg->settings[setting]->name;
	size_t earlier = 0;

	for (size_t i = 0; i < setting; i++)
		earlier += text_equal(cfg->settings[i]->name, name);
	for (size_t i = 0; i < in->setting_count; i++)
		if (text_equal(in->settings[i]->name, name) && earlier-- == 0)
			return i;
	return SIZE_MAX;
}

static bool same_lists(struct variant a, struct variant b)
{
	const struct cfg_list *totals[] = { variant_totals(a), variant_totals(b) };

	if (variant_group_count(a) != variant_group_count(b) ||
	    (totals[0] ? totals[0]->count : 0) != (totals[1] ? totals[1]->count : 0))
		return false;
	for (size_t i = 0; i < variant_group_count(a); i++)
		if (variant_group(a, i)->candidate_count != variant_group(b, i)->candidate_count)
			return false;
	return true;
}

/* `selection` is left as it is unless the setting has a choice of that name and shape. */
static void translate(const struct cfg_function *setting, const struct cfg_function *old_setting,
		      const struct plan_selection *old, struct plan_selection *selection)
{
	const struct variant wanted = variant_of(old_setting, old);

	for (size_t i = 0; i < setting->choice_count; i++) {
		/* Choices may share a name, so the search starts at the old place. */
		const unsigned choice = (unsigned)((old->choice + i) % setting->choice_count);

		if (text_equal(setting->choices[choice].name, wanted.choice->name) &&
		    setting->choices[choice].subchoice_count == wanted.choice->subchoice_count &&
		    same_lists(variant_at(setting, choice, old->subchoice), wanted)) {
			selection_assign(selection, old);
			selection->choice = choice;
			return;
		}
	}
}

void plan_recall_from(struct plan_board *board, const struct plan_board *old)
{
	const struct cfg_board *cfg = board->cfg;
	struct plan_selection *selections;

	if (!board->stored_selections || !old->stored_selections)
		return;
	selections = selections_copy(cfg, board->selections);
	for (size_t i = 0; i < cfg->setting_count; i++) {
		const size_t from = find_namesake(cfg, i, old->cfg);

		if (from != SIZE_MAX && old->stored_selections[from].doubt != PLAN_UNSURE)
			translate(cfg->settings[i], old->cfg->settings[from],
				  &old->stored_selections[from], &selections[i]);
	}
	plan_recall(board, selections);
	selections_free(cfg, selections);
}

void plan_follow_rewrite(struct plan_board *board, const struct nvram_record *record)
{
	struct plan_selection *present = board->selections;

	nvram_record_free(board->stored);
	nvram_record_copy(board->stored, record);
	if (!board->cfg)
		return;
	board->selections = selections_copy(board->cfg, board->stored_selections);
	stored_adopt_selections(board);
	selections_free(board->cfg, board->selections);
	board->selections = present;
	board->recovered = true;
}
