/*
 * The files on the boot floppy (docs/agent.md). lib/host and the agent both compile this file, so
 * it holds nothing but names and numbers. Integers are little-endian.
 *
 * Each file is made at its full size and only ever overwritten in place, so that losing power
 * cannot harm the file system, and each carries a CRC, so that a torn one is known.
 */
#ifndef HOST_FLOPPY_FORMAT_H
#define HOST_FLOPPY_FORMAT_H

#define FLOPPY_FORMAT_VERSION 1

#define AGENT_FILE "AGENT.COM"
#define MACHINE_FILE "MACHINE.DAT"
#define PENDING_FILE "PENDING.DAT"
#define BACKUP_FILE "BACKUP.DAT"
#define REPLACED_FILE "REPLACED.DAT" /* the first floppies lack it */
#define RESULT_FILE "RESULT.DAT"

enum {
	MACHINE_FILE_SIZE = 0x10000,
	JOB_FILE_SIZE = 0x8000,
	RESULT_COPY_SIZE = 512, /* the result is written twice, so that one copy is always whole */
	RESULT_FILE_SIZE = 2 * RESULT_COPY_SIZE,
};

/* How every file opens. One that has never been written is all zeros. */
#define SEAL_MAGIC_VALUE 0x41534945U /* "EISA" */
enum {
	SEAL_MAGIC = 0,
	SEAL_VERSION = 4,
	SEAL_LENGTH = 8, /* of the content, this header included */
	SEAL_CRC = 12,	 /* of what follows this header */
	SEAL_SIZE = 16,
};

enum {
	FLOPPY_SLOTS = 16,
	FLOPPY_ID_SIZE = 4, /* all FFh where no ID can be read */
	FLOPPY_IDS_SIZE = FLOPPY_SLOTS * FLOPPY_ID_SIZE,
	FLOPPY_STORE_SLOTS = 64,
	FLOPPY_BLOCK_SIZE = 320,
};

/* MACHINE.DAT: what the agent found. */
enum {
	MACHINE_FLAGS = SEAL_SIZE,
	MACHINE_BASE_KIB = 18,
	MACHINE_EXTENDED_KIB = 20,
	MACHINE_STORE_CRC = 24,
	MACHINE_IDS = 28,
	MACHINE_ANSWERS = MACHINE_IDS + FLOPPY_IDS_SIZE,
};

#define MACHINE_IS_EISA 0x01
#define MACHINE_OVERFLOWED 0x02

/*
 * The answers, for each of the store's slots: D800h's status and, if that is 0, its registers and
 * then each function's D801h status and, if that is 0, its block. In a block, `00 n` stands for n
 * zeros.
 */
enum {
	SUMMARY_AL = 0,
	SUMMARY_BX = 1,
	SUMMARY_CX = 3,
	SUMMARY_DL = 5,
	SUMMARY_FUNCTIONS = 6,
	SUMMARY_DI = 7,
	SUMMARY_SI = 9,
	SUMMARY_SIZE = 11,
};

/*
 * PENDING.DAT, BACKUP.DAT and REPLACED.DAT: a size (2) and a packed record for each slot, then text
 * to show.
 */
enum {
	JOB_NUMBER = SEAL_SIZE,
	JOB_FLAGS = 20,
	JOB_VERSION = 22,	/* BX for D802h */
	JOB_OTHER_VERSION = 24, /* to try if the BIOS refuses that */
	JOB_STORE_CRC = 26,	/* of the store that the job was planned against */
	JOB_IDS = 30,
	JOB_RECORDS = JOB_IDS + FLOPPY_IDS_SIZE,
};

#define JOB_WITHDRAWN 0x01
#define JOB_INCOMPLETE 0x02  /* a backup of a store that could not all be read */
#define JOB_WAS_APPLIED 0x04 /* in REPLACED.DAT: this is what the job of that number wrote */
#define JOB_WAS_FOREIGN 0x08 /* in REPLACED.DAT: it may be another machine's store */

/* RESULT.DAT: how the last job ended, as a state and in words. */
enum {
	RESULT_NUMBER = SEAL_SIZE,
	RESULT_STATE = 20,
	RESULT_TEXT = 21,
};

enum result_state {
	RESULT_NONE,
	RESULT_APPLIED,
	RESULT_NOT_APPLIED,
	RESULT_RESTORED,
	RESULT_UNSETTLED,
};

/* The boot sector learns from these where AGENT.COM lies. */
enum {
	BOOT_AGENT_SECTORS = 506,
	BOOT_AGENT_SUM = 508,
};

#endif
