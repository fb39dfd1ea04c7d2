/* Describing a machine's adapters and disks, by asking them. */
#include "disk/boot.h"

#include <stdlib.h>

#include "base/text.h"
#include "disk/io.h"
#include "disk/probe.h"

struct walk {
	struct boot_survey *survey;
	struct cam *cam;
	const struct boot_options *options;
	const struct aha_board *board;
	struct bios_settings settings;
};

static void read_table(struct arena *arena, struct boot_disk *entry, struct disk *disk)
{
	uint8_t sector[GEOMETRY_SECTOR_SIZE];
	struct error problem;

	entry->has_table =
		disk_require_medium(disk, &problem) && disk_read(disk, 0, 1, sector, &problem);
	if (entry->has_table)
		entry->table = geometry_read_table(sector);
	else
		entry->table_problem = arena_strdup(arena, problem.message);
}

static void add_disk(const struct walk *walk, struct disk *disk, bool was_stopped)
{
	struct boot_machine *machine = &walk->survey->machine;
	struct boot_disk *entry = boot_add_disk(machine, disk->info->target, disk->info->lun);
	char *description = disk_describe(&disk->id);

	entry->description = arena_strdup(&machine->arena, description);
	free(description);
	entry->blocks = disk->id.blocks;
	entry->block_size = disk->id.block_size;
	entry->removable = disk->id.removable;
	entry->write_protected = disk->id.write_protected;
	entry->stopped = was_stopped && disk->id.readiness.outcome != OUTCOME_NO_MEDIUM;
	entry->unready = disk->id.readiness.outcome != OUTCOME_OK || disk->id.blocks == 0;
	if (!entry->unready && entry->block_size == GEOMETRY_SECTOR_SIZE &&
	    (walk->settings.options | walk->settings.unknown_options) & BIOS_ON)
		read_table(&machine->arena, entry, disk);
}

static void add_unidentified(const struct walk *walk, const struct disk *disk)
{
	struct boot_disk *entry = boot_add_disk(&walk->survey->machine, disk->info->target, 0);
	struct buffer why = { 0 };

	entry->description = "a device that gives no name";
	entry->unidentified = true;
	if (disk->id.readiness.outcome != OUTCOME_OK) {
		buffer_add_text(&why, ": ");
		verdict_describe(&disk->id.readiness, &why);
	}
	boot_warn(walk->survey, "%s answers, but it is unknown whether it is a disk%s",
		  entry->address, buffer_text(&why));
	buffer_free(&why);
}

static bool look_at(const struct walk *walk, unsigned id, unsigned lun, bool *present,
		    struct error *err)
{
	char spec[sizeof("0x330:7:7")];

	text_format(spec, sizeof(spec), "%s:%u:%u", walk->board->address, id, lun);

	struct disk *disk = disk_attach(walk->cam, spec, CAM_READ, walk->options->progress, err);

	if (!disk)
		return false;

	/* Asked first, because identifying a drive starts it. */
	const enum outcome first = disk_test_ready(disk);

	*present = first != OUTCOME_ABSENT && probe_identify(disk);
	if (*present && (disk->id.type == SCSI_TYPE_DISK || disk->id.type == SCSI_TYPE_OPTICAL))
		add_disk(walk, disk, first == OUTCOME_NOT_READY);
	else if (*present && lun == 0 && !disk->id.has_inquiry)
		add_unidentified(walk, disk);

	const bool ok = disk->verdict.outcome == OUTCOME_PATH_LOST ? disk_fail(disk, err)
								   : disk_advance(disk, 0, err);

	disk_close(disk);
	return ok;
}

static bool look_at_target(const struct walk *walk, unsigned id, struct error *err)
{
	const struct bios_target *target = &walk->settings.targets[id];
	const bool on = walk->settings.options & BIOS_ON;
	const unsigned luns =
		walk->settings.family == BIOS_174X_ENHANCED ? CAM_LUNS : BOOT_USUAL_DRIVES;
	bool present;

	if (!look_at(walk, id, 0, &present, err))
		return false;
	if (!present && target->expected && on)
		boot_warn(walk->survey,
			  "the BIOS will report a missing drive at %s:%u; connect it, or run `ecu "
			  "scsi %s %u report-missing=no` and `ecu save`",
			  walk->board->address, id, walk->board->address, id);
	if (!present || !target->luns || !on || !walk->options->luns)
		return true;
	for (unsigned lun = 1; lun < luns; lun++)
		if (!look_at(walk, id, lun, &present, err))
			return false;
	return true;
}

static bool walk_bus(const struct walk *walk, struct error *err)
{
	for (unsigned id = 0; id < AHA_TARGETS; id++)
		if (id != walk->board->scsi_id && !look_at_target(walk, id, err))
			return false;
	return true;
}

static void assume_record(struct walk *walk)
{
	for (size_t i = 0; i < walk->options->controller_count && !walk->board->slot; i++)
		if (walk->options->controllers[i].port == walk->board->port)
			boot_assume_record(&walk->settings, &walk->options->controllers[i]);
}

/* An adapter that cannot be asked may still have a BIOS that runs, unless POST left it off. */
static struct bios_settings settings_unasked(const struct aha_board *board)
{
	if (!board->slot)
		return bios_of_isa(board);
	return bios_of_174x(board->mode == AHA_ENHANCED,
			    board->mode == AHA_UNCONFIGURED ? 0 : board->bios_address, false);
}

/* False only if the user stopped it. */
static bool add_adapter(struct walk *walk, struct host *host, struct error *err)
{
	struct boot_machine *machine = &walk->survey->machine;
	const struct aha_board *board = walk->board;
	const bool usable = bios_read_settings(host, board, &walk->settings, err);

	if (!usable)
		walk->settings = settings_unasked(board);
	assume_record(walk);

	struct boot_bios *bios =
		boot_add_adapter(machine, board->address, board->slot, &walk->settings);

	bios->has_our_cfg =
		board->slot && walk->options->has_our_cfg(walk->options->context, board->id);
	if (usable && walk_bus(walk, err))
		return true;
	if (err->kind == ERROR_CANCELLED)
		return false;
	boot_warn(walk->survey, "%s", err->message);
	boot_note(walk->survey, "adapter %s may have disks that are unknown", board->address);
	bios->most_unseen = BOOT_USUAL_DRIVES;
	return true;
}

bool boot_take_survey(struct boot_survey *survey, struct cam *cam, struct host *host,
		      const struct boot_options *options, struct error *err)
{
	struct boot_machine *machine = &survey->machine;
	struct walk walk = { .survey = survey, .cam = cam, .options = options };
	struct aha_board *boards;
	size_t count;
	bool ok = true;

	*survey = (struct boot_survey){ 0 };
	if (!boot_add_system(machine, host, err) || !aha_find(host, &boards, &count, err))
		return false;
	if (count == 0)
		boot_note(survey, "no adapter that adl can drive was found; an ISA one counts only "
				  "if it is named, as in -M serial:DEVICE,0x330");
	for (size_t i = 0; i < options->controller_count; i++)
		if (!controller_is_named(&options->controllers[i], host_info(host)))
			boot_add_controller(machine, &options->controllers[i]);
	for (size_t i = 0; ok && i < count; i++) {
		walk.board = &boards[i];
		ok = add_adapter(&walk, host, err);
	}
	free(boards);
	if (!ok)
		return false;
	boot_work_out(machine);
	boot_advise(survey, options->luns);
	return true;
}
