#include "plan/moves.h"

#include <stdlib.h>

#include "plan/holdings.h"
#include "plan/selection.h"
#include "plan/stored.h"

bool plan_can_make_way(const struct plan *plan)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];

		if (board && stored_is_fixed(plan, board) && !stored_is_opaque(board))
			return true;
	}
	return false;
}

static const char *describe(const struct plan_board *board, size_t setting, bool with_choice,
			    struct arena *arena)
{
	const struct cfg_function *function = board->cfg->settings[setting];
	const struct plan_selection *selection = &board->selections[setting];
	struct holdings held = { 0 };
	struct buffer resources = { 0 };
	const char *text;

	holdings_add_selected(&held, function, selection, board->slot);
	holdings_describe(&held, &resources);
	if (with_choice)
		text = arena_printf(arena, held.count ? "\"%s\" (%s)" : "\"%s\"",
				    function->choices[selection->choice].name,
				    buffer_text(&resources));
	else
		text = arena_strdup(arena, buffer_text(&resources));
	buffer_free(&resources);
	free(held.items);
	return text;
}

static void add_move(const struct plan_board *old, const struct plan_board *board, size_t setting,
		     struct plan_moves *moves)
{
	const bool other = old->selections[setting].choice != board->selections[setting].choice;
	const struct plan_move move = {
		.slot = board->slot,
		.board = plan_board_name(board),
		.function = board->cfg->settings[setting]->name,
		.before = describe(old, setting, other, &moves->arena),
		.after = describe(board, setting, other, &moves->arena),
	};

	*ARENA_APPEND(&moves->arena, moves->items, moves->count) = move;
}

void plan_moves_find(const struct plan *before, const struct plan *after, struct plan_moves *moves)
{
	*moves = (struct plan_moves){ 0 };
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *old = before->boards[slot];
		const bool fixed = old && stored_is_fixed(before, old);

		for (size_t i = 0; old && old->cfg && i < old->cfg->setting_count; i++) {
			if ((!fixed && !old->selections[i].frozen) ||
			    selection_equal(&old->selections[i],
					    &after->boards[slot]->selections[i]))
				continue;
			add_move(old, after->boards[slot], i, moves);
			*(fixed ? &moves->stored : &moves->frozen) |= PLAN_SLOT_BIT(slot);
		}
	}
}

void plan_moves_free(struct plan_moves *moves)
{
	arena_free(&moves->arena);
	*moves = (struct plan_moves){ 0 };
}

void plan_move_describe(const struct plan_move *move, struct buffer *out)
{
	buffer_printf(out, "slot %u (%s), \"%s\": %s -> %s", move->slot, move->board,
		      move->function, move->before, move->after);
}
