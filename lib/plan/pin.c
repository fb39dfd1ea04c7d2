#include "plan/pin.h"

#include <stdlib.h>
#include <string.h>

#include "plan/holdings.h"
#include "plan/selection.h"
#include "plan/solve.h"
#include "plan/wording.h"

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

size_t plan_pin_values(const struct plan_board *board, uint32_t function,
		       enum cfg_resource_kind kind, uint32_t values[PLAN_MAX_PIN_VALUES])
{
	const struct plan_pin scope = { .function = function };
	struct pin_values list = { values, 0 };

	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++) {
		const struct cfg_function *setting = board->cfg->settings[i];

		for (size_t j = 0; plan_pin_is_for(scope, i) && j < setting->choice_count; j++)
			if (choice_offers(&setting->choices[j], board->slot, kind, collect, &list))
				return list.count;
	}
	return list.count;
}

const char *plan_pin_function_name(const struct plan_board *board, struct plan_pin pin)
{
	return pin.function ? board->cfg->settings[pin.function - 1]->name : NULL;
}

static bool holds(const struct plan_board *board, size_t setting, struct plan_pin pin)
{
	struct holdings held = { 0 };
	bool found = false;

	holdings_add_selected(&held, board->cfg->settings[setting], &board->selections[setting],
			      board->slot);
	for (size_t i = 0; i < held.count && !found; i++)
		found = held.items[i].resource.kind == pin.kind &&
			held.items[i].resource.first == pin.value;
	free(held.items);
	return found;
}

uint32_t plan_pin_holder(const struct plan_board *board, struct plan_pin pin)
{
	for (uint32_t i = 0; i < board->cfg->setting_count; i++)
		if (plan_pin_is_for(pin, i) && holds(board, i, pin))
			return i + 1;
	return 0;
}

static bool refuse_pin(const struct plan_board *board, struct plan_pin pin, struct error *err)
{
	uint32_t values[PLAN_MAX_PIN_VALUES];
	const size_t count = plan_pin_values(board, pin.function, pin.kind, values);
	struct plan_pin start = pin;
	struct buffer offered = { 0 };
	struct buffer who = { 0 };

	if (pin.function)
		buffer_printf(&who, "\"%s\" of ", plan_pin_function_name(board, pin));
	buffer_printf(&who, "%s in slot %u", plan_board_name(board), board->slot);
	for (size_t i = 0; i < count; i++)
		if (wording_next_item(&offered, i, count, "or"))
			buffer_add_text(&offered,
					plan_range_text(pin.kind, values[i], values[i]).text);
	start.size = 0;
	if (pin.size > 0 && board_can_meet(board, start, false))
		error_format(
			err, ERROR_INPUT,
			"%s has no range of that size at %s; give the start alone, or another end",
			buffer_text(&who), plan_range_text(pin.kind, pin.value, pin.value).text);
	else
		error_format(err, ERROR_INPUT, "%s cannot use %s; it %s %s", buffer_text(&who),
			     plan_pin_text(pin).text, count ? "offers" : "uses no",
			     count ? buffer_text(&offered) : plan_kind_name(pin.kind));
	buffer_free(&offered);
	buffer_free(&who);
	return false;
}

static bool any_claim(const struct cfg_claim *claim, void *context)
{
	(void)claim;
	(void)context;
	return true;
}

static bool are_for_two_functions(struct plan_pin a, struct plan_pin b)
{
	return a.function && b.function && a.function != b.function;
}

/* `alone` has the board and the new pin. It is given each older wish that can stand beside them. */
static void drop_rival_pins(struct plan_board *board, struct plan *alone, struct plan_pin pin)
{
	struct plan_board *trial = alone->boards[board->slot];

	for (size_t i = board->pin_count; i-- > 0;) {
		struct plan_pin older = board->pins[i];

		/* A plain pin counts as that of the function which meets it now. */
		if (pin.function && !older.function)
			older.function = plan_pin_holder(board, older);
		if (older.kind != pin.kind || are_for_two_functions(older, pin))
			continue;
		trial->pins[trial->pin_count++] = older;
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
		if (board->pins[i].kind == pin.kind && board->pins[i].value == pin.value &&
		    !are_for_two_functions(board->pins[i], pin))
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

bool plan_pin_belongs_to(const struct plan_board *board, struct plan_pin pin, uint32_t function)
{
	return function == 0 || pin.function == function ||
	       (pin.function == 0 && holds(board, function - 1, pin));
}

bool plan_pin_is_open(const struct plan_board *board, struct plan_pin pin)
{
	size_t count = 0;

	for (size_t i = 0; i < board->cfg->setting_count; i++)
		count += setting_can_meet(board, i, pin, false);
	return count > 1;
}

void plan_pin_carry(struct plan_board *board, const struct plan_board *old, size_t index)
{
	struct plan_pin pin = old->pins[index];
	const char *name = plan_pin_function_name(old, pin);
	size_t namesakes = 0;

	/* Of several functions with one name, it stays with the same in order. */
	for (uint32_t i = 0; name && i + 1 < pin.function; i++)
		namesakes += text_equal(old->cfg->settings[i]->name, name);
	pin.function = 0;
	for (uint32_t i = 0; name && i < board->cfg->setting_count && !pin.function; i++)
		if (text_equal(board->cfg->settings[i]->name, name) && namesakes-- == 0)
			pin.function = i + 1;
	plan_pin(board, pin, NULL);
}

bool plan_freeze_others(struct plan_board *board, const struct plan_pin *pins, size_t count)
{
	bool any = false;

	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		struct plan_selection *selection = &board->selections[i];

		selection->frozen = selection_complete(board->cfg->settings[i], selection);
		for (size_t j = 0; j < count; j++)
			if (plan_pin_is_for(pins[j], i))
				selection->frozen = false;
		any = any || selection->frozen;
	}
	return any;
}

bool plan_thaw(struct plan_board *board)
{
	bool any = false;

	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++) {
		any = any || board->selections[i].frozen;
		board->selections[i].frozen = false;
	}
	return any;
}
