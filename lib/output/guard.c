#include "output/guard.h"

#include <linux/major.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "output/written.h"

#define USB_PRINTER_MINORS 16

enum treatment {
	/* An earlier one is replaced unasked, and any other file after asking. */
	REPLACES,
	/* Any file only after asking: a boot floppy may have come back from a machine. */
	ASKS,
	/* Only an earlier one. It is a by-product, so a --yes is meant for another question. */
	REPLACES_OWN,
	CREATES,
	CARRIES_ON,
};

static const struct {
	const char *name;
	enum treatment treatment;
	bool streams; /* it may go to a pipe, a terminal or a printer */
} outputs[FILE_KIND_COUNT] = {
	[FILE_EXPORT] = { "export", REPLACES, true },
	[FILE_BUILD_SHEET] = { "build sheet", REPLACES, true },
	[FILE_SURFACE_REPORT] = { "report", REPLACES, true },
	[FILE_BOOT_FLOPPY] = { "floppy image", ASKS, true },
	[FILE_AGENT] = { "agent", ASKS, true },
	[FILE_TRACE] = { "trace", REPLACES_OWN, true },
	[FILE_MACHINE] = { "machine file", CREATES, false },
	[FILE_BACKUP] = { "backup", CREATES, false },
	[FILE_MAP] = { "map", CARRIES_ON, true },
	[FILE_DISK_IMAGE] = { "image", CARRIES_ON, false },
	[FILE_DATABASE] = { "database", CARRIES_ON, true },
};

static bool matches(const char *text, const char *pattern)
{
	regex_t compiled;

	if (regcomp(&compiled, pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB) != 0)
		abort();

	const bool found = regexec(&compiled, text, 0, NULL, 0) == 0;

	regfree(&compiled);
	return found;
}

static bool reads_as_address(const char *path)
{
	return matches(path,
		       "^(([0-9][0-9a-fhx]*|ata[0-9])(:[0-9][0-9a-fhx]*){1,3}|bios:[0-9a-fhx]+)$");
}

static bool refuse_drive(const struct output *output, const char *what, struct error *err)
{
	if (output->meant)
		return error_set(err, ERROR_REFUSED,
				 "%s %s, and the %s needs a file; you may have meant %s",
				 output->path, what, outputs[output->kind].name, output->meant);
	return error_set(err, ERROR_REFUSED, "%s %s; name a file for the %s", output->path, what,
			 outputs[output->kind].name);
}

/* A drive that is not plugged in has no node, and root could make a file in its place. */
static bool is_missing_node(const char *real)
{
	return !file_exists(real) && matches(real, "^/dev/([^/]+|(disk|bsg|mapper|tape)/.*)$");
}

/* /dev/stdout and the like, whatever the shell has joined to them. */
static bool is_own_descriptor(const char *path)
{
	return matches(path, "^/(dev/std(out|err)|(dev|proc/self)/fd/[12])$");
}

/* Any other character device may be a drive or the cable, and would take the bytes as commands. */
static bool takes_text(const struct stat *status)
{
	const unsigned first = major(status->st_rdev);
	const unsigned second = minor(status->st_rdev);
	struct stat null;
	struct stat full;

	return (stat("/dev/null", &null) == 0 && null.st_rdev == status->st_rdev) ||
	       (stat("/dev/full", &full) == 0 && full.st_rdev == status->st_rdev) ||
	       first == TTYAUX_MAJOR || first == LP_MAJOR ||
	       (first == USB_CHAR_MAJOR && second < USB_PRINTER_MINORS) ||
	       (first >= UNIX98_PTY_SLAVE_MAJOR &&
		first < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT);
}

static bool check_special(const struct output *output, const struct stat *status, struct error *err)
{
	const char *name = outputs[output->kind].name;

	if (S_ISDIR(status->st_mode))
		return error_set(err, ERROR_INPUT, "%s is a folder; name a file for the %s",
				 output->path, name);
	if (S_ISBLK(status->st_mode))
		return refuse_drive(output, "is a disk", err);
	if (S_ISCHR(status->st_mode) && !takes_text(status) && !is_own_descriptor(output->path))
		return refuse_drive(output, "is a device", err);
	return outputs[output->kind].streams ||
	       error_set(err, ERROR_REFUSED, "%s is not an ordinary file; name one for the %s",
			 output->path, name);
}

static bool check_place(const struct output *output, const struct output_context *context,
			const char *real, struct error *err)
{
	if (reads_as_address(output->path))
		return refuse_drive(output, "reads as a drive's address", err);
	if (is_missing_node(real))
		return refuse_drive(output, "reads as a device's name", err);
	for (size_t i = 0; i < context->in_use_count; i++)
		if (file_is_same(output->path, context->in_use[i].path))
			return error_set(err, ERROR_REFUSED,
					 "%s is %s, and is left as it is; give the %s another name",
					 output->path, context->in_use[i].role,
					 outputs[output->kind].name);
	if (matches(real, "\\.xml\\.state/[^/]+$"))
		return error_set(
			err, ERROR_REFUSED,
			"%s is where a simulated machine keeps its NVRAM and disks; put the "
			"%s in another folder",
			output->path, outputs[output->kind].name);
	return true;
}

/* A compressed file or an archive may be a disk image too. */
static bool is_irreplaceable(const struct output *output, enum file_kind found)
{
	return found == FILE_DATABASE || found == FILE_DISK_IMAGE || found == FILE_CONTAINER ||
	       found == FILE_COMPRESSED || found == FILE_ARCHIVE || found == FILE_MAP ||
	       (found == FILE_BACKUP && !output->backup_is_copied);
}

/* A disk may hold an archive, a floppy's files or anything that we do not know. */
static bool cannot_be_disk(enum file_kind found)
{
	return found == FILE_EXPORT || found == FILE_BUILD_SHEET || found == FILE_SURFACE_REPORT ||
	       found == FILE_TRACE || found == FILE_MAP || found == FILE_MACHINE ||
	       found == FILE_DATABASE || found == FILE_STORE || found == FILE_CONTAINER;
}

static bool check_content(const struct output *output, const struct output_context *context,
			  struct error *err)
{
	const enum treatment treatment = outputs[output->kind].treatment;
	const struct file_content found = file_recognise(output->path);
	char warning[ERROR_MESSAGE_SIZE];

	if (found.kind == FILE_EMPTY)
		return true;
	if (treatment == CARRIES_ON &&
	    !(output->kind == FILE_DISK_IMAGE && cannot_be_disk(found.kind)))
		return true;
	if ((treatment == REPLACES || treatment == REPLACES_OWN) && found.kind == output->kind)
		return true;
	if ((treatment != REPLACES && treatment != ASKS) || !context->confirm ||
	    is_irreplaceable(output, found.kind))
		return error_set(
			err, ERROR_REFUSED,
			"%s exists already, and is %s, so it is left as it is; give the %s "
			"another name",
			output->path, found.name, outputs[output->kind].name);
	text_format(warning, sizeof(warning),
		    found.kind == output->kind || found.kind == FILE_OTHER ||
				    found.kind == FILE_BACKUP
			    ? "%s exists, and is %s. All that it holds will be lost."
			    : "%s exists, and is another kind of file: %s. All that it holds will "
			      "be lost.",
		    output->path, found.name);
	return context->confirm(context->asker, warning, err);
}

bool output_check(const struct output *output, const struct output_context *context,
		  struct error *err)
{
	struct stat status;
	const bool exists = stat(output->path, &status) == 0;

	if (exists && (!S_ISREG(status.st_mode) || is_own_descriptor(output->path)))
		return check_special(output, &status, err);

	char *real = file_absolute(output->path);
	const bool ok = check_place(output, context, real, err);

	free(real);
	return ok && check_content(output, context, err);
}

/* An ESCD that an earlier release exported has no note; but to write it again loses nothing. */
static bool is_same_store(const char *path, const void *data, size_t size)
{
	struct buffer old = { 0 };
	const bool same = file_recognise(path).kind == FILE_STORE &&
			  file_read(path, size, &old, NULL) && old.size == size &&
			  memcmp(old.data, data, size) == 0;

	buffer_free(&old);
	return same;
}

bool output_write(const struct output *output, const struct output_context *context,
		  const void *data, size_t size, struct error *err)
{
	/* A file that appears from here on has not been looked at, and is not replaced. */
	const bool is_new = !file_exists(output->path);

	if (is_same_store(output->path, data, size))
		return true;
	if (!output_check(output, context, err))
		return false;
	if (is_own_descriptor(output->path))
		return file_append(output->path, data, size, err);
	if (!(is_new ? file_create : file_write)(output->path, data, size, err))
		return false;
	if (output->kind == FILE_EXPORT && file_recognise(output->path).kind == FILE_STORE)
		written_note(output->path);
	return true;
}
