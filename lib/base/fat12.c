#include "base/fat12.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/fat12_format.h"

#define LARGEST_SECTOR 4096
#define SMALLEST_SECTOR 128
#define LOWEST_MEDIA 0xF0
#define NAME_SIZE sizeof("FILENAME.EXT")

/* Offsets and sizes are in bytes. */
struct volume {
	const uint8_t *image;
	size_t size;
	size_t fat, fat_size;
	size_t root, root_size;
	size_t data, cluster_size;
	uint32_t clusters;
	bool taken[FAT12_FIRST_CLUSTER + FAT12_MAX_CLUSTERS];
};

struct parameters {
	uint32_t sector_size, cluster_sectors, reserved, fats, fat_sectors, root_entries, sectors;
};

/* DOS 1 wrote no parameter block: the FAT's first byte names the format. */
static const struct {
	uint8_t media;
	struct parameters parameters;
} early_formats[] = {
	{ 0xFE, { FAT12_SECTOR_SIZE, 1, 1, 2, 1, 64, 320 } },
	{ 0xFC, { FAT12_SECTOR_SIZE, 1, 1, 2, 2, 64, 360 } },
	{ 0xFF, { FAT12_SECTOR_SIZE, 2, 1, 2, 1, 112, 640 } },
	{ 0xFD, { FAT12_SECTOR_SIZE, 2, 1, 2, 2, 112, 720 } },
};

static bool is_power_of_two(uint32_t number)
{
	return number && !(number & (number - 1));
}

static bool lay_out(struct volume *volume, const struct parameters *p)
{
	if (!is_power_of_two(p->sector_size) || p->sector_size < SMALLEST_SECTOR ||
	    p->sector_size > LARGEST_SECTOR || !is_power_of_two(p->cluster_sectors) ||
	    !p->reserved || p->fats < 1 || p->fats > 2 || !p->fat_sectors || !p->root_entries)
		return false;

	const uint32_t root = p->reserved + p->fats * p->fat_sectors;
	const uint32_t data =
		root + (p->root_entries * DIRENT_SIZE + p->sector_size - 1) / p->sector_size;

	if (data >= p->sectors || data > volume->size / p->sector_size)
		return false;
	volume->fat = p->reserved * p->sector_size;
	volume->fat_size = p->fat_sectors * p->sector_size;
	volume->root = root * p->sector_size;
	volume->root_size = p->root_entries * DIRENT_SIZE;
	volume->data = data * p->sector_size;
	volume->cluster_size = p->cluster_sectors * p->sector_size;
	volume->clusters = (p->sectors - data) / p->cluster_sectors;
	return volume->clusters <= FAT12_MAX_CLUSTERS;
}

static bool measure(struct volume *volume, const uint8_t *image, size_t size)
{
	*volume = (struct volume){ .image = image, .size = size };
	if (size < 2 * FAT12_SECTOR_SIZE)
		return false;

	const uint8_t *fat = image + FAT12_SECTOR_SIZE;
	const uint16_t few_sectors = get_le16(image + BPB_SECTORS);
	const struct parameters block = {
		.sector_size = get_le16(image + BPB_SECTOR_SIZE),
		.cluster_sectors = image[BPB_CLUSTER_SECTORS],
		.reserved = get_le16(image + BPB_RESERVED_SECTORS),
		.fats = image[BPB_FATS],
		.fat_sectors = get_le16(image + BPB_FAT_SECTORS),
		.root_entries = get_le16(image + BPB_ROOT_ENTRIES),
		.sectors = few_sectors ? few_sectors : get_le(image + BPB_MANY_SECTORS, 4),
	};

	if (image[BPB_MEDIA] >= LOWEST_MEDIA && lay_out(volume, &block))
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(early_formats); i++) {
		const struct parameters *early = &early_formats[i].parameters;

		if (fat[0] == early_formats[i].media && get_le16(fat + 1) == UINT16_MAX &&
		    size == early->sectors * early->sector_size)
			return lay_out(volume, early);
	}
	return false;
}

bool fat12_recognise(const uint8_t *image, size_t size)
{
	struct volume volume;

	return measure(&volume, image, size);
}

static bool mount(struct volume *volume, const uint8_t *image, size_t size, struct error *err)
{
	if (size > FAT12_MAX_IMAGE_SIZE)
		return error_set(err, ERROR_INPUT, "the image is larger than the limit of %zu MiB",
				 FAT12_MAX_IMAGE_SIZE >> 20);
	if (!measure(volume, image, size))
		return error_set(err, ERROR_INPUT, "this is not the image of a FAT12 floppy");
	return true;
}

static uint32_t next_cluster(const struct volume *volume, uint32_t cluster)
{
	const size_t offset = fat12_entry_offset(cluster);

	if (offset + 2 > volume->fat_size)
		return 0;
	return fat12_entry_value(cluster, get_le16(volume->image + volume->fat + offset));
}

/* Gives a cluster to the file being read. Returns why it cannot, or NULL. */
static const char *take(struct volume *volume, uint32_t cluster, size_t wanted, size_t *offset)
{
	if (cluster >= FAT12_FIRST_END)
		return "its chain of clusters ends early";
	if (cluster < FAT12_FIRST_CLUSTER || cluster - FAT12_FIRST_CLUSTER >= volume->clusters)
		return "its chain of clusters is broken";
	if (volume->taken[cluster])
		return "its chain of clusters loops, or joins that of another file";
	volume->taken[cluster] = true;

	const uint64_t start =
		volume->data + (uint64_t)(cluster - FAT12_FIRST_CLUSTER) * volume->cluster_size;

	if (start + wanted > volume->size)
		return "the image is cut short before its end";
	*offset = (size_t)start;
	return NULL;
}

static bool is_directory(const uint8_t *entry)
{
	return entry[DIRENT_ATTRIBUTES] & DIRENT_DIRECTORY;
}

/* Appends a file's or a directory's bytes. Returns why it cannot, or NULL. */
static const char *gather(struct volume *volume, const uint8_t *entry, struct buffer *out)
{
	uint32_t cluster = get_le16(entry + DIRENT_CLUSTER);
	size_t left = is_directory(entry) ? SIZE_MAX : get_le(entry + DIRENT_FILE_SIZE, 4);

	while (left && !(is_directory(entry) && cluster >= FAT12_FIRST_END)) {
		const size_t count = MIN(left, volume->cluster_size);
		size_t offset;
		const char *damage = take(volume, cluster, count, &offset);

		if (damage)
			return damage;
		buffer_add(out, volume->image + offset, count);
		left -= count;
		cluster = next_cluster(volume, cluster);
	}
	return NULL;
}

static char *add_name_part(char *name, const uint8_t *part, size_t size)
{
	while (size && part[size - 1] == ' ')
		size--;
	for (size_t i = 0; i < size; i++) {
		const bool plain = part[i] >= ' ' && part[i] <= '~' && !strchr("./\\", part[i]);

		*name++ = (char)(plain ? part[i] : '_');
	}
	*name = '\0';
	return name;
}

static void unpack_name(const uint8_t *entry, char name[NAME_SIZE])
{
	char *end = add_name_part(name, entry, DIRENT_STEM_SIZE);

	if (end == name)
		*end++ = '_';
	if (add_name_part(end + 1, entry + DIRENT_STEM_SIZE, DIRENT_NAME_SIZE - DIRENT_STEM_SIZE) >
	    end + 1)
		*end = '.';
	else
		*end = '\0';
}

/* The next entry that is a file or a subdirectory, or NULL. */
static const uint8_t *next_entry(const uint8_t *entries, size_t size, size_t *at)
{
	while (*at + DIRENT_SIZE <= size && entries[*at] != 0) {
		const uint8_t *entry = entries + *at;

		*at += DIRENT_SIZE;
		if (entry[0] != DIRENT_DELETED && entry[0] != '.' &&
		    !(entry[DIRENT_ATTRIBUTES] & DIRENT_LABEL))
			return entry;
	}
	return NULL;
}

struct walk {
	struct volume volume;
	fat12_visitor *visit;
	void *context;
	struct buffer path;
};

static bool walk_directory(struct walk *walk, const uint8_t *entries, size_t size, unsigned depth,
			   struct error *err)
{
	const size_t parent = walk->path.size;
	const uint8_t *entry;
	size_t at = 0;
	bool ok = true;

	while (ok && (entry = next_entry(entries, size, &at))) {
		struct buffer content = { 0 };
		struct fat12_file file = { .damage = gather(&walk->volume, entry, &content) };
		char name[NAME_SIZE];

		unpack_name(entry, name);
		buffer_printf(&walk->path, "%s%s", parent ? "/" : "", name);
		if (is_directory(entry) && depth == FAT12_MAX_DEPTH)
			file.damage = "it lies deeper than the limit of 32 directories";
		if (is_directory(entry) && !file.damage) {
			ok = walk_directory(walk, content.data, content.size, depth + 1, err);
		} else {
			file.path = buffer_text(&walk->path);
			file.data = (const uint8_t *)buffer_text(&content);
			file.size = file.damage ? 0 : content.size;
			ok = walk->visit(walk->context, &file, err);
		}
		buffer_truncate(&walk->path, parent);
		buffer_free(&content);
	}
	return ok;
}

bool fat12_walk(const uint8_t *image, size_t size, fat12_visitor *visit, void *context,
		struct error *err)
{
	struct walk walk = { .visit = visit, .context = context };
	const bool ok =
		mount(&walk.volume, image, size, err) &&
		walk_directory(&walk, image + walk.volume.root, walk.volume.root_size, 0, err);

	buffer_free(&walk.path);
	return ok;
}

/* Reads a file of the root directory, and returns its entry. */
static const uint8_t *read_file(struct volume *volume, const char *name, struct buffer *out,
				struct error *err)
{
	uint8_t wanted[DIRENT_NAME_SIZE];
	const uint8_t *entry;
	size_t at = 0;

	fat12_pack_name(name, wanted);
	while ((entry = next_entry(volume->image + volume->root, volume->root_size, &at))) {
		if (is_directory(entry) || memcmp(entry, wanted, sizeof(wanted)) != 0)
			continue;

		const char *damage = gather(volume, entry, out);

		if (!damage)
			return entry;
		error_format(err, ERROR_INPUT, "%s cannot be read: %s", name, damage);
		return NULL;
	}
	error_format(err, ERROR_INPUT, "the floppy has no file %s", name);
	return NULL;
}

bool fat12_read(const uint8_t *image, size_t size, const char *name, struct buffer *out,
		struct error *err)
{
	struct volume volume;

	return mount(&volume, image, size, err) && read_file(&volume, name, out, err);
}

bool fat12_update(uint8_t *image, size_t size, const char *name, const uint8_t *data,
		  size_t data_size, struct error *err)
{
	struct volume volume;
	struct buffer content = { 0 };
	const uint8_t *entry =
		mount(&volume, image, size, err) ? read_file(&volume, name, &content, err) : NULL;
	const size_t file_size = content.size;

	buffer_free(&content);
	if (!entry)
		return false;
	if (data_size > file_size)
		return error_set(err, ERROR_INPUT, "%s has room for %zu bytes, and %zu are needed",
				 name, file_size, data_size);

	uint32_t cluster = get_le16(entry + DIRENT_CLUSTER);

	for (size_t at = 0; at < file_size; at += volume.cluster_size) {
		uint8_t *to =
			image + volume.data + (cluster - FAT12_FIRST_CLUSTER) * volume.cluster_size;

		memset(to, 0, MIN(volume.cluster_size, file_size - at));
		if (at < data_size)
			memcpy(to, data + at, MIN(volume.cluster_size, data_size - at));
		cluster = next_cluster(&volume, cluster);
	}
	return true;
}
