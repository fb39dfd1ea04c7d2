/* FAT12 as it lies on a disk. The agent compiles this too, so it uses no library. */
#ifndef BASE_FAT12_FORMAT_H
#define BASE_FAT12_FORMAT_H

#include <stddef.h>
#include <stdint.h>

/* The boot sector's parameter block. */
enum {
	BPB_MAKER = 3,
	BPB_SECTOR_SIZE = 11,
	BPB_CLUSTER_SECTORS = 13,
	BPB_RESERVED_SECTORS = 14,
	BPB_FATS = 16,
	BPB_ROOT_ENTRIES = 17,
	BPB_SECTORS = 19,
	BPB_MEDIA = 21,
	BPB_FAT_SECTORS = 22,
	BPB_TRACK_SECTORS = 24,
	BPB_HEADS = 26,
	BPB_MANY_SECTORS = 32,
	BPB_SIGNATURE = 38,
	BPB_SERIAL = 39,
	BPB_LABEL = 43,
	BPB_TYPE = 54,
};

/* A directory entry. */
enum {
	DIRENT_STEM_SIZE = 8,
	DIRENT_NAME_SIZE = 11,
	DIRENT_ATTRIBUTES = 11,
	DIRENT_TIME = 22,
	DIRENT_DATE = 24,
	DIRENT_CLUSTER = 26,
	DIRENT_FILE_SIZE = 28,
	DIRENT_SIZE = 32,
};

#define DIRENT_READ_ONLY 0x01
#define DIRENT_LABEL 0x08 /* set in the pieces of a long name too */
#define DIRENT_DIRECTORY 0x10
#define DIRENT_DELETED 0xE5

#define FAT12_FIRST_CLUSTER 2
#define FAT12_MAX_CLUSTERS 4084
#define FAT12_FIRST_END 0xFF8
#define FAT12_END 0xFFF

/* Where in the FAT the two bytes lie that hold a cluster's entry; and the entry, given those. */
static inline uint32_t fat12_entry_offset(uint32_t cluster)
{
	return cluster + cluster / 2;
}

static inline uint32_t fat12_entry_value(uint32_t cluster, uint32_t pair)
{
	return cluster & 1 ? pair >> 4 : pair & FAT12_END;
}

/* "AGENT.COM" as a directory holds it. */
static inline void fat12_pack_name(const char *name, uint8_t packed[DIRENT_NAME_SIZE])
{
	for (size_t i = 0; i < DIRENT_NAME_SIZE; i++) {
		if (i == DIRENT_STEM_SIZE && *name == '.')
			name++;
		packed[i] = *name && *name != '.' ? (uint8_t)*name++ : ' ';
	}
}

#endif
