#include "output/kind.h"

#include <archive.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "host/floppy_format.h"
#include "output/written.h"

#define HEAD_SIZE 4096
#define LARGEST_FLOPPY ((size_t)2880 << 10)
#define EEPROM_BACKUP_SIZE 32

#define BYTES(text) text, sizeof(text) - 1
#define XML_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define HTML_START "<!DOCTYPE html>\n<html lang=\"en\">"

struct signature {
	size_t offset;
	const char *bytes;
	size_t size;
	const char *also; /* NULL, or text that must stand in the head too */
	enum file_kind kind;
	const char *name;
};

/* The first match counts. Our own files must be known as every release has written them. */
static const struct signature signatures[] = {
	{ 0, BYTES(XML_START "<configuration version=\""), ">\n  <slot number=\"", FILE_EXPORT,
	  "an export" },
	{ 0, BYTES(XML_START "<configuration version=\""), ">\n</configuration>\n", FILE_EXPORT,
	  "an export" },
	{ 0, BYTES(XML_START "<machine"), NULL, FILE_MACHINE, "a machine file" },
	{ 0, BYTES("<machine"), NULL, FILE_MACHINE, "a machine file" },
	{ 0, BYTES("<"), "<overlay ", FILE_OVERLAY, "an overlay" },
	{ 0, BYTES(HTML_START), "</style>\n<title>Build sheet: ", FILE_BUILD_SHEET,
	  "a build sheet" },
	{ 0, BYTES("Build sheet: "), "\n=============", FILE_BUILD_SHEET, "a build sheet" },
	{ 0, BYTES(HTML_START), "device-width\">\n<title>Surface of ", FILE_SURFACE_REPORT,
	  "a report on a disk" },
	{ 0, BYTES("eisautils trace "), NULL, FILE_TRACE, "a trace" },
	{ 0, BYTES("# Mapfile. Created by "), NULL, FILE_MAP, "the map of a rescue or scan" },
	{ 0, BYTES("# Rescue Logfile. Created by "), NULL, FILE_MAP, "the map of a rescue" },
	{ 0, BYTES("SQLite format 3\0"), NULL, FILE_DATABASE, "a database" },
	{ 0, BYTES("\x0E\x1F"), "The eisautils agent needs a 386", FILE_AGENT, "the agent" },
	{ 2, BYTES("ACFG"), NULL, FILE_STORE, "a stored configuration (ESCD)" },

	{ 0, BYTES("\x1F\x8B\x08"), NULL, FILE_COMPRESSED, "a gzip file" },
	{ 0, BYTES("\x1F\x9D"), NULL, FILE_COMPRESSED, "a compress (.Z) file" },
	{ 4, BYTES("1AY&SY"), "BZh", FILE_COMPRESSED, "a bzip2 file" },
	{ 0, BYTES("\xFD\x37zXZ\0"), NULL, FILE_COMPRESSED, "an xz file" },
	{ 0, BYTES("\x5D\0\0"), NULL, FILE_COMPRESSED, "an LZMA file" },
	{ 0, BYTES("\x28\xB5\x2F\xFD"), NULL, FILE_COMPRESSED, "a Zstandard file" },
	{ 0, BYTES("\x04\x22\x4D\x18"), NULL, FILE_COMPRESSED, "an LZ4 file" },
	{ 0, BYTES("LZIP\x01"), NULL, FILE_COMPRESSED, "an lzip file" },
	{ 0, BYTES("\x89LZO\0"), NULL, FILE_COMPRESSED, "an lzop file" },
	{ 0, BYTES("PK\x03\x04"), NULL, FILE_ARCHIVE, "a ZIP archive" },
	{ 0, BYTES("PK\x07\x08PK"), NULL, FILE_ARCHIVE, "a ZIP archive" },
	{ 0, BYTES("7z\xBC\xAF\x27\x1C"), NULL, FILE_ARCHIVE, "a 7-Zip archive" },
	{ 0, BYTES("Rar!\x1A\x07"), NULL, FILE_ARCHIVE, "a RAR archive" },
	{ 0, BYTES("MSCF\0\0\0\0"), NULL, FILE_ARCHIVE, "a CAB archive" },
	{ 2, BYTES("-lh"), NULL, FILE_ARCHIVE, "an LHA archive" },
	{ 0, BYTES("07070"), NULL, FILE_ARCHIVE, "a cpio archive" },
	{ 0, BYTES("!<arch>\n"), NULL, FILE_ARCHIVE, "an ar archive" },
	{ 10, BYTES("rLau"), NULL, FILE_ARCHIVE, "a StuffIt archive" },
	{ 0, BYTES("StuffIt (c)"), NULL, FILE_ARCHIVE, "a StuffIt archive" },
	{ 257, BYTES("ustar"), NULL, FILE_ARCHIVE, "a tar archive" },
	{ 0, BYTES("QFI\xFB"), NULL, FILE_CONTAINER, "a QEMU (qcow) image" },
	{ 0, BYTES("KDMV"), NULL, FILE_CONTAINER, "a VMware (VMDK) image" },
	{ 0, BYTES("conectix"), NULL, FILE_CONTAINER, "a dynamic VHD image" },
	{ 0, BYTES("vhdxfile"), NULL, FILE_CONTAINER, "a VHDX image" },
	{ 64, BYTES("\x7F\x10\xDA\xBE"), NULL, FILE_CONTAINER, "a VirtualBox (VDI) image" },
	{ 0, BYTES("MComprHD"), NULL, FILE_CONTAINER, "a MAME (CHD) image" },
	{ 0, BYTES("EVF\x09\x0D\x0A"), NULL, FILE_CONTAINER, "an EnCase (E01) image" },
};

/* A disk's size is a multiple of one of these. */
static const unsigned block_sizes[] = { 256, 520, 522, 524, 528 };

struct head {
	uint8_t data[HEAD_SIZE];
	size_t size;
	uint64_t file_size;
};

static bool read_head(const char *path, struct head *head)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return false;
	head->size = (size_t)MIN(head->file_size, HEAD_SIZE);

	const bool ok = file_read_at(fd, head->data, head->size, 0);

	close(fd);
	return ok;
}

static const struct signature *find_signature(const struct head *head)
{
	for (size_t i = 0; i < ARRAY_SIZE(signatures); i++) {
		const struct signature *mark = &signatures[i];

		if (head->size >= mark->offset + mark->size &&
		    memcmp(head->data + mark->offset, mark->bytes, mark->size) == 0 &&
		    (!mark->also || memmem(head->data, head->size, mark->also, strlen(mark->also))))
			return mark;
	}
	return NULL;
}

/* Before POSIX, a tar archive had no signature: only a header with the right checksum. */
static bool is_old_tar(const struct head *head)
{
	struct archive *reader = archive_read_new();
	struct archive_entry *entry;
	const bool found = reader && archive_read_support_format_tar(reader) == ARCHIVE_OK &&
			   archive_read_open_memory(reader, head->data, head->size) == ARCHIVE_OK &&
			   archive_read_next_header(reader, &entry) == ARCHIVE_OK;

	archive_read_free(reader);
	return found;
}

/* The floppy's files start out full of zeros, so one that is torn counts too. */
static bool is_written(const struct fat12_file *file)
{
	return file->damage || (file->size >= SEAL_SIZE && file->data[SEAL_MAGIC]);
}

bool file_is_floppy_backup(const struct fat12_file *file)
{
	return (text_equal(file->path, BACKUP_FILE) || text_equal(file->path, REPLACED_FILE)) &&
	       is_written(file);
}

static bool note_floppy_file(void *context, const struct fat12_file *file, struct error *err)
{
	struct file_content *content = context;

	(void)err;
	if (file_is_floppy_backup(file))
		*content = (struct file_content){ FILE_BACKUP,
						  "a boot floppy with a backup of NVRAM on it" };
	else if (text_equal(file->path, PENDING_FILE) && is_written(file) &&
		 content->kind != FILE_BACKUP)
		*content = (struct file_content){ FILE_BOOT_FLOPPY,
						  "a boot floppy that a save was left on" };
	else if (text_equal(file->path, MACHINE_FILE) && content->kind == FILE_DISK_IMAGE)
		*content = (struct file_content){ FILE_BOOT_FLOPPY, "a boot floppy" };
	return true;
}

static bool recognise_floppy(const char *path, struct file_content *content)
{
	struct buffer image = { 0 };

	*content = (struct file_content){ FILE_DISK_IMAGE, "a floppy image" };

	const bool ok = file_read(path, LARGEST_FLOPPY, &image, NULL) &&
			fat12_walk(image.data, image.size, note_floppy_file, content, NULL);

	buffer_free(&image);
	return ok;
}

static bool has_map(const char *path)
{
	char *real = file_absolute(path);
	char *beside_name = mem_printf("%s.map", path);
	char *beside_file = mem_printf("%s.map", real);
	const bool found = file_exists(beside_name) || file_exists(beside_file);

	free(beside_file);
	free(beside_name);
	free(real);
	return found;
}

static bool is_binary(const struct head *head)
{
	struct buffer text = { 0 };
	const bool binary = memchr(head->data, 0, head->size) ||
			    !text_decode(head->data, head->size, &text, NULL);

	buffer_free(&text);
	return binary;
}

/* A disk may hold anything, so this errs on the side of taking a file for one. */
static bool may_be_disk(const char *path, const struct head *head)
{
	static const char *const endings[] = { ".img", ".ima", ".hda", ".hds",
					       ".dsk", ".raw", ".iso", ".vhd" };
	bool named_so = false;
	bool whole_blocks = false;

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		named_so = named_so || text_ends_with(path, endings[i]);
	for (size_t i = 0; i < ARRAY_SIZE(block_sizes); i++)
		whole_blocks = whole_blocks || head->file_size % block_sizes[i] == 0;
	return has_map(path) || (whole_blocks && (named_so || is_binary(head))) ||
	       (named_so && is_binary(head));
}

static struct file_content judge(const char *path, const struct head *head)
{
	const struct signature *mark = find_signature(head);
	struct file_content floppy;

	if (mark && mark->kind == FILE_STORE && written_is_unchanged(path))
		return (struct file_content){ FILE_EXPORT, "an export" };
	if (mark)
		return (struct file_content){ mark->kind, mark->name };
	if (is_old_tar(head))
		return (struct file_content){ FILE_ARCHIVE, "a tar archive" };
	if (head->file_size == JOB_FILE_SIZE && memcmp(head->data, "EISA", 4) == 0)
		return (struct file_content){ FILE_BACKUP, "a backup of NVRAM" };
	if (head->file_size == EEPROM_BACKUP_SIZE && is_binary(head))
		return (struct file_content){ FILE_BACKUP, "a backup of an adapter's EEPROM" };
	if (head->file_size <= LARGEST_FLOPPY && recognise_floppy(path, &floppy))
		return floppy;
	if (may_be_disk(path, head))
		return (struct file_content){ FILE_DISK_IMAGE, "a disk image, or looks like one" };
	return (struct file_content){ FILE_OTHER, "another kind of file" };
}

struct file_content file_recognise(const char *path)
{
	struct stat status;
	struct head head;

	if (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0))
		return (struct file_content){ FILE_EMPTY, "an empty file" };
	head.file_size = (uint64_t)status.st_size;
	if (!S_ISREG(status.st_mode) || !read_head(path, &head))
		return (struct file_content){ FILE_OTHER, "a file that cannot be read" };
	return judge(path, &head);
}
