/* adl drives: which disks the BIOSes serve, and why the machine will not boot. */
#include <stdlib.h>

#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "adl/controllers.h"
#include "aha/board.h"
#include "base/text.h"
#include "cfg/library.h"
#include "disk/boot.h"
#include "ui/json.h"

#define DETAIL_INDENT 7
#define CONDITIONS_SHOWN 3 /* for one result; the JSON has them all */

static void put_geometry(json_t *object, struct geometry geometry)
{
	json_put_number(object, "cylinders", geometry.cylinders);
	json_put_number(object, "heads", geometry.heads);
	json_put_number(object, "sectors", geometry.sectors);
}

static void put_table(json_t *entry, const struct boot_disk *disk)
{
	json_t *partitions = json_put_array(entry, "partitions");

	for (size_t i = 0; i < disk->table.count; i++) {
		const struct partition *partition = &disk->table.partitions[i];
		json_t *item = json_add_object(partitions);

		json_put_number(item, "number", partition->number);
		json_put_number(item, "type", partition->type);
		json_put_flag(item, "active", partition->active);
		json_put_number(item, "first", partition->first);
		json_put_number(item, "blocks", partition->blocks);
	}
	json_put_flag(entry, "geometry_mismatch", disk->result.mismatch);
}

static void show_table(struct cli *cli, json_t *entry, const struct boot_disk *disk)
{
	struct geometry old;

	put_table(entry, disk);
	if (disk->table.count == 0)
		cli_paragraph(cli, DETAIL_INDENT, "no partitions");
	if (!boot_partitioned_under(disk, &old))
		return;
	put_geometry(json_put_object(entry, "partitioned_under"), old);
	cli_paragraph(cli, DETAIL_INDENT, "%zu partition%s, written under %u heads and %u sectors",
		      disk->table.count, text_plural(disk->table.count), old.heads, old.sectors);
}

static void put_case(json_t *entry, const struct boot_case *each)
{
	json_put_text(entry, "if", each->condition);
	if (!each->result.number) {
		json_put_text(entry, "number", NULL);
		json_put_text(entry, "reason", boot_refusal_text(each->result.refusal));
		return;
	}
	json_put_number(entry, "number", each->result.number);
	put_geometry(entry, each->result.geometry);
	json_put_flag(entry, "geometry_mismatch", each->result.mismatch);
}

static void add_result(struct buffer *line, const struct boot_result *result,
		       const struct boot_result *assumed)
{
	const struct geometry *geometry = &result->geometry;

	if (!result->number) {
		buffer_add_text(line, ": not served");
		return;
	}
	buffer_printf(line, ": %02Xh", result->number);
	if (geometry->heads == assumed->geometry.heads &&
	    geometry->sectors == assumed->geometry.sectors)
		return;
	buffer_printf(line, ", %u cylinder%s, %u heads, %u sectors%s", geometry->cylinders,
		      text_plural(geometry->cylinders), geometry->heads, geometry->sectors,
		      result->mismatch ? ", which its partition table does not fit" : "");
}

static void show_cases(struct cli *cli, json_t *entry, const struct boot_machine *machine,
		       const struct boot_disk *disk)
{
	json_t *cases = json_put_array(entry, "cases");
	struct buffer line = { 0 };
	unsigned weight = 0;
	size_t left_out = 0;

	json_put_flag(entry, "certain", boot_is_certain(machine, disk));
	for (size_t i = 0; i < disk->case_count; i++) {
		const struct boot_case *each = &disk->cases[i];

		put_case(json_add_object(cases), each);
		weight += each->changes;
		if (line.size == 0 || weight <= CONDITIONS_SHOWN)
			buffer_printf(&line, "%sif %s", line.size ? ", or " : "", each->condition);
		else
			left_out++;
		if (i + 1 < disk->case_count && boot_same_result(&each->result, &each[1].result))
			continue;
		if (left_out)
			buffer_printf(&line, ", or in %zu more case%s that --json lists", left_out,
				      text_plural(left_out));
		weight = 0;
		left_out = 0;
		add_result(&line, &each->result, &disk->result);
		cli_paragraph(cli, DETAIL_INDENT, "%s", buffer_text(&line));
		buffer_free(&line);
	}
}

static json_t *put_disk(json_t *list, const struct boot_disk *disk)
{
	json_t *entry = json_add_object(list);

	json_put_text(entry, "address", disk->address);
	json_put_text(entry, "description", disk->description);
	json_put_number(entry, "blocks", disk->blocks);
	return entry;
}

static void show_served(struct cli *cli, json_t *entry, const struct boot_disk *disk)
{
	const struct geometry *geometry = &disk->result.geometry;
	const uint64_t beyond = boot_blocks_beyond(disk);

	json_put_number(entry, "number", disk->result.number);
	put_geometry(entry, *geometry);
	json_put_flag(entry, "geometry_adopted", disk->result.adopted);
	json_put_number(entry, "blocks_beyond_limit", beyond);
	cli_print_styled(cli, CLI_HEADING, "  %02Xh  %s", disk->result.number, disk->address);
	cli_print(cli, "  %s\n", disk->description);
	if (geometry->heads)
		cli_paragraph(cli, DETAIL_INDENT, "%u cylinder%s, %u heads, %u sectors%s",
			      geometry->cylinders, text_plural(geometry->cylinders),
			      geometry->heads, geometry->sectors,
			      disk->result.adopted ? ", adopted from its partition table" : "");
	if (beyond)
		cli_paragraph(cli, DETAIL_INDENT, "%s lie past the BIOS's limit of %s",
			      text_size(beyond * GEOMETRY_SECTOR_SIZE).text,
			      text_size(geometry_blocks(*geometry) * GEOMETRY_SECTOR_SIZE).text);
	if (disk->has_table)
		show_table(cli, entry, disk);
}

static void show_unserved(struct cli *cli, json_t *entry, const struct boot_disk *disk)
{
	const char *reason = boot_refusal_text(disk->result.refusal);

	json_put_text(entry, "reason", reason);
	cli_print(cli, "  -    %s  %s\n", disk->address, disk->description);
	cli_paragraph(cli, DETAIL_INDENT, "not served: %s", reason);
}

static size_t show_disks(struct cli *cli, const char *key, const struct boot_machine *machine,
			 bool served)
{
	json_t *list = json_put_array(cli->json, key);

	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];

		if ((disk->result.number != 0) != served)
			continue;

		json_t *entry = put_disk(list, disk);

		(served ? show_served : show_unserved)(cli, entry, disk);
		show_cases(cli, entry, machine, disk);
	}
	return json_array_size(list);
}

static void put_bioses(json_t *document, const struct boot_machine *machine)
{
	json_t *list = json_put_array(document, "bioses");
	json_t *assumptions = json_put_array(document, "assumptions");

	for (size_t i = 0; i < machine->assumption_count; i++)
		json_add_text(assumptions, machine->assumptions[i]);
	for (size_t i = 0; i < machine->bios_count; i++) {
		const struct boot_bios *bios = &machine->bioses[i];
		const struct boot_rules *rules = boot_rules_of(bios->settings.family);

		if (bios->kind != BOOT_ADAPTER)
			continue;

		json_t *entry = json_add_object(list);

		json_put_text(entry, "adapter", bios->address);
		json_put_text(entry, "name", rules->name);

		json_t *basis = json_put_object(entry, "basis");

		json_put_text(basis, "geometry", boot_basis_name(rules->geometry_basis));
		json_put_text(basis, "adoption", boot_basis_name(rules->adoption_basis));
		json_put_text(basis, "ids", boot_basis_name(rules->ids_basis));
		json_put_text(basis, "count", boot_basis_name(rules->count_basis));
	}
}

static void show_lines(struct cli *cli, const char *key, const char *heading, const char **lines,
		       size_t count)
{
	json_t *list = json_put_array(cli->json, key);

	for (size_t i = 0; i < count; i++) {
		json_add_text(list, lines[i]);
		cli_paragraph(cli, 0, "%s%s: %s.", i == 0 ? "\n" : "", heading, lines[i]);
	}
}

static void show(struct cli *cli, const struct boot_survey *survey)
{
	cli_print_styled(cli, CLI_HEADING, "BIOS drives of %s\n", cli_machine_label(cli));
	if (show_disks(cli, "drives", &survey->machine, true) == 0)
		cli_print(cli, "  No disk that adl can see gets a drive number.\n");
	show_disks(cli, "others", &survey->machine, false);
	put_bioses(cli->json, &survey->machine);
	show_lines(cli, "warnings", "Warning", survey->warnings, survey->warning_count);
	show_lines(cli, "notes", "Note", survey->notes, survey->note_count);
}

static bool has_our_cfg(void *context, const char *id)
{
	const struct cli *cli = context;
	struct error problem;
	struct cfg_library *library = cfg_library_open(cli->cfg_dirs, cli->cfg_dir_count, &problem);
	const char *first = library ? cfg_library_nth_path(library, id, 0) : NULL;
	const bool ours = first && text_starts_with(first, CFG_BUILTIN_PREFIX);

	cfg_library_close(library);
	return ours;
}

static bool run(struct cli *cli, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct boot_options options = { .luns = cli_flag(cli, "luns"),
					.progress = cli_progress(cli),
					.has_our_cfg = has_our_cfg,
					.context = cli };
	struct boot_survey survey = { 0 };
	struct controller *controllers;
	struct bus bus;

	if (!host || !aha_check_reachable(host, err) ||
	    !controllers_find(host, &controllers, &options.controller_count, err))
		return false;
	options.controllers = controllers;

	const bool ok = bus_open(&bus, cli, options.progress, err) &&
			boot_take_survey(&survey, bus.cam, host, &options, err);

	if (ok) {
		show(cli, &survey);
		adapter_warn_empty_ports(cli, host);
		controllers_show(cli, host, controllers, options.controller_count);
	}
	free(controllers);
	arena_free(&survey.machine.arena);
	return bus_close(&bus, ok, err);
}

static const struct command_option options[] = {
	{ "luns", NULL, "also try the LUNs above 0 that the BIOS would; some drives hang" },
	{ 0 },
};

const struct command command_drives = {
	.name = "drives",
	.arguments = "",
	.summary = "show which disks become 80h and 81h, and why one will not boot",
	.description =
		"Works out what the BIOSes will do: ATA drives that are set up in the CMOS come "
		"first, then each adapter's disks in order of BIOS address, by the rules of that "
		"adapter's BIOS. It shows each disk's geometry and how much lies past the BIOS's "
		"limit. Where a setting cannot be read, it says what follows in each case.\n\n"
		"It also reads each SCSI disk's partition table, and warns if that was written "
		"under another geometry, as it is after a move from another adapter.",
	.examples = "adl -M demo drives",
	.options = options,
	.run = run,
};
