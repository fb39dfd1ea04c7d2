/* One adapter's settings, against each other and its drives (manual, chapters 3, 7 and 10). */
#include <string.h>

#include "ecu/workspace/advice/internal.h"

#define BIOS_DISKS 2
#define STANDARD_MODE_EXTENDED_KIB (15 * 1024)

struct check {
	const struct adapter *adapter;
	const struct plan_board *board;
	unsigned slot;
	uint64_t bit;
	struct advice *advice;
};

static bool options_edited(const struct plan_board *board)
{
	const struct overlay *overlay = board->overlay;

	return overlay && memcmp(board->block + overlay->table_offset,
				 overlay->defaults + overlay->table_offset,
				 overlay->row_count * overlay->row_size) != 0;
}

static void check_board(const struct check *check)
{
	if (check->adapter->differential)
		advice_warn(
			check->advice, "differential", check->bit,
			"the AHA-1744 is differential: a single-ended drive can damage it, and be "
			"damaged by it; check the marking of every drive and terminator on its "
			"cable");
	if (check->adapter->bios == 0 && options_edited(check->board))
		advice_warn(
			check->advice, "bios-off", check->bit,
			"its SCSI options (SCSIDEVS) are edited, but its BIOS is off, and only the "
			"BIOS hands them to the board; give it an address with `ecu set %u "
			"\"BIOS Address=...\"`",
			check->slot);
	else if (check->adapter->bios == 0)
		advice_note(check->advice, "no-boot", check->bit,
			    "its BIOS is off, so the machine cannot boot from its disks");
	if (check->adapter->scsi_id < BIOS_DISKS)
		advice_note(
			check->advice, "low-id", check->bit,
			"the adapter has SCSI ID %u, but 0 and 1 are kept for the first two disks, "
			"and have the lowest priority; 7 is usual",
			check->adapter->scsi_id);
}

static void check_own_id(const struct check *check)
{
	const struct seen_drive *drive = &check->adapter->drives.ids[check->adapter->scsi_id];

	if (drive->present && strcmp(drive->type, "processor") != 0)
		advice_warn(
			check->advice, "own-id", check->bit,
			"a %s%s%s has SCSI ID %u, which is the adapter's own ID; move the drive, "
			"or the adapter with `ecu set %u \"SCSI ID=...\"`",
			drive->type, *drive->name ? ", " : "", drive->name, check->adapter->scsi_id,
			check->slot);
}

static void check_standard(const struct check *check, uint32_t extended_kib)
{
	if (extended_kib > STANDARD_MODE_EXTENDED_KIB)
		advice_note(
			check->advice, "standard-memory", check->bit,
			"in standard mode the adapter reaches only the first 16 MiB of memory, so "
			"its driver must copy data to the rest");
	if (check->adapter->bios == 0)
		return;
	if (!check->adapter->surveyed)
		advice_note(
			check->advice, "standard-id-0", check->bit,
			"in standard mode the BIOS needs a disk at ID 0; run `adl inventory`, and "
			"this is checked");
	else if (!drive_is_disk(&check->adapter->drives.ids[0]))
		advice_warn(check->advice, "standard-id-0", check->bit,
			    "it is in standard mode with no disk at ID 0, where the BIOS stops "
			    "looking; give the boot disk ID 0, or use enhanced mode");
}

static void check_id(const struct check *check, unsigned id)
{
	const struct seen_drive *drive = &check->adapter->drives.ids[id];
	const struct overlay_value *bios = adapter_option(check->adapter, "bios", id);

	if (check->adapter->surveyed && !drive->present &&
	    adapter_option_is(check->adapter, "report-missing", id, "yes"))
		advice_warn(
			check->advice, "report-missing", check->bit,
			"nothing is at ID %u, so the BIOS will report an error at every power-on; "
			"`ecu scsi %u %u report-missing=no` stops it",
			id, check->slot, id);
	if (strcmp(drive->type, "tape") == 0 &&
	    adapter_option_is(check->adapter, "disconnect", id, "no"))
		advice_note(check->advice, "tape-disconnect", check->bit,
			    "the tape at ID %u may not disconnect, so every disk waits while it "
			    "rewinds",
			    id);
	if (bios && *bios->warning && (drive->removable || !drive->present || drive->blocks == 0))
		advice_warn(check->advice, "removable", check->bit, "at ID %u: %s", id,
			    bios->warning);
}

static void check_enhanced(const struct check *check)
{
	unsigned unchecked = 0;

	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		if (id == check->adapter->scsi_id)
			continue;
		check_id(check, id);
		unchecked += adapter_option_is(check->adapter, "parity", id, "no");
	}
	if (unchecked > 0)
		advice_note(check->advice, "parity", check->bit,
			    "parity is not checked for some IDs; if a drive sends none, turn "
			    "checking off on every drive of that cable too");
}

void advise_on_adapter(const struct workspace *workspace, const struct adapter *adapter,
		       struct advice *advice)
{
	const struct plan *plan = workspace_plan(workspace);
	const unsigned slot = adapter->board->slot;
	const struct check check = { adapter, adapter->board, slot, PLAN_SLOT_BIT(slot), advice };

	check_board(&check);
	check_own_id(&check);
	if (!adapter->enhanced)
		check_standard(&check, plan->base_kib ? plan->extended_kib
						      : workspace_machine(workspace)->extended_kib);
	else if (adapter->bios != 0)
		check_enhanced(&check);
}
