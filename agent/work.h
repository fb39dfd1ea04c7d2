/* What applying a job and restoring a backup share: the floppy's files in memory, and the result.
 */
#ifndef AGENT_WORK_H
#define AGENT_WORK_H

#include "agent/console.h"
#include "agent/machine.h"
#include "agent/store.h"
#include "agent/volume.h"
#include "host/floppy_format.h"

/* None of these crosses a 64 KiB boundary. */
#define ANSWERS (machine.work)
#define PENDING (ANSWERS + MACHINE_FILE_SIZE)
#define BACKUP (PENDING + JOB_FILE_SIZE)
#define CURRENT (BACKUP + JOB_FILE_SIZE)
#define SCRATCH (CURRENT + JOB_FILE_SIZE)
/* The result borrows the scratch area's last sector, which no track reaches. */
#define RESULT (SCRATCH + VOLUME_SCRATCH_SIZE - RESULT_COPY_SIZE)

#define WAY_BACK "boot the floppy, then press R to restore the backup or A to write the new records"

struct work {
	struct store store;
	uint32_t last_number; /* from RESULT.DAT */
	enum result_state last_state;
	/* What happened, worded to be read both on this screen and from `ecu`. */
	char words[RESULT_COPY_SIZE - RESULT_TEXT];
};

extern struct work work;

#define TELL(...) text_append(work.words, sizeof(work.words), __VA_ARGS__)

void work_init(uint8_t drive);

/* Opens the floppy and reads its result; work_begin reads the store too. Both say why they fail. */
bool work_open(void);
bool work_begin(void);

/* Reads a file that is laid out as a job. A withdrawn job counts as blank. */
enum volume_content work_load(enum volume_file file, uint32_t job);

/* Whether the first `slots` slots hold what they did for this job. If not, `words` say how. */
bool work_same_boards(uint32_t job, unsigned slots);

/* Before the question, notes which records are shown; after it, checks that these are they. */
bool work_is_as_shown(uint32_t job, bool confirmed);

/* Writes the store to REPLACED.DAT, with these flags added. BACKUP has been loaded. */
bool work_save_replaced(uint32_t number, unsigned flags);

/* This note is replaced when the write ends, so it is only ever read if that did not happen. */
bool work_note_start(uint32_t number);

void work_tell_fault(const struct store_fault *fault);
bool work_save_machine(void);

/* Shows `words`, and leaves them on the floppy. Returns whether the state is a good one. */
bool work_finish(uint32_t number, enum result_state state);

#endif
