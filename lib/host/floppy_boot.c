#include "host/floppy_boot.h"

#include <string.h>
#include <zlib.h>

#include "base/builtin.h"
#include "base/bytes.h"
#include "base/fat12.h"
#include "base/fat12_format.h"
#include "host/floppy_format.h"

#define BOOT_CODE 62
#define BOOT_SIGNATURE 510
#define BOOT_SIGNATURE_VALUE 0xAA55
#define BOOT_FATS 2 /* agent/boot.S counts on two, and on two heads */
#define BOOT_HEADS 2

/* 0 if it is missing or cannot be read. */
static size_t file_size(const struct buffer *image, const char *name)
{
	struct buffer file = { 0 };
	struct error missing;
	const size_t size =
		fat12_read(image->data, image->size, name, &file, &missing) ? file.size : 0;

	buffer_free(&file);
	return size;
}

static uint32_t code_crc(const uint8_t *sector)
{
	return (uint32_t)crc32(0, sector + BOOT_CODE, BOOT_AGENT_SECTORS - BOOT_CODE);
}

static bool has_our_boot_code(const uint8_t *sector)
{
	/* Of the floppies in tests/formats. Whoever changes agent/boot.S adds the new one. */
	static const uint32_t released[] = { 0xD59B901C, 0x79F62EE1 };
	const uint8_t *ours = builtin_find("agent/boot.bin")->data;
	bool known = code_crc(sector) == code_crc(ours);

	for (size_t i = 0; i < ARRAY_SIZE(released); i++)
		known |= code_crc(sector) == released[i];
	return known && memcmp(sector, ours, BPB_MAKER) == 0;
}

/* As the boot sector does it: by position, and not through the directory. */
static bool agent_loads(const struct buffer *image)
{
	const uint8_t *boot = image->data;
	const size_t first = get_le16(boot + BPB_RESERVED_SECTORS) +
			     BOOT_FATS * (size_t)get_le16(boot + BPB_FAT_SECTORS) +
			     get_le16(boot + BPB_ROOT_ENTRIES) / (FAT12_SECTOR_SIZE / DIRENT_SIZE);
	const size_t count = get_le16(boot + BOOT_AGENT_SECTORS);

	return count > 0 && (first + count) * FAT12_SECTOR_SIZE <= image->size &&
	       byte_sum(boot + first * FAT12_SECTOR_SIZE, count * FAT12_SECTOR_SIZE) ==
		       get_le16(boot + BOOT_AGENT_SUM);
}

static bool has_dos(const struct buffer *image)
{
	return file_size(image, "IO.SYS") || file_size(image, "IBMBIO.COM") ||
	       file_size(image, "KERNEL.SYS");
}

const char *floppy_boot_problem(const struct buffer *image)
{
	const uint8_t *boot = image->data;

	if (get_le16(boot + BOOT_SIGNATURE) != BOOT_SIGNATURE_VALUE)
		return "its boot sector lacks the signature 55h AAh";
	if (!file_size(image, AGENT_FILE))
		return AGENT_FILE " is missing";
	if (!has_our_boot_code(boot) && !has_dos(image))
		return "its boot sector is damaged, or another program's";
	if (!get_le16(boot + BPB_TRACK_SECTORS) || get_le16(boot + BPB_HEADS) != BOOT_HEADS)
		return "its boot sector gives an impossible geometry";
	if (has_our_boot_code(boot) && !agent_loads(image))
		return AGENT_FILE " is damaged, or has been moved or replaced";
	if (file_size(image, MACHINE_FILE) != MACHINE_FILE_SIZE ||
	    file_size(image, PENDING_FILE) != JOB_FILE_SIZE ||
	    file_size(image, BACKUP_FILE) != JOB_FILE_SIZE ||
	    file_size(image, RESULT_FILE) != RESULT_FILE_SIZE)
		return "one of the agent's .DAT files is missing, or has the wrong size";
	return NULL;
}
