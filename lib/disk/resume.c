#include "disk/resume.h"

#include <inttypes.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

/* Ends the message of each refusal that the user may overrule. */
#define OVERRULE "or add --same-drive if you are sure that it is this drive's"

/* A finding that refuses the files, unless the user has insisted. */
static bool overruled(struct image *image, const struct error *finding, struct error *err)
{
	if (!image->options.same_drive)
		return error_set(
			err, ERROR_REFUSED,
			"%s; both files are left as they are. Give new file names, " OVERRULE,
			finding->message);
	*ARRAY_APPEND(image->overruled, image->overruled_count) = *finding;
	return true;
}

static bool check_drive(struct image *image, const struct mapfile *file, struct error *err)
{
	struct error finding;

	if (mapfile_is_of_drive(file, image->disk, &finding))
		return true;
	error_format_prefix(&finding, "%s", image->map_path);
	image->keeps_old_map = true;
	return overruled(image, &finding, err);
}

static bool has_changed(const char *noted, const char *now)
{
	return *noted && strcmp(noted, now) != 0;
}

static bool has_same_serial(const struct image *image, const struct mapfile_notes *noted)
{
	return *noted->serial && text_equal(noted->serial, image->disk->id.serial);
}

static bool check_address(struct image *image, const struct mapfile_notes *noted, struct error *err)
{
	const struct cam_device_info *info = image->disk->info;
	const struct map *map = &image->surface.map;
	struct error finding;

	if (!has_changed(noted->device, image->journal.notes.device) ||
	    has_same_serial(image, noted) || map_total(map, MAP_UNTRIED) == map->blocks ||
	    (info->file && file_is_same(noted->device, info->file)))
		return true;
	error_format(&finding, ERROR_REFUSED,
		     "%s was read from %s, and there is no serial number to show that %s is the "
		     "same drive",
		     image->options.path, noted->device, info->address);
	return overruled(image, &finding, err);
}

/* Nothing has been copied, but the blocks that the scan found bad can be left to the last. */
static bool adopt_scan(struct image *image, uint64_t size, struct error *err)
{
	map_change(&image->surface.map, MAP_GOOD, MAP_UNTRIED);
	map_change(&image->surface.map, MAP_BAD, MAP_UNSCRAPED);
	memset(image->surface.regions, 0, sizeof(image->surface.regions));
	return size == 0 ||
	       error_set(err, ERROR_REFUSED,
			 "%s: it is the map of a scan and not of %s, which is left as it is; give "
			 "another name",
			 image->map_path, image->options.path);
}

static bool check_file(const struct image *image, const struct mapfile_notes *noted, uint64_t size,
		       struct error *err)
{
	const struct map *map = &image->surface.map;
	const char *path = image->options.path;
	struct map_run last;

	if (!map_previous(map, map->blocks, MAP_GOOD, &last))
		return size == 0 || !has_changed(noted->file, image->journal.notes.file) ||
		       error_set(err, ERROR_REFUSED,
				 "%s is the map of %s, so %s is left as it is; give another name",
				 image->map_path, noted->file, path);
	return size >= last.end * image->surface.block_size ||
	       error_set(err, ERROR_REFUSED,
			 "%s says that blocks up to %" PRIu64 " were copied, but %s is %s; "
			 "name the right image, or a new map to start again",
			 image->map_path, last.end - 1, path,
			 image->fd < 0 ? "missing" : "too short to hold them");
}

static bool has_work_left(const struct image *image)
{
	const struct map *map = &image->surface.map;

	return map_unsettled(map) > 0 ||
	       (image->options.retries > 0 && map_total(map, MAP_BAD) > 0);
}

/* Samples come first even before a whole comparison, so that most refusals come at once. */
static bool compare(struct image *image, struct error *err)
{
	struct comparison *comparison = &image->comparison;
	const struct map *map = &image->surface.map;

	comparison->until_difference = !image->options.same_drive;
	if (!compare_run(comparison, image->disk, image->fd, map, err))
		return false;
	if (has_work_left(image) || (comparison->until_difference && image_differs(image)))
		return true;
	comparison->whole = true;
	return compare_run(comparison, image->disk, image->fd, map, err);
}

/* The sum in the map tells whether it is the image that has changed, or the drive. */
static bool was_altered(const struct image *image, const char *noted, uint64_t size)
{
	struct digest *digest = digest_start(image->fd);
	char sum[DIGEST_TEXT_SIZE];
	const bool altered =
		digest_finish(digest, size, image->disk, sum, NULL) && !text_equal(sum, noted);

	digest_free(digest);
	return altered;
}

static bool check_data(struct image *image, const struct mapfile_notes *noted, uint64_t size,
		       struct error *err)
{
	const char *path = image->options.path, *address = image->disk->info->address;
	struct error finding;
	struct map_run run;

	if (image->resumed == 0)
		return true;
	if (!compare(image, err))
		return false;
	if (map_next(&image->comparison.different, 0, MAP_BAD, &run))
		error_format(
			&finding, ERROR_REFUSED,
			"%s holds other data than %s does now, as in block %" PRIu64 ": %s", path,
			address, run.first,
			*noted->sha256 && was_altered(image, noted->sha256, size)
				? "the image has changed since it was made"
				: "this is another drive or medium, or it has been written to");
	else if (image->comparison.compared == 0 && !has_same_serial(image, noted))
		error_format(&finding, ERROR_REFUSED,
			     "%s gives none of the blocks that were tried from those in %s, so "
			     "nothing shows that it is the same drive",
			     address, path);
	else
		return true;
	return overruled(image, &finding, err);
}

bool resume_check(struct image *image, const struct mapfile *file, uint64_t size, struct error *err)
{
	const struct mapfile_notes *noted = &file->notes;
	const bool of_scan = *noted->job && !text_equal(noted->job, IMAGE_JOB);

	if (!check_drive(image, file, err))
		return false;
	mapfile_apply(file, &image->surface);
	if ((of_scan && !adopt_scan(image, size, err)) || !check_file(image, noted, size, err))
		return false;
	image->resumed = map_total(&image->surface.map, MAP_GOOD);
	if (image->resumed)
		text_copy(image->journal.notes.sha256, MAPFILE_TEXT_SIZE, noted->sha256);
	if (image->resumed && map_total(&image->surface.map, MAP_UNTRIED) == 0) {
		map_init(&image->retried_from, image->surface.map.blocks);
		map_overlay(&image->retried_from, MAP_GOOD, &image->surface.map, MAP_GOOD);
	}
	return check_address(image, noted, err) && check_data(image, noted, size, err);
}

bool resume_confirm(struct image *image, struct error *err)
{
	struct comparison *comparison = &image->comparison;

	if (image->retried_from.blocks == 0 || comparison->whole || has_work_left(image))
		return true;
	comparison->until_difference = false;
	comparison->whole = true;
	return compare_run(comparison, image->disk, image->fd, &image->retried_from, err);
}
