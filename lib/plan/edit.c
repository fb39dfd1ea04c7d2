/* The user's choices. */
#include <string.h>

#include "plan/selection.h"

size_t plan_choose(struct plan_board *board, size_t setting, unsigned choice)
{
	struct plan_selection *selection = &board->selections[setting];
	const size_t pin_count = board->pin_count;

	if (!selection->known || selection->choice != choice) {
		selection_drop_candidates(selection);
		*selection = (struct plan_selection){ .known = true, .choice = choice };
	}
	selection->chosen = true;
	selection->doubt = PLAN_SURE;
	board->edited = true;
	for (size_t i = pin_count; i-- > 0;)
		if (!board_can_meet(board, board->pins[i], true))
			plan_unpin(board, i);
	return pin_count - board->pin_count;
}

const struct cfg_list *plan_totals(const struct plan_board *board, size_t setting)
{
	return variant_totals(
		variant_of(board->cfg->settings[setting], &board->selections[setting]));
}

void plan_choose_total(struct plan_board *board, size_t setting, uint32_t total)
{
	struct plan_selection *selection = &board->selections[setting];

	if (selection->total != total)
		selection_drop_candidates(selection);
	selection->known = selection->chosen = selection->total_chosen = true;
	selection->doubt = PLAN_SURE;
	selection->total = total;
	board->edited = true;
}

bool plan_choose_amount(struct plan_board *board, size_t setting, uint32_t bytes)
{
	const struct cfg_list *totals = plan_totals(board, setting);

	for (uint32_t i = 0; totals && i < totals->count; i++) {
		if (cfg_list_value(totals, i) == bytes) {
			plan_choose_total(board, setting, i);
			return true;
		}
	}
	return false;
}

void plan_unchoose(struct plan_board *board, size_t setting)
{
	board->selections[setting].chosen = false;
	board->selections[setting].total_chosen = false;
}

void plan_unpin(struct plan_board *board, size_t index)
{
	board->pin_count--;
	memmove(&board->pins[index], &board->pins[index + 1],
		(board->pin_count - index) * sizeof(board->pins[0]));
}

void plan_release(struct plan_board *board)
{
	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		selection_drop_candidates(&board->selections[i]);
		board->selections[i] = (struct plan_selection){ 0 };
	}
	board->pin_count = 0;
	board->edited = true;
	board->afresh = true;
}
