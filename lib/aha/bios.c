#include "aha/bios.h"

#include <stdlib.h>

#include "aha/eeprom.h"
#include "aha/eisa.h"
#include "aha/port.h"
#include "aha/scsidevs.h"

#define ISA_FACTORY_ADDRESS 0xDC000U
#define BUSLOGIC_EXTENDED 0x80 /* in the register at base + 3 */
#define BUSLOGIC_A_SERIES '2'  /* the firmware's first digit: a BT-542B up to revision G */
#define CP_FACTORY_OPTIONS                                                                         \
	(BIOS_EXTENDED | BIOS_DYNAMIC_SCAN | BIOS_MORE_DRIVES | BIOS_REMOVABLE_BOOT)

static unsigned option_if(bool set, enum bios_option option)
{
	return set ? option : 0;
}

static struct bios_settings of_family(enum bios_family family, enum bios_family other)
{
	struct bios_settings settings = { .family = family, .other_family = other };

	for (size_t id = 0; id < AHA_TARGETS; id++)
		settings.targets[id].served = true;
	return settings;
}

struct bios_settings bios_of_174x(bool enhanced, uint32_t address, bool extended)
{
	const enum bios_family family = enhanced ? BIOS_174X_ENHANCED : BIOS_174X_STANDARD;
	struct bios_settings settings = of_family(family, family);

	settings.address = address;
	settings.options = option_if(address != 0, BIOS_ON) | option_if(extended, BIOS_EXTENDED);

	/* Of standard mode, the manual is silent on removable disks, and allows a bridge at ID 0.
	 */
	settings.unknown_options = option_if(!enhanced, BIOS_REMOVABLE);
	settings.targets[0].luns = !enhanced;
	return settings;
}

void bios_doubt_targets(struct bios_settings *settings)
{
	settings->unknown_options |= BIOS_REMOVABLE;
	for (size_t id = 0; id < AHA_TARGETS; id++)
		settings->targets[id].served_unknown = true;
}

/* The firmware was sold with one version of the BIOS, but that is a chip of its own. */
static struct bios_settings guess_family(const struct aha_board *board)
{
	switch (board->model) {
	case AHA_174X:
		return bios_of_174x(false, 0, false);
	case AHA_1542B:
		return aha_has(board, AHA_HAS_MAILBOX_LOCK)
			       ? of_family(BIOS_1542B_320, BIOS_1542B_310)
			       : of_family(BIOS_1542B_310, BIOS_1542B_320);
	case AHA_1542C:
	case AHA_1542CF:
		return of_family(BIOS_1542C, BIOS_1542C);
	case AHA_1542CP:
		return of_family(BIOS_1542CP, BIOS_1542CP);
	case AHA_BUSLOGIC:
		return of_family(board->inquiry[AHA_INQUIRY_REVISION] == BUSLOGIC_A_SERIES
					 ? BIOS_BUSLOGIC_241
					 : BIOS_BUSLOGIC_492,
				 BIOS_BUSLOGIC_470);
	default:
		return of_family(BIOS_UNKNOWN, BIOS_UNKNOWN);
	}
}

struct bios_settings bios_of_isa(const struct aha_board *board)
{
	struct bios_settings settings = guess_family(board);

	settings.address = ISA_FACTORY_ADDRESS;
	settings.address_unknown = true;
	settings.options = BIOS_ON;
	settings.unknown_options = BIOS_ON | BIOS_EXTENDED | BIOS_MORE_DRIVES;
	switch (settings.family) {
	case BIOS_1542B_310:
	case BIOS_1542B_320:
	case BIOS_BUSLOGIC_241:
		/* These take a removable disk for a fixed one. */
		settings.options |= BIOS_REMOVABLE;
		break;
	case BIOS_BUSLOGIC_492:
		/* So does this, but its ROM tests a setting for each. */
		settings.options |= BIOS_REMOVABLE | BIOS_MORE_DRIVES;
		settings.unknown_options |= BIOS_REMOVABLE;
		break;
	case BIOS_1542C:
	case BIOS_1542CP:
		settings.options |= option_if(settings.family == BIOS_1542CP, CP_FACTORY_OPTIONS);
		settings.unknown_options |= BIOS_DYNAMIC_SCAN;
		bios_doubt_targets(&settings);
		break;
	default:
		settings.unknown_options |=
			BIOS_REMOVABLE |
			option_if(settings.family == BIOS_UNKNOWN, BIOS_DYNAMIC_SCAN);
		break;
	}
	return settings;
}

static bool from_slot(struct host *host, const struct aha_board *board,
		      struct bios_settings *settings, struct error *err)
{
	uint8_t table[SCSIDEVS_SIZE];
	bool stored;

	*settings = bios_of_174x(board->mode == AHA_ENHANCED, board->bios_address,
				 board->config[RESV1] & RESV1_EXTENDED);
	if (board->mode != AHA_ENHANCED)
		return true;
	if (!scsidevs_read(host, board, table, &stored, err))
		return false;
	for (size_t id = 0; id < AHA_TARGETS; id++) {
		const uint8_t entry = table[id * SCSIDEVS_ENTRY_SIZE];

		settings->targets[id] = (struct bios_target){
			.served = entry & SCSIDEVS_BIOS,
			.removable = entry & SCSIDEVS_REMOVABLE,
			.starts = entry & SCSIDEVS_START,
			.luns = entry & SCSIDEVS_LUNS,
			.expected = entry & SCSIDEVS_BIOS && !(entry & SCSIDEVS_IGNORE_MISSING),
		};
	}
	if (!host_info(host)->has_bios)
		bios_doubt_targets(settings);
	return true;
}

static void from_eeprom(struct host *host, const struct aha_board *board,
			struct bios_settings *settings)
{
	struct eeprom eeprom;

	if (!eeprom_read(host, board, &eeprom, NULL))
		return;
	settings->unknown_options = 0;
	settings->options =
		option_if(eeprom_is(&eeprom, "bios-enabled", 0, "yes"), BIOS_ON) |
		option_if(eeprom_is(&eeprom, "extended", 0, "yes"), BIOS_EXTENDED) |
		option_if(eeprom_is(&eeprom, "dynamic-scan", 0, "yes"), BIOS_DYNAMIC_SCAN) |
		option_if(eeprom_is(&eeprom, "more-drives", 0, "yes"), BIOS_MORE_DRIVES) |
		option_if(eeprom_is(&eeprom, "removable", 0, "yes"), BIOS_REMOVABLE) |
		option_if(eeprom_is(&eeprom, "removable", 0, "boot"), BIOS_REMOVABLE_BOOT);
	for (unsigned id = 0; id < AHA_TARGETS; id++)
		settings->targets[id] = (struct bios_target){
			.served = eeprom_is(&eeprom, "bios", id, "hd"),
			.starts = eeprom_is(&eeprom, "start", id, "yes"),
		};
}

static void learn_extended(struct bios_settings *settings, bool extended)
{
	settings->options |= option_if(extended, BIOS_EXTENDED);
	settings->unknown_options &= ~(unsigned)BIOS_EXTENDED;
}

bool bios_read_settings(struct host *host, const struct aha_board *board,
			struct bios_settings *settings, struct error *err)
{
	uint8_t reply[BIOS_INFO_SIZE];

	if (!aha_check_usable(board, err))
		return false;
	if (board->slot)
		return from_slot(host, board, settings, err);
	*settings = bios_of_isa(board);

	/* Each is asked as its own BIOS asks it. What a board will not tell stays unknown. */
	if (aha_has(board, AHA_HAS_SETTINGS_EEPROM)) {
		from_eeprom(host, board, settings);
	} else if (aha_has(board, AHA_HAS_MAILBOX_LOCK)) {
		if (port_ask(host, board, OP_BIOS_INFO, reply, sizeof(reply), NULL))
			learn_extended(settings, reply[BIOS_INFO_FLAGS] & BIOS_INFO_EXTENDED);
	} else if (board->model == AHA_BUSLOGIC) {
		if (!host_in(host, board->port + PORT_SIGNATURE, reply, err))
			return false;
		/* Some clones lack the register. */
		if (*reply != UINT8_MAX)
			learn_extended(settings, *reply & BUSLOGIC_EXTENDED);
	}
	return true;
}

void bios_ask_port(struct host *host, uint16_t port, struct bios_settings *settings)
{
	struct bios_settings found;
	struct aha_board *boards;
	struct error problem;
	size_t count;

	if (!aha_find(host, &boards, &count, &problem))
		return;
	for (size_t i = 0; i < count; i++)
		if (boards[i].port == port && !boards[i].slot &&
		    bios_read_settings(host, &boards[i], &found, &problem))
			*settings = found;
	free(boards);
}
