/* The machine's earlier saves, and going back to one. */
#include "ecu/workspace/history.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "ecu/screens/changes.h"
#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"

static bool restore(struct workspace *workspace, const void *source, unsigned leave,
		    struct edit_result *result, struct error *err)
{
	return workspace_restore(workspace, *(const struct source *)source, leave, result, err);
}

static void offer_restore(struct editor *editor, struct source source, const char *title)
{
	enum {
		RESTORE,
		BACK
	};
	struct page page = { 0 };
	struct diff diff = { 0 };
	struct error err;

	if (!workspace_diff(editor->workspace, (struct source){ .kind = SOURCE_DRAFT }, source,
			    &diff, &err)) {
		tui_say_error(&err);
		return;
	}
	page_add(&page, CLI_PLAIN, "%s\n\n",
		 diff.count ? "Restoring this would change the draft so:"
			    : "The draft is the same as this.");
	changes_add(&page, &diff);
	if (tui_ask(&(struct tui_dialog){
		    .title = title,
		    .page = &page,
		    .full_screen = true,
		    .buttons = { [RESTORE] = "Restore", [BACK] = "Back" } }) == RESTORE &&
	    editor_change(editor, restore, &source))
		tui_say(CLI_GOOD, "It is now the draft. Press %s, or u to undo.",
			editor_in_conflict(editor) ? "f to fix the conflict" : "s to save it");
	diff_free(&diff);
	page_free(&page);
}

struct choices {
	struct tui_menu menu;
	struct source *sources; /* one for each item */
	size_t count;
};

/* For the item just added. */
static void set_source(struct choices *choices, enum source_kind kind, const struct db_save *save)
{
	*ARENA_APPEND(&choices->menu.arena, choices->sources, choices->count) =
		(struct source){ kind, (unsigned)save->id, true };
}

static void add_save(struct choices *choices, const struct db_save *save, bool own)
{
	struct tui_menu *menu = &choices->menu;
	const char *name = own ? arena_printf(&menu->arena, "%u", save->number)
			       : arena_printf(&menu->arena, "id:%" PRId64, save->id);
	struct tui_item *item =
		tui_menu_add(menu, "Save %s, %.16s", name, text_time(save->started).text);

	item->note = arena_strdup(&menu->arena, save->outcome);
	item->note_style = *save->message ? CLI_BAD : CLI_PLAIN;
	item->help =
		arena_printf(&menu->arena, "On %s%s: %s\n%s", save->machine_name,
			     save->simulated ? " (simulated)" : "", save->summary, save->message);
	set_source(choices, SOURCE_SAVED, save);
	item = own && save->number == 1 ? tui_menu_add(menu, "  Before the first save")
					: tui_menu_add(menu, "  Before save %s", name);
	item->help = "The backup: what the machine held just before that save.";
	item->note = save->repairs ? "half written" : NULL;
	item->note_style = CLI_WARNING;
	set_source(choices, SOURCE_BEFORE, save);
}

static void add_other_machines(struct choices *choices, const struct workspace *workspace)
{
	const struct db_saves *own = workspace_history(workspace);
	const struct db_saves *all = workspace_all_saves(workspace);

	if (all->count <= own->count)
		return;
	tui_menu_add(&choices->menu, "Other machines")->heading = true;
	set_source(choices, SOURCE_SAVED, all->entries);
	/* Both lists are in the same order. */
	for (size_t i = 0, next = 0; i < all->count; i++) {
		if (next < own->count && own->entries[next].id == all->entries[i].id)
			next++;
		else
			add_save(choices, &all->entries[i], false);
	}
}

void screen_history(struct editor *editor)
{
	const struct db_saves *history = workspace_history(editor->workspace);
	struct choices choices = {
		.menu.title = "Saved configurations",
		.menu.help = "Every save is kept, with the CFG files that it was made from and a "
			     "backup of what it replaced. Enter compares one with the draft, and "
			     "offers to restore it.",
	};
	struct tui_menu *menu = &choices.menu;

	for (size_t i = 0; i < history->count; i++)
		add_save(&choices, &history->entries[i], true);
	add_other_machines(&choices, editor->workspace);
	if (choices.count == 0) {
		tui_say(CLI_PLAIN, "Nothing has been saved to this machine yet.");
	} else if (tui_menu_run(menu)) {
		const char *label = menu->items[menu->cursor].label;

		offer_restore(editor, choices.sources[menu->cursor], label + strspn(label, " "));
	}
	tui_menu_free(menu);
}
