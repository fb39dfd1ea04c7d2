#include "host/floppy.h"

#include "base/builtin.h"
#include "base/file.h"
#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/workspace/backups.h"
#include "host/floppy_format.h"
#include "ui/cli.h"
#include "ui/json.h"

static const struct {
	unsigned kib;
	const char *label;
	const char *spellings[3];
} sizes[] = {
	{ 1440, "1.44 MB", { "1440", "1.44", "1440k" } },
	{ 1200, "1.2 MB", { "1200", "1.2", "1200k" } },
	{ 720, "720 KB", { "720", "0.72", "720k" } },
};

static bool choose_size(const char *word, size_t *choice, struct error *err)
{
	for (*choice = 0; *choice < ARRAY_SIZE(sizes); ++*choice)
		for (size_t i = 0; i < ARRAY_SIZE(sizes[0].spellings); i++)
			if (!word || text_equal(word, sizes[*choice].spellings[i]))
				return true;
	return error_set(err, ERROR_INPUT, "--size takes 1440, 1200 or 720, and not \"%s\"", word);
}

static bool backup_is_copied(struct cli *cli, const char *path)
{
	struct db *db = file_recognise(path).kind == FILE_BACKUP && file_exists(cli->db_path)
				? cli_db(cli, NULL)
				: NULL;

	return db && backups_are_in_database(db, path);
}

static bool save(struct cli *cli, enum file_kind kind, const uint8_t *data, size_t size,
		 struct error *err)
{
	const char *path = cli->arguments[0];
	char meant[ERROR_MESSAGE_SIZE];
	const struct output output = {
		.path = path,
		.kind = kind,
		.meant = kind == FILE_BOOT_FLOPPY && text_starts_with(path, "/dev/") ? meant : NULL,
		.backup_is_copied = kind == FILE_BOOT_FLOPPY && backup_is_copied(cli, path),
	};

	text_format(meant, sizeof(meant), "`ecu floppy eisa.img`, and then `dd if=eisa.img of=%s`",
		    path);
	if (!cli_write_output(cli, &output, data, size, err))
		return false;
	json_put_text(cli->json, "path", path);
	json_put_number(cli->json, "size", size);
	return true;
}

static bool write_program(struct cli *cli, struct error *err)
{
	const struct builtin *agent = builtin_find("agent/" AGENT_FILE);

	if (cli_option(cli, "size"))
		return error_set(err, ERROR_INPUT, "--size is for a floppy, and not for --com");
	if (!save(cli, FILE_AGENT, agent->data, agent->size, err))
		return false;
	cli_print(cli, "Wrote %s, the agent as a DOS program.\n", cli->arguments[0]);
	return true;
}

static void print_steps(struct cli *cli, const char *path, const char *label)
{
	cli_print(cli, "Wrote %s, a boot floppy of %s.\n\n", path, label);
	cli_print(cli,
		  "Copy it to a floppy or a Gotek, and boot the EISA machine from it. Then:\n"
		  "  by floppy  read the floppy back into the image, and run `ecu -M %s`\n"
		  "  by cable   leave it running, and run `ecu -M serial:/dev/ttyUSB0`\n",
		  path);
	if (!text_ends_with(path, ".img") && !text_ends_with(path, ".ima"))
		cli_warn(cli, "-M knows a floppy by a name that ends in .img; rename it for that");
}

static bool run(struct cli *cli, struct error *err)
{
	struct buffer image = { 0 };
	size_t choice;

	if (cli_flag(cli, "com"))
		return write_program(cli, err);

	const bool ok = choose_size(cli_option(cli, "size"), &choice, err) &&
			floppy_build(sizes[choice].kib, &image, err) &&
			save(cli, FILE_BOOT_FLOPPY, image.data, image.size, err);

	if (ok)
		print_steps(cli, cli->arguments[0], sizes[choice].label);
	buffer_free(&image);
	return ok;
}

static const struct command_option options[] = {
	{ "size", "1440|1200|720", "the floppy's size in KB; 1440 unless given" },
	{ "com", NULL, "write only the agent, as a DOS program" },
	{ NULL, NULL, NULL },
};

const struct command command_floppy = {
	.name = "floppy",
	.arguments = "FILE.img",
	.summary = "write the boot floppy that reaches a real machine",
	.description =
		"Writes a FAT12 floppy image that boots any 386 or later with no DOS. Booted, it "
		"copies the slots' IDs and the stored configuration on to the floppy, so that "
		"`ecu -M FILE.img` can show that machine. What `ecu save` leaves on the floppy is "
		"applied at the next boot, after a backup and a question.\n\n"
		"It also listens on COM1 and COM2, for `ecu` and `adl` with -M serial:DEVICE. "
		"Whoever holds that cable holds the machine.",
	.examples = "ecu floppy eisa.img\necu floppy --size 1200 eisa.img\n"
		    "ecu floppy --com AGENT.COM",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
