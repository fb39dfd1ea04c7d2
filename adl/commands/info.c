#include <inttypes.h>
#include <stdlib.h>

#include "adl/commands.h"
#include "adl/jobs/ata.h"
#include "adl/jobs/flaws.h"
#include "adl/jobs/pages.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/table.h"

#define DEFECTS_SHOWN 8

static void add_fact(struct table *table, const char *label, const char *value)
{
	if (!*value)
		return;
	table_cell(table, "%s", label);
	table_cell(table, "%s", value);
}

static void add_capacity(struct table *table, const struct disk_identity *id)
{
	if (!id->blocks)
		return;
	table_cell(table, "Capacity");
	table_cell(table, "%" PRIu64 " blocks of %" PRIu32 " bytes", id->blocks, id->block_size);
}

static const char *standard_of(const struct disk_identity *id)
{
	if (!id->has_inquiry)
		return "before SCSI-1: it has no INQUIRY";
	if (id->version == SCSI_VERSION_2)
		return "SCSI-2";
	return id->version < SCSI_VERSION_2 ? "SCSI-1" : "SCSI-3 or later";
}

static void print_identity(const struct job *job)
{
	const struct disk_identity *id = &job->disk->id;
	struct table *table = table_new("\t");
	struct buffer state = { 0 };

	table_cell(table, "Type");
	table_cell(table, "%s%s", disk_type_name(id->type), id->removable ? ", removable" : "");
	add_fact(table, "Vendor", id->vendor);
	add_fact(table, "Product", id->product);
	add_fact(table, "Revision", id->revision);
	add_fact(table, "Serial", id->serial);
	add_fact(table, "Standard", standard_of(id));
	add_capacity(table, id);
	if (id->protection_known)
		add_fact(table, "Protected", id->write_protected ? "yes" : "no");
	add_fact(table, "Reached by", job->disk->info->path->model);
	buffer_add_text(&state, disk_state_name(id));
	if (id->too_large) {
		struct error err;

		disk_too_large("it", id, ERROR_FAILED, &err);
		buffer_printf(&state, ", but %s", err.message);
		json_put_text(job->json, "note", err.message);
	} else if (id->readiness.outcome != OUTCOME_OK) {
		buffer_add_text(&state, ". ");
		verdict_explain(&id->readiness, &state);
		json_put_text(job->json, "note", buffer_text(&state));
	}
	add_fact(table, "State", buffer_text(&state));
	buffer_free(&state);
	table_print(table, job->cli, 2);
}

/* A part that the drive lacks is said to be missing. Only the loss of the path is a failure. */
static bool excuse(const struct job *job, const char *part, const struct error *cause)
{
	if (job->disk->verdict.outcome == OUTCOME_PATH_LOST)
		return false;
	cli_paragraph(job->cli, 0, "No %s. %s.", part, cause->message);
	return true;
}

static bool work(struct job *job, struct error *err)
{
	const struct disk_identity *id = &job->disk->id;
	struct mode_set set;
	struct mode_page page;
	size_t offset = 0;

	job_heading(job);
	print_identity(job);
	if (id->readiness.outcome == OUTCOME_FORMATTING || id->readiness.outcome == OUTCOME_TIMEOUT)
		return true;
	cli_print(job->cli, "\n");
	if (mode_set_read(job->disk, &set, err)) {
		pages_put(job, &set);
		if (!mode_next_page(&set.replies[MODE_CURRENT], &offset, &page))
			cli_print(job->cli, "It has no mode pages.\n");
		pages_print(job, &set, true);
	} else if (!excuse(job, "mode pages", err)) {
		return false;
	}
	if (id->type != SCSI_TYPE_DISK && id->type != SCSI_TYPE_OPTICAL)
		return true;
	cli_print(job->cli, "\n");
	return flaws_show(job, DEFECTS_SHOWN, err) || excuse(job, "defect lists", err);
}

static bool show_ata(struct cli *cli, struct error *err)
{
	struct ata_drive drive;

	if (!ata_job_find(cli, cli->arguments[0], &drive, err))
		return false;

	const struct disk_identity id = ata_job_identity(&drive);
	char *name = disk_describe(&id);
	struct table *table = table_new("\t");

	ata_job_put(cli->json, &drive);
	cli_print_styled(cli, CLI_HEADING, "%s (%s) on %s\n", drive.address, name,
			 cli_machine_label(cli));
	free(name);
	add_fact(table, "Type", disk_type_name(id.type));
	add_fact(table, "Product", id.product);
	add_fact(table, "Revision", id.revision);
	add_fact(table, "Serial", id.serial);
	add_fact(table, "Standard",
		 drive.identified ? "ATA" : "before ATA: it cannot give its name or size");
	if (drive.identified) {
		add_capacity(table, &id);
		table_cell(table, "Geometry");
		table_cell(table, "%u cylinders, %u heads, %u sectors", drive.cylinders,
			   drive.heads, drive.sectors);
	}
	table_cell(table, "Reached by");
	table_cell(table, "the %s ATA channel, as %s", drive.channel ? "second" : "first",
		   drive.unit ? "slave" : "master");
	table_print(table, cli, 2);
	cli_print(cli, "\n");
	cli_paragraph(cli, 0, "adl only identifies ATA drives; it does not read or write them.");
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = { .access = CAM_READ,
					      .unrecorded = true,
					      .work = work };

	return bus_names_ata(cli->arguments[0]) ? show_ata(cli, err) : job_run(cli, &kind, err);
}

static const struct command_option options[] = { BUS_OPTIONS, { 0 } };

const struct command command_info = {
	.name = "info",
	.arguments = "DEVICE",
	.summary = "show a drive's identity, mode pages and defects",
	.description = "Shows all that a device says of itself. It changes nothing. It takes every "
		       "address that `adl inventory` lists, those of ATA drives too.",
	.examples = "adl -M demo info 3:0\nadl info /dev/sg2",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_any_device,
};
