/* The ways out of a conflict. Each is tried on a copy of the plan before it is offered. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/screens/editor.h"
#include "plan/pin.h"
#include "ui/screen/dialog.h"

#define MOST_CHOICES_OFFERED 4 /* for one function */

struct remedies {
	const struct plan *plan;
	struct tui_menu menu;
	struct edit *edits; /* one for each item */
	size_t count;
};

/* For the item just added. */
static void set_edit(struct remedies *remedies, struct edit edit)
{
	*ARENA_APPEND(&remedies->menu.arena, remedies->edits, remedies->count) = edit;
}

/* Frees the plan. */
static bool is_solvable(struct plan *plan)
{
	struct plan_outcome outcome = { 0 };
	bool solved;

	/* The user is asked before any stored board moves. */
	plan->make_way = true;
	solved = plan_solve(plan, &outcome);
	plan_outcome_free(&outcome);
	plan_free(plan);
	return solved;
}

static void offer_unpinning(struct remedies *remedies, const struct plan_board *board)
{
	for (size_t i = 0; i < board->pin_count; i++) {
		const struct plan_pin pin = board->pins[i];
		struct plan *trial = plan_copy(remedies->plan);

		plan_unpin(trial->boards[board->slot], i);
		if (!is_solvable(trial))
			continue;
		tui_menu_add(&remedies->menu, "  Unpin %s %s%s%s", plan_kind_name(pin.kind),
			     plan_range_text(pin.kind, pin.value, pin.value).text,
			     pin.function ? " of " : "",
			     pin.function ? plan_pin_function_name(board, pin) : "");
		set_edit(remedies, (struct edit){ EDIT_UNPIN, board->slot, .pin = pin });
	}
}

static void offer_choices(struct remedies *remedies, const struct plan_board *board, size_t setting)
{
	const struct cfg_function *function = board->cfg->settings[setting];
	struct plan_effect *effects = mem_alloc(function->choice_count, sizeof(*effects));
	unsigned offered = 0;

	plan_whatif_choices(remedies->plan, board->slot, setting, effects);
	for (unsigned i = 0; i < function->choice_count && offered < MOST_CHOICES_OFFERED; i++) {
		if (effects[i].verdict != PLAN_SOLVED)
			continue;
		tui_menu_add(&remedies->menu, "  Set %s to %s", function->name,
			     function->choices[i].name);
		set_edit(remedies, (struct edit){ EDIT_CHOOSE, board->slot, setting, .choice = i });
		offered++;
	}
	free(effects);
}

static void offer_release(struct remedies *remedies, const struct plan_board *board)
{
	struct plan *trial = plan_copy(remedies->plan);

	plan_release(trial->boards[board->slot]);
	if (!is_solvable(trial))
		return;
	tui_menu_add(&remedies->menu, "  Let ecu choose all its settings afresh");
	set_edit(remedies, (struct edit){ .kind = EDIT_RELEASE, .slot = board->slot });
}

static void offer_move(const struct editor *editor, struct remedies *remedies, unsigned slot)
{
	for (unsigned to = 1; to < PLAN_SLOTS; to++) {
		if (!editor_has_slot(editor, to) || editor_board(editor, to))
			continue;

		struct plan *trial = plan_copy(remedies->plan);
		const bool moved = plan_move(trial, slot, to, NULL);

		if (is_solvable(trial) && moved) {
			tui_menu_add(&remedies->menu, "  Move the card to slot %u", to);
			set_edit(remedies, (struct edit){ EDIT_MOVE, slot, .to = to });
			return;
		}
	}
}

static void offer_removal(struct remedies *remedies, unsigned slot)
{
	struct plan *trial = plan_copy(remedies->plan);

	plan_remove(trial, slot);
	tui_menu_add(&remedies->menu, "  Take the card out%s",
		     is_solvable(trial) ? "" : " (a conflict will remain)");
	set_edit(remedies, (struct edit){ .kind = EDIT_REMOVE, .slot = slot });
}

static void offer_board(const struct editor *editor, struct remedies *remedies,
			const struct plan_board *board)
{
	const size_t before = remedies->count;

	tui_menu_add(&remedies->menu, "Slot %u: %s", board->slot, plan_board_name(board))->heading =
		true;
	set_edit(remedies, (struct edit){ 0 });
	offer_unpinning(remedies, board);
	/* The solver has tried the choices that the user left to it. */
	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++)
		if (board->selections[i].chosen)
			offer_choices(remedies, board, i);
	if (board->cfg && remedies->count == before + 1)
		offer_release(remedies, board);
	/* A board that is moved is placed afresh too, so that is offered only if the slot matters.
	 */
	if (board->slot != 0 && remedies->count == before + 1)
		offer_move(editor, remedies, board->slot);
	if (board->slot != 0)
		offer_removal(remedies, board->slot);
	if (remedies->count == before + 1)
		remedies->menu.count = remedies->count = before;
}

void screen_fix(struct editor *editor)
{
	const struct plan_outcome *outcome = workspace_outcome(editor->workspace);
	struct remedies remedies = { .plan = workspace_plan(editor->workspace) };

	if (!editor_in_conflict(editor)) {
		tui_say(CLI_GOOD, "There is no conflict.");
		return;
	}

	char *cause = editor_conflict_cause(outcome);

	remedies.menu.title = "Pick a way out of the conflict";
	remedies.menu.help = cause;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (outcome->clashing & PLAN_SLOT_BIT(slot) && editor_board(editor, slot))
			offer_board(editor, &remedies, editor_board(editor, slot));
	for (size_t i = 0; i < remedies.menu.count; i++)
		remedies.menu.items[i].help = cause;
	if (remedies.count == 0)
		tui_say(CLI_BAD, "%s", cause);
	else if (tui_menu_run(&remedies.menu))
		editor_apply(editor, &remedies.edits[remedies.menu.cursor], 1);
	tui_menu_free(&remedies.menu);
	free(cause);
}
