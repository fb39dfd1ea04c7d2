#include "base/file.h"
#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/floppy_part.h"
#include "ecu/print/record.h"
#include "ui/json.h"

static const struct {
	const char *key;
	const char *title;
} kinds[] = {
	[NVRAM_IMAGE_ESCD] = { "escd", "ESCD" },
	[NVRAM_IMAGE_86BOX] = { "86box", "86Box NVR file" },
	[NVRAM_IMAGE_AMI] = { "ami", "store of an AMI EISA BIOS" },
	[NVRAM_IMAGE_FLASH] = { "flash", "flash dump, with an ESCD" },
	[NVRAM_IMAGE_HP] = { "hp", "HP PA-RISC EEPROM" },
	[NVRAM_IMAGE_FLOPPY] = { "floppy", "boot floppy" },
	[NVRAM_IMAGE_FLOPPY_FILE] = { "floppy-file", "file from a boot floppy" },
};

static const struct {
	const char *key;
	const char *title;
} parts[] = {
	[NVRAM_FLOPPY_MACHINE] = { "machine", "the machine as it was last copied" },
	[NVRAM_FLOPPY_BACKUP] = { "backup", "the backup from before its last save" },
	[NVRAM_FLOPPY_REPLACED] = { "replaced", "what its menu's R replaced" },
};

static const struct {
	enum nvram_slot_flag flag;
	const char *words;
} slot_flags[] = {
	{ NVRAM_SLOT_EMBEDDED, "embedded" },
	{ NVRAM_SLOT_VIRTUAL, "virtual" },
	{ NVRAM_SLOT_NO_READABLE_ID, "no readable ID" },
	{ NVRAM_SLOT_DUPLICATE_IDS, "duplicate ID" },
	{ NVRAM_SLOT_CAN_DISABLE, "can be disabled" },
	{ NVRAM_SLOT_IOCHECK, "reports errors" },
	{ NVRAM_SLOT_LOCKED, "locked" },
	{ NVRAM_SLOT_NO_CFG, "no CFG file" },
	{ NVRAM_SLOT_INCOMPLETE, "incomplete" },
};

static void dump_record(struct cli *cli, json_t *slot, const struct nvram_record *record)
{
	const char *separator = "  ";
	char id[EISA_ID_TEXT_SIZE];

	eisa_id_format(record->id, id);
	json_put_number(slot, "slot", record->slot);
	json_put_text(slot, "id", id);
	print_record_json(slot, record);

	cli_print_styled(cli, CLI_HEADING, "\nSlot %u  %s", record->slot, id);
	for (size_t i = 0; i < ARRAY_SIZE(slot_flags); i++) {
		if (record->flags & slot_flags[i].flag) {
			cli_print_styled(cli, CLI_DIM, "%s%s", separator, slot_flags[i].words);
			separator = ", ";
		}
	}
	cli_print(cli, "\n");
	print_record(cli, record);
}

static void dump_image(struct cli *cli, const char *path, const struct nvram_image *image,
		       enum nvram_floppy_part part)
{
	const struct nvram_store *store = &image->store;
	json_t *slots;

	json_put_text(cli->json, "format", kinds[image->kind].key);
	json_put_number(cli->json, "offset", image->offset);
	json_put_number(cli->json, "major", store->major);
	json_put_number(cli->json, "minor", store->minor);
	slots = json_put_array(cli->json, "slots");

	cli_print(cli, "%s: %s", path, kinds[image->kind].title);
	if (image->kind == NVRAM_IMAGE_FLOPPY) {
		json_put_text(cli->json, "part", parts[part].key);
		cli_print(cli, " (%s)", parts[part].title);
	}
	if (image->offset > 0 && image->kind != NVRAM_IMAGE_FLASH)
		cli_print(cli, ", with an ESCD");
	if (image->offset > 0)
		cli_print(cli, " at %zXh", image->offset);
	cli_print(cli, ", version %u.%u, %zu record%s\n", store->major, store->minor,
		  store->record_count, text_plural(store->record_count));
	for (size_t i = 0; i < store->record_count; i++)
		dump_record(cli, json_add_object(slots), &store->records[i]);

	if (nvram_floppy_caveat(image))
		cli_warn(cli, "%s", nvram_floppy_caveat(image));
	if (image->others > 0)
		cli_warn(cli, "the file holds %zu ESCDs; this is the one with most records",
			 image->others + 1);
}

static void list_backups(struct cli *cli, const struct buffer *file)
{
	json_t *backups = json_put_array(cli->json, "backups");

	for (enum nvram_floppy_part part = NVRAM_FLOPPY_BACKUP; part < ARRAY_SIZE(parts); part++) {
		struct nvram_image image;
		struct error none;

		if (!nvram_image_decode_part(&image, file, part, &none))
			continue;

		const size_t count = image.store.record_count;
		json_t *backup = json_add_object(backups);

		json_put_text(backup, "part", parts[part].key);
		json_put_number(backup, "records", count);
		cli_print(cli, "%s--%s shows %s: %zu record%s.\n",
			  json_array_size(backups) == 1 ? "\n" : "", parts[part].key,
			  parts[part].title, count, text_plural(count));
		nvram_store_free(&image.store);
	}
}

static bool accept_checksum(struct cli *cli, const struct nvram_image *image, struct error *err)
{
	if (!image->bad_checksum)
		return true;
	if (!cli_flag(cli, "ignore-checksum"))
		return error_set(err, ERROR_INPUT,
				 "the %s's checksum is wrong, so it is damaged; copy it again, or "
				 "look at it with --ignore-checksum",
				 nvram_image_noun(image));
	cli_warn(cli, "the %s's checksum is wrong, so some of this is too",
		 nvram_image_noun(image));
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	const char *path = cli->arguments[0];
	struct nvram_image image = { 0 };
	struct buffer file = { 0 };
	enum nvram_floppy_part part;
	bool ok = floppy_part_chosen(cli, &part, err) &&
		  file_read(path, NVRAM_IMAGE_MAX_SIZE, &file, err);

	if (ok && !(nvram_image_decode_part(&image, &file, part, err) &&
		    accept_checksum(cli, &image, err)))
		ok = error_prefix(err, "%s", path);
	if (ok)
		dump_image(cli, path, &image, part);
	if (ok && image.kind == NVRAM_IMAGE_FLOPPY && part == NVRAM_FLOPPY_MACHINE)
		list_backups(cli, &file);
	nvram_store_free(&image.store);
	buffer_free(&file);
	return ok;
}

static const struct command_option options[] = {
	{ "ignore-checksum", NULL, "decode a store although its checksum is wrong" },
	FLOPPY_PART_OPTIONS,
	{ NULL, NULL, NULL },
};

const struct command command_dump = {
	.name = "dump",
	.arguments = "FILE",
	.summary = "decode a stored configuration image",
	.description =
		"Shows every record and function in the order in which they are stored, disabled "
		"and free-form ones too. It needs no machine and no CFG file.\n\n"
		"FILE is an ESCD, a flash dump that holds one, the store of an AMI EISA BIOS or "
		"86Box's .nvr file of it, the EISA "
		"EEPROM of an HP PA-RISC workstation, or a boot floppy's image or a .DAT file "
		"copied off it. The kind is found from the content.",
	.examples = "ecu dump /proc/bus/pnp/escd\n"
		    "ecu dump 54tdp_eisa.nvr\n"
		    "ecu dump eisa.img --backup\n"
		    "ecu dump /dev/eisa_eeprom --json",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
