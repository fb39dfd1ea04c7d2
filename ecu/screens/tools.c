/* The menu of things that are done less often. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/screens/editor.h"
#include "ecu/workspace/memory.h"
#include "ui/screen/launch.h"

static void verify(struct editor *editor)
{
	tui_launch(editor->cli, "Advice", (const char *[]){ "verify", NULL });
}

static void write_file(const struct editor *editor, const char *title,
		       const struct command *command, const char *usual)
{
	struct tui_entry file = { TUI_ENTRY_FILE, "File", "The file to write.", .required = true };

	tui_field_set(&file.value, usual);
	tui_launch_form(editor->cli, &(struct tui_request){ title, command, .arguments = &file,
							    .argument_count = 1 });
}

static void report(struct editor *editor)
{
	write_file(editor, "Build sheet", &command_report, "sheet.html");
}

static void export(struct editor *editor)
{
	write_file(editor, "Export", &command_export, "machine-export.xml");
}

static bool apply_memory(struct editor *editor, const char *base, const char *extended)
{
	struct error err;
	struct edit edit;
	char *doubt;
	bool done;

	if (!memory_read_edit(base, extended, &edit, &doubt, &err))
		return tui_say_error(&err);
	done = editor_apply(editor, &edit, 1);
	if (done && doubt)
		tui_say(CLI_WARNING, "%s.", doubt);
	free(doubt);
	return done;
}

static void set_memory(struct editor *editor)
{
	const struct plan *plan = workspace_plan(editor->workspace);
	const struct host_info *machine = workspace_machine(editor->workspace);
	const uint32_t now[] = { plan->base_kib ? plan->base_kib : machine->base_kib,
				 plan->base_kib ? plan->extended_kib : machine->extended_kib };
	struct tui_entry entries[] = {
		{ TUI_ENTRY_TEXT, "Base memory, KiB", "Below 1 MiB: nearly always 640.",
		  .required = true },
		{ TUI_ENTRY_TEXT, "Extended memory, KiB", "Above 1 MiB: 15M if 16 are fitted.",
		  .required = true },
	};
	struct tui_form form = { "Memory fitted",
				 "The system board's record tells the BIOS of this.",
				 .button = "Set it", .entries = entries, .count = 2 };

	for (size_t i = 0; i < form.count; i++) {
		text_format(entries[i].value.text, TUI_FIELD_SIZE, "%" PRIu32, now[i]);
		tui_field_handle(&entries[i].value, TUI_END);
	}
	while (tui_form_run(&form))
		if (apply_memory(editor, entries[0].value.text, entries[1].value.text))
			return;
}

static void discard(struct editor *editor)
{
	struct error err;

	if (workspace_discard(editor->workspace, &err))
		tui_say(CLI_PLAIN,
			"The draft starts again from what the machine holds; u undoes that.");
	else
		tui_say_error(&err);
}

static const struct {
	const char *label;
	const char *help;
	void (*run)(struct editor *editor);
} tools[] = {
	{ "Advice", "Looks for settings that are legal but wrong.", verify },
	{ "Build sheet", "Writes the slots, resources and jumpers to a page for the bench.",
	  report },
	{ "Export", "Writes the draft to a file.", export },
	{ "Import", "Makes an export, or an image of a store, the draft.", screen_import },
	{ "Memory fitted", "Corrects the amount of RAM in the system board's record.", set_memory },
	{ "Discard the edits", "Starts again from what the machine holds.", discard },
};

void screen_tools(struct editor *editor)
{
	struct tui_menu menu = { .title = "Tools" };

	for (size_t i = 0; i < ARRAY_SIZE(tools); i++)
		tui_menu_add(&menu, "%s", tools[i].label)->help = tools[i].help;
	if (tui_menu_run(&menu))
		tools[menu.cursor].run(editor);
	tui_menu_free(&menu);
}
