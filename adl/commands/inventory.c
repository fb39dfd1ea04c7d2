#include "disk/inventory.h"

#include <inttypes.h>

#include "adl/adapter.h"
#include "adl/commands.h"
#include "adl/controllers.h"
#include "adl/jobs/ata.h"
#include "adl/jobs/job.h"
#include "aha/board.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/table.h"

static void add_row(struct table *table, const char *address, const struct disk_identity *id)
{
	const bool ready = id->readiness.outcome == OUTCOME_OK;

	table_cell(table, "%s", address);
	table_cell(table, "%s", disk_type_name(id->type));
	table_cell(table, "%s", *id->vendor ? id->vendor : "-");
	table_cell(table, "%s", *id->product ? id->product : "-");
	table_cell(table, "%s", *id->revision ? id->revision : "-");
	table_cell(table, "%s", id->blocks ? text_size(id->blocks * id->block_size).text : "-");
	if (id->blocks)
		table_cell(table, "%" PRIu32, id->block_size);
	else
		table_cell(table, "-");
	table_cell(table, "%s", ready && id->write_protected ? "read-only" : disk_state_name(id));
}

/* The words, the raw bytes and the next step, for a device that is not simply ready or empty. */
static void explain(struct cli *cli, json_t *object, const struct inventory_device *device)
{
	const struct verdict *readiness = &device->id.readiness;
	struct buffer note = { 0 };

	if (device->id.too_large) {
		struct error err;

		disk_too_large("it", &device->id, ERROR_FAILED, &err);
		buffer_add_text(&note, err.message);
	}
	if (readiness->outcome != OUTCOME_OK &&
	    (readiness->outcome != OUTCOME_NO_MEDIUM || readiness->presumed))
		verdict_explain(readiness, &note);
	if (device->note)
		buffer_printf(&note, "%s%s", note.size ? "; " : "", device->note);
	if (note.size) {
		json_put_text(object, "note", buffer_text(&note));
		cli_paragraph(cli, 0, "%s: %s.", device->place.address, buffer_text(&note));
	}
	buffer_free(&note);
}

static void show_devices(struct cli *cli, const struct inventory *inventory)
{
	struct table *table =
		table_new("Address\tType\tVendor\tProduct\tRev\t>Size\t>Block\tState");
	json_t *devices = json_put_array(cli->json, "devices");

	for (size_t i = 0; i < inventory->count; i++) {
		const struct inventory_device *device = &inventory->devices[i];
		json_t *object = json_add_object(devices);

		add_row(table, device->place.address, &device->id);
		job_put_identity(object, device->place.address, &device->id);
		json_put_number(object, "id", device->place.target);
		json_put_number(object, "lun", device->place.lun);
	}
	for (size_t i = 0; i < inventory->ata_count; i++) {
		const struct ata_drive *drive = &inventory->ata[i];
		const struct disk_identity id = ata_job_identity(drive);

		add_row(table, drive->address, &id);
		ata_job_put(json_add_object(devices), drive);
	}
	table_print(table, cli, 0);
	for (size_t i = 0; i < inventory->count; i++)
		explain(cli, json_array_get(devices, i), &inventory->devices[i]);
}

static bool show(struct cli *cli, const struct inventory *inventory, struct error *err)
{
	const bool empty = inventory->count + inventory->ata_count == 0;
	json_t *adapters = json_put_array(cli->json, "adapters");

	for (size_t i = 0; i < inventory->path_count; i++) {
		json_t *object = json_add_object(adapters);

		json_put_text(object, "address", inventory->paths[i].address);
		json_put_text(object, "model", inventory->paths[i].model);
	}
	for (size_t i = empty ? 1 : 0; i < inventory->problem_count; i++)
		cli_warn(cli, "%s", inventory->problems[i]);
	if (empty && inventory->problem_count)
		return error_set(err, ERROR_FAILED, "%s", inventory->problems[0]);
	if (empty) {
		json_put_array(cli->json, "devices");
		cli_paragraph(cli, 0,
			      "No device that adl can reach answers on %s; `adl list` shows its "
			      "adapters.",
			      cli_machine_label(cli));
		return true;
	}
	cli_print_styled(cli, CLI_HEADING, "Devices on %s\n", cli_machine_label(cli));
	show_devices(cli, inventory);
	return true;
}

static bool names_isa_port(const char *word)
{
	uint64_t number;

	return word && text_parse_number(word, UINT16_MAX, &number) && number >= HOST_SLOTS;
}

static bool take(struct bus *bus, struct host *host, struct error *err)
{
	struct cli *cli = bus->cli;
	struct inventory_options options = {
		.stop_first = bus->overrides.stop_first,
		.luns = cli_flag(cli, "luns"),
		.path = cli->argument_count ? cli->arguments[0] : NULL,
	};
	struct inventory inventory;
	struct record record;
	struct phrase summary;
	struct aha_board board;
	size_t count;
	bool ok;

	/* On a real machine, nothing is looked for at an ISA port until it has been named. */
	if (names_isa_port(options.path)) {
		if (!aha_locate(host, options.path, &board, err))
			return false;
		options.path = board.address;
	} else if (!controllers_check_adapter(host, options.path, err)) {
		return false;
	}
	/* On the screens, this list is the way to a rescue. */
	if (cli->screen)
		record_start_if_possible(&record, cli, host, "inventory", options.path);
	else if (!record_start(&record, cli, host, "inventory", options.path, err))
		return false;
	json_put_flag(cli->json, "luns", options.luns);
	json_put_number(cli->json, "job", (uint64_t)record.id);
	if (!options.path)
		adapter_warn_empty_ports(cli, host);
	ok = inventory_take(&inventory, bus->cam, host, &options, bus->progress, err) &&
	     show(cli, &inventory, err);
	if (ok && !options.path)
		ok = controllers_report(cli, host, err);
	else if (!options.path && err->kind == ERROR_FAILED && inventory.problem_count)
		controllers_report(cli, host, NULL);
	if (ok && host_info(host)->kernel_scsi)
		cli_paragraph(cli, 0,
			      "A drive that fails the kernel's own probe, as one with no INQUIRY "
			      "or no parity does, gets no /dev/sg node and is not listed; `dmesg` "
			      "tells of it.");
	count = inventory.count + inventory.ata_count;
	inventory_free(&inventory);
	text_format(summary.text, sizeof(summary.text), "%zu device%s", count, text_plural(count));
	return ok ? record_end(&record, "ok", summary.text, cli->json, err)
		  : record_failure(&record, NULL, err);
}

static bool run(struct cli *cli, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct bus bus;

	return host && aha_check_reachable(host, err) &&
	       bus_open(&bus, cli, cli_progress(cli), err) &&
	       bus_close(&bus, take(&bus, host, err), err);
}

static const struct command_option options[] = {
	{ "luns", NULL, "look above LUN 0 too; some old drives hang the bus at that" },
	BUS_START_OPTION,
	{ 0 },
};

const struct command command_inventory = {
	.name = "inventory",
	.arguments = "[ADAPTER]",
	.summary = "list the drives and other devices",
	.description = "Lists what answers on each SCSI bus, and the ATA drives. It changes "
		       "nothing, but starts a drive that waits to be told to.\n\n"
		       "With --luns, a drive that hangs is freed by a bus reset. `adl changes` "
		       "compares two inventories.",
	.examples = "adl -M demo inventory\nadl inventory 3 --luns",
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_adapter,
};
