/*
 * Drive numbers and geometries for a whole machine, for `adl drives` and `ecu verify` alike. The
 * caller describes the BIOSes and their disks, and calls boot_work_out. That gives each disk its
 * result if all that is unknown is as assumed, and then each other result that it may have.
 *
 * A zeroed machine is empty. All that it points to is in its arena, which the caller frees.
 */
#ifndef DISK_BOOT_NUMBERS_H
#define DISK_BOOT_NUMBERS_H

#include "base/mem.h"
#include "disk/boot_rules.h"
#include "nvram/controllers.h"

#define BOOT_FIRST_NUMBER 0x80

enum boot_bios_kind {
	BOOT_SYSTEM, /* its targets are the ATA units, 0 to 3 */
	BOOT_ADAPTER,
	BOOT_OTHER, /* of a board whose disks cannot be seen */
};

struct boot_bios {
	enum boot_bios_kind kind;
	const char *address; /* of an adapter: "3", "0x330" */
	const char *name;    /* "adapter 3", "the BUS4201 in slot 1" */
	unsigned slot;	     /* 0 if it has none */
	struct bios_settings settings;
	bool has_our_cfg;     /* so that `ecu set` takes our names for its settings */
	unsigned most_unseen; /* drive numbers that it may give to disks that are not described */

	bool shifts_numbers; /* from boot_work_out: those would make a difference */

	/* For boot_numbers.c and boot_cases.c. */
	unsigned turn; /* those with a lower one run first */
	unsigned unseen;
	unsigned taken_for_disks; /* a bit for each ID: its unidentified device */
};

enum boot_refusal {
	BOOT_SERVED,
	BOOT_NOT_SET_UP,
	BOOT_SECOND_CHANNEL,
	BOOT_BIOS_OFF,
	BOOT_ID_LEFT_OUT,
	BOOT_AFTER_GAP,
	BOOT_ID_TOO_HIGH,
	BOOT_REMOVABLE,
	BOOT_REMOVABLE_NOT_FIRST,
	BOOT_NOT_STARTED,
	BOOT_NOT_READY,
	BOOT_UNIDENTIFIED,
	BOOT_NO_NUMBER_LEFT,
};

struct boot_result {
	enum boot_refusal refusal;
	unsigned number; /* 0 if it is not served, as is all that follows */
	struct geometry geometry;
	bool adopted;	       /* from the partition table */
	bool mismatch;	       /* the table does not fit it */
	enum boot_basis basis; /* of the weakest rule that gave it */
};

struct boot_case {
	const char *condition; /* "the BIOS of adapter 0x330 is off"; all else is as assumed */
	struct boot_result result;
	unsigned changes; /* how many assumptions the condition overturns */
};

struct boot_disk {
	size_t bios; /* its index */
	unsigned id, lun;
	const char *address;
	const char *description;
	uint64_t blocks;
	uint32_t block_size;
	bool removable;
	bool write_protected;
	bool stopped; /* it waits for START UNIT */
	bool unready;
	bool unidentified;     /* it answers, and may be a disk */
	struct geometry shape; /* of an ATA disk */
	struct partition_table table;
	bool has_table;		   /* block 0 was read */
	const char *table_problem; /* or why it could not be; or NULL */

	/* From boot_work_out. */
	struct boot_result result;
	struct boot_case *cases; /* those with the same result are neighbours */
	size_t case_count;
	enum boot_basis basis; /* the weakest of any case */
};

struct boot_machine {
	struct boot_bios *bioses;
	size_t bios_count;
	struct boot_disk *disks; /* boot_work_out puts them in the order in which they are met */
	size_t disk_count;
	const char **assumptions; /* those that make a difference to some disk */
	size_t assumption_count;
	bool cases_cut_short;  /* so much is unknown that not every combination was tried */
	const char *ata_doubt; /* why it is unknown which ATA disks are set up; or NULL */
	struct arena arena;
};

/* The system BIOS and its disks, from the ATA ports and the CMOS. False if the machine was lost. */
bool boot_add_system(struct boot_machine *machine, struct host *host, struct error *err);

/* Each result lasts until the next of its kind is added. */
struct boot_bios *boot_add_adapter(struct boot_machine *machine, const char *address, unsigned slot,
				   const struct bios_settings *settings);
void boot_add_controller(struct boot_machine *machine, const struct controller *controller);

/* To the BIOS that was added last, in order of ID and LUN. */
struct boot_disk *boot_add_disk(struct boot_machine *machine, unsigned id, unsigned lun);

/* An ISA board cannot tell how its BIOS is jumpered, but its stored record says what was meant. */
void boot_assume_record(struct bios_settings *settings, const struct controller *controller);

void boot_work_out(struct boot_machine *machine);

/* One result for each disk, by the BIOSes' settings and turns as they now stand. */
void boot_number_disks(const struct boot_machine *machine, struct boot_result *results);

bool boot_same_result(const struct boot_result *a, const struct boot_result *b);

const char *boot_refusal_text(enum boot_refusal refusal); /* "it is not ready" */

#endif
