#include "disk/image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "disk/rescue.h"
#include "disk/resume.h"

/* Writing back as we go leaves little for each synchronisation to wait for. */
#define WRITE_BACK_BYTES (8U << 20)

char *image_usual_map(const char *path)
{
	return mem_printf("%s.map", path);
}

uint32_t image_block_size(const char *path)
{
	char *map_path = image_usual_map(path);
	struct mapfile file;
	struct stat status;
	const bool suits = mapfile_read(&file, map_path, NULL) && stat(path, &status) == 0 &&
			   (uint64_t)status.st_size == file.notes.blocks * file.notes.block_size;

	mapfile_free(&file);
	free(map_path);
	return suits ? (uint32_t)file.notes.block_size : 0;
}

static bool lock_output(const struct image *image, struct error *err)
{
	return flock(image->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
	       error_set(err, ERROR_REFUSED,
			 "%s is in use by another program; wait for that to end",
			 image->options.path);
}

/* *size is 0, and there is no descriptor, if the file is yet to be made. */
static bool open_existing(struct image *image, uint64_t *size, struct error *err)
{
	const char *path = image->options.path;
	struct stat status;

	*size = 0;
	if (stat(path, &status) != 0)
		return errno == ENOENT || error_errno(err, ERROR_INPUT, "%s", path);
	*size = (uint64_t)status.st_size;
	if (*size > 0 && !journal_exists(image->map_path))
		return error_set(
			err, ERROR_REFUSED,
			"%s exists and has no map %s, so it is left as it is; give another "
			"name, or its own map to carry on with",
			path, image->map_path);
	image->fd = open(path, O_RDWR | O_CLOEXEC);
	return image->fd >= 0 ? lock_output(image, err)
			      : error_errno(err, ERROR_FAILED, "%s: cannot write it", path);
}

static bool load_map(struct image *image, uint64_t size, struct error *err)
{
	struct mapfile file;
	bool ok = mapfile_read(&file, image->map_path, err);

	image->map_set_aside = image->fd < 0 && !image->options.map_path;
	ok = ok && (image->map_set_aside || resume_check(image, &file, size, err));
	mapfile_free(&file);
	return ok;
}

bool image_open(struct image *image, struct disk *disk, const struct image_options *options,
		struct error *err)
{
	const struct mapfile_notes notes = mapfile_notes_of(disk, IMAGE_JOB, options->path);
	uint64_t size;

	*image = (struct image){ .disk = disk, .options = *options, .fd = -1 };
	image->map_path =
		options->map_path ? mem_strdup(options->map_path) : image_usual_map(options->path);
	surface_init(&image->surface, disk->id.blocks, disk->id.block_size);
	map_init(&image->comparison.different, disk->id.blocks);
	journal_init(&image->journal, image->map_path, &image->surface, &notes);
	return open_existing(image, &size, err) &&
	       (!journal_exists(image->map_path) || load_map(image, size, err));
}

bool image_differs(const struct image *image)
{
	return map_total(&image->comparison.different, MAP_BAD) > 0;
}

/* Copies the map to the first of MAP.old, MAP.old.2, MAP.old.3... that is free. */
static bool keep_old_map(struct image *image, struct error *err)
{
	char *path = mem_printf("%s.old", image->map_path);
	struct buffer content = { 0 };
	struct stat status;
	bool ok;

	for (unsigned number = 2; lstat(path, &status) == 0; number++) {
		free(path);
		path = mem_printf("%s.old.%u", image->map_path, number);
	}
	ok = file_read(image->map_path, MAPFILE_MAX_SIZE, &content, err) &&
	     file_create(path, content.data, content.size, err);
	buffer_free(&content);
	if (ok)
		image->old_map_path = path;
	else
		free(path);
	return ok;
}

static bool set_map_aside(struct image *image, struct error *err)
{
	return keep_old_map(image, err) &&
	       (unlink(image->map_path) == 0 ||
		error_errno(err, ERROR_FAILED, "%s: cannot remove it", image->map_path));
}

/* The image stays empty until the map exists, so no crash leaves data that cannot be resumed. */
static bool create_files(struct image *image, struct error *err)
{
	const char *path = image->options.path;
	const bool is_new = image->fd < 0;

	if (image->map_set_aside && !set_map_aside(image, err))
		return false;
	if (image->keeps_old_map && !keep_old_map(image, err))
		return false;
	if (is_new)
		image->fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (image->fd < 0)
		return error_errno(err, errno == ENOENT ? ERROR_INPUT : ERROR_FAILED,
				   "%s: cannot create it", path);
	if (lock_output(image, err) && file_sync_parent(path, err) &&
	    journal_save(&image->journal, err))
		return true;
	if (is_new)
		unlink(path);
	return false;
}

static bool write_failure(const struct image *image, struct error *err)
{
	return error_set(err, ERROR_FAILED,
			 "%s: cannot write it: %s; make room, and the same command will carry on",
			 image->options.path, strerror(errno));
}

static bool store(void *context, uint64_t first, uint32_t count, const uint8_t *data,
		  struct error *err)
{
	struct image *image = context;
	const size_t size = image->surface.block_size;
	const struct map_run *start = map_at(&image->surface.map, 0);

	image->journal.notes.sha256[0] = '\0';
	if (!file_write_at(image->fd, data, count * size, first * size))
		return write_failure(image, err);
	if (start->state == MAP_GOOD)
		digest_allow(image->digest, start->end * size);
	image->unstarted += count * size;
	if (image->unstarted >= WRITE_BACK_BYTES) {
		sync_file_range(image->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
		image->unstarted = 0;
	}
	return true;
}

/* Bad blocks at the end were never written, but the image must be as long as the disk. */
static bool finish(struct image *image, struct error *err)
{
	const uint64_t size = image->surface.map.blocks * image->surface.block_size;
	const off_t length = lseek(image->fd, 0, SEEK_END);
	char *noted = image->journal.notes.sha256;

	if (length < (off_t)size && ftruncate(image->fd, (off_t)size) != 0)
		return write_failure(image, err);
	if (!image->digest)
		return true;
	sync_file_range(image->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
	if (!digest_finish(image->digest, MAX(size, (uint64_t)MAX(length, 0)), image->disk,
			   image->sha256, err))
		return false;
	/* If nothing was written, the first sum stays: it is the only evidence of damage. */
	if (!*noted)
		text_copy(noted, MAPFILE_TEXT_SIZE, image->sha256);
	image->altered = !text_equal(noted, image->sha256);
	return true;
}

bool image_run(struct image *image, struct error *err)
{
	struct rescue rescue = {
		.disk = image->disk,
		.surface = &image->surface,
		.journal = &image->journal,
		.retries = image->options.retries,
		.store = store,
		.context = image,
	};
	bool ok;

	if (!create_files(image, err))
		return false;
	image->begun = true;
	image->journal.data_fd = image->fd;
	if (!image->options.no_hash)
		image->digest = digest_start(image->fd);
	ok = rescue_run(&rescue, err) && resume_confirm(image, err) && finish(image, err);
	image->reallocates = rescue.reallocates;
	return journal_save(&image->journal, ok ? err : NULL) && ok;
}

void image_close(struct image *image)
{
	if (!image->disk)
		return;
	digest_free(image->digest);
	if (image->fd >= 0)
		close(image->fd);
	surface_free(&image->surface);
	map_free(&image->retried_from);
	map_free(&image->comparison.different);
	free(image->overruled);
	free(image->old_map_path);
	free(image->map_path);
}
