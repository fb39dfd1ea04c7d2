/* What each family of adapter BIOS does with disks: one row of rules for each. */
#ifndef DISK_BOOT_RULES_H
#define DISK_BOOT_RULES_H

#include "aha/bios.h"
#include "disk/geometry.h"

#define BOOT_USUAL_DRIVES 2
#define BOOT_SIZE_STEPS 3

/* How a rule is known, from the surest. Only the first counts as confirmed. */
enum boot_basis {
	BOOT_RUN,    /* the ROM was seen to do it */
	BOOT_MANUAL, /* from the maker's manual and Linux's driver; no ROM could be had */
	BOOT_READ,   /* from the ROM's code, which was not run */
	BOOT_GUESSED,
};

enum boot_ids {
	BOOT_IDS_FROM_0, /* up to the first gap; with dynamic scan, as BOOT_IDS_ANY */
	BOOT_IDS_0_AND_1,
	BOOT_IDS_ANY, /* as its per-ID settings allow */
};

enum boot_adoption {
	BOOT_ADOPTS_NONE,
	BOOT_ADOPTS_FIRST_END, /* the head and sector on which the first partition ends */
	BOOT_ADOPTS_OWN,       /* 64/32, 128/32 or 255/63, if a partition ends on its last head */
};

struct boot_rules {
	const char *name;

	/* With extended translation. Without it, and below the first step, it is 64 and 32. */
	struct {
		uint64_t least_blocks; /* 0 ends the list */
		unsigned heads, sectors;
	} steps[BOOT_SIZE_STEPS];
	enum boot_basis geometry_basis;
	enum boot_adoption adoption;
	enum boot_basis adoption_basis;
	enum boot_ids ids;
	enum boot_basis ids_basis;
	unsigned most_drives; /* in the machine, if it is set to serve more than two */
	enum boot_basis count_basis;
	bool unready_is_gap;
};

const struct boot_rules *boot_rules_of(enum bios_family family);

const char *boot_basis_name(enum boot_basis basis); /* "run", "manual", "read", "guessed" */

/* What the BIOS gives a disk. `table` may be empty. */
struct geometry boot_geometry(const struct boot_rules *rules, bool extended, uint64_t blocks,
			      const struct partition_table *table, bool *adopted);

#endif
