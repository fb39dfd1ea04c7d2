#include "nvram/controllers.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "nvram/bios.h"

#define ID_154X "ADP0100"
#define FIRST_ROM_ADDRESS 0xC0000U
#define LAST_ROM_ADDRESS 0xEFFFFU

/* The starts of IDs. These facts are from Linux's drivers/eisa/eisa.ids. */
static const struct known {
	const char *prefix;
	const char *name;
	bool has_isa_mode;
} known[] = {
	{ "ABP05", "AdvanSys ABP-5xx", false },
	{ "ABP74", "AdvanSys ABP-74x", false },
	{ "ABP75", "AdvanSys ABP-75x", false },
	{ ID_154X, "Adaptec AHA-154x", true },
	{ "ADP0200", "Adaptec AHA-152x", false },
	{ "ADP775", "Adaptec AHA-284x", false },
	{ "ADP7770", "Adaptec AIC-7770", false },
	{ "ADP777", "Adaptec AHA-274x", false },
	{ "ADP", "Adaptec SCSI adapter", false },
	{ "AIR2001", "AIR SCSI-2E", false },
	{ "AIR2101", "AIR SCSI-2V", false },
	{ "ALR8580", "ALR disk array", false },
	{ "AMI15", "AMI SCSI adapter", false },
	{ "AMI44", "AMI series 44 SCSI adapter", false },
	{ "AMI4801", "AMI series 48 SCSI adapter", false },
	{ "ASU0100", "ASUS EISA-SC100", false },
	{ "ATT240", "AT&T SCSI adapter", false },
	{ "BUS42", "BusLogic BT-74x", true },
	{ "CMD0003", "CMD SCSI adapter", false },
	{ "CPQ40", "Compaq drive array", false },
	{ "CPQ44", "Compaq SCSI-2 controller", false },
	{ "CPQ7200", "Compaq Fibre Channel adapter", false },
	{ "DEC1021", "DEC ESC-1", false },
	{ "DEC2E00", "DEC KFESA", false },
	{ "DEL400", "Dell drive array", false },
	{ "DPT", "DPT disk controller", false },
	{ "DTC1101", "DTC 2290", false },
	{ "DTC3101", "DTC 3290", false },
	{ "ECS05", "ECS DI-5x0", false },
	{ "GDT", "ICP GDT controller", false },
	{ "HWP0C80", "HP 25525A", false },
	{ "IDS0100", "EISC960 SCSI adapter", false },
	{ "MLX002", "Mylex DCE376", false },
	{ "MLX007", "Mylex DAC960", false },
	{ "NEC8201", "DPT PM2012B", false },
	{ "TRM0320", "Tekram DC-320", false },
	{ "TRM320E", "Tekram DC-320E", false },
	{ "TRM0620", "Tekram DC-620", false },
	{ "TRM0820", "Tekram DC-820", false },
	{ "TRM820B", "Tekram DC-820B", false },
	{ "USC0", "UltraStor disk controller", false },
};

static bool is_174x(const char *id)
{
	return text_starts_with(id, "ADP000") || text_equal(id, "ADP0400");
}

static bool holds_port(const struct nvram_function *function, uint16_t port)
{
	for (size_t i = 0; i < function->port_count; i++)
		if (function->ports[i].first == port)
			return true;
	return false;
}

/* Mass storage, but for floppies, tapes and CD-ROMs. */
static bool is_for_disks(const struct nvram_function *function)
{
	const char *type = function->type;

	return !function->disabled && text_starts_with(type, "MSD") &&
	       !text_contains(type, "FPY") && !text_contains(type, "TAP") &&
	       !text_contains(type, ",CD");
}

/* The disks at these ports are seen, and are the system BIOS's. */
static bool is_ata(const struct nvram_function *function)
{
	return (holds_port(function, 0x1F0) || holds_port(function, 0x170)) &&
	       !text_contains(function->type, "SCSI");
}

/* On a system board, and beside an ATA controller, a function with no resources is a drive type. */
static bool controls_disks(const struct nvram_record *record)
{
	bool has_ata = false;
	bool has_bare = false;

	for (size_t i = 0; i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];
		const size_t resources = function->port_count + function->irq_count +
					 function->dma_count + function->memory_count;

		if (!is_for_disks(function))
			continue;
		if (is_ata(function))
			has_ata = true;
		else if (resources > 0 || text_contains(function->type, "SCSI"))
			return true;
		else
			has_bare = true;
	}
	return has_bare && !has_ata && record->slot > 0 && record->slot < NVRAM_FIRST_VIRTUAL_SLOT;
}

static void take_resources(struct controller *controller, const struct nvram_function *function)
{
	static const uint16_t ports[] = { 0x330, 0x334, 0x230, 0x234, 0x130, 0x134 };

	for (size_t i = 0; i < ARRAY_SIZE(ports) && !controller->port; i++)
		if (holds_port(function, ports[i]))
			controller->port = ports[i];
	for (size_t i = 0; i < function->memory_count && !controller->bios_address; i++)
		if (function->memory[i].address >= FIRST_ROM_ADDRESS &&
		    function->memory[i].address <= LAST_ROM_ADDRESS)
			controller->bios_address = function->memory[i].address;
}

bool controller_describe(struct controller *controller, unsigned slot, const char *id,
			 const struct nvram_record *record)
{
	const struct known *row = NULL;

	/* Makers reuse their controllers' numbers for system boards. */
	for (size_t i = 0; i < ARRAY_SIZE(known) && !row && slot > 0; i++)
		if (text_starts_with(id, known[i].prefix))
			row = &known[i];
	if (is_174x(id) || (!row && !(record && controls_disks(record))))
		return false;

	*controller = (struct controller){ .slot = slot,
					   .name = row ? row->name : "disk controller",
					   .is_154x = text_equal(id, ID_154X),
					   .has_isa_mode = row && row->has_isa_mode };
	text_copy(controller->id, sizeof(controller->id), id);

	/* A system board's other functions have nothing to do with its controller. */
	for (size_t i = 0; record && i < record->function_count; i++)
		if (slot > 0 ? !record->functions[i].disabled : is_for_disks(&record->functions[i]))
			take_resources(controller, &record->functions[i]);
	return true;
}

/* "" if it has none. */
static bool read_id(struct host *host, unsigned slot, char text[EISA_ID_TEXT_SIZE],
		    struct error *err)
{
	const struct host_info *info = host_info(host);
	uint8_t id[EISA_ID_BYTES];
	bool present = false;

	*text = '\0';
	for (size_t i = 0; i < info->board_count; i++)
		if (info->boards[i].slot == slot)
			text_copy(text, EISA_ID_TEXT_SIZE, info->boards[i].id);
	if (slot < HOST_SLOTS && !host_slot_id(host, slot, id, &present, err))
		return !info->has_ports;
	if (present)
		eisa_id_format(id, text);
	return true;
}

/* A record outlives its board: one whose ID should be readable counts only if it is there. */
static bool describe_slot(struct host *host, unsigned slot, const char *id, bool *has_records,
			  struct controller *controller)
{
	struct nvram_record record = { 0 };
	char stored_id[EISA_ID_TEXT_SIZE];
	bool stored = false;

	if (*has_records && !is_174x(id))
		*has_records = nvram_read_slot(host, slot, &record, &stored, NULL);
	eisa_id_format(record.id, stored_id);
	if (stored && !*id && (slot >= HOST_SLOTS || record.flags & NVRAM_SLOT_NO_READABLE_ID))
		id = stored_id;

	const bool found = controller_describe(
		controller, slot, id, stored && text_equal(id, stored_id) ? &record : NULL);

	nvram_record_free(&record);
	return found;
}

bool controllers_find(struct host *host, struct controller **controllers, size_t *count,
		      struct error *err)
{
	bool has_records = host_info(host)->has_bios;

	*controllers = NULL;
	*count = 0;
	for (unsigned slot = 0; slot < NVRAM_SLOTS && host_info(host)->eisa; slot++) {
		struct controller controller;
		char id[EISA_ID_TEXT_SIZE];

		if (!read_id(host, slot, id, err)) {
			free(*controllers);
			*controllers = NULL;
			*count = 0;
			return false;
		}
		if (describe_slot(host, slot, id, &has_records, &controller))
			*ARRAY_APPEND(*controllers, *count) = controller;
	}
	return true;
}

bool controller_is_named(const struct controller *controller, const struct host_info *info)
{
	for (size_t i = 0; i < info->isa_port_count; i++)
		if (info->isa_ports[i] == controller->port)
			return true;

	/* A machine file names the port of each such board that it holds. */
	for (size_t i = 0; i < info->board_count; i++)
		if (info->boards[i].slot == controller->slot && info->boards[i].cable != 0)
			return true;
	return false;
}
