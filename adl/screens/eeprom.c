/* The settings of a 1542C: a menu of the board and its SCSI IDs, with a form for each. */
#include <string.h>

#include "adl/screens/screens.h"
#include "aha/eeprom.h"
#include "ui/json.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/menu.h"
#include "ui/screen/view.h"

#define TITLE "Adapter settings"
#define HELP                                                                                       \
	"These are the settings that Ctrl-A shows at power-on. Before a change is written, you "   \
	"are asked, and the old settings are saved in a file."

/* What one form sets. */
struct part {
	char name[sizeof("The board")];
	char word[sizeof("all")]; /* for `adl eeprom`; empty for the board's own settings */
	unsigned first_id;
	unsigned last_id;
};

/* In the order of the menu. */
enum {
	PART_BOARD,
	PART_ALL_IDS,
	PART_FIRST_ID,
	PART_COUNT = PART_FIRST_ID + AHA_TARGETS,
};

static struct part part_at(size_t index)
{
	struct part part = { "The board", "", 0, 0 };

	if (index == PART_ALL_IDS)
		return (struct part){ "Every ID", "all", 0, AHA_TARGETS - 1 };
	if (index >= PART_FIRST_ID) {
		part.first_id = part.last_id = (unsigned)(index - PART_FIRST_ID);
		text_format(part.name, sizeof(part.name), "ID %u", part.first_id);
		text_format(part.word, sizeof(part.word), "%u", part.first_id);
	}
	return part;
}

static bool has_key(const struct part *part, const struct eeprom_key *key)
{
	return key->per_id == (part->word[0] != '\0');
}

/* Empty where the part's IDs differ. */
static struct phrase value_of(const struct eeprom *eeprom, const struct part *part,
			      const struct eeprom_key *key)
{
	const struct phrase value = eeprom_get(eeprom, key, part->first_id);

	for (unsigned id = part->first_id; id <= part->last_id; id++)
		if (!eeprom_is(eeprom, key->name, id, value.text))
			return (struct phrase){ "" };
	return value;
}

static struct tui_entry entry_for(struct arena *arena, const struct eeprom_key *key)
{
	struct tui_entry entry = { TUI_ENTRY_TEXT, key->name, key->meaning,
				   .required = !key->per_id };

	if (!key->values) {
		entry.help =
			arena_printf(arena, "%s, %u to %u", key->meaning, key->least, key->most);
		return entry;
	}
	entry.kind = TUI_ENTRY_CHOICE;
	entry.choices = key->values[0].name;
	for (const struct eeprom_value *value = key->values + 1; value->name; value++)
		if (eeprom_is_choice(key, value))
			entry.choices = arena_printf(arena, "%s|%s", entry.choices, value->name);
	return entry;
}

/* False if the form is to be shown again. */
static bool apply(const struct cli *cli, const char *address, const struct eeprom *eeprom,
		  const struct part *part, const struct tui_form *form)
{
	struct arena arena = { 0 };
	const char **words = NULL;
	size_t count = 0;
	bool changed = false;
	bool done;

	*ARENA_APPEND(&arena, words, count) = "eeprom";
	*ARENA_APPEND(&arena, words, count) = address;
	if (part->word[0])
		*ARENA_APPEND(&arena, words, count) = part->word;
	for (size_t i = 0; i < form->count; i++) {
		const struct tui_entry *entry = &form->entries[i];
		const struct eeprom_key *key = eeprom_find_key(eeprom->model, entry->label, NULL);

		if (text_equal(entry->value.text, value_of(eeprom, part, key).text))
			continue;
		*ARENA_APPEND(&arena, words, count) =
			arena_printf(&arena, "%s=%s", entry->label, entry->value.text);
		changed = true;
	}
	*ARENA_APPEND(&arena, words, count) = NULL;
	if (!changed)
		tui_say(CLI_PLAIN, "The board has those settings already.");
	done = !changed || tui_launch(cli, TITLE, words);
	arena_free(&arena);
	return done;
}

static void edit(const struct cli *cli, const char *address, const struct eeprom *eeprom,
		 struct part part)
{
	struct arena arena = { 0 };
	struct tui_form form = { arena_printf(&arena, "Settings of %s: %s", address, part.name),
				 "Nothing is written to the board until you go ahead.", HELP,
				 .button = "Change them", .starts_at_top = true };

	EEPROM_FOR_EACH_KEY (key, eeprom->model) {
		struct tui_entry *entry;

		if (!has_key(&part, key))
			continue;
		entry = ARENA_APPEND(&arena, form.entries, form.count);
		*entry = entry_for(&arena, key);
		tui_field_set(&entry->value, value_of(eeprom, &part, key).text);
	}
	while (tui_form_run(&form) && !apply(cli, address, eeprom, &part, &form))
		continue;
	arena_free(&arena);
}

static void add_part(struct tui_menu *menu, const struct eeprom *eeprom, struct part part)
{
	struct tui_item *item = tui_menu_add(menu, "%s", part.name);
	struct buffer note = { 0 };

	if (!part.word[0])
		buffer_add_text(&note, "Its SCSI ID, IRQ, DMA, termination and BIOS");
	else if (part.first_id != part.last_id)
		buffer_add_text(&note, "The options below, for all at once");
	else
		EEPROM_FOR_EACH_KEY (key, eeprom->model)
			if (key->per_id)
				buffer_printf(&note, "%s=%-4s", key->name,
					      value_of(eeprom, &part, key).text);
	item->note = arena_strdup(&menu->arena, buffer_text(&note));
	buffer_free(&note);
}

static enum aha_model model_named(const char *name)
{
	enum aha_model model = AHA_1542C;

	while (model < AHA_1542CP && !text_equal(aha_model_name(model), name))
		model++;
	return model;
}

static bool read_settings(const struct cli *cli, const char *address, struct eeprom *eeprom)
{
	struct buffer bytes = { 0 };
	struct error err;
	json_t *shown = tui_launch_quietly(cli, TITLE, (const char *[]){ "eeprom", address, NULL },
					   NULL, &err);
	const bool ok = shown && text_parse_hex(json_get_text(shown, "bytes"), &bytes) &&
			bytes.size == EEPROM_SIZE;

	if (ok) {
		memcpy(eeprom->bytes, bytes.data, EEPROM_SIZE);
		eeprom->model = model_named(json_get_text(shown, "model"));
	}
	if (!shown)
		tui_tell_error(TITLE, &err);
	buffer_free(&bytes);
	json_decref(shown);
	return ok;
}

void screen_eeprom(const struct cli *cli, const char *address)
{
	struct eeprom eeprom;
	size_t cursor = PART_BOARD;

	for (bool picked = true; picked && read_settings(cli, address, &eeprom);) {
		struct tui_menu menu = { .title = TITLE, .help = HELP, .cursor = cursor };

		for (size_t i = 0; i < PART_COUNT; i++)
			add_part(&menu, &eeprom, part_at(i));
		picked = tui_menu_run(&menu);
		cursor = menu.cursor;
		tui_menu_free(&menu);
		if (picked)
			edit(cli, address, &eeprom, part_at(cursor));
	}
}
