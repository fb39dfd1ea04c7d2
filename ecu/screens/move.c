/* Taking a board out of its slot: to another, or away. */
#include "ecu/screens/editor.h"

static bool can_leave(const struct editor *editor, unsigned slot)
{
	if (slot == 0)
		tui_say(CLI_PLAIN, "The system board stays where it is.");
	else if (!editor_board(editor, slot))
		tui_say(CLI_PLAIN, "Slot %u is empty.", slot);
	return slot != 0 && editor_board(editor, slot);
}

static void offer(const struct editor *editor, const struct plan_board *board, unsigned to,
		  struct tui_menu *menu)
{
	const struct cfg_connector *connector =
		plan_connector(workspace_plan(editor->workspace), to);
	struct tui_item *item =
		tui_menu_add(menu, "Slot %-2u  %s", to,
			     connector ? cfg_slot_kind_name(connector->type.kind) : "");
	const char *marking = words_slot_marking(workspace_plan(editor->workspace), to);
	struct error err;

	if (marking)
		item->note = arena_printf(&menu->arena, "marked \"%s\"", marking);
	if (board->cfg &&
	    !plan_slot_suits(workspace_plan(editor->workspace), to, board->cfg, &err)) {
		item->note = "does not suit";
		item->note_style = CLI_BAD;
		item->help = arena_printf(&menu->arena, "No: %s.", err.message);
	}
}

unsigned screen_move(struct editor *editor, unsigned slot)
{
	struct tui_menu menu = { 0 };
	struct edit edit = { .kind = EDIT_MOVE, .slot = slot, .to = slot };
	unsigned empty[PLAN_SLOTS] = { 0 };

	if (!can_leave(editor, slot))
		return slot;
	menu.title = arena_printf(&menu.arena, "Move %s to",
				  plan_board_name(editor_board(editor, slot)));
	for (unsigned to = 1; to < PLAN_SLOTS; to++) {
		if (editor_has_slot(editor, to) && !editor_board(editor, to)) {
			empty[menu.count] = to;
			offer(editor, editor_board(editor, slot), to, &menu);
		}
	}
	if (menu.count == 0)
		tui_say(CLI_PLAIN, "No slot is empty.");
	if (tui_menu_run(&menu))
		edit.to = empty[menu.cursor];
	tui_menu_free(&menu);
	return edit.to != slot && editor_apply(editor, &edit, 1) ? edit.to : slot;
}

void screen_remove(struct editor *editor, unsigned slot)
{
	if (can_leave(editor, slot) &&
	    editor_apply(editor, &(struct edit){ .kind = EDIT_REMOVE, .slot = slot }, 1))
		tui_say(CLI_PLAIN, "Slot %u is now empty in the draft; u undoes that.", slot);
}
