#include "agent/volume.h"
#include "agent/console.h"
#include "agent/crc.h"
#include "agent/pc.h"
#include "base/fat12_format.h"
#include "host/floppy_format.h"

#define DISK 0x13
#define DISK_RESET 0x0000
#define DISK_READ 0x0200
#define DISK_WRITE 0x0300
#define DISK_WRITE_PROTECTED 0x03
#define DISK_NO_ANSWER 0x80
#define TRIES 4 /* the first ones may go on a changed floppy, or on the motor's start */

#define DISKETTE_VECTOR (0x1E * 4)
#define DISKETTE_LAST_SECTOR 4

#define SECTOR 512
#define MOST_TRACK_SECTORS 36
#define MOST_FILE_SECTORS (MACHINE_FILE_SIZE / SECTOR)

static const struct {
	const char *name;
	uint32_t size;
} files[VOLUME_FILES] = {
	[VOLUME_MACHINE] = { MACHINE_FILE, MACHINE_FILE_SIZE },
	[VOLUME_PENDING] = { PENDING_FILE, JOB_FILE_SIZE },
	[VOLUME_BACKUP] = { BACKUP_FILE, JOB_FILE_SIZE },
	[VOLUME_RESULT] = { RESULT_FILE, RESULT_FILE_SIZE },
	[VOLUME_REPLACED] = { REPLACED_FILE, JOB_FILE_SIZE },
};

static struct {
	uint8_t drive;
	uint32_t scratch;
	uint32_t serial;
	bool has_replaced;
	uint32_t track_sectors, heads, cluster_sectors, all_sectors;
	uint32_t fat, root, data; /* first sectors */
	uint16_t sectors[VOLUME_FILES][MOST_FILE_SECTORS];
} volume;

static char trouble[160];

const char *volume_trouble(void)
{
	return trouble;
}

static bool fail(const char *why)
{
	trouble[0] = '\0';
	text_append(trouble, sizeof(trouble), "%s", why);
	return false;
}

static bool fail_with_status(unsigned status)
{
	if (status == DISK_WRITE_PROTECTED)
		return fail("the floppy is write-protected; let it be written to, and try again");
	if (status == DISK_NO_ANSWER)
		return fail("the drive is empty; put in the floppy that `ecu floppy` made");
	fail("the floppy failed with BIOS status ");
	text_append(trouble, sizeof(trouble), "%Xh; copy its image to another, and try again",
		    status);
	return false;
}

/* The sectors lie on one track. */
static bool transfer(uint16_t function, uint32_t sector, uint32_t count, uint32_t far)
{
	uint32_t track = sector / volume.track_sectors;
	unsigned status = 0;

	for (unsigned i = 0; i < TRIES && status != DISK_WRITE_PROTECTED; i++) {
		struct registers registers = {
			.ax = (uint16_t)(function | count),
			.bx = FAR_OFFSET(far),
			.cx = (uint16_t)(track / volume.heads << 8 |
					 (sector % volume.track_sectors + 1)),
			.dx = (uint16_t)(track % volume.heads << 8 | volume.drive),
			.es = FAR_SEGMENT(far),
		};

		bios_call(DISK, &registers);
		if (!(registers.flags & FLAG_CARRY))
			return true;
		status = registers.ax >> 8;
		registers = (struct registers){ .ax = DISK_RESET, .dx = volume.drive };
		bios_call(DISK, &registers);
	}
	return fail_with_status(status);
}

static bool write_and_check(uint32_t sector, uint32_t count, uint32_t far)
{
	if (!transfer(DISK_WRITE, sector, count, far) ||
	    !transfer(DISK_READ, sector, count, volume.scratch))
		return false;
	return far_equal(far, volume.scratch, count * SECTOR) ||
	       fail("the floppy does not keep what is written; copy its image to another");
}

/* Moves `count` listed sectors, as many at a time as follow each other on a track. */
static bool move(uint16_t function, const uint16_t *sectors, uint32_t count, uint32_t far)
{
	while (count) {
		uint32_t run = 1;

		while (run < count && sectors[run] == sectors[0] + run &&
		       sectors[run] % volume.track_sectors)
			run++;
		if (!(function == DISK_WRITE ? write_and_check(sectors[0], run, far)
					     : transfer(DISK_READ, sectors[0], run, far)))
			return false;
		sectors += run;
		count -= run;
		far += run * SECTOR;
	}
	return true;
}

static uint32_t boot_field(unsigned offset, size_t width)
{
	return far_get(volume.scratch + offset, width);
}

static bool read_geometry(void)
{
	volume.serial = boot_field(BPB_SERIAL, 4);
	volume.track_sectors = boot_field(BPB_TRACK_SECTORS, 2);
	volume.heads = boot_field(BPB_HEADS, 2);
	volume.cluster_sectors = boot_field(BPB_CLUSTER_SECTORS, 1);
	volume.all_sectors = boot_field(BPB_SECTORS, 2);
	volume.fat = boot_field(BPB_RESERVED_SECTORS, 2);
	volume.root = volume.fat + boot_field(BPB_FATS, 1) * boot_field(BPB_FAT_SECTORS, 2);
	volume.data = volume.root + boot_field(BPB_ROOT_ENTRIES, 2) * DIRENT_SIZE / SECTOR;
	return boot_field(BPB_SECTOR_SIZE, 2) == SECTOR && volume.track_sectors &&
	       volume.track_sectors <= MOST_TRACK_SECTORS && volume.heads && volume.heads <= 2 &&
	       volume.cluster_sectors && volume.data * SECTOR <= VOLUME_SCRATCH_SIZE;
}

/* A BIOS stops at the last sector that this table names, and DOS may have left a smaller disk's. */
static void allow_whole_tracks(void)
{
	uint32_t table = (far_get(DISKETTE_VECTOR + 2, 2) << 4) + far_get(DISKETTE_VECTOR, 2);

	if (far_get(table + DISKETTE_LAST_SECTOR, 1) < volume.track_sectors)
		far_put(table + DISKETTE_LAST_SECTOR, 1, volume.track_sectors);
}

/* The rest work on the FAT and the root directory, which volume_open has read into `scratch`. */
static uint32_t find_entry(const char *name)
{
	uint8_t wanted[DIRENT_NAME_SIZE];

	fat12_pack_name(name, wanted);
	for (uint32_t at = volume.root * SECTOR; at < volume.data * SECTOR; at += DIRENT_SIZE)
		if (far_equal(volume.scratch + at, far_address(wanted), sizeof(wanted)))
			return volume.scratch + at;
	return 0;
}

static uint32_t next_cluster(uint32_t cluster)
{
	uint32_t pair = volume.scratch + volume.fat * SECTOR + fat12_entry_offset(cluster);

	return fat12_entry_value(cluster, far_get(pair, 2));
}

static bool list_sectors(enum volume_file file)
{
	uint32_t entry = find_entry(files[file].name);
	uint32_t cluster;

	if (!entry || far_get(entry + DIRENT_FILE_SIZE, 4) != files[file].size)
		return false;
	cluster = far_get(entry + DIRENT_CLUSTER, 2);
	for (uint32_t i = 0; i < files[file].size / SECTOR; i++) {
		uint32_t within = i % volume.cluster_sectors;
		uint32_t sector;

		if (i && !within)
			cluster = next_cluster(cluster);
		sector = volume.data + (cluster - FAT12_FIRST_CLUSTER) * volume.cluster_sectors +
			 within;
		if (cluster < FAT12_FIRST_CLUSTER || sector >= volume.all_sectors)
			return false;
		volume.sectors[file][i] = (uint16_t)sector;
	}
	return true;
}

bool volume_open(uint8_t drive, uint32_t scratch)
{
	static const char foreign[] = "this floppy lacks our files; use one that `ecu floppy` made";
	uint16_t front[VOLUME_SCRATCH_SIZE / SECTOR];

	volume.drive = drive;
	volume.scratch = scratch;
	volume.track_sectors = 1;
	volume.heads = 1;
	if (!transfer(DISK_READ, 0, 1, scratch))
		return false;
	if (!read_geometry())
		return fail(foreign);
	allow_whole_tracks();

	for (uint32_t i = 0; i < volume.data; i++)
		front[i] = (uint16_t)i;
	if (!move(DISK_READ, front, volume.data, scratch))
		return false;
	for (unsigned file = 0; file < VOLUME_REPLACED; file++)
		if (!list_sectors(file))
			return fail(foreign);
	volume.has_replaced = list_sectors(VOLUME_REPLACED);
	return true;
}

bool volume_has(enum volume_file file)
{
	return file != VOLUME_REPLACED || volume.has_replaced;
}

static uint32_t sectors_for(uint32_t size)
{
	return (size + SECTOR - 1) / SECTOR;
}

static enum volume_content load(const uint16_t *sectors, uint32_t capacity, uint32_t far)
{
	uint32_t size;

	if (!move(DISK_READ, sectors, 1, far))
		return VOLUME_DAMAGED;
	if (far_get(far + SEAL_MAGIC, 4) == 0)
		return VOLUME_BLANK;

	fail("it is damaged");
	size = far_get(far + SEAL_LENGTH, 4);
	if (far_get(far + SEAL_MAGIC, 4) != SEAL_MAGIC_VALUE ||
	    far_get(far + SEAL_VERSION, 4) != FLOPPY_FORMAT_VERSION || size < SEAL_SIZE ||
	    size > capacity || !move(DISK_READ, sectors + 1, sectors_for(size) - 1, far + SECTOR) ||
	    crc_far(far + SEAL_SIZE, size - SEAL_SIZE) != far_get(far + SEAL_CRC, 4))
		return VOLUME_DAMAGED;
	return VOLUME_WHOLE;
}

enum volume_content volume_load(enum volume_file file, uint32_t far)
{
	const uint16_t *sectors = volume.sectors[file];

	if (!volume_has(file))
		return VOLUME_BLANK;
	if (file != VOLUME_RESULT)
		return load(sectors, files[file].size, far);
	if (load(sectors, RESULT_COPY_SIZE, far) == VOLUME_WHOLE)
		return VOLUME_WHOLE;
	return load(sectors + 1, RESULT_COPY_SIZE, far);
}

bool volume_save(enum volume_file file, uint32_t far, uint32_t size)
{
	const uint16_t *sectors = volume.sectors[file];

	if (!volume_has(file))
		return fail("the floppy has no " REPLACED_FILE
			    "; make a new one with `ecu floppy`");
	if (!transfer(DISK_READ, 0, 1, volume.scratch))
		return false;
	if (boot_field(BPB_SERIAL, 4) != volume.serial)
		return fail("the floppy has been changed; put ours back, and try again");

	far_put(far + SEAL_MAGIC, 4, SEAL_MAGIC_VALUE);
	far_put(far + SEAL_VERSION, 4, FLOPPY_FORMAT_VERSION);
	far_put(far + SEAL_LENGTH, 4, size);
	far_put(far + SEAL_CRC, 4, crc_far(far + SEAL_SIZE, size - SEAL_SIZE));
	far_zero(far + size, sectors_for(size) * SECTOR - size);
	if (!move(DISK_WRITE, sectors, sectors_for(size), far))
		return false;
	return file != VOLUME_RESULT || move(DISK_WRITE, sectors + 1, 1, far);
}
