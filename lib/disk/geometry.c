#include "disk/geometry.h"

#include "base/bytes.h"
#include "base/mem.h"

#define MAX_CYLINDERS 1024U
#define MAX_HEADS 256U
#define MAX_SECTORS 63U
#define EXTENDED_HEADS 255U
#define CAM_SECTORS 62U

enum {
	TABLE_OFFSET = 0x1BE,
	SIGNATURE_OFFSET = 0x1FE,
	SIGNATURE = 0xAA55,

	ENTRY_FLAG = 0x00,
	ENTRY_START = 0x01,
	ENTRY_TYPE = 0x04,
	ENTRY_END = 0x05,
	ENTRY_FIRST = 0x08,
	ENTRY_BLOCKS = 0x0C,
	ENTRY_SIZE = 0x10,

	FLAG_ACTIVE = 0x80,
	SECTOR_MASK = 0x3F,
};

struct geometry geometry_of_shape(uint64_t blocks, unsigned heads, unsigned sectors)
{
	const uint64_t cylinder = (uint64_t)heads * sectors;

	return (struct geometry){ cylinder ? (unsigned)MIN(MAX_CYLINDERS, blocks / cylinder) : 0,
				  heads, sectors };
}

/* The least factor, up to `most`, by which `others` tracks of all cylinders cover the disk. */
static unsigned least_factor(uint64_t blocks, unsigned others, unsigned most)
{
	const uint64_t step = (uint64_t)MAX_CYLINDERS * others;

	return (unsigned)MIN(most, MAX(1, (blocks + step - 1) / step));
}

struct geometry geometry_cam(uint64_t blocks)
{
	const unsigned heads = least_factor(blocks, CAM_SECTORS, EXTENDED_HEADS);

	return geometry_of_shape(blocks, heads, least_factor(blocks, heads, MAX_SECTORS));
}

static struct chs read_chs(const uint8_t *bytes)
{
	return (struct chs){ .head = bytes[0],
			     .sector = bytes[1] & SECTOR_MASK,
			     .cylinder = (bytes[1] & ~(unsigned)SECTOR_MASK) << 2 | bytes[2] };
}

struct partition_table geometry_read_table(const uint8_t sector[GEOMETRY_SECTOR_SIZE])
{
	struct partition_table table = { .has_signature =
						 get_le16(&sector[SIGNATURE_OFFSET]) == SIGNATURE };

	for (unsigned i = 0; table.has_signature && i < GEOMETRY_PARTITIONS; i++) {
		const uint8_t *entry = &sector[TABLE_OFFSET + i * ENTRY_SIZE];
		const struct partition partition = {
			.number = i + 1,
			.active = entry[ENTRY_FLAG] & FLAG_ACTIVE,
			.type = entry[ENTRY_TYPE],
			.first = get_le(&entry[ENTRY_FIRST], 4),
			.blocks = get_le(&entry[ENTRY_BLOCKS], 4),
			.start = read_chs(&entry[ENTRY_START]),
			.end = read_chs(&entry[ENTRY_END]),
		};

		if (partition.type && partition.blocks)
			table.partitions[table.count++] = partition;
	}
	return table;
}

/* An address that lies beyond the last cylinder is written as that cylinder. */
static bool names_block(struct chs chs, uint64_t block, struct geometry geometry)
{
	if (chs.sector == 0 || chs.sector > geometry.sectors || chs.head >= geometry.heads)
		return false;

	const uint64_t named =
		((uint64_t)chs.cylinder * geometry.heads + chs.head) * geometry.sectors +
		chs.sector - 1;
	const uint64_t reach = (uint64_t)MAX_CYLINDERS * geometry.heads * geometry.sectors;

	/* Some programs let the cylinder wrap instead. */
	return named == block % reach || (chs.cylinder == MAX_CYLINDERS - 1 && block >= reach);
}

bool geometry_fits(const struct partition_table *table, struct geometry geometry)
{
	for (size_t i = 0; i < table->count; i++) {
		const struct partition *partition = &table->partitions[i];

		if (!names_block(partition->start, partition->first, geometry) ||
		    !names_block(partition->end, (uint64_t)partition->first + partition->blocks - 1,
				 geometry))
			return false;
	}
	return true;
}

bool geometry_infer(const struct partition_table *table, uint64_t blocks, struct geometry *geometry)
{
	/* Annex A.2.1: a partition ends on the last head and sector of a cylinder. */
	for (size_t i = table->count; i > 0; i--) {
		const struct chs end = table->partitions[i - 1].end;

		*geometry = geometry_of_shape(blocks, end.head + 1, end.sector);
		if (geometry_fits(table, *geometry))
			return true;
	}

	/* Later programs end them anywhere. */
	for (unsigned sectors = MAX_SECTORS; table->count > 0 && sectors > 0; sectors--) {
		for (unsigned heads = MAX_HEADS - 1; heads > 0; heads--) {
			*geometry = geometry_of_shape(blocks, heads, sectors);
			if (geometry_fits(table, *geometry))
				return true;
		}
	}
	return false;
}
