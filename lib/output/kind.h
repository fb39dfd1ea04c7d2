/*
 * What a file holds, judged by its content and not by its name. The guard (guard.h) goes by this,
 * and so can a command that has been given the wrong kind of input.
 */
#ifndef OUTPUT_KIND_H
#define OUTPUT_KIND_H

#include "base/fat12.h"

enum file_kind {
	FILE_EMPTY, /* or missing */

	/* What the programs write */
	FILE_EXPORT,
	FILE_BUILD_SHEET,
	FILE_SURFACE_REPORT,
	FILE_TRACE,
	FILE_MAP, /* ours or ddrescue's */
	FILE_DISK_IMAGE,
	FILE_BOOT_FLOPPY, /* with no backup on it */
	FILE_AGENT,
	FILE_MACHINE,
	FILE_BACKUP, /* of NVRAM or of an EEPROM, or a boot floppy that holds one */
	FILE_DATABASE,

	FILE_STORE, /* an ESCD that we did not write, or that has changed since */
	FILE_OVERLAY,
	FILE_COMPRESSED,
	FILE_ARCHIVE,
	FILE_CONTAINER, /* a disk in an emulator's format, and not its plain blocks */
	FILE_OTHER,
	FILE_KIND_COUNT
};

struct file_content {
	enum file_kind kind;
	const char *name; /* with its article: "a gzip file". It is never freed */
};

/* Follows links. What is no ordinary file, or cannot be read, is FILE_OTHER. */
struct file_content file_recognise(const char *path);

/* Whether a file of the boot floppy is a backup that the agent has written. */
bool file_is_floppy_backup(const struct fat12_file *file);

#endif
