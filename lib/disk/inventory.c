#include "disk/inventory.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "disk/format.h"
#include "disk/io.h"
#include "disk/probe.h"
#include "disk/quirk.h"

/* A place, and what was found there. */
struct finding {
	struct inventory_device device;
	bool answers;  /* selection */
	bool present;  /* as a unit */
	bool closed;   /* no more of this target's LUNs are to be addressed */
	bool has_data; /* `data` was read */
	uint8_t data[512];
};

struct search {
	struct inventory *inventory;
	struct cam *cam;
	const struct inventory_options *options;
	const struct progress *progress;
	struct finding *findings; /* one for each place of the survey */
	const struct cam_path_info *lost;
};

static void add_problem(struct inventory *inventory, const char *message)
{
	const char *copy = arena_strdup(&inventory->arena, message);

	*ARENA_APPEND(&inventory->arena, inventory->problems, inventory->problem_count) = copy;
}

static bool is_wanted(const struct search *search, const struct cam_path_info *path)
{
	const char *wanted = search->options->path;
	uint64_t a, b;

	return !wanted || text_equal(wanted, path->address) ||
	       (text_parse_number(wanted, UINT16_MAX, &a) &&
		text_parse_number(path->address, UINT16_MAX, &b) && a == b);
}

static bool same_target(const struct cam_place *a, const struct cam_place *b)
{
	return a->path == b->path && a->target == b->target;
}

/* The start of the medium tells two like drives on a bridge from one that ignores the LUN. */
static void sample(struct disk *disk, struct finding *finding)
{
	uint8_t *block;

	if (!disk_require_medium(disk, NULL))
		return;
	block = mem_alloc(1, disk->id.block_size);
	finding->has_data = disk_read(disk, 0, 1, block, NULL);
	if (finding->has_data)
		memcpy(finding->data, block, MIN(disk->id.block_size, sizeof(finding->data)));
	free(block);
}

/*
 * The user asked for the LUNs, and so for this: nothing else gets the bus back from such a drive.
 */
static void free_hung_bus(struct disk *disk, struct finding *unit_0)
{
	if (disk->info->resets == 0)
		cam_reset_bus(disk->device);
	unit_0->closed = true;
	unit_0->device.note = "it hung when a LUN above 0 was addressed, and the bus was reset";
}

/* A bridge with no INQUIRY has no way to say that a unit is missing, but by failing. */
static bool is_unit(const struct disk *disk)
{
	return disk->info->lun == 0 || disk->id.has_inquiry || disk->id.type == SCSI_TYPE_DISK;
}

static void examine(struct search *search, struct disk *disk, struct finding *finding,
		    struct finding *unit_0)
{
	struct error problem;

	finding->present = probe_identify(disk) && is_unit(disk);
	finding->answers = finding->present || disk->verdict.outcome == OUTCOME_NO_UNIT;
	finding->closed = disk->quirks & QUIRK_LUN_0_ONLY;
	finding->device.id = disk->id;
	if (disk->verdict.outcome == OUTCOME_PATH_LOST) {
		disk_format_failure(disk, &problem);
		add_problem(search->inventory, problem.message);
		if (disk->info->path->kind == CAM_PATH_ADAPTER)
			search->lost = disk->info->path;
	} else if (unit_0 && disk->bus_faults && !finding->present) {
		free_hung_bus(disk, unit_0);
	} else if (finding->present && search->options->luns) {
		sample(disk, finding);
	}
	if (finding->closed && search->options->luns)
		finding->device.note =
			"this model hangs or echoes on other LUNs, so none was tried";
}

static bool look(struct search *search, size_t index, struct finding *unit_0, struct error *err)
{
	const struct cam_place *place = &search->inventory->survey->places[index];
	struct error problem;
	struct disk *disk;
	bool ok;

	if (!is_wanted(search, place->path) || place->path == search->lost)
		return true;
	disk = disk_attach(search->cam, place->address, CAM_READ, search->progress, &problem);
	if (!disk) {
		add_problem(search->inventory, problem.message);
		return true;
	}
	disk->overrides.stop_first = search->options->stop_first;
	search->findings[index].device.place = *place;
	examine(search, disk, &search->findings[index], unit_0);
	ok = disk_advance(disk, 0, err);
	disk_close(disk);
	return ok;
}

static bool is_echo(const struct finding *unit, const struct finding *unit_0)
{
	const struct disk_identity *a = &unit->device.id, *b = &unit_0->device.id;

	return unit->present && a->type == b->type && a->blocks == b->blocks &&
	       !strcmp(a->product, b->product) && !strcmp(a->serial, b->serial) &&
	       unit->has_data == unit_0->has_data &&
	       !memcmp(unit->data, unit_0->data, sizeof(unit->data));
}

/* Only when all eight agree, for a bridge may well hold two drives of one model. */
static void drop_echoes(struct finding *units, size_t count)
{
	if (count != CAM_LUNS)
		return;
	for (size_t lun = 0; lun < count; lun++)
		if (!is_echo(&units[lun], &units[0]))
			return;
	for (size_t lun = 1; lun < count; lun++)
		units[lun].present = false;
	units[0].device.note = "it answers on every LUN, and is listed once";
}

/* The reset that frees a hung bus would spoil a format on it. */
static bool may_be_formatting(const struct search *search, const struct cam_path_info *path)
{
	for (size_t i = 0; i < search->inventory->survey->place_count; i++) {
		const struct inventory_device *device = &search->findings[i].device;

		if (device->place.path == path && format_is_running(&device->id))
			return true;
	}
	return false;
}

/* `count` places from `first` are those of one target. */
static bool look_at_luns(struct search *search, size_t first, size_t count, struct error *err)
{
	const struct cam_place *places = search->inventory->survey->places;
	struct finding *units = &search->findings[first];
	const bool has_unit_0 = places[first].lun == 0;

	if (has_unit_0 && may_be_formatting(search, places[first].path)) {
		units->closed = true;
		units->device.note = "no other LUN was tried, since a format is running on its bus";
	}
	for (size_t i = has_unit_0 ? first + 1 : first; i < first + count; i++) {
		if (has_unit_0 && (!units->answers || units->closed))
			break;
		if (!look(search, i, has_unit_0 ? units : NULL, err))
			return false;
	}
	drop_echoes(units, count);
	return true;
}

/* Every LUN 0 comes first, so that a drive that hangs later takes nothing from the list. */
static bool look_everywhere(struct search *search, struct error *err)
{
	const struct cam_survey *survey = search->inventory->survey;
	size_t count;

	for (size_t i = 0; i < survey->place_count; i++)
		if (survey->places[i].lun == 0 && !look(search, i, NULL, err))
			return false;
	for (size_t i = 0; search->options->luns && i < survey->place_count; i += count) {
		for (count = 1; i + count < survey->place_count; count++)
			if (!same_target(&survey->places[i], &survey->places[i + count]))
				break;
		if (!look_at_luns(search, i, count, err))
			return false;
	}
	return true;
}

static void gather(const struct search *search)
{
	struct inventory *inventory = search->inventory;

	for (size_t i = 0; i < inventory->survey->place_count; i++) {
		const struct finding *finding = &search->findings[i];

		if (finding->present)
			*ARENA_APPEND(&inventory->arena, inventory->devices, inventory->count) =
				finding->device;
		else if (finding->answers && !search->options->luns)
			add_problem(
				inventory,
				arena_printf(&inventory->arena,
					     "%s: a target answers, but has no LUN 0; try --luns",
					     finding->device.place.address));
	}
}

bool inventory_take(struct inventory *inventory, struct cam *cam, struct host *host,
		    const struct inventory_options *options, const struct progress *progress,
		    struct error *err)
{
	struct search search = { inventory, cam, options, progress, NULL, NULL };
	const struct cam_survey *survey = cam_survey(cam, err);
	bool ok;

	*inventory = (struct inventory){ .survey = survey };
	if (!survey)
		return false;
	for (size_t i = 0; i < survey->path_count; i++) {
		const struct cam_path_info *path = survey->paths[i];

		if (!is_wanted(&search, path))
			continue;
		*ARENA_APPEND(&inventory->arena, inventory->paths, inventory->path_count) = *path;
		if (path->problem)
			add_problem(inventory, path->problem);
	}
	if (options->path && inventory->path_count == 0)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is no adapter of this machine; `adl list` lists them",
				 options->path);
	search.findings = mem_alloc(survey->place_count, sizeof(*search.findings));
	ok = look_everywhere(&search, err);
	gather(&search);
	free(search.findings);
	return ok && (options->path || ata_list(host, inventory->ata, &inventory->ata_count, err));
}

void inventory_free(struct inventory *inventory)
{
	arena_free(&inventory->arena);
	*inventory = (struct inventory){ 0 };
}
