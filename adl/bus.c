#include "adl/bus.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "aha/board.h"
#include "base/address.h"
#include "base/file.h"
#include "base/text.h"
#include "db/jobs.h"
#include "disk/image.h"

#define INVENTORIES_OFFERED 4

static struct host *get_host(void *context, struct error *err)
{
	const struct bus *bus = context;

	return cli_host(bus->cli, err);
}

static uint32_t get_block_size(void *context, const char *path)
{
	const struct bus *bus = context;

	return bus->overrides.block_size ? bus->overrides.block_size : image_block_size(path);
}

static bool read_overrides(const struct cli *cli, struct disk_overrides *overrides,
			   struct error *err)
{
	const char *type = cli_option(cli, "assume-type");
	const char *cdb = cli_option(cli, "cdb");
	uint64_t block_size = 0;

	if (type && !text_equal(type, "disk"))
		return error_set(err, ERROR_INPUT, "--assume-type takes only \"disk\", not \"%s\"",
				 type);
	if (cdb && strcmp(cdb, "6") != 0 && strcmp(cdb, "10") != 0)
		return error_set(err, ERROR_INPUT, "--cdb takes 6 or 10, not \"%s\"", cdb);
	if (!cli_number(cli, "assume-blocks", 1, DISK_MAX_BLOCKS, &overrides->blocks, err) ||
	    !cli_number(cli, "assume-block-size", 1, DISK_MAX_BLOCK_SIZE, &block_size, err))
		return false;
	overrides->is_disk = type != NULL;
	overrides->stop_first = cli_flag(cli, "stop-first");
	overrides->block_size = (uint32_t)block_size;
	if (cdb)
		overrides->cdb_size = *cdb == '6' ? 6 : 10;
	return true;
}

bool bus_open(struct bus *bus, struct cli *cli, const struct progress *progress, struct error *err)
{
	const struct cam_options options = { get_host, get_block_size, bus, cli->trace_path };

	*bus = (struct bus){ .cli = cli, .progress = progress };
	if (!read_overrides(cli, &bus->overrides, err))
		return false;
	bus->cam = cam_open(&options, err);
	return bus->cam != NULL;
}

bool bus_close(struct bus *bus, bool ok, struct error *err)
{
	const bool closed = cam_close(bus->cam, ok ? err : NULL);

	bus->cam = NULL;
	return ok && closed;
}

/* An image file may stand for a disk, but the database and the like may not. */
static bool may_write_file(const struct bus *bus, const char *path, struct error *err)
{
	struct cli cli = *bus->cli;

	/* The other arguments are further disks, or an image that `restore` checks by itself. */
	cli.argument_count = 0;
	return cli_check_output(&cli, &(struct output){ .path = path, .kind = FILE_DISK_IMAGE },
				err);
}

bool bus_names_ata(const char *spec)
{
	static const char *const addresses[] = { "ata0:0", "ata0:1", "ata1:0", "ata1:1" };

	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++)
		if (text_equal(spec, addresses[i]))
			return !file_exists(spec);
	return false;
}

/* An inventory has other addresses than those of SCSI devices. */
static bool check_address(const char *spec, struct error *err)
{
	uint64_t number;

	if (bus_names_ata(spec))
		return error_set(err, ERROR_INPUT,
				 "%s is an ATA drive, and this command works only on SCSI devices; "
				 "`adl info %s` identifies it",
				 spec, spec);
	if (text_parse_number(spec, UINT16_MAX, &number) && !file_exists(spec) && number > 0 &&
	    (number < HOST_SLOTS || aha_is_isa_port((unsigned)number)))
		return error_set(
			err, ERROR_INPUT,
			"%s names an adapter, not a device; add a SCSI ID, as in %s:0, or see "
			"`adl inventory %s` and `adl registers %s`",
			spec, spec, spec, spec);
	if (text_parse_number(spec, UINT16_MAX, &number) && !file_exists(spec) &&
	    aha_is_isa_port((unsigned)strtoul(spec, NULL, 16))) {
		error_format(err, ERROR_INPUT,
			     "%s is no file, and a device needs a SCSI ID, as in %sh:0", spec,
			     spec);
		address_add_hint(err, spec, UINT16_MAX);
		return false;
	}
	return true;
}

struct disk *bus_disk(struct bus *bus, const char *spec, enum cam_access access, struct error *err)
{
	if (!check_address(spec, err))
		return NULL;

	struct disk *disk = disk_open(bus->cam, spec, access, &bus->overrides, bus->progress, err);

	if (disk && access != CAM_READ && disk->info->path->kind == CAM_PATH_IMAGE &&
	    !may_write_file(bus, spec, err)) {
		disk_close(disk);
		return NULL;
	}
	if (disk && disk->info->note)
		cli_warn(bus->cli, "%s", disk->info->note);
	return disk;
}

const struct host *bus_host(struct bus *bus, const struct disk *disk)
{
	return disk->info->path->kind == CAM_PATH_ADAPTER ? cli_host(bus->cli, NULL) : NULL;
}

struct offering {
	struct completion *completion;
	const char *list; /* of an inventory's details */
	bool ata;
};

static void offer_addresses(void *context, const struct db_job *job)
{
	const struct offering *offering = context;
	json_t *details = job->details ? json_loads(job->details, 0, NULL) : NULL;
	const json_t *list = json_object_get(details, offering->list);

	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *item = json_array_get(list, i);
		const char *address = json_string_value(json_object_get(item, "address"));

		if (address && (offering->ata || !text_starts_with(address, "ata")))
			completion_offer(offering->completion, "%s", address);
	}
	json_decref(details);
}

static void offer_seen(struct cli *cli, struct completion *completion, const char *list, bool ata)
{
	const struct db_job_filter filter = { .kind = "inventory", .limit = INVENTORIES_OFFERED };
	struct offering offering = { completion, list, ata };
	struct db *db = file_exists(cli->db_path) ? cli_db(cli, NULL) : NULL;

	if (db)
		db_job_list(db, &filter, offer_addresses, &offering, NULL);
}

void bus_complete_adapter(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		offer_seen(cli, completion, "adapters", false);
	else
		completion_offer_files(completion);
}

static void offer_devices(struct cli *cli, struct completion *completion, bool ata)
{
	offer_seen(cli, completion, "devices", ata);
	/* A node or an image file; but not every file in the folder, among the addresses. */
	if (*completion_word(completion))
		completion_offer_files(completion);
}

void bus_complete_devices(struct cli *cli, struct completion *completion)
{
	offer_devices(cli, completion, false);
}

void bus_complete_any_device(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		offer_devices(cli, completion, true);
}

void bus_complete_device(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		bus_complete_devices(cli, completion);
	else
		completion_offer_files(completion);
}
