#include <string.h>
#include <time.h>

#include "base/bytes.h"
#include "base/fat12.h"
#include "base/fat12_format.h"

#define FATS 2
#define HEADS 2
#define HAS_SERIAL_AND_LABEL 0x29
#define EPOCH_YEAR 80 /* as struct tm counts */
#define LAST_YEAR (EPOCH_YEAR + 127)

/* As DOS formats them. */
static const struct format {
	unsigned kib;
	uint8_t media, cluster_sectors, fat_sectors, track_sectors;
	uint16_t root_entries;
} formats[] = {
	{ 720, 0xF9, 2, 3, 9, 112 },
	{ 1200, 0xF9, 1, 7, 15, 224 },
	{ 1440, 0xF0, 1, 9, 18, 224 },
};

static void put_text(uint8_t *field, size_t size, const char *text)
{
	for (size_t i = 0; i < size; i++)
		field[i] = *text ? (uint8_t)*text++ : ' ';
}

static void put_boot_sector(uint8_t *sector, const struct fat12_new_volume *volume,
			    const struct format *format)
{
	memcpy(sector, volume->boot_code, FAT12_SECTOR_SIZE);
	put_text(sector + BPB_MAKER, DIRENT_STEM_SIZE, "MSDOS5.0"); /* DOS trusts the block then */
	put_le(sector + BPB_SECTOR_SIZE, 2, FAT12_SECTOR_SIZE);
	sector[BPB_CLUSTER_SECTORS] = format->cluster_sectors;
	put_le(sector + BPB_RESERVED_SECTORS, 2, 1);
	sector[BPB_FATS] = FATS;
	put_le(sector + BPB_ROOT_ENTRIES, 2, format->root_entries);
	put_le(sector + BPB_SECTORS, 2, format->kib * 1024 / FAT12_SECTOR_SIZE);
	sector[BPB_MEDIA] = format->media;
	put_le(sector + BPB_FAT_SECTORS, 2, format->fat_sectors);
	put_le(sector + BPB_TRACK_SECTORS, 2, format->track_sectors);
	put_le(sector + BPB_HEADS, 2, HEADS);
	sector[BPB_SIGNATURE] = HAS_SERIAL_AND_LABEL;
	put_le(sector + BPB_SERIAL, 4, volume->serial);
	put_text(sector + BPB_LABEL, DIRENT_NAME_SIZE, volume->label);
	put_text(sector + BPB_TYPE, DIRENT_STEM_SIZE, "FAT12");
}

static void put_time(uint8_t *entry, int64_t seconds)
{
	const time_t moment = (time_t)seconds;
	struct tm tm;

	if (!localtime_r(&moment, &tm) || tm.tm_year < EPOCH_YEAR || tm.tm_year > LAST_YEAR)
		tm = (struct tm){ .tm_year = EPOCH_YEAR, .tm_mday = 1 };
	put_le(entry + DIRENT_TIME, 2,
	       (uint32_t)(tm.tm_hour << 11 | tm.tm_min << 5 | tm.tm_sec / 2));
	put_le(entry + DIRENT_DATE, 2,
	       (uint32_t)((tm.tm_year - EPOCH_YEAR) << 9 | (tm.tm_mon + 1) << 5 | tm.tm_mday));
}

/* The entry must still be zero. */
static void put_link(uint8_t *fat, uint32_t cluster, uint32_t next)
{
	uint8_t *pair = fat + fat12_entry_offset(cluster);

	put_le(pair, 2, get_le16(pair) | (cluster & 1 ? next << 4 : next));
}

static bool put_files(struct buffer *image, const struct fat12_new_volume *volume,
		      const struct format *format, struct error *err)
{
	const size_t cluster_size = format->cluster_sectors * FAT12_SECTOR_SIZE;
	const size_t fat_size = format->fat_sectors * FAT12_SECTOR_SIZE;
	uint8_t *fat = image->data + FAT12_SECTOR_SIZE;
	uint8_t *entry = fat + FATS * fat_size;
	uint8_t *data = entry + format->root_entries * DIRENT_SIZE;
	uint32_t cluster = FAT12_FIRST_CLUSTER;

	put_link(fat, 0, (FAT12_END & ~0xFFU) | format->media);
	put_link(fat, 1, FAT12_END);
	put_text(entry, DIRENT_NAME_SIZE, volume->label);
	entry[DIRENT_ATTRIBUTES] = DIRENT_LABEL;
	put_time(entry, volume->time);

	for (size_t i = 0; i < volume->file_count; i++) {
		const struct fat12_new_file *file = &volume->files[i];
		const size_t size = MAX(file->size, file->data_size);
		size_t clusters = (size + cluster_size - 1) / cluster_size;

		if (i + 1 == format->root_entries ||
		    clusters > (size_t)(image->data + image->size - data) / cluster_size)
			return error_set(err, ERROR_INPUT, "%s does not fit on a floppy of %u KB",
					 file->name, format->kib);
		entry += DIRENT_SIZE;
		fat12_pack_name(file->name, entry);
		entry[DIRENT_ATTRIBUTES] = file->read_only ? DIRENT_READ_ONLY : 0;
		put_time(entry, volume->time);
		put_le(entry + DIRENT_CLUSTER, 2, clusters ? cluster : 0);
		put_le(entry + DIRENT_FILE_SIZE, 4, (uint32_t)size);
		if (file->data_size)
			memcpy(data, file->data, file->data_size);
		for (; clusters; clusters--, cluster++, data += cluster_size)
			put_link(fat, cluster, clusters > 1 ? cluster + 1 : FAT12_END);
	}
	memcpy(fat + fat_size, fat, fat_size);
	return true;
}

bool fat12_create(const struct fat12_new_volume *volume, struct buffer *image, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (formats[i].kib != volume->kib)
			continue;
		put_boot_sector(buffer_extend(image, volume->kib * 1024), volume, &formats[i]);
		return put_files(image, volume, &formats[i], err);
	}
	return error_set(err, ERROR_INPUT, "there is no floppy of %u KB; give 1440, 1200 or 720",
			 volume->kib);
}
