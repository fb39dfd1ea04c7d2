/* The mode fields that a drive lets be changed, as a form. */
#include <inttypes.h>
#include <string.h>

#include "adl/screens/screens.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/view.h"

#define FLAG_CHOICES "no|yes"

struct modes {
	struct tui_form form; /* an entry for each field, and a last one for --save */
	const json_t **fields;
	size_t field_count;
	struct arena arena;
};

static bool is_flag(const json_t *field)
{
	return json_get_number(field, "bits") == 1;
}

/* `key` is "value", "saved" or "default". */
static struct phrase value_of(const json_t *field, const char *key)
{
	const uint64_t number = json_get_number(field, key);
	struct phrase value = { "unknown" };

	if (json_object_get(field, key) && is_flag(field))
		text_copy(value.text, sizeof(value.text), number ? "yes" : "no");
	else if (json_object_get(field, key))
		text_format(value.text, sizeof(value.text), "%" PRIu64, number);
	return value;
}

static void add_entry(struct modes *modes, const char *label, bool flag, const char *value,
		      const char *help)
{
	struct tui_entry *entry =
		ARENA_APPEND(&modes->arena, modes->form.entries, modes->form.count);

	*entry = (struct tui_entry){ flag ? TUI_ENTRY_CHOICE : TUI_ENTRY_TEXT, label, help,
				     FLAG_CHOICES, .required = true };
	tui_field_set(&entry->value, value);
}

static void add_page(struct modes *modes, const json_t *page)
{
	const json_t *fields = json_object_get(page, "fields");

	for (size_t i = 0; i < json_array_size(fields); i++) {
		const json_t *field = json_array_get(fields, i);

		if (!json_is_true(json_object_get(field, "changeable")))
			continue;
		*ARENA_APPEND(&modes->arena, modes->fields, modes->field_count) = field;
		add_entry(modes, json_get_text(field, "name"), is_flag(field),
			  value_of(field, "value").text,
			  arena_printf(&modes->arena,
				       "Saved: %s. Default: %s. On page %02" PRIX64 "h, %s.",
				       value_of(field, "saved").text,
				       value_of(field, "default").text,
				       json_get_number(page, "code"), json_get_text(page, "name")));
	}
}

/* False if the form is to be shown again. */
static bool apply(const struct cli *cli, struct modes *modes, const char *address)
{
	const struct tui_entry *entries = modes->form.entries;
	const bool save = strcmp(entries[modes->field_count].value.text, "yes") == 0;
	const char **words = NULL;
	size_t count = 0;
	size_t changes = 0;

	*ARENA_APPEND(&modes->arena, words, count) = "modes";
	if (save)
		*ARENA_APPEND(&modes->arena, words, count) = "--save";
	*ARENA_APPEND(&modes->arena, words, count) = address;
	for (size_t i = 0; i < modes->field_count; i++) {
		const char *typed = entries[i].value.text;
		const json_t *field = modes->fields[i];

		if (text_equal(typed, value_of(field, "value").text) &&
		    (!save || text_equal(typed, value_of(field, "saved").text)))
			continue;
		*ARENA_APPEND(&modes->arena, words, count) =
			arena_printf(&modes->arena, "%s=%s", entries[i].label, typed);
		changes++;
	}
	*ARENA_APPEND(&modes->arena, words, count) = NULL;
	if (changes == 0)
		tui_say(CLI_PLAIN, "The drive has those values already.");
	return changes == 0 || tui_launch(cli, modes->form.title, words);
}

void screen_modes(const struct cli *cli, const char *title, const char *address)
{
	struct modes modes = {
		.form = { title, "The fields that this drive lets you change.",
			  "Nothing is sent to the drive until you go ahead. The drive's "
			  "Information shows the fixed fields too.",
			  .button = "Change them" },
	};
	struct error err;
	json_t *listing = tui_launch_quietly(cli, title, (const char *[]){ "modes", address, NULL },
					     NULL, &err);
	const json_t *pages = json_object_get(listing, "pages");

	for (size_t i = 0; i < json_array_size(pages); i++)
		add_page(&modes, json_array_get(pages, i));
	add_entry(&modes, "Save in the drive", true, "no",
		  "Keep the values after it is switched off.");
	if (!listing)
		tui_tell_error(title, &err);
	else if (modes.field_count == 0)
		tui_say(CLI_PLAIN, "This drive has no field that can be changed.");
	while (modes.field_count && tui_form_run(&modes.form) && !apply(cli, &modes, address))
		continue;
	arena_free(&modes.arena);
	json_decref(listing);
}
