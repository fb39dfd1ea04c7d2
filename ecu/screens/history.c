/* The machine's earlier saves, and going back to one. */
#include "ecu/workspace/history.h"

#include "base/text.h"
#include "ecu/screens/changes.h"
#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"

static void offer_restore(struct editor *editor, struct source source, const char *title)
{
	enum {
		RESTORE,
		BACK
	};
	struct edit_result result = { 0 };
	struct page page = { 0 };
	struct diff diff = { 0 };
	struct error err;

	if (!workspace_diff(editor->workspace, (struct source){ SOURCE_DRAFT, 0 }, source, &diff,
			    &err)) {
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
	    editor_report(editor, workspace_restore(editor->workspace, source, &result, &err),
			  &result, &err))
		tui_say(CLI_GOOD, "It is now the draft. Press s to save it, or u to undo.");
	diff_free(&diff);
	page_free(&page);
}

void screen_history(struct editor *editor)
{
	struct tui_menu menu = {
		.title = "Saved configurations",
		.help = "Every save is kept, with the CFG files that it was made from. Enter "
			"compares one with the draft, and offers to restore it.",
	};
	struct history history = { 0 };
	struct error err;
	struct db *db = cli_db(editor->cli, &err);

	if (!db || !history_read(db, workspace_machine(editor->workspace)->key, &history, &err))
		tui_say_error(&err);
	else if (history.count == 0)
		tui_say(CLI_PLAIN, "Nothing has been saved to this machine yet.");
	for (size_t i = 0; i < history.count; i++) {
		const struct history_entry *entry = &history.entries[i];
		struct tui_item *item = tui_menu_add(&menu, "Save %u, %.16s", entry->number,
						     text_time(entry->time).text);

		item->note = entry->outcome;
		item->note_style = *entry->message ? CLI_BAD : CLI_PLAIN;
		item->help = arena_printf(&menu.arena, "%s\n%s", entry->summary, entry->message);
	}
	if (history.count)
		tui_menu_add(&menu, "Before the first save")->help =
			"What the machine held at first.";
	if (tui_menu_run(&menu))
		offer_restore(editor,
			      menu.cursor < history.count
				      ? (struct source){ SOURCE_SAVED,
							 history.entries[menu.cursor].number }
				      : (struct source){ SOURCE_BEFORE, 1 },
			      menu.items[menu.cursor].label);
	tui_menu_free(&menu);
	history_free(&history);
}
