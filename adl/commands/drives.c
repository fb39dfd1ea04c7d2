/* adl drives: which disks the BIOSes serve, and why the machine will not boot. */
#include <inttypes.h>

#include "adl/bus.h"
#include "adl/commands.h"
#include "aha/board.h"
#include "base/text.h"
#include "disk/boot.h"
#include "ui/json.h"

#define DETAIL_INDENT 7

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
	json_put_flag(entry, "geometry_mismatch", disk->mismatch);
	if (disk->inferred)
		put_geometry(json_put_object(entry, "partitioned_under"), disk->written_under);
}

static json_t *put_disk(json_t *list, const struct boot_disk *disk)
{
	json_t *entry = json_add_object(list);

	json_put_text(entry, "address", disk->address);
	json_put_text(entry, "description", disk->description);
	json_put_number(entry, "blocks", disk->blocks);
	return entry;
}

static void show_served(struct cli *cli, json_t *list, const struct boot_disk *disk)
{
	const struct geometry *geometry = &disk->geometry;
	json_t *entry = put_disk(list, disk);

	json_put_number(entry, "number", disk->number);
	put_geometry(entry, *geometry);
	json_put_number(entry, "blocks_beyond_limit", disk->blocks_beyond);
	cli_print_styled(cli, CLI_HEADING, "  %02Xh  %s", disk->number, disk->address);
	cli_print(cli, "  %s\n", disk->description);
	if (geometry->heads)
		cli_paragraph(cli, DETAIL_INDENT, "%u cylinder%s, %u heads, %u sectors",
			      geometry->cylinders, text_plural(geometry->cylinders),
			      geometry->heads, geometry->sectors);
	if (disk->blocks_beyond)
		cli_paragraph(cli, DETAIL_INDENT, "%s lie past the BIOS's limit of %s",
			      text_size(disk->blocks_beyond * GEOMETRY_SECTOR_SIZE).text,
			      text_size(geometry_blocks(*geometry) * GEOMETRY_SECTOR_SIZE).text);
	if (!disk->has_table)
		return;
	put_table(entry, disk);
	if (disk->inferred)
		cli_paragraph(cli, DETAIL_INDENT,
			      "%zu partition%s, written under %u heads and %u sectors",
			      disk->table.count, text_plural(disk->table.count),
			      disk->written_under.heads, disk->written_under.sectors);
	else if (disk->table.count == 0)
		cli_paragraph(cli, DETAIL_INDENT, "no partitions");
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
	json_t *served = json_put_array(cli->json, "drives");
	json_t *others = json_put_array(cli->json, "others");

	cli_print_styled(cli, CLI_HEADING, "BIOS drives of %s\n", cli_machine_label(cli));
	for (size_t i = 0; i < survey->count; i++)
		if (survey->disks[i].number)
			show_served(cli, served, &survey->disks[i]);
	if (json_array_size(served) == 0)
		cli_print(cli, "  None: the machine has no hard disk to boot from.\n");
	for (size_t i = 0; i < survey->count; i++) {
		const struct boot_disk *disk = &survey->disks[i];

		if (disk->number)
			continue;
		json_put_text(put_disk(others, disk), "reason", disk->reason);
		cli_print(cli, "  -    %s  %s\n", disk->address, disk->description);
		cli_paragraph(cli, DETAIL_INDENT, "not served: %s", disk->reason);
	}
	show_lines(cli, "warnings", "Warning", survey->warnings, survey->warning_count);
	show_lines(cli, "notes", "Note", survey->notes, survey->note_count);
}

static bool run(struct cli *cli, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct boot_survey survey = { 0 };
	struct bus bus;

	if (!host || !aha_check_reachable(host, err))
		return false;

	const bool ok =
		bus_open(&bus, cli, cli_progress(cli), err) &&
		boot_take_survey(&survey, bus.cam, host, cli_flag(cli, "luns"), bus.progress, err);

	if (ok)
		show(cli, &survey);
	arena_free(&survey.arena);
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
		"Works out what the BIOSes will do: ATA drives come first, then each adapter's "
		"disks in order of BIOS address, as its mode and per-ID settings allow. It shows "
		"each disk's geometry and how much lies past the BIOS's limit.\n\n"
		"It also reads each SCSI disk's partition table, and warns if that was written "
		"under another geometry, as it is after a move from another adapter.",
	.examples = "adl -M demo drives",
	.options = options,
	.run = run,
};
