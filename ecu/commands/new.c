#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/address.h"
#include "base/file.h"
#include "base/text.h"
#include "cfg/name.h"
#include "ecu/commands.h"
#include "ecu/print/library.h"
#include "ecu/workspace/blueprint.h"
#include "ui/json.h"
#include "ui/table.h"

#define SUFFIX ".xml"

/* Where ISA adapters may be. */
#define FIRST_PORT 0x100
#define LAST_PORT 0x3FF

static struct address_hint port_hint(const char *part)
{
	char *place = mem_strndup(part, strcspn(part, ":="));
	struct address_hint hint = { "" };

	if (strtoul(place, NULL, 16) >= FIRST_PORT)
		hint = address_hex_hint(place, LAST_PORT);
	free(place);
	return hint;
}

static bool add_board(struct cli *cli, struct blueprint *blueprint, unsigned slot, const char *what,
		      struct error *err)
{
	char *terms;

	if (!blueprint_add_board(blueprint, slot, what, err))
		return false;
	terms = mem_strdup(what);
	for (char *rest = terms; rest;) {
		const char *term = strsep(&rest, ",");

		print_card_hint(cli, term + strspn(term, " "));
	}
	free(terms);
	return true;
}

/* Splits SLOT=WHAT or SLOT:ID=WHAT, where SLOT may be a port. `id` is BLUEPRINT_IDS for the first.
 */
static const char *split_part(const char *part, uint32_t *slot, uint64_t *id, struct error *err)
{
	const size_t length = strcspn(part, "=");
	char *place = mem_strndup(part, length);
	char *rest = place;
	const char *first = strsep(&rest, ":");

	*id = BLUEPRINT_IDS;

	const bool ok = part[length] && address_parse(first, UINT16_MAX, slot) &&
			(!rest || text_parse_number(rest, BLUEPRINT_IDS - 1, id));

	free(place);
	if (!ok)
		error_format(err, ERROR_INPUT,
			     "\"%s\" should be SLOT=BOARD, PORT=MODEL or SLOT:ID=DISK, with a slot "
			     "from 0 to %d and a SCSI ID from 0 to %d",
			     part, BLUEPRINT_SLOTS - 1, BLUEPRINT_IDS - 1);
	return ok ? part + length + 1 : NULL;
}

static bool add_part(struct cli *cli, struct blueprint *blueprint, unsigned place, unsigned id,
		     const char *what, struct error *err)
{
	if (id < BLUEPRINT_IDS)
		return blueprint_add_disk(blueprint, place, id, what, err);
	return place < BLUEPRINT_SLOTS ? add_board(cli, blueprint, place, what, err)
				       : blueprint_add_adapter(blueprint, place, what, err);
}

static bool add_parts(struct cli *cli, struct blueprint *blueprint, bool disks, struct error *err)
{
	for (size_t i = 1; i < cli->argument_count; i++) {
		const struct address_hint hint = port_hint(cli->arguments[i]);
		uint32_t slot;
		uint64_t id;
		const char *what = split_part(cli->arguments[i], &slot, &id, err);

		if (!what || (disks == (id < BLUEPRINT_IDS) &&
			      !add_part(cli, blueprint, slot, (unsigned)id, what, err))) {
			if (*hint.text)
				error_format(err, err->kind, "%s (%s)", err->message, hint.text);
			return false;
		}
		if (*hint.text && !disks && id == BLUEPRINT_IDS)
			cli_warn(cli, "%s", hint.text);
	}
	return true;
}

PRINTF_LIKE(3, 4)
static char *ask(struct cli *cli, struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *question = mem_vprintf(format, args);
	va_end(args);

	char *answer = cli_ask(cli, question);

	if (!answer)
		error_format(err, ERROR_REFUSED, "there was no answer, so nothing was written");
	free(question);
	return answer;
}

static bool ask_disks(struct cli *cli, struct blueprint *blueprint, unsigned slot,
		      struct error *err)
{
	for (unsigned id = 0; id < BLUEPRINT_IDS;) {
		char *answer =
			ask(cli, err,
			    "  Disk at ID %u (200M, or an image file; Enter for no more):", id);

		if (!answer)
			return false;
		if (!*answer)
			id = BLUEPRINT_IDS;
		else if (blueprint_add_disk(blueprint, slot, id, answer, err))
			id++;
		else
			cli_warn(cli, "%s", err->message);
		free(answer);
	}
	return true;
}

/* Words that are neither an ID nor resources are a search. */
static bool take_answer(struct cli *cli, struct blueprint *blueprint, unsigned slot,
			const char *answer)
{
	char id[EISA_ID_TEXT_SIZE];
	unsigned duplicate;
	struct error cause;

	if (!cfg_name_read(answer, id, &duplicate) && !strchr(answer, '=')) {
		if (print_library(cli, blueprint->library, answer) == 0)
			cli_print(cli, "No board matches \"%s\".\n", answer);
		return false;
	}
	if (!add_board(cli, blueprint, slot, answer, &cause)) {
		cli_warn(cli, "%s", cause.message);
		return false;
	}
	if (blueprint->slots[slot].is_plain_card)
		print_card(cli, 2, blueprint->slots[slot].board, NULL);
	else
		cli_print(cli, "  %s\n", blueprint->slots[slot].board->name);
	return true;
}

static bool ask_boards(struct cli *cli, struct blueprint *blueprint, struct error *err)
{
	cli_paragraph(
		cli, 0,
		"For each slot, type a board's ID, or some words to search for one, or a plain "
		"ISA card's resources, such as irq=5,dma=1,port=0x220-0x22F. Enter leaves the "
		"slot empty, and a full stop ends the list.");
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS;) {
		char *answer = slot ? ask(cli, err, "Slot %u:", slot)
				    : ask(cli, err, "System board (Enter for a generic one):");

		if (!answer)
			return false;

		const bool ends = strcmp(answer, ".") == 0;
		const bool settled = ends || !*answer || take_answer(cli, blueprint, slot, answer);

		free(answer);
		if (blueprint_has_adapter(blueprint, slot) && !ask_disks(cli, blueprint, slot, err))
			return false;
		slot = ends ? BLUEPRINT_SLOTS : slot + settled;
	}
	return true;
}

static void print_result(struct cli *cli, const struct blueprint *blueprint, const char *path)
{
	json_t *slots = json_put_array(cli->json, "slots");
	json_t *adapters = json_put_array(cli->json, "adapters");
	struct table *table = table_new(">\t\t");

	json_put_text(cli->json, "path", path);
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS; slot++) {
		const struct cfg_board *board = blueprint->slots[slot].board;

		if (board) {
			json_t *entry = json_add_object(slots);

			json_put_number(entry, "slot", slot);
			json_put_text(entry, "id", board->id);
			json_put_text(entry, "name", board->name);
			table_cell(table, "%u", slot);
			table_cell(table, "%s", blueprint->slots[slot].name.text);
			table_cell(table, "%s", board->name);
		}
	}
	for (size_t i = 0; i < blueprint->adapter_count; i++) {
		json_t *entry = json_add_object(adapters);

		json_put_number(entry, "port", blueprint->adapters[i].port);
		json_put_text(entry, "model", blueprint->adapters[i].model);
		table_cell(table, "0x%X", blueprint->adapters[i].port);
		table_cell(table, "%s", blueprint->adapters[i].model);
		table_cell(table, "%s", "ISA SCSI adapter");
	}
	cli_print(cli, "Wrote %s\n", path);
	table_print(table, cli, 2);
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS; slot++)
		if (blueprint->slots[slot].is_plain_card)
			print_card(cli, 0, blueprint->slots[slot].board, NULL);
	cli_print(cli, "Next: `ecu -M %s show`%s, and then `save`.\n", path,
		  cli->cfg_dir_count ? " with the same --cfg-dir" : "");

	char *state = mem_printf("%s.state", path);

	if (file_exists(state))
		cli_warn(cli, "%s is left from an earlier machine; delete it to start afresh",
			 state);
	free(state);
}

static bool check_path(struct cli *cli, const char *path, struct error *err)
{
	if (!text_ends_with(path, SUFFIX))
		return error_set(err, ERROR_INPUT,
				 "a machine file's name ends in " SUFFIX ", and \"%s\" does not",
				 path);
	return cli_check_output(cli, &(struct output){ .path = path, .kind = FILE_MACHINE }, err);
}

static bool make(struct cli *cli, struct blueprint *blueprint, const char *path, struct error *err)
{
	const bool asks =
		cli->argument_count <= 1 && !cli->json_wanted && !cli->yes && isatty(STDIN_FILENO);

	if (!check_path(cli, path, err) ||
	    !(asks ? ask_boards(cli, blueprint, err)
		   : add_parts(cli, blueprint, false, err) && add_parts(cli, blueprint, true, err)))
		return false;

	char *stem = mem_strndup(file_name(path), strlen(file_name(path)) - strlen(SUFFIX));
	const char *name = cli_option(cli, "name");
	const bool ok = blueprint_write(blueprint, name ? name : stem, path, err);

	if (ok)
		print_result(cli, blueprint, path);
	free(stem);
	return ok;
}

static char *ask_path(struct cli *cli, struct error *err)
{
	char *answer = cli_ask(cli, "Name of the machine:");
	char *path = NULL;

	if (answer && *answer)
		path = mem_printf("%s%s", answer, text_ends_with(answer, SUFFIX) ? "" : SUFFIX);
	else
		error_format(err, ERROR_INPUT,
			     "name the file to write, as in `ecu new bench.xml 3=ADP0001`");
	free(answer);
	return path;
}

static bool run(struct cli *cli, struct error *err)
{
	struct blueprint blueprint = { .library = cfg_library_open(cli->cfg_dirs,
								   cli->cfg_dir_count, err) };

	if (!blueprint.library)
		return false;

	char *asked = cli->argument_count ? NULL : ask_path(cli, err);
	const char *path = cli->argument_count ? cli->arguments[0] : asked;
	const bool ok = path && make(cli, &blueprint, path, err);

	free(asked);
	blueprint_free(&blueprint);
	cfg_library_close(blueprint.library);
	return ok;
}

static const struct command_option options[] = {
	{ "name", "TEXT", "what to call the machine; the default is the file's name" },
	{ 0 },
};

const struct command command_new = {
	.name = "new",
	.arguments = "[FILE.xml [SLOT=BOARD|PORT=MODEL|SLOT:ID=DISK]...]",
	.summary = "write a machine file, to plan with",
	.description =
		"Writes the file for a simulated machine. With no boards given, it asks for "
		"them. It never overwrites a file.\n\n"
		"A BOARD is an ID from the library, as for `ecu add`, or the resources of a plain "
		"ISA card, "
		"parted by commas, as for `ecu library describe`. Slot 0 is the system board; "
		"left out, it is a generic one. PORT=MODEL is an ISA SCSI adapter, as in "
		"0x330=1542CF. A DISK is a size or an image file, and goes on the adapter in that "
		"slot or at that port.",
	.examples = "ecu new\necu new bench.xml 3=ADP0001 3:0=200M 3:1=old.img\n"
		    "ecu new bench.xml 2=ADP0002 5=name=Sound,irq=5,dma=1,port=0x220-0x22F",
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
};
