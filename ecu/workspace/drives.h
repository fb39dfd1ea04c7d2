/* The drives that `adl inventory` last found, for naming SCSI IDs. No bus is touched. */
#ifndef ECU_WORKSPACE_DRIVES_H
#define ECU_WORKSPACE_DRIVES_H

#include "ecu/workspace/workspace.h"

#define DRIVES_IDS 8

/* LUN 0 of one SCSI ID. Its strings are "" if nothing was there. */
struct seen_drive {
	bool present;
	char type[32];	/* "disk" */
	char name[128]; /* vendor and product */
	char serial[64];
	uint64_t blocks; /* 0 if unknown, as is the size */
	uint32_t block_size;
	bool removable;
	bool unready;
	bool stopped; /* until START UNIT; only a machine file tells */
};

struct seen_drives {
	int64_t time; /* of the inventory; 0 if none has covered this adapter */
	struct seen_drive ids[DRIVES_IDS];
};

/* `adapter` is a slot, or an ISA port. */
bool workspace_drives(const struct workspace *workspace, unsigned adapter,
		      struct seen_drives *drives, struct error *err);

#endif
