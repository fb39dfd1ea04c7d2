/*
 * Which BIOS an adapter has and how it is set, as far as the board can tell. What it cannot tell is
 * given its usual value, and marked unknown. disk/boot_rules.h says what each BIOS then does.
 */
#ifndef AHA_BIOS_H
#define AHA_BIOS_H

#include "aha/board.h"

enum bios_family {
	BIOS_174X_ENHANCED,
	BIOS_174X_STANDARD,
	BIOS_1542B_310,
	BIOS_1542B_320,
	BIOS_1542C, /* and the CF */
	BIOS_1542CP,
	BIOS_BUSLOGIC_241,
	BIOS_BUSLOGIC_470,
	BIOS_BUSLOGIC_492,
	BIOS_UNKNOWN,
};

enum bios_option {
	BIOS_ON = 1 << 0,
	BIOS_EXTENDED = 1 << 1,
	BIOS_DYNAMIC_SCAN = 1 << 2,
	BIOS_MORE_DRIVES = 1 << 3,
	BIOS_REMOVABLE = 1 << 4,      /* at every ID */
	BIOS_REMOVABLE_BOOT = 1 << 5, /* only as drive 80h */
};

struct bios_target {
	bool served;
	bool served_unknown;
	bool removable; /* removable disks too */
	bool starts;	/* it sends START UNIT */
	bool luns;
	bool expected; /* it complains if nothing is there */
};

struct bios_settings {
	enum bios_family family;
	enum bios_family other_family; /* the same, unless the ROM may be another version */
	uint32_t address;
	bool address_unknown;
	unsigned options; /* enum bios_option */
	unsigned unknown_options;
	struct bios_target targets[AHA_TARGETS];
};

/* An AHA-174x with these register values, and the default per-ID settings. 0 is no address. */
struct bios_settings bios_of_174x(bool enhanced, uint32_t address, bool extended);

/* For an AHA-174x whose per-ID settings are out of reach. */
void bios_doubt_targets(struct bios_settings *settings);

/* An ISA board that has been asked nothing but, at most, who it is. */
struct bios_settings bios_of_isa(const struct aha_board *board);

/* The board must not be open. */
bool bios_read_settings(struct host *host, const struct aha_board *board,
			struct bios_settings *settings, struct error *err);

/*
 * For the ISA adapter at a port that the user named. It leaves *settings alone if that cannot be
 * asked, or an AHA-174x has the port.
 */
void bios_ask_port(struct host *host, uint16_t port, struct bios_settings *settings);

#endif
