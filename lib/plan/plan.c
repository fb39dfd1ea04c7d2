#include "plan/plan.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "plan/selection.h"
#include "plan/stored.h"

struct plan *plan_new(void)
{
	return mem_alloc(1, sizeof(struct plan));
}

static struct nvram_record *copy_record(const struct nvram_record *record)
{
	struct nvram_record *copy = mem_alloc(1, sizeof(*copy));

	nvram_record_copy(copy, record);
	return copy;
}

static struct plan_board *copy_board(const struct plan_board *board)
{
	struct plan_board *copy = mem_dup(board, sizeof(*board));

	copy->selections = selections_copy(board->cfg, board->selections);
	copy->stored_selections = selections_copy(board->cfg, board->stored_selections);
	if (board->stored) {
		copy->stored = copy_record(board->stored);
		copy->stored_roles = mem_dup(board->stored_roles, board->stored->function_count);
	}
	if (board->stored_places)
		copy->stored_places =
			mem_dup(board->stored_places, board->cfg->function_count * sizeof(size_t));
	if (board->stored_rivals)
		copy->stored_rivals =
			mem_dup(board->stored_rivals,
				board->cfg->setting_count * sizeof(*board->stored_rivals));
	return copy;
}

struct plan *plan_copy(const struct plan *plan)
{
	struct plan *copy = mem_dup(plan, sizeof(*plan));

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot])
			copy->boards[slot] = copy_board(plan->boards[slot]);
	return copy;
}

void plan_free(struct plan *plan)
{
	for (unsigned slot = 0; plan && slot < PLAN_SLOTS; slot++)
		plan_remove(plan, slot);
	free(plan);
}

struct plan_board *plan_add(struct plan *plan, unsigned slot, const char *id,
			    const struct cfg_board *cfg, const struct overlay *overlay,
			    const struct nvram_record *stored)
{
	struct plan_board *board = mem_alloc(1, sizeof(*board));

	board->slot = slot;
	text_copy(board->id, sizeof(board->id), id);
	board->cfg = cfg;
	if (cfg) {
		board->selections = mem_alloc(cfg->setting_count, sizeof(*board->selections));
		board->overlay = overlay;
	}
	if (board->overlay)
		plan_set_block(board, overlay->defaults, overlay->size);
	if (stored) {
		board->stored = copy_record(stored);
		stored_read(board);
	}
	plan_remove(plan, slot);
	plan->boards[slot] = board;
	return board;
}

static void forget_record(struct plan_board *board)
{
	if (board->stored)
		nvram_record_free(board->stored);
	free(board->stored);
	selections_free(board->cfg, board->stored_selections);
	free(board->stored_places);
	free(board->stored_roles);
	free(board->stored_rivals);
	board->stored = NULL;
	board->stored_selections = NULL;
	board->stored_places = NULL;
	board->stored_roles = NULL;
	board->stored_rivals = NULL;
	board->recovered = false;
	board->origin = PLAN_NEW;
}

void plan_remove(struct plan *plan, unsigned slot)
{
	struct plan_board *board = plan->boards[slot];

	if (!board)
		return;
	forget_record(board);
	selections_free(board->cfg, board->selections);
	free(board);
	plan->boards[slot] = NULL;
}

/* A pin on one of the slot's own ports goes with the board. */
static void move_pins(struct plan_board *board, unsigned to)
{
	const uint32_t from_base =
		cfg_address_resolve((struct cfg_address){ 0, true }, board->slot);
	const uint32_t to_base = cfg_address_resolve((struct cfg_address){ 0, true }, to);

	board->slot = to;
	for (size_t i = 0; i < board->pin_count; i++)
		if (board->pins[i].kind == CFG_PORT &&
		    !board_can_meet(board, board->pins[i], false))
			board->pins[i].value += to_base - from_base;
}

bool plan_move(struct plan *plan, unsigned from, unsigned to, struct error *err)
{
	struct plan_board *board = plan->boards[from];

	if (!board)
		return error_set(err, ERROR_INPUT, "slot %u is empty; `ecu show` lists the boards",
				 from);
	if (plan->boards[to])
		return error_set(err, ERROR_INPUT, "slot %u holds %s; move or remove that first",
				 to, plan_board_name(plan->boards[to]));
	if (!board->cfg)
		return error_set(err, ERROR_INPUT,
				 "%s has no CFG file, so its record cannot be made for another "
				 "slot; add !%s.CFG with `ecu library add`",
				 board->id, board->id);
	if (!plan_slot_suits(plan, to, board->cfg, err))
		return false;
	forget_record(board);
	move_pins(board, to);
	board->edited = true;
	plan->boards[to] = board;
	plan->boards[from] = NULL;
	return true;
}

const char *plan_board_name(const struct plan_board *board)
{
	return board->cfg && board->cfg->name[0] != '\0' ? board->cfg->name : board->id;
}

const char *plan_missing_overlay(const struct plan_board *board)
{
	for (size_t i = 0; board->cfg && i < board->cfg->include_count; i++)
		if (!board->overlay || !text_equal(board->cfg->includes[i], board->overlay->name))
			return board->cfg->includes[i];
	return NULL;
}

void plan_set_block(struct plan_board *board, const uint8_t *data, size_t size)
{
	board->block_size = MIN(size, sizeof(board->block));
	memmove(board->block, data, board->block_size);
}

const struct overlay_form *plan_form(const struct plan_board *board)
{
	const struct overlay_form *form;
	unsigned *choices;

	if (!board->overlay)
		return NULL;
	choices = mem_alloc(board->cfg->setting_count, sizeof(*choices));
	for (size_t i = 0; i < board->cfg->setting_count; i++)
		choices[i] = board->selections[i].choice;
	form = overlay_form(board->overlay, board->cfg, choices);
	free(choices);
	return form;
}

bool plan_restore_selection(struct plan_board *board, size_t setting,
			    const struct plan_selection *selection)
{
	const struct plan_selection unknown = { 0 };

	if (!board->cfg || setting >= board->cfg->setting_count ||
	    !selection_valid(board->cfg->settings[setting], selection))
		return false;
	selection_assign(&board->selections[setting], selection->known ? selection : &unknown);
	return true;
}

void plan_restore_marks(struct plan_board *board, bool edited, const struct plan_pin *pins,
			size_t pin_count)
{
	board->edited = edited;
	board->pin_count = board->cfg ? MIN(pin_count, PLAN_MAX_PINS) : 0;
	for (size_t i = 0; i < board->pin_count; i++)
		board->pins[i] = pins[i];
}

void plan_restore_afresh(struct plan_board *board)
{
	board->afresh = board->edited;
}
