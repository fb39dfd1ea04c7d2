/*
 * What will go wrong with the disks that have been numbered, and what to do. A disk is said not to
 * boot only if that holds in every case. Repartitioning is advised only if, besides, the ROM was
 * seen to follow the rule.
 */
#include <stdlib.h>

#include "base/text.h"
#include "disk/boot.h"

PRINTF_LIKE(4, 0)
static void add_line(struct arena *arena, const char ***lines, size_t *count, const char *format,
		     va_list args)
{
	char *text = mem_vprintf(format, args);
	const char *line = arena_strdup(arena, text);

	*ARENA_APPEND(arena, *lines, *count) = line;
	free(text);
}

void boot_warn(struct boot_survey *survey, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_line(&survey->machine.arena, &survey->warnings, &survey->warning_count, format, args);
	va_end(args);
}

void boot_note(struct boot_survey *survey, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_line(&survey->machine.arena, &survey->notes, &survey->note_count, format, args);
	va_end(args);
}

uint64_t boot_blocks_beyond(const struct boot_disk *disk)
{
	const struct geometry geometry = disk->result.geometry;
	const uint64_t reach = geometry_blocks(geometry);

	/* Less than a cylinder is lost to rounding on every disk. */
	if (geometry.heads == 0 ||
	    disk->blocks < reach + (uint64_t)geometry.heads * geometry.sectors)
		return 0;
	return disk->blocks - reach;
}

bool boot_partitioned_under(const struct boot_disk *disk, struct geometry *geometry)
{
	*geometry = disk->result.geometry;
	return disk->table.count > 0 && (geometry_fits(&disk->table, *geometry) ||
					 geometry_infer(&disk->table, disk->blocks, geometry));
}

bool boot_geometry_is_known(const struct boot_machine *machine, const struct boot_disk *disk)
{
	return machine->bioses[disk->bios].kind != BOOT_SYSTEM;
}

bool boot_is_certain(const struct boot_machine *machine, const struct boot_disk *disk)
{
	return disk->case_count == 0 && !machine->cases_cut_short &&
	       (!disk->result.number || boot_geometry_is_known(machine, disk));
}

/* The first case in which it is served, and its table fits or does not; or NULL. */
static const struct boot_case *find_case(const struct boot_disk *disk, bool mismatch)
{
	for (size_t i = 0; i < disk->case_count; i++)
		if (disk->cases[i].result.number && disk->cases[i].result.mismatch == mismatch)
			return &disk->cases[i];
	return NULL;
}

static const char *shape_owner(struct geometry shape, uint64_t blocks)
{
	const struct {
		struct geometry geometry;
		const char *words;
	} owners[] = {
		{ { 0, 64, 32 }, " (extended translation off)" },
		{ { 0, 255, 63 }, " (extended translation, or a later BIOS)" },
		{ { 0, 128, 32 }, " (BusLogic)" },
		{ { 0, 256, 32 }, " (BusLogic)" },
		{ geometry_cam(blocks), " (a BIOS that follows CAM)" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(owners); i++)
		if (owners[i].geometry.heads == shape.heads &&
		    owners[i].geometry.sectors == shape.sectors)
			return owners[i].words;
	return "";
}

static bool fits_if_switched(const struct boot_bios *bios, const struct boot_disk *disk)
{
	bool adopted;

	return geometry_fits(&disk->table, boot_geometry(boot_rules_of(bios->settings.family),
							 !(bios->settings.options & BIOS_EXTENDED),
							 disk->blocks, &disk->table, &adopted));
}

/* Each board is told of in the one way that can change it. */
static void add_switch(struct buffer *out, const struct boot_bios *bios)
{
	const bool on = !(bios->settings.options & BIOS_EXTENDED);

	buffer_printf(out, "turn extended translation %s", on ? "on" : "off");
	switch (bios->settings.family) {
	case BIOS_174X_ENHANCED:
	case BIOS_174X_STANDARD:
		if (bios->has_our_cfg)
			buffer_printf(
				out,
				", with `ecu set %u \"Extended Translation=%s\"` and `ecu save`",
				bios->slot, on ? "Enabled" : "Disabled");
		else if (bios->slot)
			buffer_printf(
				out,
				", if the board's CFG file has that setting: see `ecu show %u`",
				bios->slot);
		else
			buffer_add_text(out, ", in the machine's EISA configuration");
		break;
	case BIOS_1542C:
	case BIOS_1542CP:
		if (bios->settings.unknown_options & BIOS_EXTENDED)
			buffer_add_text(out, ", by pressing Ctrl-A at power-on");
		else
			buffer_printf(out, ", with `adl eeprom %s extended=%s`", bios->address,
				      on ? "yes" : "no");
		break;
	default:
		buffer_add_text(out, ", at the board's jumpers, switches or own set-up");
		break;
	}
}

static void add_remedy(struct buffer *out, const struct boot_machine *machine,
		       const struct boot_disk *disk)
{
	const struct boot_bios *bios = &machine->bioses[disk->bios];

	if (!fits_if_switched(bios, disk)) {
		const bool confirmed = boot_is_certain(machine, disk) && disk->basis == BOOT_RUN;

		if (!find_case(disk, false))
			buffer_add_text(out, "go back to the old adapter, or ");
		buffer_printf(out, "take an image %s",
			      confirmed ? "and repartition" : "before anything writes to it");
		return;
	}
	add_switch(out, bios);
	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *other = &machine->disks[i];

		if (other->bios == disk->bios && other->result.number && !other->result.mismatch &&
		    !fits_if_switched(bios, other))
			buffer_printf(out, "; but then the table of %s will not fit",
				      other->address);
	}
}

static void warn_of_mismatch(struct boot_survey *survey, const struct boot_disk *disk,
			     struct geometry old)
{
	const struct boot_machine *machine = &survey->machine;
	const struct boot_case *fitting = find_case(disk, false);
	const bool sure = !fitting && disk->basis <= BOOT_MANUAL && !machine->cases_cut_short;
	struct buffer text = { 0 };

	buffer_printf(&text,
		      "%s was partitioned under %s%u heads and %u sectors%s, and%s this BIOS %s "
		      "it %u and %u: ",
		      disk->address, sure ? "a different geometry, " : "", old.heads, old.sectors,
		      shape_owner(old, disk->blocks),
		      sure && disk->basis == BOOT_MANUAL ? ", by the manual and Linux's driver,"
							 : "",
		      sure ? "gives" : "may give", disk->result.geometry.heads,
		      disk->result.geometry.sectors);
	if (sure)
		buffer_add_text(&text, "it will not boot, and DOS may damage it; ");
	else if (fitting)
		buffer_printf(&text, "the table fits if %s, and otherwise DOS may damage it; ",
			      fitting->condition);
	else
		buffer_add_text(&text, "that is unconfirmed, but DOS could then damage it; ");
	add_remedy(&text, machine, disk);
	boot_warn(survey, "%s", buffer_text(&text));
	buffer_free(&text);
}

static void judge_geometry(struct boot_survey *survey, const struct boot_disk *disk)
{
	struct geometry old;

	if (disk->table.count > 0 && !boot_partitioned_under(disk, &old))
		boot_warn(
			survey,
			"the partition table of %s fits no geometry, so it is damaged or not meant "
			"for a PC; take an image before anything writes to it",
			disk->address);
	else if (disk->table.count > 0 && disk->result.mismatch)
		warn_of_mismatch(survey, disk, old);
}

static void judge_partitions(struct boot_survey *survey, const struct boot_disk *disk)
{
	const bool boots = disk->result.number == BOOT_FIRST_NUMBER;
	bool has_active = false;

	for (size_t i = 0; i < disk->table.count; i++) {
		const struct partition *partition = &disk->table.partitions[i];
		const uint64_t end = (uint64_t)partition->first + partition->blocks;

		has_active = has_active || partition->active;
		if (end > disk->blocks)
			boot_warn(survey, "partition %u of %s runs past the end of the disk",
				  partition->number, disk->address);
		else if (!disk->result.mismatch && boot_blocks_beyond(disk) &&
			 end > geometry_blocks(disk->result.geometry))
			boot_warn(
				survey,
				"partition %u of %s reaches past what the BIOS can address; only a "
				"system with its own driver can use that part",
				partition->number, disk->address);
	}
	if (boots && !disk->table.has_signature)
		boot_warn(survey, "%s has no boot sector, so the machine will not boot from it",
			  disk->address);
	else if (boots && !has_active)
		boot_warn(survey, "%s has no active partition to boot from; mark one with FDISK",
			  disk->address);
}

/* A removable medium's block size is fixed when it is made. */
static bool can_take_512(const struct boot_disk *disk)
{
	return !disk->removable && !disk->write_protected &&
	       disk->blocks * disk->block_size / GEOMETRY_SECTOR_SIZE <= DISK_MAX_BLOCKS;
}

static void warn_of_block_size(struct boot_survey *survey, const struct boot_disk *disk)
{
	struct buffer remedy = { 0 };

	if (boot_is_certain(&survey->machine, disk) && disk->basis <= BOOT_MANUAL &&
	    can_take_512(disk))
		buffer_printf(&remedy,
			      "; if the drive takes that size, `adl format %s --block-size 512` "
			      "would erase it and give it 512-byte blocks",
			      disk->address);
	boot_warn(survey, "%s has blocks of %u bytes, and INT 13h works only with 512%s",
		  disk->address, disk->block_size, buffer_text(&remedy));
	buffer_free(&remedy);
}

static void judge_disk(struct boot_survey *survey, const struct boot_disk *disk)
{
	if (disk->block_size != GEOMETRY_SECTOR_SIZE) {
		warn_of_block_size(survey, disk);
	} else if (disk->table_problem) {
		boot_warn(survey, "a boot sector cannot be read: %s", disk->table_problem);
	} else if (disk->has_table) {
		judge_geometry(survey, disk);
		judge_partitions(survey, disk);
	}
}

static void note_ata(struct boot_survey *survey)
{
	const struct boot_machine *machine = &survey->machine;
	bool shows_shape = false;

	if (machine->ata_doubt)
		boot_note(survey, "%s, so it is unknown which ATA disks come first",
			  machine->ata_doubt);
	for (size_t i = 0; i < machine->disk_count && !machine->ata_doubt; i++)
		if (machine->bioses[machine->disks[i].bios].kind == BOOT_SYSTEM &&
		    machine->disks[i].result.number == BOOT_FIRST_NUMBER)
			boot_note(survey,
				  "the machine boots from its ATA drive; to boot from SCSI, "
				  "take the ATA drives out of the BIOS set-up");
	for (size_t i = 0; i < machine->disk_count; i++)
		shows_shape = shows_shape ||
			      (machine->bioses[machine->disks[i].bios].kind == BOOT_SYSTEM &&
			       machine->disks[i].result.geometry.heads != 0);
	if (shows_shape)
		boot_note(survey, "an ATA disk is shown with its own geometry, and the system BIOS "
				  "may give it another");
}

/* Only 174x BIOSes look at them, and those stop at 81h. */
static void note_luns(struct boot_survey *survey, const struct boot_disk *disk)
{
	const struct boot_bios *bios = &survey->machine.bioses[disk->bios];
	const enum boot_refusal refusal = disk->result.refusal;
	const bool goes_on = disk->result.number == BOOT_FIRST_NUMBER ||
			     refusal == BOOT_REMOVABLE || refusal == BOOT_NOT_READY;

	if (goes_on && bios->settings.targets[disk->id].luns)
		boot_note(survey,
			  "the BIOS also tries the LUNs above 0 of %s:%u; add --luns if it has any",
			  bios->address, disk->id);
}

static void note_bios(struct boot_survey *survey, const struct boot_bios *bios)
{
	if (bios->kind != BOOT_SYSTEM && bios->shifts_numbers)
		boot_note(survey,
			  "the drive numbers are uncertain, since %s may serve disks of its own "
			  "first",
			  bios->name);
	else if (bios->settings.family == BIOS_UNKNOWN && bios->most_unseen == 0)
		boot_note(survey, "the BIOS of %s is unknown, so its rules are a guess",
			  bios->name);
}

static void note_assumptions(struct boot_survey *survey)
{
	const struct boot_machine *machine = &survey->machine;
	struct buffer list = { 0 };

	for (size_t i = 0; i < machine->assumption_count; i++)
		buffer_printf(&list, "%s%s", i ? "; " : "", machine->assumptions[i]);
	if (list.size > 0)
		boot_note(survey, "assumed, since it cannot be read: %s", buffer_text(&list));
	buffer_free(&list);
	if (machine->cases_cut_short)
		boot_note(survey, "so much is unknown that there may be more cases than are shown");
}

void boot_advise(struct boot_survey *survey, bool tried_luns)
{
	const struct boot_machine *machine = &survey->machine;
	bool serves_scsi = false;

	note_ata(survey);
	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];

		if (!tried_luns)
			note_luns(survey, disk);
		if (!disk->result.number || machine->bioses[disk->bios].kind == BOOT_SYSTEM)
			continue;
		serves_scsi = true;
		judge_disk(survey, disk);
	}
	for (size_t i = 0; i < machine->bios_count; i++)
		note_bios(survey, &machine->bioses[i]);
	note_assumptions(survey);
	if (serves_scsi)
		boot_note(survey, "INT 13h function 08h reports up to two cylinders fewer than a "
				  "disk has, and never more than 1,024");
}
