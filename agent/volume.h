/*
 * Our files on the floppy (host/floppy_format.h), through INT 13h. Only their own sectors are
 * ever written. Each is read to and written from far memory that lies within one 64 KiB page, since
 * floppy DMA cannot cross into the next.
 */
#ifndef AGENT_VOLUME_H
#define AGENT_VOLUME_H

#include <stdbool.h>
#include <stdint.h>

#define VOLUME_SCRATCH_SIZE 0x8000

enum volume_file {
	VOLUME_MACHINE,
	VOLUME_PENDING,
	VOLUME_BACKUP,
	VOLUME_RESULT,
	VOLUME_REPLACED, /* an older floppy lacks it: it then reads as blank, and cannot be saved */
	VOLUME_FILES,
};

/* Finds the files on the floppy that is in `drive` now. */
bool volume_open(uint8_t drive, uint32_t scratch);

bool volume_has(enum volume_file file);

enum volume_content {
	VOLUME_BLANK,
	VOLUME_WHOLE,
	VOLUME_DAMAGED,
};

enum volume_content volume_load(enum volume_file file, uint32_t far);

/* Fills in the seal at the start of the `size` bytes, writes them, and reads them back. */
bool volume_save(enum volume_file file, uint32_t far, uint32_t size);

/* Why the last call failed, and what to do about it. */
const char *volume_trouble(void);

#endif
