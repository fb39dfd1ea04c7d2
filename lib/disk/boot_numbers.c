/* Describing a machine, and numbering its disks when every setting is given. */
#include "disk/boot_numbers.h"

#include <limits.h>

#define FIRST_CHANNEL_UNITS 2

struct boot_bios *boot_add_adapter(struct boot_machine *machine, const char *address, unsigned slot,
				   const struct bios_settings *settings)
{
	struct arena *arena = &machine->arena;
	struct boot_bios *bios = ARENA_APPEND(arena, machine->bioses, machine->bios_count);

	*bios = (struct boot_bios){ .kind = BOOT_ADAPTER,
				    .address = arena_strdup(arena, address),
				    .name = arena_printf(arena, "adapter %s", address),
				    .slot = slot,
				    .settings = *settings };
	return bios;
}

void boot_add_controller(struct boot_machine *machine, const struct controller *controller)
{
	struct arena *arena = &machine->arena;

	/* With no address it is taken to run first, where it can shift every number. */
	*ARENA_APPEND(arena, machine->bioses, machine->bios_count) = (struct boot_bios){
		.kind = BOOT_OTHER,
		.name = arena_printf(arena, "the %s in slot %u", controller->id, controller->slot),
		.slot = controller->slot,
		.settings = { .options = BIOS_ON, .address = controller->bios_address },
		.most_unseen = BOOT_USUAL_DRIVES,
	};
}

struct boot_disk *boot_add_disk(struct boot_machine *machine, unsigned id, unsigned lun)
{
	const size_t bios = machine->bios_count - 1;
	struct boot_disk *disk = ARENA_APPEND(&machine->arena, machine->disks, machine->disk_count);

	*disk = (struct boot_disk){ .bios = bios, .id = id, .lun = lun };
	if (machine->bioses[bios].kind == BOOT_ADAPTER)
		disk->address = arena_printf(&machine->arena, "%s:%u:%u",
					     machine->bioses[bios].address, id, lun);
	return disk;
}

void boot_assume_record(struct bios_settings *settings, const struct controller *controller)
{
	if (controller->bios_address != 0)
		settings->address = controller->bios_address;
	else if (controller->is_154x && settings->unknown_options & BIOS_ON)
		settings->options &= ~(unsigned)BIOS_ON;
}

/* One BIOS's walk over its disks. */
struct scan {
	const struct bios_settings *settings;
	const struct boot_rules *rules;
	unsigned numbered; /* in the machine */
	unsigned next_id;
	bool gap;
	unsigned taken_for_disks;
};

static bool has(const struct scan *scan, enum bios_option option)
{
	return scan->settings->options & option;
}

static enum boot_refusal refuse_id(const struct scan *scan, unsigned id)
{
	if (scan->rules->ids == BOOT_IDS_ANY || has(scan, BIOS_DYNAMIC_SCAN))
		return scan->settings->targets[id].served ? BOOT_SERVED : BOOT_ID_LEFT_OUT;
	if (scan->rules->ids == BOOT_IDS_0_AND_1)
		return id > 1 ? BOOT_ID_TOO_HIGH : BOOT_SERVED;
	return scan->gap ? BOOT_AFTER_GAP : BOOT_SERVED;
}

static enum boot_refusal refuse_scsi(const struct scan *scan, const struct boot_disk *disk)
{
	const struct bios_target *target = &scan->settings->targets[disk->id];
	const enum boot_refusal by_id = refuse_id(scan, disk->id);
	const bool not_as_fixed =
		disk->removable && !target->removable && !has(scan, BIOS_REMOVABLE);

	if (!has(scan, BIOS_ON))
		return BOOT_BIOS_OFF;
	if (by_id != BOOT_SERVED)
		return by_id;
	if (disk->unidentified && !(scan->taken_for_disks & 1U << disk->id))
		return BOOT_UNIDENTIFIED;
	if (not_as_fixed && !has(scan, BIOS_REMOVABLE_BOOT))
		return BOOT_REMOVABLE;
	if (not_as_fixed && scan->numbered > 0)
		return BOOT_REMOVABLE_NOT_FIRST;
	if (disk->stopped && !target->starts)
		return BOOT_NOT_STARTED;
	if (disk->unready)
		return BOOT_NOT_READY;
	if (scan->numbered >=
	    (has(scan, BIOS_MORE_DRIVES) ? scan->rules->most_drives : BOOT_USUAL_DRIVES))
		return BOOT_NO_NUMBER_LEFT;
	return BOOT_SERVED;
}

static struct boot_result meet_scsi(struct scan *scan, const struct boot_disk *disk)
{
	struct boot_result result = { 0 };

	if (disk->lun == 0) {
		scan->gap = scan->gap || disk->id != scan->next_id;
		scan->next_id = disk->id + 1;
	}
	result.refusal = refuse_scsi(scan, disk);
	if (disk->lun == 0 &&
	    (result.refusal == BOOT_REMOVABLE || result.refusal == BOOT_UNIDENTIFIED ||
	     (scan->rules->unready_is_gap &&
	      (result.refusal == BOOT_NOT_READY || result.refusal == BOOT_NOT_STARTED))))
		scan->gap = true;
	if (result.refusal != BOOT_SERVED || disk->unidentified)
		return result;

	result.geometry = boot_geometry(scan->rules, has(scan, BIOS_EXTENDED), disk->blocks,
					&disk->table, &result.adopted);
	result.mismatch = !geometry_fits(&disk->table, result.geometry);

	/* No ROM was run on a table from which it would adopt a geometry that does not fit. */
	result.basis = MAX(scan->rules->geometry_basis, scan->rules->adoption_basis);
	if (result.adopted && result.mismatch)
		result.basis = MAX(result.basis, BOOT_READ);
	return result;
}

static struct boot_result meet_ata(const struct scan *scan, const struct boot_disk *disk)
{
	if (scan->settings->targets[disk->id].served)
		return (struct boot_result){ .geometry = disk->shape };
	return (struct boot_result){ .refusal = disk->id < FIRST_CHANNEL_UNITS
							? BOOT_NOT_SET_UP
							: BOOT_SECOND_CHANNEL };
}

static unsigned run_bios(const struct boot_machine *machine, size_t index, unsigned numbered,
			 struct boot_result *results)
{
	const struct boot_bios *bios = &machine->bioses[index];
	struct scan scan = { .settings = &bios->settings,
			     .rules = boot_rules_of(bios->settings.family),
			     .numbered = numbered,
			     .taken_for_disks = bios->taken_for_disks };

	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];

		if (disk->bios != index)
			continue;
		results[i] =
			bios->kind == BOOT_SYSTEM ? meet_ata(&scan, disk) : meet_scsi(&scan, disk);
		if (results[i].refusal == BOOT_SERVED)
			results[i].number = BOOT_FIRST_NUMBER + scan.numbered++;
	}
	return scan.numbered + (has(&scan, BIOS_ON) ? bios->unseen : 0);
}

void boot_number_disks(const struct boot_machine *machine, struct boot_result *results)
{
	unsigned numbered = 0;

	for (unsigned turn = 0, next = 0; turn != UINT_MAX; turn = next) {
		next = UINT_MAX;
		for (size_t i = 0; i < machine->bios_count; i++) {
			if (machine->bioses[i].turn == turn)
				numbered = run_bios(machine, i, numbered, results);
			else if (machine->bioses[i].turn > turn)
				next = MIN(next, machine->bioses[i].turn);
		}
	}
}

bool boot_same_result(const struct boot_result *a, const struct boot_result *b)
{
	return a->number == b->number && a->geometry.heads == b->geometry.heads &&
	       a->geometry.sectors == b->geometry.sectors;
}

const char *boot_refusal_text(enum boot_refusal refusal)
{
	static const char *const texts[] = {
		[BOOT_SERVED] = "",
		[BOOT_NOT_SET_UP] = "the CMOS set-up has it as none",
		[BOOT_SECOND_CHANNEL] = "a BIOS of the time ignores the second ATA channel",
		[BOOT_BIOS_OFF] = "its adapter's BIOS is off",
		[BOOT_ID_LEFT_OUT] = "its ID is set to bios=no",
		[BOOT_AFTER_GAP] = "this BIOS needs disks at ID 0, 1 and so on, with no gap",
		[BOOT_ID_TOO_HIGH] = "this BIOS looks only at IDs 0 and 1",
		[BOOT_REMOVABLE] = "it is removable, and the BIOS is not set to serve such disks",
		[BOOT_REMOVABLE_NOT_FIRST] =
			"it is removable, and the BIOS is set to serve such a disk only as 80h",
		[BOOT_NOT_STARTED] =
			"it waits for START UNIT, and the BIOS is not set to send that",
		[BOOT_NOT_READY] = "it is not ready",
		[BOOT_UNIDENTIFIED] = "it does not say that it is a disk",
		[BOOT_NO_NUMBER_LEFT] = "the BIOS has no drive number left",
	};

	return texts[refusal];
}
