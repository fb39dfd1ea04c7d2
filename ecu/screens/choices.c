/* The choices of one function, each marked with what it would do. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/screens/editor.h"
#include "plan/view.h"

#define MOST_TOTALS 4096

/* The result lasts as long as `view`, which the caller frees. */
static const struct plan_function *view_setting(const struct editor *editor, unsigned slot,
						size_t setting, struct plan_view *view)
{
	const struct cfg_function *wanted = editor_board(editor, slot)->cfg->settings[setting];
	const struct plan_function *function;

	plan_view(workspace_plan(editor->workspace), slot, view);
	for (function = view->functions; function->cfg != wanted;)
		function++;
	return function;
}

static char mark_of(const struct plan_function *shown, const struct plan_selection *now,
		    size_t choice)
{
	if (shown->choice_unknown)
		return shown->possible[choice] ? '?' : ' ';
	return now->known && now->choice == choice ? '*' : ' ';
}

void screen_choices(struct editor *editor, unsigned slot, size_t setting)
{
	const struct plan_board *board = editor_board(editor, slot);
	const struct cfg_function *function = board->cfg->settings[setting];
	const struct plan_selection *now = &board->selections[setting];
	struct plan_view view;
	const struct plan_function *shown = view_setting(editor, slot, setting, &view);
	struct plan_effect *effects = mem_alloc(function->choice_count, sizeof(*effects));
	struct tui_menu menu = {
		.title = function->name,
		.help = "Each choice has been tried. One that would conflict, or would move "
			"another board, says so beside it; the others change nothing else.",
		.cursor = now->known ? now->choice : 0,
	};

	plan_whatif_choices(workspace_plan(editor->workspace), slot, setting, effects);
	for (size_t i = 0; i < function->choice_count; i++) {
		const struct cfg_choice *choice = &function->choices[i];
		struct tui_item *item =
			tui_menu_add(&menu, "(%c) %s", mark_of(shown, now, i), choice->name);

		item->help =
			arena_printf(&menu.arena, "%s%s%s", choice->comments,
				     *choice->comments && *choice->help ? "\n" : "", choice->help);
		if (!*item->help)
			item->help = *function->help ? function->help : function->comments;
		editor_mark(editor, &menu, item, &effects[i]);
	}
	if (now->chosen)
		tui_menu_add(&menu, "    Let ecu choose");
	if (tui_menu_run(&menu)) {
		struct edit edit = { .kind = EDIT_CHOOSE,
				     .slot = slot,
				     .setting = setting,
				     .choice = (unsigned)menu.cursor };

		if (menu.cursor < function->choice_count) {
			editor_apply_marked(editor, &edit, &effects[menu.cursor]);
		} else {
			edit.kind = EDIT_UNCHOOSE;
			editor_apply(editor, &edit, 1);
		}
	}
	tui_menu_free(&menu);
	plan_view_free(&view);
	free(effects);
}

void screen_total(struct editor *editor, unsigned slot, size_t setting)
{
	const struct plan_board *board = editor_board(editor, slot);
	const struct cfg_list *totals = plan_totals(board, setting);
	const uint32_t now = board->selections[setting].total;
	struct tui_menu menu = { .title = "Amount of memory", .cursor = now };
	struct plan_view view;
	const bool unknown = view_setting(editor, slot, setting, &view)->total_unknown;

	plan_view_free(&view);
	for (uint32_t i = 0; i < MIN(totals->count, MOST_TOTALS); i++)
		tui_menu_add(&menu, "(%c) %s", i == now && !unknown ? '*' : ' ',
			     text_size(cfg_list_value(totals, i)).text);
	if (tui_menu_run(&menu))
		editor_apply(
			editor,
			&(struct edit){ .kind = EDIT_TOTAL,
					.slot = slot,
					.setting = setting,
					.total = cfg_list_value(totals, (uint32_t)menu.cursor) },
			1);
	tui_menu_free(&menu);
}

void screen_alternatives(struct editor *editor, unsigned slot, size_t setting)
{
	const struct plan_board *board = editor_board(editor, slot);
	struct tui_menu menu = { .title = board->cfg->settings[setting]->name };
	struct plan_view view;
	const struct plan_function *shown = view_setting(editor, slot, setting, &view);
	const struct plan_alternative *all = shown->alternatives;

	for (size_t i = 0; i < shown->alternative_count; i++) {
		tui_menu_add(&menu, "(%c) %s", all[i].taken ? '*' : ' ', all[i].name);
		if (all[i].taken)
			menu.cursor = i;
	}
	if (tui_menu_run(&menu))
		editor_apply(editor,
			     &(struct edit){ .kind = EDIT_ALTERNATIVE,
					     .slot = slot,
					     .setting = setting,
					     .value = all[menu.cursor].name },
			     1);
	plan_view_free(&view);
	tui_menu_free(&menu);
}
