/* Which drive a map is of: the notes that name it, and the checks against the one at hand. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "disk/mapfile.h"

#define NO_KNOWN_END (UINT64_C(1) << 62)

/* An image file may end in part of a block, which ddrescue copies too. */
bool mapfile_check_reach(const struct mapfile *file, uint64_t blocks, uint64_t block_size,
			 struct error *err)
{
	const struct map_run *last = map_run(&file->bytes, file->bytes.count - 1);
	const uint64_t reach = last->state == MAP_UNTRIED ? last->first : last->end;

	return reach / block_size <= blocks ||
	       error_set(err, ERROR_REFUSED,
			 "the map reaches byte %" PRIu64 ", and the disk has only %" PRIu64, reach,
			 blocks * block_size);
}

/* A name may hold anything, and a note must stay one line of ASCII. */
static void note_name(char note[MAPFILE_TEXT_SIZE], const char *name)
{
	char *text = text_from_field((const uint8_t *)name, strlen(name));

	text_copy(note, MAPFILE_TEXT_SIZE, text);
	free(text);
}

struct mapfile_notes mapfile_notes_of(const struct disk *disk, const char *job,
				      const char *image_path)
{
	struct mapfile_notes notes = { .block_size = disk->id.block_size,
				       .blocks = disk->id.blocks };

	text_copy(notes.job, sizeof(notes.job), job);
	text_copy(notes.vendor, sizeof(notes.vendor), disk->id.vendor);
	text_copy(notes.product, sizeof(notes.product), disk->id.product);
	text_copy(notes.revision, sizeof(notes.revision), disk->id.revision);
	text_copy(notes.serial, sizeof(notes.serial), disk->id.serial);
	if (disk->info->path->simulated)
		text_copy(notes.simulated, sizeof(notes.simulated), "yes");
	if (image_path) {
		note_name(notes.device, disk->info->address);
		note_name(notes.file, file_name(image_path));
	}
	return notes;
}

/* A failing drive may forget its name, so a blank on either side proves nothing. */
static bool may_be_same(const char *noted, const char *given)
{
	return !*noted || !*given || text_equal(noted, given);
}

static bool check_notes(const struct mapfile_notes *notes, const struct disk *disk,
			struct error *finding)
{
	const struct disk_identity *id = &disk->id;
	/* The map may be from a guess at the size, or this run's size may be one. */
	const bool size_may_differ = id->probed || disk->overrides.blocks;

	if ((notes->blocks == id->blocks || size_may_differ) &&
	    notes->block_size == id->block_size && may_be_same(notes->vendor, id->vendor) &&
	    may_be_same(notes->product, id->product) && may_be_same(notes->serial, id->serial))
		return true;
	return error_set(finding, ERROR_REFUSED,
			 "the map is of another drive than %s (%s %s%s%s, %" PRIu64
			 " blocks of %" PRIu64 " bytes)",
			 disk->info->address, notes->vendor, notes->product,
			 *notes->serial ? ", serial " : "", notes->serial, notes->blocks,
			 notes->block_size);
}

/*
 * ddrescue's map ends where its input does, or near 2^63 if it could not tell. A map that is
 * unfinished, and yet lists only copied blocks, has left out the rest and gives no size either.
 */
static bool check_extent(const struct mapfile *file, const struct disk *disk, struct error *finding)
{
	const struct disk_identity *id = &disk->id;
	const bool partial = !file->finished && map_total(&file->bytes, MAP_GOOD) == file->extent;

	return file->extent / id->block_size == id->blocks || partial ||
	       file->extent > NO_KNOWN_END ||
	       error_set(finding, ERROR_REFUSED,
			 "the map is of another size than %s: %" PRIu64 " bytes, and not %" PRIu64
			 ", so it may be of a partition or of another drive",
			 disk->info->address, file->extent, id->blocks * id->block_size);
}

bool mapfile_is_of_drive(const struct mapfile *file, const struct disk *disk, struct error *finding)
{
	return (file->notes.blocks ? check_notes(&file->notes, disk, finding)
				   : check_extent(file, disk, finding)) &&
	       mapfile_check_reach(file, disk->id.blocks, disk->id.block_size, finding);
}

bool mapfile_check_drive(const struct mapfile *file, const struct disk *disk, struct error *err)
{
	struct error finding;

	return mapfile_is_of_drive(file, disk, &finding) ||
	       error_set(err, ERROR_REFUSED, "%s; name another map for this drive",
			 finding.message);
}
