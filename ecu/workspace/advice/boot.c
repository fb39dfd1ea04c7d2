/* Which disks get a drive number once the draft is saved, by the rules that `adl drives` uses. */
#include <inttypes.h>
#include <stdlib.h>

#include "disk/boot_numbers.h"
#include "ecu/workspace/advice/internal.h"
#include "ecu/workspace/internal.h"

static void add_disks(struct boot_machine *machine, const struct seen_drives *drives,
		      unsigned own_id)
{
	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		const struct seen_drive *drive = &drives->ids[id];

		if (id == own_id || !drive_is_disk(drive))
			continue;

		struct boot_disk *disk = boot_add_disk(machine, id, 0);

		disk->blocks = drive->blocks;
		disk->block_size = drive->block_size;
		disk->removable = drive->removable;
		disk->stopped = drive->stopped;
		disk->unready = drive->unready;
	}
}

static void add_174x(struct boot_machine *machine, const struct adapter *adapter)
{
	struct bios_settings settings =
		bios_of_174x(adapter->enhanced, adapter->bios, adapter->translates);
	const unsigned slot = adapter->board->slot;

	for (unsigned id = 0; adapter->enhanced && id < DRIVES_IDS; id++)
		settings.targets[id] = (struct bios_target){
			.served = !adapter_option_is(adapter, "bios", id, "no"),
			.removable = adapter_option_is(adapter, "bios", id, "fr"),
			.starts = adapter_option_is(adapter, "start", id, "yes"),
		};
	if (adapter->enhanced && !adapter->board->overlay)
		bios_doubt_targets(&settings);
	boot_add_adapter(machine, arena_printf(&machine->arena, "%u", slot), slot, &settings)
		->most_unseen = adapter->surveyed ? 0 : BOOT_USUAL_DRIVES;
	add_disks(machine, &adapter->drives, adapter->scsi_id);
}

static bool has_a_disk(const struct seen_drives *drives)
{
	for (size_t id = 0; id < DRIVES_IDS; id++)
		if (drive_is_disk(&drives->ids[id]))
			return true;
	return false;
}

static bool add_isa(struct boot_machine *machine, const struct workspace *workspace, uint16_t port,
		    const struct controller *controller, struct error *err)
{
	struct bios_settings settings = bios_of_isa(&(struct aha_board){ .model = AHA_UNKNOWN });
	const unsigned slot = controller ? controller->slot : 0;
	struct seen_drives drives;

	if (!workspace_drives(workspace, port, &drives, err))
		return false;

	const bool described =
		drives_add_described(workspace_machine(workspace), slot, port, &drives);

	if (has_a_disk(&drives))
		bios_ask_port(workspace->host, port, &settings);
	if (controller)
		boot_assume_record(&settings, controller);
	boot_add_adapter(machine, arena_printf(&machine->arena, "0x%03X", port), slot, &settings)
		->most_unseen = described || drives.time != 0 ? 0 : BOOT_USUAL_DRIVES;
	add_disks(machine, &drives, DRIVES_IDS);
	return true;
}

static bool describe_board(const struct workspace *workspace, unsigned slot,
			   struct controller *controller)
{
	const struct plan *plan = workspace_plan(workspace);
	struct nvram_record record;

	if (!plan->boards[slot])
		return controller_describe(controller, slot, workspace->census.present[slot], NULL);
	if (workspace_outcome(workspace)->verdict != PLAN_SOLVED || !plan_has_record(plan, slot) ||
	    !plan_record(plan, slot, &record, NULL))
		return controller_describe(controller, slot, plan->boards[slot]->id,
					   plan->boards[slot]->stored);

	const bool found = controller_describe(controller, slot, plan->boards[slot]->id, &record);

	nvram_record_free(&record);
	return found;
}

static bool add_others(struct boot_machine *machine, const struct workspace *workspace,
		       struct error *err)
{
	const struct host_info *info = workspace_machine(workspace);

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct controller controller;

		if (!describe_board(workspace, slot, &controller))
			continue;
		if (!controller.has_isa_mode || !controller.port)
			boot_add_controller(machine, &controller);
		else if (!add_isa(machine, workspace, controller.port, &controller, err))
			return false;
	}
	for (size_t i = 0; i < info->isa_port_count; i++) {
		const uint16_t port = info->isa_ports[i];
		bool in_slot = false;

		for (size_t j = 0; j < machine->bios_count; j++)
			in_slot = in_slot || (machine->bioses[j].kind == BOOT_ADAPTER &&
					      strtoul(machine->bioses[j].address, NULL, 0) == port);
		if (!in_slot && !add_isa(machine, workspace, port, NULL, err))
			return false;
	}
	return true;
}

/* The first case in which it is served, or in which it is not; or NULL. */
static const char *condition_of(const struct boot_disk *disk, bool served)
{
	for (size_t i = 0; i < disk->case_count; i++)
		if ((disk->cases[i].result.number != 0) == served)
			return disk->cases[i].condition;
	return NULL;
}

static void check_served(const struct boot_bios *bios, const struct boot_disk *disk,
			 struct advice *advice)
{
	const uint64_t bit = PLAN_SLOT_BIT(bios->slot);
	const char *doubt = condition_of(disk, false);
	bool adopted;
	const struct geometry extended = boot_geometry(boot_rules_of(bios->settings.family), true,
						       disk->blocks, &disk->table, &adopted);

	if (disk->block_size != 0 && disk->block_size != GEOMETRY_SECTOR_SIZE)
		advice_warn(advice, "block-size", bit,
			    "the disk at ID %u has blocks of %" PRIu32
			    " bytes, and the BIOS knows only %d; leave it to a driver, or see `adl "
			    "drives`",
			    disk->id, disk->block_size, GEOMETRY_SECTOR_SIZE);
	else if (extended.heads != disk->result.geometry.heads)
		advice_note(
			advice, "translation", bit,
			"the BIOS reaches only the first 1 GiB of the disk at ID %u; extended "
			"translation reaches more, but changes its geometry, so see first which "
			"one `adl drives` finds in its partition table",
			disk->id);
	if (doubt)
		advice_note(advice, "may-need-driver", bit,
			    "the disk at ID %u needs a driver if %s", disk->id, doubt);
}

/* "80h is 3:0:0, 81h is 3:1:0" */
static void list_served(const struct boot_machine *machine, struct buffer *out)
{
	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];

		if (disk->result.number)
			buffer_printf(out, "%s%02Xh is %s", out->size ? ", " : "",
				      disk->result.number, disk->address);
	}
}

/* An ISA adapter may be in no slot. */
static void note_needs_driver(const struct boot_machine *machine, const struct boot_disk *disk,
			      struct advice *advice)
{
	const unsigned slot = machine->bioses[disk->bios].slot;
	const char *unless = condition_of(disk, true);
	struct buffer served = { 0 };

	if (disk->result.refusal == BOOT_NO_NUMBER_LEFT)
		list_served(machine, &served);
	advice_note(advice, "needs-driver", slot ? PLAN_SLOT_BIT(slot) : 0,
		    "the disk at ID %u (%s) needs a driver%s%s: %s%s%s", disk->id, disk->address,
		    unless ? ", unless " : "", unless ? unless : "",
		    boot_refusal_text(disk->result.refusal), served.size ? "; " : "",
		    buffer_text(&served));
	buffer_free(&served);
}

static void check_disk(const struct boot_machine *machine, const struct boot_disk *disk,
		       struct advice *advice)
{
	const struct boot_bios *bios = &machine->bioses[disk->bios];
	const enum boot_refusal refusal = disk->result.refusal;
	const enum bios_family family = bios->settings.family;
	const bool is_174x = bios->kind == BOOT_ADAPTER && bios->slot &&
			     (family == BIOS_174X_ENHANCED || family == BIOS_174X_STANDARD);
	bool has_id_0 = false;

	for (size_t i = 0; i < machine->disk_count; i++)
		has_id_0 = has_id_0 ||
			   (machine->disks[i].bios == disk->bios && machine->disks[i].id == 0);

	/* An AHA-174x with no disk at ID 0 has a warning already. */
	if (refusal == BOOT_NO_NUMBER_LEFT || refusal == BOOT_ID_TOO_HIGH ||
	    (refusal == BOOT_AFTER_GAP && (has_id_0 || !is_174x)))
		note_needs_driver(machine, disk, advice);
	else if (is_174x && refusal == BOOT_SERVED)
		check_served(bios, disk, advice);
	else if (is_174x && refusal == BOOT_NOT_STARTED)
		advice_note(advice, "not-started", PLAN_SLOT_BIT(bios->slot),
			    "the disk at ID %u gets no drive number: %s", disk->id,
			    boot_refusal_text(refusal));
}

static void check_left_out(const struct boot_machine *machine, size_t index, struct advice *advice)
{
	const struct boot_bios *bios = &machine->bioses[index];
	size_t disks = 0;
	size_t left_out = 0;

	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];

		disks += disk->bios == index;
		left_out += disk->bios == index && (disk->result.refusal == BOOT_ID_LEFT_OUT ||
						    disk->result.refusal == BOOT_REMOVABLE);
	}
	if (disks > 0 && left_out == disks && bios->settings.family == BIOS_174X_ENHANCED &&
	    !bios->settings.unknown_options)
		advice_note(advice, "no-boot", PLAN_SLOT_BIT(bios->slot),
			    "the BIOS takes none of its disks, so the machine cannot boot from "
			    "them; see `bios` in `ecu scsi %u`",
			    bios->slot);
}

bool advise_on_boot(const struct workspace *workspace, const struct adapters *adapters,
		    struct advice *advice, struct error *err)
{
	struct boot_machine machine = { 0 };

	for (size_t i = 0; i < adapters->count; i++)
		add_174x(&machine, &adapters->items[i]);

	const bool ok =
		add_others(&machine, workspace, err) &&
		(machine.disk_count == 0 || boot_add_system(&machine, workspace->host, err));

	if (ok) {
		boot_work_out(&machine);
		for (size_t i = 0; i < machine.disk_count; i++)
			check_disk(&machine, &machine.disks[i], advice);
		for (size_t i = 0; i < machine.bios_count; i++)
			check_left_out(&machine, i, advice);
	}
	arena_free(&machine.arena);
	return ok;
}
