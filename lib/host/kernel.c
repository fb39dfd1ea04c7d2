#include "host/kernel.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "host/int15.h"

#define TEXT_LIMIT ((size_t)1 << 20)
#define SLOT_PATH "%s/sys/bus/eisa/devices/00:%02X/%s"
#define SLOT_WINDOW_SIZE 0x100
#define ISA_HOLE_FIRST 0xA0000
#define ISA_HOLE_END 0x100000
#define ISA_MEMORY_END 0x1000000
#define PAGE_BYTES 0x1000
#define MEMMAP "memmap="
#define RESERVE_ADVICE                                                                             \
	"boot Linux with memmap=1M$0xE00000 (in GRUB's files, write \\$), or use the boot floppy"

static bool read_text(const char *root, const char *name, struct buffer *text, struct error *err)
{
	char path[PATH_MAX];

	text_format(path, sizeof(path), "%s%s", root, name);
	return file_read(path, TEXT_LIMIT, text, err);
}

bool kernel_slot_id(const char *root, unsigned slot, uint8_t id[EISA_ID_BYTES])
{
	char path[PATH_MAX];
	char signature[EISA_ID_TEXT_SIZE];
	struct buffer text = { 0 };

	text_format(path, sizeof(path), SLOT_PATH, root, slot, "signature");

	const bool found = file_read(path, TEXT_LIMIT, &text, NULL);

	text_copy(signature, sizeof(signature), buffer_text(&text));
	buffer_free(&text);
	return found && eisa_id_parse(signature, id);
}

bool kernel_has_scsi_device(const char *root)
{
	char path[PATH_MAX];
	const struct dirent *entry;
	bool found = false;

	text_format(path, sizeof(path), "%s/sys/class/scsi_device", root);

	DIR *folder = opendir(path);

	if (!folder)
		return false;
	while (!found && (entry = readdir(folder)))
		found = entry->d_name[0] != '.';
	closedir(folder);
	return found;
}

static bool check_slot(const char *root, unsigned slot, struct error *err)
{
	char path[PATH_MAX];
	char driver[PATH_MAX] = "";

	text_format(path, sizeof(path), SLOT_PATH, root, slot, "driver");
	if (readlink(path, driver, sizeof(driver) - 1) < 0)
		return true;
	return error_set(err, ERROR_REFUSED,
			 "the kernel's driver %s holds slot %u; name its drives as /dev/sg*, or "
			 "unmount them and write 00:%02X to /sys/bus/eisa/drivers/%s/unbind",
			 file_name(driver), slot, slot, file_name(driver));
}

/* A line of /proc/ioports or /proc/iomem: "  0330-0333 : aha1542". */
struct region {
	uint64_t first, last;
	char name[64];
};

/* Copies the next line, as far as it fits, and steps over it. */
static bool next_line(const char **text, char *line, size_t size)
{
	const size_t length = strcspn(*text, "\n");

	if (!**text)
		return false;
	text_format(line, size, "%.*s", (int)length, *text);
	*text += length + ((*text)[length] != '\0');
	return true;
}

static bool next_region(const char **text, struct region *region)
{
	char line[128];

	while (next_line(text, line, sizeof(line))) {
		char *at;

		region->first = strtoull(line, &at, 16);
		if (*at != '-')
			continue;
		region->last = strtoull(at + 1, &at, 16);
		if (!text_starts_with(at, " : "))
			continue;
		text_copy(region->name, sizeof(region->name), at + strlen(" : "));
		return true;
	}
	return false;
}

/* A bus's windows and the DMA controllers are listed too, and are no driver's. */
static bool is_bookkeeping(const struct region *region)
{
	if (region->first >> SLOT_SHIFT && region->first % SLOT_WINDOW_SIZE == 0 &&
	    region->last - region->first == SLOT_WINDOW_SIZE - 1)
		return true;
	return text_starts_with(region->name, "PCI Bus") || text_equal(region->name, "dma1") ||
	       text_equal(region->name, "dma2");
}

static bool check_regions(const char *text, uint16_t first, uint16_t count, struct error *err)
{
	struct region region;
	bool readable = false;

	while (next_region(&text, &region)) {
		readable |= region.last != 0;
		if (region.last && !is_bookkeeping(&region) &&
		    region.first < (uint64_t)first + count && region.last >= first)
			return error_set(err, ERROR_REFUSED,
					 "the kernel's driver %s holds ports %Xh-%Xh; name its "
					 "drives as /dev/sg*, or unmount them and unload it",
					 region.name, (unsigned)region.first,
					 (unsigned)region.last);
	}
	return readable || error_set(err, ERROR_REFUSED,
				     "/proc/ioports does not show whether a kernel driver holds "
				     "port %Xh; run this as root",
				     first);
}

bool kernel_check_ports(const char *root, uint16_t first, uint16_t count, struct error *err)
{
	struct buffer text = { 0 };

	if (first >> SLOT_SHIFT && !check_slot(root, first >> SLOT_SHIFT, err))
		return false;
	read_text(root, "/proc/ioports", &text, NULL);

	const bool ok = check_regions(buffer_text(&text), first, count, err);

	buffer_free(&text);
	return ok;
}

/* A line of /proc/dma is " 5: aha1542". */
bool kernel_check_dma(const char *root, unsigned channel, struct error *err)
{
	struct buffer text = { 0 };
	bool ok = read_text(root, "/proc/dma", &text, NULL) ||
		  error_set(err, ERROR_REFUSED,
			    "/proc/dma does not show whether DMA channel %u is free; mount /proc",
			    channel);
	char line[64];

	for (const char *at = buffer_text(&text); ok && next_line(&at, line, sizeof(line));) {
		char *rest;

		if (strtoul(line, &rest, 10) == channel && rest[0] == ':' && rest[1])
			ok = error_set(err, ERROR_REFUSED,
				       "the kernel's driver %s holds DMA channel %u; unload it",
				       rest + 2, channel);
	}
	buffer_free(&text);
	return ok;
}

/* A number as the kernel reads it, with K, M or G. */
static uint64_t parse_size(const char *text, const char **end)
{
	static const char suffixes[] = "kKmMgG";
	char *at;
	const uint64_t number = strtoull(text, &at, 0);
	const char *suffix = *at ? strchr(suffixes, *at) : NULL;

	*end = suffix ? at + 1 : at;
	return MIN(number, UINT32_MAX) << (suffix ? 10 * (1 + (suffix - suffixes) / 2) : 0);
}

static bool suits_bus_masters(uint64_t address, uint64_t size)
{
	return address && size && (address | size) % PAGE_BYTES == 0 &&
	       address + size <= ISA_MEMORY_END &&
	       (address >= ISA_HOLE_END || address + size <= ISA_HOLE_FIRST);
}

/* "memmap=SIZE$ADDRESS", of which there may be several, in one option or more. */
static bool find_option(const char *cmdline, uint32_t *address, uint32_t *size)
{
	for (const char *at = cmdline; (at = strstr(at, MEMMAP));) {
		at += strlen(MEMMAP) - 1;
		do {
			const uint64_t length = parse_size(at + 1, &at);
			const uint64_t start = *at == '$' ? parse_size(at + 1, &at) : 0;

			*address = (uint32_t)start;
			*size = (uint32_t)length;
			if (suits_bus_masters(start, length))
				return true;
			at += strcspn(at, ", \n");
		} while (*at == ',');
	}
	return false;
}

/* It must lie in a reserved region, and nothing else may be listed there. */
static bool is_reserved(const char *iomem, uint32_t first, uint32_t last)
{
	struct region region;
	bool reserved = false;

	while (next_region(&iomem, &region)) {
		if (region.last < first || region.first > last)
			continue;
		if (!text_equal(region.name, "reserved"))
			return false;
		reserved |= region.first <= first && region.last >= last;
	}
	return reserved;
}

bool kernel_find_window(const char *root, uint32_t *address, uint32_t *size, struct error *err)
{
	struct buffer cmdline = { 0 };
	struct buffer iomem = { 0 };
	bool ok = true;

	read_text(root, "/proc/cmdline", &cmdline, NULL);
	read_text(root, "/proc/iomem", &iomem, NULL);
	if (!find_option(buffer_text(&cmdline), address, size))
		ok = error_set(err, ERROR_REFUSED,
			       "an adapter needs memory below 16 MiB that Linux leaves alone, and "
			       "none is reserved; " RESERVE_ADVICE);
	else if (!is_reserved(buffer_text(&iomem), *address, *address + *size - 1))
		ok = error_set(
			err, ERROR_REFUSED,
			"/proc/iomem does not show the memory at %Xh as reserved and unused; "
			"run this as root, or reserve another address with memmap=",
			*address);
	buffer_free(&cmdline);
	buffer_free(&iomem);
	return ok;
}
