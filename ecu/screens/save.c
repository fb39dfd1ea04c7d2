/* The review before a save, the save, and the question on leaving. */
#include "ecu/workspace/save.h"

#include "ecu/screens/changes.h"
#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"
#include "ui/screen/work.h"

static bool review(const struct save *save)
{
	enum {
		SAVE,
		BACK
	};
	struct page page = { 0 };

	/* Warnings come first, so that a long list of changes cannot push them out of sight. */
	for (size_t i = 0; i < save->warning_count; i++) {
		page_add(&page, CLI_WARNING, "!\t");
		page_add_sentence(&page, CLI_WARNING, save->warnings[i]);
	}
	page_add(&page, CLI_PLAIN, "%s%s\n\n", save->warning_count ? "\n" : "",
		 save->deferred
			 ? "These changes go on to the floppy, to be applied when the machine "
			   "is booted from it:"
			 : "The machine's store is backed up, written and read back, with "
			   "these changes:");
	changes_add(&page, &save->diff);

	const int answer = tui_ask(&(struct tui_dialog){
		.title = "Review before saving",
		.page = &page,
		.full_screen = true,
		.buttons = { [SAVE] = "Write it", [BACK] = "Back" },
		.usual = save->warning_count ? BACK : SAVE,
	});

	page_free(&page);
	return answer == SAVE;
}

static bool commit(struct editor *editor, struct save *save)
{
	struct tui_work work;
	struct error err;

	tui_work_begin(&work, "Saving");
	work.keeps_keys = true;

	const bool ok = save_commit(editor->workspace, save, &work.progress, &err);

	tui_pop();
	page_free(&work.page);
	if (!ok)
		return tui_tell_error("Not saved", &err);
	if (save->unresolved)
		tui_say(CLI_WARNING,
			"Nothing was written. Boot the floppy to see if save %u was applied.",
			save->unresolved);
	else if (!save->writes)
		tui_say(CLI_PLAIN, "The machine holds all of this already.");
	else if (save->deferred)
		tui_say(CLI_WARNING,
			"Save %u is on the floppy, and not yet applied: boot the machine from it.",
			save->number);
	else
		tui_say(CLI_GOOD, "Saved as number %u, and read back. It takes effect at power-on.",
			save->number);
	return true;
}

bool screen_save(struct editor *editor)
{
	struct save save = { 0 };
	struct error err;
	bool saved = false;

	if (editor_in_conflict(editor))
		screen_fix(editor);
	if (editor_in_conflict(editor))
		return false;
	if (!save_prepare(editor->workspace, &save, &err))
		tui_tell_error("This cannot be saved", &err);
	else if (!save.writes || review(&save))
		saved = commit(editor, &save);
	save_free(&save);
	return saved;
}

bool screen_leave(struct editor *editor)
{
	enum {
		SAVE,
		KEEP,
		DISCARD,
		BACK
	};
	struct page page = { 0 };
	struct error err;

	if (!workspace_unsaved(editor->workspace) && !editor_in_conflict(editor))
		return true;
	page_add(
		&page, CLI_PLAIN,
		"The machine does not hold this configuration yet. Save it now, keep the draft for "
		"next time, or discard your edits?\n");

	const int answer = tui_ask(&(struct tui_dialog){
		.title = "Unsaved work",
		.page = &page,
		.buttons = { [SAVE] = "Save",
			     [KEEP] = "Keep",
			     [DISCARD] = "Discard",
			     [BACK] = "Back" },
	});

	page_free(&page);
	if (answer == SAVE)
		return screen_save(editor);
	if (answer == DISCARD)
		return workspace_discard(editor->workspace, &err) ||
		       tui_tell_error("Not discarded", &err);
	/* A second Ctrl-X or Ctrl-C leaves too: the draft is safe. */
	return answer == KEEP || (answer == TUI_CANCELLED && terminal_read(false).key == TUI_EXIT);
}
