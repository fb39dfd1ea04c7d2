#include "aha/bios.h"

#include "aha/eeprom.h"
#include "aha/eisa.h"
#include "aha/port.h"
#include "aha/scsidevs.h"

#define ISA_FACTORY_ADDRESS 0xDC000U
#define MORE_DRIVES 8

static bool from_slot(struct host *host, const struct aha_board *board, struct bios_rules *rules,
		      struct error *err)
{
	uint8_t table[SCSIDEVS_SIZE];
	bool stored;

	rules->enabled = board->bios_address != 0;
	rules->address = board->bios_address;
	rules->extended = board->config[RESV1] & RESV1_EXTENDED;
	rules->scans = board->mode == AHA_ENHANCED;
	if (!rules->scans)
		return true;
	if (!scsidevs_read(host, board, table, &stored, err))
		return false;
	for (size_t id = 0; id < AHA_TARGETS; id++) {
		const uint8_t entry = table[id * SCSIDEVS_ENTRY_SIZE];

		rules->targets[id] = (struct bios_target){
			.served = entry & SCSIDEVS_BIOS,
			.removable = entry & SCSIDEVS_REMOVABLE,
			.starts = entry & SCSIDEVS_START,
			.luns = entry & SCSIDEVS_LUNS,
			.expected = entry & SCSIDEVS_BIOS && !(entry & SCSIDEVS_IGNORE_MISSING),
		};
	}
	return true;
}

static bool from_eeprom(struct host *host, const struct aha_board *board, struct bios_rules *rules,
			struct error *err)
{
	struct eeprom eeprom;

	if (!eeprom_read(host, board, &eeprom, err))
		return false;
	rules->enabled = eeprom_is(&eeprom, "bios-enabled", 0, "yes");
	rules->extended = eeprom_is(&eeprom, "extended", 0, "yes");
	rules->scans = eeprom_is(&eeprom, "dynamic-scan", 0, "yes");
	if (eeprom_is(&eeprom, "more-drives", 0, "yes"))
		rules->most_drives = MORE_DRIVES;
	for (unsigned id = 0; id < AHA_TARGETS; id++)
		rules->targets[id] = (struct bios_target){
			.served = eeprom_is(&eeprom, "bios", id, "hd"),
			.removable = eeprom_is(&eeprom, "removable", 0, "yes"),
			.starts = eeprom_is(&eeprom, "start", id, "yes"),
		};
	return true;
}

bool bios_read_rules(struct host *host, const struct aha_board *board, struct bios_rules *rules,
		     struct error *err)
{
	uint8_t info[BIOS_INFO_SIZE] = { 0 };

	*rules = (struct bios_rules){ .enabled = true,
				      .address = ISA_FACTORY_ADDRESS,
				      .address_assumed = !board->slot,
				      .most_drives = BIOS_USUAL_DRIVES };

	/* In standard mode the second disk may be LUN 1 of a bridge at ID 0. */
	for (unsigned id = 0; id < AHA_TARGETS; id++)
		rules->targets[id] = (struct bios_target){ .served = true, .luns = id == 0 };
	if (!aha_check_usable(board, err))
		return false;
	if (board->slot)
		return from_slot(host, board, rules, err);
	if (aha_has(board, AHA_HAS_SETTINGS_EEPROM))
		return from_eeprom(host, board, rules, err);
	if (aha_has(board, AHA_HAS_MAILBOX_LOCK) &&
	    !port_ask(host, board, OP_BIOS_INFO, info, sizeof(info), err))
		return false;
	rules->extended = info[BIOS_INFO_FLAGS] & BIOS_INFO_EXTENDED;
	return true;
}
