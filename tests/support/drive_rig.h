/* A simulated drive with no cable: commands go straight to it, and the clock follows its replies.
 */
#ifndef TESTS_SUPPORT_DRIVE_RIG_H
#define TESTS_SUPPORT_DRIVE_RIG_H

#include "sim/drive/drive.h"

struct drive_rig {
	struct drive_target *targets[DRIVE_IDS];
	struct drive_command command; /* the clock, the initiator, the LUN and the buffer */
	struct drive_reply reply;
	uint8_t sense[32];
};

/* Switches off what is in the rig, and puts in the drives that `elements` describes, at ID 0. */
bool drive_rig_load(struct drive_rig *rig, const char *elements,
		    const struct drive_folders *folders, struct error *err);
void drive_rig_free(struct drive_rig *rig);

/*
 * Sends a CDB, and fetches the sense data if it fails. Returns 0 for GOOD, and the key, code and
 * qualifier as 0xKKCCQQ after CHECK CONDITION; otherwise a number above any of those.
 */
uint32_t drive_rig_send(struct drive_rig *rig, const uint8_t *cdb, size_t length);

#define DRIVE_RIG_STATUS(status) (0x1000000U + (status))
#define DRIVE_RIG_ENDING(ending) (0x2000000U + (ending))

#endif
