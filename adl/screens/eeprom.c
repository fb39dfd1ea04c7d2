/* An adapter's EEPROM, shown as `adl eeprom` lists it, and changed by lines of KEY=VALUE. */
#include <stdlib.h>

#include "adl/screens/screens.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/view.h"
#include "ui/words.h"

#define TITLE "Adapter settings"

static void change(const struct cli *cli, const char *address, struct tui_field *typed)
{
	struct words words;

	words_split(&words, typed->text, "");

	const char **line = mem_alloc(words.count + 3, sizeof(*line));

	line[0] = "eeprom";
	line[1] = address;
	for (size_t i = 0; i < words.count; i++)
		line[i + 2] = words.items[i];
	if (tui_launch(cli, TITLE, line))
		tui_field_set(typed, "");
	free(line);
	words_free(&words);
}

void screen_eeprom(const struct cli *cli, const char *address)
{
	struct tui_field typed = { 0 };

	for (bool wanted = true; wanted;) {
		struct page page = { 0 };
		struct error err;

		page_add(&page, CLI_DIM,
			 "Type a change as irq=10, or for one SCSI ID as 2 sync=no.\n\n");

		json_t *shown = tui_launch_quietly(
			cli, TITLE, (const char *[]){ "eeprom", address, NULL }, &page, &err);

		if (!shown)
			tui_tell_error(TITLE, &err);
		wanted = shown &&
			 tui_ask(&(struct tui_dialog){ .title = TITLE,
						       .page = &page,
						       .full_screen = true,
						       .prompt = "Change:",
						       .field = &typed }) != TUI_CANCELLED &&
			 *typed.text;
		if (wanted)
			change(cli, address, &typed);
		json_decref(shown);
		page_free(&page);
	}
}
