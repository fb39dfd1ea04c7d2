/* Finding the AHA-174x boards of a draft, and what is known of their buses. */
#include <string.h>

#include "ecu/workspace/advice/internal.h"
#include "plan/view.h"

#define DIFFERENTIAL_ID "ADP0400"

/* The configuration registers (manual, chapter 4), as offsets in the slot. */
enum {
	PORTADDR = 0xCC0,
	BIOSADDR = 0xCC1,
	SCSIDEF = 0xCC3,
	RESV1 = 0xCC6,

	PORTADDR_ENHANCED = 0x80,
	BIOSADDR_ENABLED = 0x40,
	BIOSADDR_WINDOW = 0x0F,
	SCSIDEF_ID = 0x07,
	RESV1_EXTENDED = 0x01,

	BIOS_BASE = 0xC0000,
	BIOS_SIZE = 0x4000,
};

static bool is_adapter(const struct plan_board *board)
{
	static const char *const ids[] = { "ADP0000", "ADP0001", "ADP0002", DIFFERENTIAL_ID };

	for (size_t i = 0; board && i < ARRAY_SIZE(ids); i++)
		if (strcmp(board->id, ids[i]) == 0)
			return true;
	return false;
}

/* What the writes leave in a register that starts at 0. */
static unsigned register_value(const struct plan_view *view, unsigned slot, uint16_t offset)
{
	const uint16_t port = cfg_address_resolve((struct cfg_address){ offset, true }, slot);
	unsigned value = 0;

	for (size_t i = 0; i < view->write_count; i++) {
		const struct nvram_write *write = &view->writes[i];

		if (port >= write->port && port - write->port < write->width) {
			const unsigned shift = 8U * (unsigned)(port - write->port);

			value = ((value & write->mask >> shift) | write->value >> shift) &
				UINT8_MAX;
		}
	}
	return value;
}

/* The floppy controller of an AHA-1742A has an IRQ too, but comes later. */
static unsigned first_irq(const struct plan_view *view)
{
	for (size_t i = 0; i < view->function_count; i++)
		for (size_t j = 0; j < view->functions[i].resource_count; j++)
			if (view->functions[i].resources[j].kind == CFG_IRQ)
				return view->functions[i].resources[j].first;
	return 0;
}

static bool read_settings(const struct plan *plan, unsigned slot, struct adapter *adapter)
{
	struct plan_view view;
	unsigned bios;
	bool known;

	plan_view(plan, slot, &view);
	known = view.write_count > 0;
	bios = register_value(&view, slot, BIOSADDR);
	*adapter = (struct adapter){
		.board = plan->boards[slot],
		.differential = strcmp(plan->boards[slot]->id, DIFFERENTIAL_ID) == 0,
		.enhanced = register_value(&view, slot, PORTADDR) & PORTADDR_ENHANCED,
		.translates = register_value(&view, slot, RESV1) & RESV1_EXTENDED,
		.bios = bios & BIOSADDR_ENABLED ? BIOS_BASE + (bios & BIOSADDR_WINDOW) * BIOS_SIZE
						: 0,
		.scsi_id = register_value(&view, slot, SCSIDEF) & SCSIDEF_ID,
		.irq = first_irq(&view),
	};
	plan_view_free(&view);
	return known;
}

bool drive_is_disk(const struct seen_drive *drive)
{
	return drive->present &&
	       (strcmp(drive->type, "disk") == 0 || strcmp(drive->type, "optical") == 0);
}

const struct overlay_value *adapter_option(const struct adapter *adapter, const char *key,
					   unsigned id)
{
	const struct overlay *overlay = adapter->board->overlay;

	for (size_t i = 0; overlay && id < overlay->row_count && i < overlay->field_count; i++)
		if (strcmp(overlay->fields[i].key, key) == 0)
			return overlay_get(overlay, &overlay->fields[i], adapter->board->block, id);
	return NULL;
}

bool adapter_option_is(const struct adapter *adapter, const char *key, unsigned id,
		       const char *name)
{
	const struct overlay_value *value = adapter_option(adapter, key, id);

	return value && strcmp(value->name, name) == 0;
}

/* Those in slots, and then those in none. */
static const struct host_board *described_board(const struct host_info *info, size_t index)
{
	return index < info->board_count ? &info->boards[index]
					 : &info->isa_boards[index - info->board_count];
}

/* A machine file tells even of a drive that no inventory can see, at the adapter's own ID. */
unsigned drives_add_described(const struct host_info *info, unsigned slot, uint16_t port,
			      struct seen_drives *drives)
{
	const size_t count = info->board_count + info->isa_board_count;
	struct host_board all = { 0 };

	for (size_t i = 0; i < count; i++) {
		const struct host_board *board = described_board(info, i);

		if (slot ? board->slot == slot : board->port == port)
			all.cable = board->cable;
	}
	if (all.cable == 0)
		return 0;
	for (size_t i = 0; i < count; i++) {
		const struct host_board *board = described_board(info, i);

		if (board->cable == all.cable) {
			all.drives |= board->drives;
			all.disks |= board->disks;
			all.removable |= board->removable;
			all.stopped |= board->stopped;
		}
	}
	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		struct seen_drive *drive = &drives->ids[id];
		const bool is_disk = all.disks >> id & 1;

		if (!(all.drives >> id & 1)) {
			*drive = (struct seen_drive){ 0 };
		} else if (!drive->present || drive_is_disk(drive) != is_disk) {
			*drive = (struct seen_drive){ .present = true };
			text_copy(drive->type, sizeof(drive->type), is_disk ? "disk" : "drive");
		}
		drive->removable = all.removable >> id & 1;
		drive->stopped = all.stopped >> id & 1;
	}
	return all.cable;
}

bool adapters_find(const struct workspace *workspace, struct adapters *adapters, struct error *err)
{
	const struct plan *plan = workspace_plan(workspace);

	for (unsigned slot = 1; slot < HOST_SLOTS; slot++) {
		struct adapter *adapter = &adapters->items[adapters->count];

		if (!is_adapter(plan->boards[slot]) || !read_settings(plan, slot, adapter))
			continue;
		if (!workspace_drives(workspace, slot, &adapter->drives, err))
			return false;
		adapter->cable = drives_add_described(workspace_machine(workspace), slot, 0,
						      &adapter->drives);
		adapter->surveyed = adapter->drives.time != 0 || adapter->cable != 0;
		adapters->count++;
	}
	return true;
}
