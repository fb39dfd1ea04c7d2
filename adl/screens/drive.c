/* A drive's menu. */
#include <stdlib.h>

#include "adl/bus.h"
#include "adl/commands.h"
#include "adl/screens/screens.h"
#include "ui/screen/launch.h"
#include "ui/screen/menu.h"

static const struct tui_entry new_image[] = {
	{ TUI_ENTRY_FILE, "Image file",
	  "Where the drive's data goes. A rescue that was stopped "
	  "goes on if the same file is named.",
	  .required = true },
	{ TUI_ENTRY_FILE, "Map file",
	  "ddrescue's record of what has been read; usually left empty.", .required = false },
};
static const struct tui_entry old_image[] = {
	{ TUI_ENTRY_FILE, "Image file", "The image to write to the drive.", .required = true },
};
static const struct tui_entry blocks[] = {
	{ TUI_ENTRY_TEXT, "Blocks", "Block numbers, or nothing to scan for them.",
	  .required = false },
};
static const struct tui_entry page_file[] = {
	{ TUI_ENTRY_FILE, "Page", "The HTML file to write.", .required = true,
	  .value = { "report.html", sizeof("report.html") - 1 } },
};

enum form {
	NO_FORM,
	ARGUMENTS,
	WITH_OPTIONS,
};

/* A row with no command is a heading. What only looks comes first. */
static const struct action {
	const char *label;
	const struct command *command;
	enum form form;
	bool takes_several;
	const struct tui_entry *arguments;
	size_t argument_count;
} actions[] = {
	{ "Look", .command = NULL },
	{ "Information", &command_info, .form = NO_FORM },
	{ "Scan", &command_scan, WITH_OPTIONS, .takes_several = true },
	{ "Rescue to an image", &command_image, WITH_OPTIONS, false, new_image,
	  ARRAY_SIZE(new_image) },
	{ "Defect lists", &command_defects, .form = NO_FORM },
	{ "Speed", &command_bench, .form = NO_FORM },
	{ "Report", &command_report, ARGUMENTS, false, page_file, ARRAY_SIZE(page_file) },
	{ "Change", .command = NULL },
	{ "Format and Verify", &command_format, WITH_OPTIONS, .takes_several = true },
	{ "Wipe Boot Sector", &command_wipe, .form = NO_FORM },
	{ "Remap bad blocks", &command_remap, WITH_OPTIONS, false, blocks, ARRAY_SIZE(blocks) },
	{ "Restore an image", &command_restore, WITH_OPTIONS, false, old_image,
	  ARRAY_SIZE(old_image) },
	{ "Mode pages", &command_modes, .form = NO_FORM },
};

static void perform(const struct cli *cli, const struct action *action, const char *drive,
		    const char *const *addresses)
{
	char *title = mem_printf("%s: %s", action->label, drive);

	if (action->command == &command_modes)
		screen_modes(cli, title, addresses[0]);
	else
		tui_launch_form(cli, &(struct tui_request){
					     .title = title,
					     .command = action->command,
					     .targets = addresses,
					     .arguments = action->arguments,
					     .argument_count = action->argument_count,
					     .options_hidden = action->form != WITH_OPTIONS,
				     });
	free(title);
}

bool screen_drive(const struct cli *cli, const char *title, const char *const *addresses)
{
	const struct action *shown[ARRAY_SIZE(actions)];
	struct tui_menu menu = { .title = title };
	const bool is_ata = !addresses[1] && bus_names_ata(addresses[0]);
	bool formatted = false;

	for (const struct action *action = actions; action < actions + ARRAY_SIZE(actions);
	     action++) {
		if (action->command && addresses[1] && !action->takes_several)
			continue;
		if (is_ata && action->command != &command_info)
			continue;
		shown[menu.count] = action;

		struct tui_item *item =
			tui_menu_add(&menu, "%s%s", action->command ? "  " : "", action->label);

		item->heading = !action->command;
		item->note = action->command ? action->command->summary : NULL;
		item->note_style = CLI_DIM;
	}
	while (tui_menu_run(&menu)) {
		perform(cli, shown[menu.cursor], title, addresses);
		formatted = formatted || shown[menu.cursor]->command == &command_format;
	}
	tui_menu_free(&menu);
	return formatted;
}
