/* adl eeprom: shows and edits the settings of an AHA-1542C, CF or CP. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "adl/record.h"
#include "aha/eeprom.h"
#include "base/file.h"
#include "ui/json.h"
#include "ui/table.h"

#define ALL_IDS AHA_TARGETS
#define NO_ID (AHA_TARGETS + 1)

static void put_value(json_t *object, const struct eeprom_key *key, const char *value)
{
	json_t *number = json_loads(value, JSON_DECODE_ANY, NULL);
	uint64_t port;
	bool flag;

	if (number)
		json_object_set_new(object, key->name, number);
	else if (text_parse_number(value, UINT16_MAX, &port))
		json_put_number(object, key->name, port);
	else if (text_parse_flag(value, &flag) && eeprom_is_flag(key))
		json_put_flag(object, key->name, flag);
	else
		json_put_text(object, key->name, value);
}

static void show_devices(struct cli *cli, const struct eeprom *eeprom)
{
	json_t *devices = json_put_array(cli->json, "devices");
	struct buffer headings = { 0 };

	buffer_add_text(&headings, "ID");
	EEPROM_FOR_EACH_KEY (key, eeprom->model)
		if (key->per_id)
			buffer_printf(&headings, "\t%s", key->name);

	struct table *table = table_new(buffer_text(&headings));

	for (unsigned id = 0; id < AHA_TARGETS; id++) {
		json_t *device = json_add_object(devices);

		json_put_number(device, "id", id);
		table_cell(table, "%u", id);
		EEPROM_FOR_EACH_KEY (key, eeprom->model) {
			const struct phrase value = eeprom_get(eeprom, key, id);

			if (!key->per_id)
				continue;
			put_value(device, key, value.text);
			table_cell(table, "%s", value.text);
		}
	}
	table_print(table, cli, 2);
	buffer_free(&headings);
}

static void show(struct cli *cli, const struct aha_board *board, const struct eeprom *eeprom)
{
	json_t *settings = json_put_object(cli->json, "settings");
	struct table *table = table_new("\t\t");
	struct buffer hex = { 0 };

	EEPROM_FOR_EACH_KEY (key, eeprom->model) {
		if (key->per_id)
			continue;
		put_value(settings, key, eeprom_get(eeprom, key, 0).text);
		table_cell(table, "%s", key->name);
		table_cell(table, "%s", eeprom_get(eeprom, key, 0).text);
		table_cell(table, "%s%s", key->meaning,
			   eeprom_is_in_menu(eeprom->model, key) ? "" : " (unconfirmed)");
	}
	adapter_print_heading(cli, board);
	table_print(table, cli, 2);
	cli_print(cli, "\n");
	show_devices(cli, eeprom);
	text_add_hex(&hex, eeprom->bytes, EEPROM_SIZE);
	json_put_text(cli->json, "bytes", buffer_text(&hex));
	buffer_free(&hex);
}

static bool assign(struct eeprom *eeprom, unsigned id, const char *word, struct error *err)
{
	const size_t equals = strcspn(word, "=");
	char *name = mem_strndup(word, equals);
	const struct eeprom_key *key = eeprom_find_key(eeprom->model, name, err);

	free(name);
	if (!key)
		return false;
	if (key->per_id && id == NO_ID)
		return error_set(err, ERROR_INPUT,
				 "%s is set for each ID; put an ID or \"all\" first", key->name);
	if (!key->per_id && id < ALL_IDS)
		return error_set(err, ERROR_INPUT,
				 "%s is one setting for the whole board; leave the ID out",
				 key->name);
	for (unsigned i = 0; i < AHA_TARGETS; i++)
		if ((id >= ALL_IDS || id == i) &&
		    !eeprom_set(eeprom, key, i, word + equals + 1, err))
			return false;
	return true;
}

static bool edit(const struct cli *cli, struct eeprom *eeprom, struct error *err)
{
	uint64_t id = NO_ID;

	for (size_t i = 1; i < cli->argument_count; i++) {
		const char *word = cli->arguments[i];

		if (strchr(word, '=')) {
			if (!assign(eeprom, (unsigned)id, word, err))
				return false;
		} else if (text_equal(word, "all")) {
			id = ALL_IDS;
		} else if (!text_parse_number(word, AHA_TARGETS - 1, &id)) {
			return error_set(err, ERROR_INPUT,
					 "\"%s\" is not KEY=VALUE, an ID from 0 to 7, or \"all\"",
					 word);
		}
	}
	return true;
}

static bool load(const char *path, struct eeprom *eeprom, struct error *err)
{
	struct buffer file = { 0 };
	const bool ok = file_read(path, EEPROM_SIZE, &file, err) &&
			(file.size == EEPROM_SIZE ||
			 error_set(err, ERROR_INPUT, "%s has %zu bytes, and a backup has %d", path,
				   file.size, EEPROM_SIZE));

	if (ok)
		memcpy(eeprom->bytes, file.data, EEPROM_SETTINGS_SIZE);
	buffer_free(&file);
	return ok;
}

static char *describe_changes(const struct eeprom *old, const struct eeprom *wanted)
{
	struct buffer text = { 0 };

	EEPROM_FOR_EACH_KEY (key, old->model) {
		for (unsigned id = 0; id < (key->per_id ? AHA_TARGETS : 1); id++) {
			const struct phrase before = eeprom_get(old, key, id);

			if (eeprom_is(wanted, key->name, id, before.text))
				continue;
			buffer_printf(&text, "%s%s", text.size ? ", " : "", key->name);
			if (key->per_id)
				buffer_printf(&text, " of ID %u", id);
			buffer_printf(&text, " from %s to %s", before.text,
				      eeprom_get(wanted, key, id).text);
			if (!eeprom_is_in_menu(old->model, key))
				buffer_add_text(&text,
						" (unconfirmed: not in this board's SCSISelect)");
		}
	}
	if (text.size == 0)
		buffer_add_text(&text, "bits that have no name");
	return buffer_take(&text);
}

static bool differs(const struct eeprom *old, const struct eeprom *wanted, const char *name)
{
	return !eeprom_is(wanted, name, 0,
			  eeprom_get(old, eeprom_find_key(old->model, name, NULL), 0).text);
}

/* What the user must know of the settings that the board applies at once. The caller frees it. */
static char *describe_effects(const struct eeprom *old, const struct eeprom *wanted)
{
	return mem_printf(
		"%s%s%s",
		differs(old, wanted, "scsi-id") ? " The board takes the new SCSI ID at once; check "
						  "that no drive has that ID."
						: "",
		differs(old, wanted, "irq") || differs(old, wanted, "dma")
			? " The board moves to its new IRQ or DMA channel at once; check that no "
			  "other card uses it, and restart the machine before the board's BIOS is "
			  "used again."
			: "",
		differs(old, wanted, "termination")
			? " Termination changes at once, and the bus needs it at both ends."
			: "");
}

static bool write_backup(struct cli *cli, const char *path, const struct eeprom *eeprom,
			 struct error *err)
{
	const struct output output = { .path = path, .kind = FILE_BACKUP };

	return cli_write_output(cli, &output, eeprom->bytes, EEPROM_SIZE, err);
}

/* Another database may have given out the same job number in the same second. */
static char *name_backup(const char *folder, const struct aha_board *board,
			 const struct record *record)
{
	for (long long second = time(NULL);; second++) {
		char *path = mem_printf("%s/eeprom-%s-%lld-%lld.bin", folder, board->address,
					second, (long long)record->id);

		if (!file_exists(path))
			return path;
		free(path);
	}
}

static bool back_up(struct cli *cli, const struct record *record, const struct aha_board *board,
		    const struct eeprom *old, struct error *err)
{
	const char *given = cli_option(cli, "backup");
	char *folder = file_user_data("backups");
	char *path = given ? mem_strdup(given) : name_backup(folder, board, record);
	const bool ok = (given || file_make_directory(folder, err)) &&
			write_backup(cli, given ? given : path, old, err);

	if (ok) {
		json_put_text(cli->json, "backup", path);
		cli_print(cli, "The old settings are saved, for --restore, in\n  %s\n", path);
	}
	free(path);
	free(folder);
	return ok || error_prefix(err, "nothing was changed, since no backup could be made");
}

static bool store(struct cli *cli, struct host *host, const struct aha_board *board,
		  const struct eeprom *old, struct eeprom *wanted, struct error *err)
{
	char *changes = describe_changes(old, wanted);
	char *effects = describe_effects(old, wanted);
	char *warning = mem_printf("This changes the EEPROM of the %s at %s of %s: %s.%s%s",
				   aha_model_name(board->model), board->address,
				   cli_machine_label(cli), changes, effects, adapter_untried(host));
	struct record record;
	bool ok = cli_confirm(cli, warning, NULL, err) &&
		  record_start(&record, cli, host, "eeprom", board->address, err);

	if (ok) {
		cli_progress(cli); /* so that Ctrl-C cannot cut the write short */
		ok = back_up(cli, &record, board, old, err) &&
		     eeprom_write(host, board, wanted, old, err);
		ok = ok ? record_end(&record, "ok", changes, cli->json, err)
			: record_failure(&record, cli->json, err);
	}
	if (ok)
		cli_print(cli,
			  "Written and read back. The board's BIOS reads its settings at the next "
			  "start.\n\n");
	free(warning);
	free(effects);
	free(changes);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	const char *restore = cli_option(cli, "restore");
	const char *backup = cli_option(cli, "backup");
	struct aha_board board;
	struct host *host = adapter_named(cli, &board, err);
	struct eeprom old;

	if (!host || !eeprom_read(host, &board, &old, err))
		return false;

	struct eeprom wanted = old;

	if ((restore && !load(restore, &wanted, err)) || !edit(cli, &wanted, err))
		return false;

	const bool changed = !eeprom_same_settings(&old, &wanted);

	if (changed ? !store(cli, host, &board, &old, &wanted, err)
		    : backup && !write_backup(cli, backup, &old, err))
		return false;
	json_put_flag(cli->json, "changed", changed);
	show(cli, &board, &wanted);
	return true;
}

static void complete(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0) {
		bus_complete_adapter(cli, completion);
		return;
	}
	completion_offer(completion, "all");
	/* Completion touches no machine, so it offers the keys of every model. */
	for (enum aha_model model = AHA_1542CF; model <= AHA_1542CP; model++)
		EEPROM_FOR_EACH_KEY (key, model)
			if (model == AHA_1542CF || !eeprom_find_key(AHA_1542CF, key->name, NULL))
				completion_offer(completion, "%s=", key->name);
}

static const struct command_option options[] = {
	{ "backup", "FILE", "save the present settings in this new file" },
	{ "restore", "FILE", "write a backup's settings to the board" },
	{ 0 },
};

const struct command command_eeprom = {
	.name = "eeprom",
	.arguments = "ADAPTER [ID|all] [KEY=VALUE...]",
	.summary = "show or edit the settings of an AHA-1542C, CF or CP",
	.description =
		"With no KEY=VALUE, shows the settings and their keys. Those for each SCSI ID "
		"follow an ID or \"all\", and are named as in `ecu scsi`: sync, disconnect and "
		"start (yes, no), bios (hd, no) and rate (10, 5). Parity is one setting for the "
		"whole board. A CP also has termination=auto and removable=boot.\n\n"
		"Before a change, the old settings are saved in a file. Bits whose meaning is "
		"unknown are kept, and everything is read back. The board applies its SCSI ID, "
		"IRQ, DMA channel and termination at once.",
	.examples = "adl eeprom 0x330\nadl eeprom 0x330 2 sync=no start=yes\n"
		    "adl eeprom 0x330 irq=10 extended=yes\nadl eeprom 0x330 --restore old.bin",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = complete,
};
