/* Settings that are shown as a table and changed as KEY=VALUE: a drive's modes, an adapter's
 * EEPROM. */
#include <stdlib.h>
#include <string.h>

#include "adl/screens/screens.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/view.h"
#include "ui/words.h"

static void change(const struct cli *cli, const char *title, const char *command,
		   const char *target, struct tui_field *typed)
{
	struct words words;

	words_split(&words, typed->text, "");

	const char **line = mem_alloc(words.count + 3, sizeof(*line));

	line[0] = command;
	line[1] = target;
	for (size_t i = 0; i < words.count; i++)
		line[i + 2] = words.items[i];
	if (tui_launch(cli, title, line))
		tui_field_set(typed, "");
	free(line);
	words_free(&words);
}

void screen_settings(const struct cli *cli, const char *title, const char *command,
		     const char *target, const char *example)
{
	struct tui_field typed = { 0 };

	for (bool wanted = true; wanted;) {
		struct page page = { 0 };
		struct error err;

		page_add(&page, CLI_DIM, "To change one, type it so: %s.\n\n", example);

		json_t *shown = tui_launch_quietly(
			cli, title, (const char *[]){ command, target, NULL }, &page, &err);

		if (!shown)
			tui_tell_error(title, &err);
		wanted = shown &&
			 tui_ask(&(struct tui_dialog){ .title = title,
						       .page = &page,
						       .full_screen = true,
						       .prompt = "Change:",
						       .field = &typed }) != TUI_CANCELLED &&
			 *typed.text;
		if (wanted)
			change(cli, title, command, target, &typed);
		json_decref(shown);
		page_free(&page);
	}
}
