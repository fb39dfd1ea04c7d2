/* The user's choices and pins. */
#include <string.h>

#include "plan/selection.h"
#include "plan/solve.h"
#include "plan/view.h"
#include "plan/whatif.h"
#include "plan/wording.h"

size_t plan_choose(struct plan_board *board, size_t setting, unsigned choice)
{
	struct plan_selection *selection = &board->selections[setting];
	const size_t pin_count = board->pin_count;

	if (!selection->known || selection->choice != choice) {
		selection_drop_candidates(selection);
		*selection = (struct plan_selection){ .known = true, .choice = choice };
	}
	selection->chosen = true;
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

struct pin_values {
	uint32_t *values;
	size_t count;
};

static bool collect(const struct cfg_claim *claim, void *context)
{
	struct pin_values *list = context;
	size_t at = list->count;

	while (at > 0 && list->values[at - 1] > claim->first)
		at--;
	if (at == 0 || list->values[at - 1] != claim->first) {
		memmove(&list->values[at + 1], &list->values[at],
			(list->count++ - at) * sizeof(uint32_t));
		list->values[at] = claim->first;
	}
	return list->count == PLAN_MAX_PIN_VALUES;
}

size_t plan_pin_values(const struct plan_board *board, enum cfg_resource_kind kind,
		       uint32_t values[PLAN_MAX_PIN_VALUES])
{
	struct pin_values list = { values, 0 };

	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++)
		for (size_t choice = 0; choice < board->cfg->settings[i]->choice_count; choice++)
			if (choice_offers(&board->cfg->settings[i]->choices[choice], board->slot,
					  kind, collect, &list))
				return list.count;
	return list.count;
}

static bool refuse_pin(const struct plan_board *board, struct plan_pin pin, struct error *err)
{
	uint32_t values[PLAN_MAX_PIN_VALUES];
	const size_t count = plan_pin_values(board, pin.kind, values);
	struct buffer offered = { 0 };

	for (size_t i = 0; i < count; i++)
		if (wording_next_item(&offered, i, count, "or"))
			buffer_add_text(&offered,
					plan_range_text(pin.kind, values[i], values[i]).text);
	if (pin.size > 0 &&
	    board_can_meet(board, (struct plan_pin){ .kind = pin.kind, .value = pin.value }, false))
		error_format(err, ERROR_INPUT,
			     "%s in slot %u has no range of that size at %s; give the start alone, "
			     "or another end",
			     plan_board_name(board), board->slot,
			     plan_range_text(pin.kind, pin.value, pin.value).text);
	else
		error_format(err, ERROR_INPUT, "%s in slot %u cannot use %s; it %s %s",
			     plan_board_name(board), board->slot, plan_pin_text(pin).text,
			     count ? "offers" : "uses no",
			     count ? buffer_text(&offered) : plan_kind_name(pin.kind));
	buffer_free(&offered);
	return false;
}

static bool any_claim(const struct cfg_claim *claim, void *context)
{
	(void)claim;
	(void)context;
	return true;
}

/* `alone` has the board and the new pin. It is given each older wish that can stand beside them. */
static void drop_rival_pins(struct plan_board *board, struct plan *alone, struct plan_pin pin)
{
	struct plan_board *trial = alone->boards[board->slot];

	for (size_t i = board->pin_count; i-- > 0;) {
		if (board->pins[i].kind != pin.kind)
			continue;
		trial->pins[trial->pin_count++] = board->pins[i];
		if (solve_is_impossible(alone)) {
			trial->pin_count--;
			plan_unpin(board, i);
		}
	}
}

static void drop_rival_choices(struct plan_board *board, struct plan *alone, struct plan_pin pin)
{
	struct plan_board *trial = alone->boards[board->slot];

	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		struct plan_selection *selection = &board->selections[i];

		if (!selection->chosen || !setting_can_meet(board, i, pin, false) ||
		    !choice_offers(&board->cfg->settings[i]->choices[selection->choice],
				   board->slot, pin.kind, any_claim, NULL))
			continue;
		selection_assign(&trial->selections[i], selection);
		if (solve_is_impossible(alone)) {
			plan_unchoose(trial, i);
			plan_unchoose(board, i);
		}
	}
}

struct plan_pin plan_pin_meant(const struct plan_board *board, struct plan_pin pin)
{
	if (pin.kind == CFG_IRQ && pin.value == CFG_CASCADE_IRQ &&
	    !board_can_meet(board, pin, false))
		pin.value = CFG_REDIRECTED_IRQ;
	return pin;
}

bool plan_pin(struct plan_board *board, struct plan_pin pin, struct error *err)
{
	struct plan *alone;

	pin = plan_pin_meant(board, pin);
	if (!board_can_meet(board, pin, false))
		return refuse_pin(board, pin, err);
	for (size_t i = board->pin_count; i-- > 0;)
		if (board->pins[i].kind == pin.kind && board->pins[i].value == pin.value)
			plan_unpin(board, i);
	if (board->pin_count == PLAN_MAX_PINS)
		return error_set(
			err, ERROR_INPUT,
			"a board can have at most %d pins; remove some with `ecu unpin %u`",
			PLAN_MAX_PINS, board->slot);

	alone = plan_new();
	plan_restore_marks(plan_add(alone, board->slot, board->id, board->cfg, NULL, NULL), true,
			   &pin, 1);
	drop_rival_pins(board, alone, pin);
	drop_rival_choices(board, alone, pin);
	plan_free(alone);
	board->pins[board->pin_count++] = pin;
	board->edited = true;
	return true;
}
