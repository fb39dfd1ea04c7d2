/*
 * Inside a simulated drive: one logical unit, the command that it is working on, and what each
 * file of this folder offers to the others. Clause numbers are those of SCSI-2 (X3.131-1994).
 *
 * A sector is a place on the surface, numbered as the machine file numbers blocks. Flaws lie in
 * sectors, so that they stay where they are when a format changes the size of a block.
 */
#ifndef SIM_DRIVE_UNIT_H
#define SIM_DRIVE_UNIT_H

#include "sim/drive/drive.h"
#include "sim/drive/mechanics.h"
#include "sim/drive/medium.h"
#include "sim/drive/ranges.h"

#define DRIVE_LUNS 8
#define DRIVE_INITIATORS 16
#define DRIVE_MIN_BLOCK_SIZE 128
#define DRIVE_MAX_BLOCK_SIZE 8192
#define DRIVE_MAX_DEFECTS 4095 /* so that both lists fit in one READ DEFECT DATA */
#define DRIVE_MAX_INTERLEAVE 64
#define DRIVE_MAX_FLAKY_TRIES 32
#define DRIVE_SENSE_SIZE 32
#define DRIVE_SERIAL_SIZE 32
#define DRIVE_US_PER_SECOND 1000000U
#define DRIVE_SCSI_2 2 /* as a version */

enum drive_kind {
	KIND_DISK = 1 << 0,
	KIND_OPTICAL = 1 << 1,
	KIND_CDROM = 1 << 2,
	KIND_TAPE = 1 << 3,

	KINDS_WRITABLE = KIND_DISK | KIND_OPTICAL,
	KINDS_WITH_BLOCKS = KINDS_WRITABLE | KIND_CDROM,
	KINDS_ALL = KINDS_WITH_BLOCKS | KIND_TAPE,
};

/* docs/simulated-drives.md says what each does. */
enum drive_quirk {
	QUIRK_NEEDS_START,
	QUIRK_NEEDS_STOP,
	QUIRK_VENDOR_NOT_READY,
	QUIRK_NO_INQUIRY,
	QUIRK_SHORT_INQUIRY,
	QUIRK_LONG_INQUIRY_FAILS,
	QUIRK_IGNORES_EVPD,
	QUIRK_VPD_HANG,
	QUIRK_ALL_LUNS,
	QUIRK_LUN_HANG,
	QUIRK_NO_PARITY,
	QUIRK_BAD_SYNC,
	QUIRK_BAD_BUFFER,
	QUIRK_OLD_SENSE,
	QUIRK_SHORT_SENSE,
	QUIRK_WRONG_ERROR_ADDRESS,
	QUIRK_NO_ERROR_ADDRESS,
	QUIRK_NO_CAPACITY,
	QUIRK_WRAPS,
	QUIRK_MASKS_ADDRESS,
	QUIRK_SEEKS_PAST_END,
	QUIRK_NO_READ10,
	QUIRK_NO_VERIFY,
	QUIRK_SHORT_VERIFY,
	QUIRK_BLIND_VERIFY,
	QUIRK_NO_MODE_SENSE,
	QUIRK_ZERO_DESCRIPTOR,
	QUIRK_PADS_MODES,
	QUIRK_VENDOR_PAGE,
	QUIRK_FIXED_MODES,
	QUIRK_NO_SAVE,
	QUIRK_FORMAT_CORRUPT,
	QUIRK_FORMAT_INTERRUPTED,
	QUIRK_ZERO_CAPACITY,
	QUIRK_NO_IMMED,
	QUIRK_NO_FORMAT_DATA,
	QUIRK_NO_PROGRESS,
	QUIRK_FORMAT_BUSY,
	QUIRK_IGNORES_BLOCK_SIZE,
	QUIRK_REVERTS_BLOCK_SIZE,
	QUIRK_FAKE_FORMAT,
	QUIRK_NO_CERTIFY,
	QUIRK_NO_DEFECT_LISTS,
	QUIRK_OWN_DEFECT_FORMAT,
	QUIRK_NO_REASSIGN,
	QUIRK_COUNT,
};

enum drive_flaw {
	FLAW_BAD,
	FLAW_DEAD,
	FLAW_TORN,
	FLAW_FLAKY,
	FLAW_WEAK,
	FLAW_SLOW,
	FLAW_STUCK,
	FLAW_SILENT,
	FLAW_NOISY,
	FLAW_FAILING,
	FLAW_COUNT,
};

enum drive_opcode {
	OP_TEST_UNIT_READY = 0x00,
	OP_REZERO = 0x01,
	OP_REQUEST_SENSE = 0x03,
	OP_FORMAT_UNIT = 0x04,
	OP_READ_BLOCK_LIMITS = 0x05,
	OP_REASSIGN_BLOCKS = 0x07,
	OP_READ_6 = 0x08,
	OP_WRITE_6 = 0x0A,
	OP_SEEK_6 = 0x0B,
	OP_INQUIRY = 0x12,
	OP_MODE_SELECT = 0x15,
	OP_RESERVE = 0x16,
	OP_RELEASE = 0x17,
	OP_MODE_SENSE = 0x1A,
	OP_START_STOP = 0x1B,
	OP_SEND_DIAGNOSTIC = 0x1D,
	OP_PREVENT_REMOVAL = 0x1E,
	OP_READ_CAPACITY = 0x25,
	OP_READ_10 = 0x28,
	OP_WRITE_10 = 0x2A,
	OP_SEEK_10 = 0x2B,
	OP_WRITE_AND_VERIFY = 0x2E,
	OP_VERIFY = 0x2F,
	OP_SYNCHRONIZE_CACHE = 0x35,
	OP_READ_DEFECT_DATA = 0x37,
	OP_WRITE_BUFFER = 0x3B,
	OP_READ_BUFFER = 0x3C,
};

/* Where a six-byte command keeps its length, and where a ten-byte one keeps its two. */
#define CDB_FLAGS 1
#define CDB6_LENGTH 4
#define CDB10_LENGTH 7

enum {
	STATUS_GOOD = 0x00,
	STATUS_CHECK_CONDITION = 0x02,
	STATUS_BUSY = 0x08,
	STATUS_RESERVATION_CONFLICT = 0x18,
};

/* The sense key, the additional sense code and its qualifier, a byte each (8.2.14). */
enum drive_code {
	CODE_NONE = 0x000000,
	CODE_RECOVERED = 0x011800,
	CODE_RECOVERED_AND_MOVED = 0x011802,
	CODE_OTHER_DEFECT_FORMAT = 0x011C00,
	CODE_BECOMING_READY = 0x020401,
	CODE_NEEDS_START = 0x020402,
	CODE_FORMATTING = 0x020404,
	CODE_NO_MEDIUM = 0x023A00,
	CODE_VENDOR_NOT_READY = 0x02B000,
	CODE_WRITE_ERROR = 0x030C00,
	CODE_READ_ERROR = 0x031100,
	CODE_NO_RECORD = 0x031401,
	CODE_FORMAT_CORRUPT = 0x033100,
	CODE_FORMAT_FAILED = 0x033101,
	CODE_WRITE_FAULT = 0x040300,
	CODE_NO_SPARES = 0x043200,
	CODE_INTERNAL_FAILURE = 0x044400,
	CODE_LIST_LENGTH = 0x051A00,
	CODE_BAD_OPCODE = 0x052000,
	CODE_BAD_ADDRESS = 0x052100,
	CODE_BAD_CDB = 0x052400,
	CODE_BAD_LUN = 0x052500,
	CODE_BAD_PARAMETER = 0x052600,
	CODE_CANNOT_SAVE = 0x053900,
	CODE_MEDIUM_CHANGED = 0x062800,
	CODE_RESET = 0x062900,
	CODE_PROTECTED = 0x072700,
	CODE_END_OF_DATA = 0x080005,
	CODE_ABORTED = 0x0B0000,
	CODE_MISCOMPARE = 0x0E1D00,
};

struct drive_sense {
	uint32_t code;
	bool has_block;
	uint32_t block;
	uint8_t raw[DRIVE_SENSE_SIZE]; /* sent in place of all the above, if it has a length */
	size_t raw_length;
};

/* What a unit keeps for each initiator. */
struct drive_nexus {
	struct drive_sense sense;
	uint32_t attention; /* the code that is waiting to be reported */
};

struct drive_layout {
	uint32_t block_size;
	uint32_t block_limit; /* 0 for as many blocks as fit */
	uint32_t interleave;
};

enum drive_format_state {
	FORMAT_AS_DESCRIBED, /* the machine file's quirks say whether it is sound */
	FORMAT_UNFINISHED,
	FORMAT_FINISHED,
};

struct drive_format {
	bool running;
	bool blocks; /* the command that began it waits for its end */
	bool certifies;
	bool drops_grown;
	uint64_t start_us;
	uint64_t end_us;
};

enum drive_page {
	PAGE_RECOVERY,
	PAGE_DISCONNECT,
	PAGE_FORMAT,
	PAGE_GEOMETRY,
	PAGE_CACHING,
	PAGE_CONTROL,
	PAGE_SPIN_UP,
	PAGE_COUNT,
};

#define DRIVE_PAGE_SIZE 25

struct drive_modes {
	uint8_t pages[PAGE_COUNT][DRIVE_PAGE_SIZE];
};

/* Bits in byte 2 of a page. */
#define PAGE_FLAGS 2
#define RECOVERY_AWRE 0x80
#define RECOVERY_ARRE 0x40
#define RECOVERY_PER 0x04
#define RECOVERY_DTE 0x02
#define RECOVERY_DCR 0x01
#define CACHING_WCE 0x04
#define CACHING_RCD 0x01
#define SPIN_UP_WAITS 0x01

struct drive_unit {
	/* From the machine file */
	enum drive_kind kind;
	uint8_t device_type;
	uint8_t version;
	uint8_t vendor[8];
	uint8_t product[16];
	uint8_t revision[4];
	uint8_t serial[DRIVE_SERIAL_SIZE];
	size_t serial_length;
	bool quirks[QUIRK_COUNT];
	bool write_protected;
	bool reallocates;
	bool has_medium;
	struct drive_abilities abilities;
	uint32_t sector_size;
	uint64_t sectors;
	struct drive_ranges block_sizes; /* empty if it takes any */
	struct drive_ranges flaws[FLAW_COUNT];
	struct drive_ranges primary;
	uint32_t spares;
	uint32_t flaky_tries;
	uint32_t slow_ms;
	uint32_t failing_code;
	uint32_t spin_up_seconds;
	uint32_t format_seconds;
	uint32_t formatting_seconds;
	struct drive_fault *faults;
	size_t fault_count;

	/* Remembered in the file at `memory_path`, if there is one */
	char *memory_path;
	struct drive_layout layout;
	enum drive_format_state format_state;
	struct drive_ranges grown;
	struct drive_ranges rewritten;
	struct drive_modes saved_modes;

	/* Lost with the power */
	struct error trouble; /* with this computer's files, until a command has passed it on */
	struct drive_medium medium;
	struct drive_mechanics mechanics;
	struct drive_modes modes;
	struct drive_layout wanted; /* by MODE SELECT, for the next format */
	struct drive_format format;
	struct drive_nexus nexus[DRIVE_INITIATORS];
	bool stopped;
	bool was_started;
	bool was_stopped;
	bool ejected;
	uint64_t ready_us;
	bool reserved;
	unsigned reserver;
	struct drive_ranges flaky_failures[DRIVE_MAX_FLAKY_TRIES];
	uint8_t *buffer; /* for READ BUFFER and WRITE BUFFER */
};

struct drive_target {
	struct drive_unit *units[DRIVE_LUNS];
};

/* One command, on its way to a reply. */
struct drive_task {
	struct drive_unit *unit;
	const struct drive_command *command;
	const uint8_t *cdb;
	struct drive_nexus *nexus;
	struct drive_reply reply;
};

/* reply.c. The functions that fail return false, for `return drive_fail(...)`. */
bool drive_fail(struct drive_task *task, uint32_t code);
bool drive_fail_at(struct drive_task *task, uint32_t code, uint64_t block);
void drive_send(struct drive_task *task, const uint8_t *data, size_t size, size_t allocation);
/* Takes the first `size` bytes of DATA OUT; false if the initiator has fewer, and overruns. */
bool drive_receive(struct drive_task *task, size_t size);
void drive_send_sense(struct drive_task *task, const struct drive_sense *sense);

/* identity.c */
void drive_inquiry(struct drive_task *task);
void drive_inquiry_absent(struct drive_task *task);

/* spindle.c */
void drive_spindle_power_on(struct drive_unit *unit);
/* CODE_NONE, or why the medium cannot be reached. */
uint32_t drive_readiness(const struct drive_unit *unit, uint64_t now_us);
void drive_start_stop(struct drive_task *task);

/* transfer.c */
uint64_t drive_blocks(const struct drive_unit *unit, const struct drive_layout *layout);
void drive_read_capacity(struct drive_task *task);
void drive_read(struct drive_task *task);
void drive_write(struct drive_task *task);
void drive_verify(struct drive_task *task);
void drive_seek(struct drive_task *task);
void drive_synchronize_cache(struct drive_task *task);

/* defects.c */
/* The first block from `first` and before `end` that still has this flaw; else `end`. */
uint64_t drive_find_flaw(const struct drive_unit *unit, enum drive_flaw flaw, uint64_t first,
			 uint64_t end);
/* Gives a block a spare. False if there is none left. */
bool drive_spare(struct drive_unit *unit, uint64_t block);
/* Cures torn sectors. True if there were any. */
bool drive_mend(struct drive_unit *unit, uint64_t first, uint64_t end);
void drive_certify(struct drive_unit *unit);
void drive_reassign(struct drive_task *task);
void drive_read_defects(struct drive_task *task);

/* format.c */
/* Makes the mechanics, and the next format, follow unit->layout. */
void drive_lay_out(struct drive_unit *unit);
void drive_format_power_on(struct drive_unit *unit);
void drive_format_unit(struct drive_task *task);
/* Finishes a format whose time is up. */
void drive_format_advance(struct drive_unit *unit, uint64_t now_us);
/* CODE_NONE, or what a read of a medium with no sound format gives. */
uint32_t drive_format_fault(const struct drive_unit *unit);

/* modes.c */
void drive_default_modes(const struct drive_unit *unit, struct drive_modes *modes);
void drive_mode_sense(struct drive_task *task);
void drive_mode_select(struct drive_task *task);

static inline bool drive_mode(const struct drive_unit *unit, enum drive_page page, uint8_t flag)
{
	return unit->modes.pages[page][PAGE_FLAGS] & flag;
}

/* buffer.c */
void drive_read_buffer(struct drive_task *task);
void drive_write_buffer(struct drive_task *task);

/* faults.c */
bool drive_parse_code(const char *text, uint32_t *code); /* "3/11/00" */
bool drive_faults_parse(struct drive_unit *unit, const char *text, struct error *err);
/* True if a fault takes the place of the command; *halve if it is only to cut the data short. */
bool drive_faults_strike(struct drive_task *task, bool *halve);

/* memory.c */
bool drive_recall(struct drive_unit *unit, struct error *err);
bool drive_remember(struct drive_unit *unit);

/* describe.c */
/* As xml_number, with a lower bound too. */
bool drive_number(const xmlNode *node, const char *name, uint32_t min, uint32_t max,
		  uint32_t *value, struct error *err);
void drive_unit_free(struct drive_unit *unit);

#endif
