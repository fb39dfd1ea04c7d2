/* An adapter's menu. Its first three items are those of Adaptec's ADL (manual, chapter 3). */
#include <stdlib.h>
#include <string.h>

#include "adl/commands.h"
#include "adl/screens/screens.h"
#include "base/file.h"
#include "ui/json.h"
#include "ui/screen/launch.h"
#include "ui/screen/menu.h"
#include "ui/screen/picker.h"
#include "ui/screen/view.h"

/* False if the file cannot be used, so that another may be picked. */
static bool download_file(const struct cli *cli, const char *address, const char *path)
{
	struct page about = { 0 };
	struct error err;
	json_t *sums = tui_launch_quietly(cli, "Reading",
					  (const char *[]){ "firmware", "checksum", path, NULL },
					  &about, &err);
	const bool usable = sums != NULL;
	char *title = mem_printf("Download firmware to adapter %s", address);

	if (usable)
		tui_launch_form(cli,
				&(struct tui_request){
					.title = title,
					.command = &command_firmware_download,
					.about = buffer_text(&about.text),
					.targets = (const char *[]){ address, path, NULL },
					.required = (const char *[]){ "mode", "checksum", NULL },
				});
	json_decref(sums);
	page_free(&about);
	free(title);
	return usable || tui_say_error(&err);
}

static void download(const struct cli *cli, const char *address)
{
	struct tui_field path = { 0 };
	char *demo_file = file_user_data("demo/made-up.hex");

	/* The demo comes with a file to try. */
	if (strcmp(cli->machine_spec, "demo") == 0)
		tui_field_set(&path, demo_file);
	free(demo_file);
	while (tui_pick_file("Pick the microcode file", &path) &&
	       !download_file(cli, address, path.text))
		continue;
}

static void information(const struct cli *cli, const char *address)
{
	tui_launch(cli, "Firmware information",
		   (const char *[]){ "firmware", "info", address, NULL });
}

static void diagnose(const struct cli *cli, const char *address)
{
	tui_launch(cli, "Diagnosis", (const char *[]){ "diagnose", address, NULL });
}

static void test_cable(const struct cli *cli, const char *address)
{
	tui_launch_form(cli, &(struct tui_request){
				     .title = "Cable test",
				     .command = &command_diagnose,
				     .about = "Name the adapter at the other end of the cable.",
				     .targets = (const char *[]){ address, NULL },
				     .required = (const char *[]){ "link", NULL },
			     });
}

static void registers(const struct cli *cli, const char *address)
{
	tui_launch(cli, "Registers", (const char *[]){ "registers", address, NULL });
}

static const struct {
	const char *label;
	const char *help;
	void (*open)(const struct cli *cli, const char *address);
} items[] = {
	{ "Download Firmware", "Loads new microcode into an AHA-1740 or 1744.", download },
	{ "Firmware Information", "Shows the revision and checksum of the microcode.",
	  information },
	{ "Low-Level Format", "Lists this adapter's drives: to format, wipe, scan or rescue one.",
	  screen_devices },
	{ "", NULL, NULL },
	{ "Diagnose", "Tests the adapter step by step, and says what is wrong.", diagnose },
	{ "Test a cable", "Sends data to a second adapter on the same cable.", test_cable },
	{ "Registers", "Decodes the board's registers.", registers },
	{ "Settings", "Shows and edits the EEPROM of an AHA-1542C, CF or CP.", screen_eeprom },
};

void screen_adapter(const struct cli *cli, const json_t *adapter)
{
	const char *address = json_get_text(adapter, "address");
	const bool in_slot = *json_get_text(adapter, "id");
	struct tui_menu menu = { 0 };

	menu.title = arena_printf(&menu.arena, "Adapter %s: %s", address,
				  json_get_text(adapter, "model"));
	for (size_t i = 0; i < ARRAY_SIZE(items) && !(in_slot && items[i].open == screen_eeprom);
	     i++) {
		struct tui_item *item = tui_menu_add(&menu, "%s", items[i].label);

		item->help = items[i].help;
		item->heading = !items[i].open;
	}
	while (tui_menu_run(&menu))
		items[menu.cursor].open(cli, address);
	tui_menu_free(&menu);
}
