/* How a board's own BIOS picks the disks that it serves (manual, chapter 7), from its settings. */
#ifndef AHA_BIOS_H
#define AHA_BIOS_H

#include "aha/board.h"

#define BIOS_USUAL_DRIVES 2

struct bios_target {
	bool served;
	bool removable; /* removable disks too */
	bool starts;	/* it sends START UNIT */
	bool luns;
	bool expected; /* it complains if nothing is there */
};

struct bios_rules {
	bool enabled;
	uint32_t address;
	bool address_assumed; /* an ISA board cannot tell where its BIOS is */
	bool extended;
	bool scans; /* if not, it stops at the first ID that has no disk */
	unsigned most_drives;
	struct bios_target targets[AHA_TARGETS];
};

/* The board must not be open. */
bool bios_read_rules(struct host *host, const struct aha_board *board, struct bios_rules *rules,
		     struct error *err);

#endif
