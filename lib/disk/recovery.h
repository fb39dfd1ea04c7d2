/*
 * The drive's error recovery, set for examining it: it reallocates nothing behind our back, makes
 * up no data, and tells us of blocks that it had to recover. Nothing is saved in the drive, so
 * even after a crash the old settings return with the power.
 */
#ifndef DISK_RECOVERY_H
#define DISK_RECOVERY_H

#include "disk/mode.h"

#define RECOVERY_PAGES 2

struct recovery {
	struct disk *disk;
	struct mode_page before[RECOVERY_PAGES];
	struct mode_page wanted[RECOVERY_PAGES]; /* of size 0 where nothing was changed */
	uint64_t attentions;
	bool reallocates; /* the drive says that it does, and will not stop */
};

/* It changes what the drive lets it change, and so cannot fail. */
void recovery_begin(struct recovery *recovery, struct disk *disk);

/* Sets it all again if the drive has been reset since. Accepts NULL. */
void recovery_renew(struct recovery *recovery);

void recovery_end(struct recovery *recovery);

#endif
