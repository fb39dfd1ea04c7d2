#include "disk/boot.h"

#include <stdlib.h>

#include "aha/bios.h"
#include "base/text.h"
#include "disk/ata.h"
#include "disk/io.h"
#include "disk/probe.h"

struct adapter {
	struct aha_board board;
	struct bios_rules rules;
	size_t found_at;
	const char *stopped; /* why its BIOS looks no further; or NULL */
};

struct walk {
	struct boot_survey *survey;
	struct cam *cam;
	bool luns;
	const struct progress *progress;
	unsigned numbered;
};

#define warn(survey, ...)                                                                          \
	add_line(survey, &(survey)->warnings, &(survey)->warning_count, __VA_ARGS__)
#define note(survey, ...) add_line(survey, &(survey)->notes, &(survey)->note_count, __VA_ARGS__)

PRINTF_LIKE(4, 5)
static void add_line(struct boot_survey *survey, const char ***lines, size_t *count,
		     const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);

	const char *line = arena_strdup(&survey->arena, text);

	*ARENA_APPEND(&survey->arena, *lines, *count) = line;
	free(text);
}

static struct boot_disk *add_disk(struct boot_survey *survey, const char *address,
				  const char *description, uint64_t blocks)
{
	struct boot_disk *entry = ARENA_APPEND(&survey->arena, survey->disks, survey->count);

	entry->address = arena_strdup(&survey->arena, address);
	entry->description = arena_strdup(&survey->arena, description);
	entry->blocks = blocks;
	return entry;
}

static void give_number(struct walk *walk, struct boot_disk *entry, struct geometry geometry)
{
	const uint64_t reach = geometry_blocks(geometry);

	entry->number = BOOT_FIRST_NUMBER + walk->numbered++;
	entry->geometry = geometry;

	/* Less than a cylinder is lost to rounding on every disk. */
	if (entry->blocks >= reach + (uint64_t)geometry.heads * geometry.sectors)
		entry->blocks_beyond = entry->blocks - reach;
}

static bool add_ata_drives(struct walk *walk, struct host *host, struct error *err)
{
	struct ata_drive drives[ATA_MAX_DRIVES];
	size_t count;

	if (!host_info(host)->ata_ports)
		note(walk->survey, "ATA drives cannot be seen this way; any that are set up in the "
				   "BIOS come before those shown");
	if (!ata_list(host, drives, &count, err))
		return false;
	for (size_t at = 0; at < count; at++) {
		const struct ata_drive *drive = &drives[at];
		struct boot_disk *entry =
			add_disk(walk->survey, drive->address,
				 drive->identified ? drive->model : "AT disk", drive->blocks);
		const uint64_t blocks = (uint64_t)drive->cylinders * drive->heads * drive->sectors;

		if (drive->channel > 0)
			entry->reason = "a BIOS of the time ignores the second ATA channel";
		else
			give_number(walk, entry,
				    geometry_of_shape(blocks, drive->heads, drive->sectors));
	}
	if (walk->numbered > 0)
		note(walk->survey, "the machine boots from its ATA drive; to boot from SCSI, take "
				   "the ATA drives out of the BIOS set-up");
	return true;
}

static const char *shape_owner(struct geometry shape, uint64_t blocks)
{
	const struct {
		struct geometry geometry;
		const char *words;
	} owners[] = {
		{ geometry_adaptec(blocks, false), " (Adaptec, extended translation off)" },
		{ geometry_adaptec(UINT32_MAX, true), " (extended translation, or a later BIOS)" },
		{ geometry_cam(blocks), " (a BIOS that follows CAM)" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(owners); i++)
		if (owners[i].geometry.heads == shape.heads &&
		    owners[i].geometry.sectors == shape.sectors)
			return owners[i].words;
	return "";
}

static const char *geometry_remedy(const struct boot_disk *entry)
{
	if (geometry_fits(&entry->table, geometry_adaptec(entry->blocks, true)))
		return "turn extended translation on, with `ecu set` or `adl eeprom`";
	if (geometry_fits(&entry->table, geometry_adaptec(entry->blocks, false)))
		return "turn extended translation off, with `ecu set` or `adl eeprom`";
	return "go back to the old adapter, or take an image and repartition";
}

static void judge_geometry(struct boot_survey *survey, struct boot_disk *entry)
{
	const struct geometry *old = &entry->written_under;

	if (entry->table.count == 0)
		return;
	entry->mismatch = !geometry_fits(&entry->table, entry->geometry);
	entry->written_under = entry->geometry;
	entry->inferred = !entry->mismatch ||
			  geometry_infer(&entry->table, entry->blocks, &entry->written_under);
	if (!entry->inferred)
		warn(survey,
		     "the partition table of %s fits no geometry, so it is damaged or not meant "
		     "for a PC; take an image before anything writes to it",
		     entry->address);
	else if (entry->mismatch)
		warn(survey,
		     "%s was partitioned under a different geometry, %u heads and %u sectors%s, "
		     "and this BIOS gives it %u and %u: it will not boot, and DOS may damage it; "
		     "%s",
		     entry->address, old->heads, old->sectors, shape_owner(*old, entry->blocks),
		     entry->geometry.heads, entry->geometry.sectors, geometry_remedy(entry));
}

static void judge_partitions(struct boot_survey *survey, const struct boot_disk *entry)
{
	const bool boots = entry->number == BOOT_FIRST_NUMBER;
	bool has_active = false;

	for (size_t i = 0; i < entry->table.count; i++) {
		const struct partition *partition = &entry->table.partitions[i];
		const uint64_t end = (uint64_t)partition->first + partition->blocks;

		has_active = has_active || partition->active;
		if (end > entry->blocks)
			warn(survey, "partition %u of %s runs past the end of the disk",
			     partition->number, entry->address);
		else if (entry->blocks_beyond && end > geometry_blocks(entry->geometry))
			warn(survey,
			     "partition %u of %s reaches past what the BIOS can address; only a "
			     "system with its own driver can use that part",
			     partition->number, entry->address);
	}
	if (boots && !entry->table.has_signature)
		warn(survey, "%s has no boot sector, so the machine will not boot from it",
		     entry->address);
	else if (boots && !has_active)
		warn(survey, "%s has no active partition to boot from; mark one with FDISK",
		     entry->address);
}

static void read_table(struct boot_survey *survey, struct boot_disk *entry, struct disk *disk)
{
	uint8_t sector[GEOMETRY_SECTOR_SIZE];
	struct error problem;

	if (disk->id.block_size != sizeof(sector)) {
		warn(survey,
		     "%s has blocks of %u bytes, and INT 13h works only with 512; `adl format %s "
		     "--block-size 512` would erase it and mend that",
		     entry->address, disk->id.block_size, entry->address);
	} else if (!disk_require_medium(disk, &problem) ||
		   !disk_read(disk, 0, 1, sector, &problem)) {
		warn(survey, "a boot sector cannot be read: %s", problem.message);
	} else {
		entry->has_table = true;
		entry->table = geometry_read_table(sector);
		judge_geometry(survey, entry);
		judge_partitions(survey, entry);
	}
}

static const char *why_not(const struct walk *walk, const struct adapter *adapter,
			   const struct disk *disk, bool was_stopped)
{
	const struct bios_target *target = &adapter->rules.targets[disk->info->target];

	if (!adapter->rules.enabled)
		return "its adapter's BIOS is off";
	if (!target->served)
		return "its ID is set to bios=no";
	if (adapter->stopped)
		return adapter->stopped;
	if (disk->id.removable && !target->removable)
		return "it is removable, and the BIOS is not set to serve such disks";
	if (was_stopped && !target->starts)
		return "it waits for START UNIT, and its ID is not set to start=yes";
	if (disk->id.readiness.outcome != OUTCOME_OK || disk->id.blocks == 0)
		return "it is not ready";
	if (walk->numbered >= adapter->rules.most_drives)
		return "the BIOS has no drive number left";
	return NULL;
}

static void add_scsi_disk(struct walk *walk, const struct adapter *adapter, struct disk *disk,
			  bool was_stopped)
{
	char *description = disk_describe(&disk->id);
	struct boot_disk *entry =
		add_disk(walk->survey, disk->info->address, description, disk->id.blocks);

	free(description);
	entry->reason = why_not(walk, adapter, disk, was_stopped);
	if (entry->reason)
		return;
	give_number(walk, entry, geometry_adaptec(entry->blocks, adapter->rules.extended));
	read_table(walk->survey, entry, disk);
}

static bool look_at(struct walk *walk, const struct adapter *adapter, unsigned id, unsigned lun,
		    bool *present, struct error *err)
{
	char spec[sizeof("0x330:7:7")];

	text_format(spec, sizeof(spec), "%s:%u:%u", adapter->board.address, id, lun);

	struct disk *disk = disk_attach(walk->cam, spec, CAM_READ, walk->progress, err);

	if (!disk)
		return false;

	/* Asked first, because identifying a drive starts it. */
	const enum outcome first = disk_test_ready(disk);

	*present = first != OUTCOME_ABSENT && probe_identify(disk);
	if (*present && (disk->id.type == SCSI_TYPE_DISK || disk->id.type == SCSI_TYPE_OPTICAL))
		add_scsi_disk(walk, adapter, disk, first == OUTCOME_NOT_READY);

	const bool ok = disk->verdict.outcome == OUTCOME_PATH_LOST ? disk_fail(disk, err)
								   : disk_advance(disk, 0, err);

	disk_close(disk);
	return ok;
}

static bool look_at_target(struct walk *walk, struct adapter *adapter, unsigned id,
			   struct error *err)
{
	const struct bios_target *target = &adapter->rules.targets[id];
	const bool wants_luns = target->luns && adapter->rules.enabled;
	const unsigned luns = adapter->rules.scans ? CAM_LUNS : BIOS_USUAL_DRIVES;
	const unsigned before = walk->numbered;
	bool present;

	if (!look_at(walk, adapter, id, 0, &present, err))
		return false;
	if (!present && target->expected && adapter->rules.enabled)
		warn(walk->survey,
		     "the BIOS will report a missing drive at %s:%u; connect it, or set "
		     "report-missing=no with `ecu scsi`",
		     adapter->board.address, id);
	if (!adapter->rules.scans && walk->numbered == before && !adapter->stopped)
		adapter->stopped = "this BIOS needs disks at ID 0, 1 and so on, with no gap";
	if (!present || !wants_luns || walk->numbered >= adapter->rules.most_drives)
		return true;
	if (!walk->luns)
		note(walk->survey,
		     "the BIOS also tries the LUNs above 0 of %s:%u; add --luns if it has any",
		     adapter->board.address, id);
	for (unsigned lun = 1; walk->luns && lun < luns; lun++)
		if (!look_at(walk, adapter, id, lun, &present, err))
			return false;
	return true;
}

static bool walk_adapter(struct walk *walk, struct adapter *adapter, struct error *err)
{
	for (unsigned id = 0; id < AHA_TARGETS; id++) {
		if (id == adapter->board.scsi_id || look_at_target(walk, adapter, id, err))
			continue;
		if (err->kind == ERROR_CANCELLED)
			return false;
		warn(walk->survey, "%s", err->message);
		break;
	}
	return true;
}

static int by_bios_address(const void *left, const void *right)
{
	const struct adapter *a = left;
	const struct adapter *b = right;

	if (a->rules.enabled != b->rules.enabled)
		return a->rules.enabled ? -1 : 1;
	if (a->rules.address != b->rules.address)
		return a->rules.address < b->rules.address ? -1 : 1;
	return a->found_at < b->found_at ? -1 : 1;
}

static size_t read_adapters(struct boot_survey *survey, struct host *host,
			    const struct aha_board *boards, size_t count, struct adapter *adapters)
{
	struct error problem;
	size_t usable = 0;

	for (size_t at = 0; at < count; at++) {
		const struct aha_board *board = &boards[at];
		struct adapter *adapter = &adapters[usable];

		adapter->board = *board;
		if (!bios_read_rules(host, board, &adapter->rules, &problem)) {
			warn(survey, "%s", problem.message);
			continue;
		}
		adapter->found_at = usable++;
		if (adapter->rules.address_assumed && count > 1)
			note(survey,
			     "adapter %s cannot tell where its BIOS is, so the factory's %Xh is "
			     "assumed",
			     board->address, adapter->rules.address);
	}
	qsort(adapters, usable, sizeof(*adapters), by_bios_address);
	return usable;
}

bool boot_take_survey(struct boot_survey *survey, struct cam *cam, struct host *host, bool luns,
		      const struct progress *progress, struct error *err)
{
	struct walk walk = { survey, cam, luns, progress, 0 };
	struct aha_board *boards;
	size_t count;

	*survey = (struct boot_survey){ 0 };
	if (!add_ata_drives(&walk, host, err) || !aha_find(host, &boards, &count, err))
		return false;

	if (count == 0)
		note(survey,
		     "no adapter was found; an ISA one counts only if it is named, as in -M "
		     "serial:DEVICE,0x330");

	struct adapter *adapters = arena_alloc(&survey->arena, count + 1, sizeof(*adapters));

	count = read_adapters(survey, host, boards, count, adapters);
	free(boards);
	for (size_t i = 0; i < count; i++)
		if (!walk_adapter(&walk, &adapters[i], err))
			return false;
	return true;
}
