#include "disk/restore.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "disk/image.h"
#include "disk/sweep.h"
#include "output/kind.h"

static bool open_image(struct restore *restore, uint64_t *size, struct error *err)
{
	const char *target = restore->disk->info->file;
	struct stat status;

	if (target && file_is_same(target, restore->path))
		return error_set(err, ERROR_REFUSED, "%s is the disk itself; name the image",
				 restore->path);
	restore->fd = open(restore->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (restore->fd < 0 || fstat(restore->fd, &status) != 0)
		return error_errno(err, ERROR_INPUT, "%s: cannot read it", restore->path);
	if (!S_ISREG(status.st_mode) || status.st_size == 0)
		return error_set(err, ERROR_INPUT, "%s is %s; name an image that `adl image` made",
				 restore->path,
				 S_ISREG(status.st_mode) ? "empty" : "not an ordinary file");
	*size = (uint64_t)status.st_size;
	return true;
}

static bool check_size(const struct restore *restore, uint64_t size, struct error *err)
{
	const struct disk *disk = restore->disk;

	if (size % disk->id.block_size != 0)
		return error_set(err, ERROR_REFUSED,
				 "%s is no whole number of the %" PRIu32
				 "-byte blocks of %s; it is "
				 "cut short, or the disk needs `adl format --block-size N` first",
				 restore->path, disk->id.block_size, disk->info->address);
	if (size / disk->id.block_size > disk->id.blocks)
		return error_set(err, ERROR_REFUSED,
				 "%s has %" PRIu64 " blocks, and %s only %" PRIu64
				 "; use a larger disk",
				 restore->path, size / disk->id.block_size, disk->info->address,
				 disk->id.blocks);
	return size / disk->id.block_size <= disk_reach(disk) ||
	       error_set(err, ERROR_REFUSED,
			 "%s has %" PRIu64 " blocks, and the 6-byte commands of %s reach only "
			 "%" PRIu64 "; use another disk",
			 restore->path, size / disk->id.block_size, disk->info->address,
			 disk_reach(disk));
}

static bool check_hash(struct restore *restore, uint64_t size, const char *noted, struct error *err)
{
	struct digest *digest = digest_start(restore->fd);
	const bool ok = digest_finish(digest, size, restore->disk, restore->sha256, err);

	digest_free(digest);
	return ok &&
	       (text_equal(restore->sha256, noted) ||
		error_set(err, ERROR_REFUSED,
			  "%s has changed since it was made: its SHA-256 is not the one in its "
			  "map; if you changed it yourself, add --no-hash",
			  restore->path));
}

static bool check_map(struct restore *restore, const struct mapfile *file, uint64_t size, bool hash,
		      struct error *err)
{
	const struct disk *disk = restore->disk;
	const struct mapfile_notes *notes = &file->notes;
	const uint64_t copied = map_total(&file->bytes, MAP_GOOD);
	const uint64_t whole = MAX(size, notes->blocks * notes->block_size);
	struct map_run last;

	if (notes->block_size && notes->block_size != disk->id.block_size)
		return error_set(err, ERROR_REFUSED,
				 "%s was made of %" PRIu64 "-byte blocks, and %s has %" PRIu32
				 "-byte ones; run `adl format %s --block-size %" PRIu64 "` first",
				 restore->path, notes->block_size, disk->info->address,
				 disk->id.block_size, disk->info->address, notes->block_size);
	restore->unread = (whole - MIN(copied, whole)) / disk->id.block_size;
	if (!hash)
		return true;
	if (map_previous(&file->bytes, file->extent, MAP_GOOD, &last) && last.end > size)
		return error_set(err, ERROR_REFUSED,
				 "%s is cut short: it has %" PRIu64 " bytes, and its map says "
				 "%" PRIu64 "; if you cut it yourself, add --no-hash",
				 restore->path, size, last.end);
	return !*notes->sha256 || check_hash(restore, size, notes->sha256, err);
}

/* A disk may hold an archive from its first block on. Then the image's own map says so. */
static bool check_unpacked(const struct restore *restore, const struct mapfile *file, uint64_t size,
			   struct error *err)
{
	static const char *const steps[FILE_KIND_COUNT] = {
		[FILE_COMPRESSED] = "decompress it first",
		[FILE_ARCHIVE] = "extract the image from it first",
		[FILE_CONTAINER] = "convert it to a raw image first",
	};
	const struct file_content content = file_recognise(restore->path);

	return !steps[content.kind] || file->extent == size ||
	       error_set(err, ERROR_REFUSED,
			 "%s is %s, not a plain disk image; %s. If the disk is to hold these very "
			 "bytes, add --raw",
			 restore->path, content.name, steps[content.kind]);
}

bool restore_open(struct restore *restore, struct disk *disk, const char *path,
		  const struct restore_options *options, struct error *err)
{
	const char *map_path = options->map_path;
	char *usual = image_usual_map(path);
	struct mapfile file = { 0 };
	uint64_t size = 0;
	bool ok;

	*restore = (struct restore){ .disk = disk, .path = path, .fd = -1 };
	if (!map_path && journal_exists(usual))
		map_path = usual;
	ok = open_image(restore, &size, err) && (!map_path || mapfile_read(&file, map_path, err)) &&
	     (options->raw || check_unpacked(restore, &file, size, err)) &&
	     (!map_path || check_map(restore, &file, size, options->hash, err)) &&
	     check_size(restore, size, err);
	if (ok)
		surface_init(&restore->surface, size / disk->id.block_size, disk->id.block_size);
	mapfile_free(&file);
	free(usual);
	return ok;
}

static bool fetch_image(void *context, uint64_t first, uint32_t count, uint8_t *data,
			struct error *err)
{
	const struct restore *restore = context;
	const size_t size = restore->surface.block_size;

	return file_read_at(restore->fd, data, count * size, first * size) ||
	       error_errno(err, ERROR_FAILED, "%s: cannot read it, so %s is only partly written",
			   restore->path, restore->disk->info->address);
}

bool restore_run(struct restore *restore, struct error *err)
{
	const struct sweep_source source = { fetch_image, restore };
	const struct sweep sweep = {
		.disk = restore->disk,
		.surface = &restore->surface,
		.source = &source,
	};

	return sweep_write(&sweep, "restoring", err);
}

void restore_close(struct restore *restore)
{
	if (restore->disk && restore->fd >= 0)
		close(restore->fd);
	surface_free(&restore->surface);
}

static bool fetch_zeros(void *context, uint64_t first, uint32_t count, uint8_t *data,
			struct error *err)
{
	const struct surface *surface = context;

	(void)first;
	(void)err;
	memset(data, 0, (size_t)count * surface->block_size);
	return true;
}

bool restore_zeros(struct disk *disk, struct surface *surface, struct error *err)
{
	const struct sweep_source source = { fetch_zeros, surface };
	const struct sweep sweep = { .disk = disk, .surface = surface, .source = &source };

	return sweep_write(&sweep, "wiping", err);
}
