#include "ecu/workspace/backups.h"

#include <stdlib.h>
#include <string.h>

#include "base/fat12.h"
#include "base/file.h"
#include "db/saves.h"
#include "ecu/workspace/traits.h"
#include "nvram/floppy.h"
#include "output/kind.h"

static bool are_same(const char *records, const char *other)
{
	return other && strcmp(records, other) == 0;
}

static bool is_in_a_save(const struct db_saves *saves, const struct fat12_file *file)
{
	struct nvram_image image;
	struct error ignored;
	bool found = false;

	if (!nvram_floppy_file_decode(&image, file->data, file->size, &ignored))
		return false;

	char *records = traits_store(&image.store);

	for (size_t i = 0; i < saves->count && !found; i++)
		found = are_same(records, saves->entries[i].old_records) ||
			are_same(records, saves->entries[i].new_records);
	free(records);
	nvram_store_free(&image.store);
	return found;
}

struct search {
	struct db_saves saves;
	bool all_found;
};

static bool look_up(void *context, const struct fat12_file *file, struct error *err)
{
	struct search *search = context;

	(void)err;
	if (file_is_floppy_backup(file))
		search->all_found =
			search->all_found && !file->damage && is_in_a_save(&search->saves, file);
	return true;
}

bool backups_are_in_database(struct db *db, const char *path)
{
	struct search search = { .all_found = true };
	struct buffer image = { 0 };
	const bool ok = file_read(path, FAT12_MAX_IMAGE_SIZE, &image, NULL) &&
			db_save_list(db, NULL, &search.saves, NULL) &&
			fat12_walk(image.data, image.size, look_up, &search, NULL);

	arena_free(&search.saves.arena);
	buffer_free(&image);
	return ok && search.all_found;
}
