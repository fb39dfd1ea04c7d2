/*
 * Cylinders, heads and sectors, and those that a partition table was written under (CAM 2.3, annex
 * A). boot_rules.h has those that each BIOS makes up for a disk.
 */
#ifndef DISK_GEOMETRY_H
#define DISK_GEOMETRY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GEOMETRY_SECTOR_SIZE 512
#define GEOMETRY_PARTITIONS 4

struct geometry {
	unsigned cylinders, heads, sectors;
};

/* That of a BIOS which follows CAM's SETSIZE. */
struct geometry geometry_cam(uint64_t blocks);

/* As many whole cylinders as the disk has and INT 13h can name. */
struct geometry geometry_of_shape(uint64_t blocks, unsigned heads, unsigned sectors);

static inline uint64_t geometry_blocks(struct geometry geometry)
{
	return (uint64_t)geometry.cylinders * geometry.heads * geometry.sectors;
}

struct chs {
	unsigned cylinder, head, sector;
};

struct partition {
	unsigned number; /* from 1 */
	bool active;
	uint8_t type;
	uint32_t first;
	uint32_t blocks;
	struct chs start, end;
};

struct partition_table {
	bool has_signature;
	struct partition partitions[GEOMETRY_PARTITIONS]; /* those in use */
	size_t count;
};

/* Takes any bytes at all. */
struct partition_table geometry_read_table(const uint8_t sector[GEOMETRY_SECTOR_SIZE]);

/* Whether every address in the table names its own block under this geometry. */
bool geometry_fits(const struct partition_table *table, struct geometry geometry);

/* False if the table is empty, or fits no geometry. */
bool geometry_infer(const struct partition_table *table, uint64_t blocks,
		    struct geometry *geometry);

#endif
