#include "layout/shelf.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cfg/name.h"

/* Either may be NULL. */
struct shelf_item {
	struct cfg_board *cfg;
	struct overlay *overlay;
};

/* What came of looking for a name, or of reading a path. */
struct shelf_lookup {
	char *key;
	struct board_files files;
	char *problem;
};

static void keep(struct shelf *shelf, struct shelf_item item)
{
	*ARRAY_APPEND(shelf->items, shelf->item_count) = item;
}

static bool load(struct shelf *shelf, const char *path, const char *id, struct board_files *files,
		 struct error *err)
{
	struct shelf_item item = { .cfg = cfg_library_load_path(path, id, err) };

	if (!item.cfg)
		return false;
	for (size_t i = 0; i < item.cfg->include_count && !item.overlay; i++) {
		if (!overlay_find(shelf->library, item.cfg->includes[i], &item.overlay, err)) {
			cfg_board_free(item.cfg);
			return false;
		}
	}
	keep(shelf, item);
	*files = (struct board_files){ item.cfg, item.overlay };
	return true;
}

static const struct shelf_lookup *recall(const struct shelf *shelf, const char *key)
{
	for (size_t i = 0; i < shelf->lookup_count; i++)
		if (strcmp(shelf->lookups[i].key, key) == 0)
			return &shelf->lookups[i];
	return NULL;
}

static const struct shelf_lookup *remember(struct shelf *shelf, const char *key,
					   struct board_files files, const char *problem)
{
	struct shelf_lookup *lookup = ARRAY_APPEND(shelf->lookups, shelf->lookup_count);

	*lookup = (struct shelf_lookup){ mem_strdup(key), files, mem_strdup(problem) };
	return lookup;
}

struct board_files shelf_load(struct shelf *shelf, const char *path, const char *id,
			      const char **problem)
{
	const struct shelf_lookup *lookup = recall(shelf, path);

	if (!lookup) {
		struct board_files files = { 0 };
		struct error err;
		const bool ok = load(shelf, path, id, &files, &err);

		lookup = remember(shelf, path, files, ok ? "" : err.message);
	}
	if (problem)
		*problem = lookup->problem;
	return lookup->files;
}

struct board_files shelf_find_file(struct shelf *shelf, const char *id, unsigned duplicate,
				   const char **problem)
{
	const struct cfg_name name = cfg_name_short(id, duplicate);
	const char *path = NULL;
	struct error err;

	if (shelf->library)
		path = cfg_library_path(shelf->library, id, duplicate, &err);
	else
		error_format(&err, ERROR_INPUT, "there is no CFG file for %s", id);
	if (path)
		return shelf_load(shelf, path, id, problem);
	if (problem) {
		const struct shelf_lookup *lookup = recall(shelf, name.text);

		if (!lookup)
			lookup = remember(shelf, name.text, (struct board_files){ 0 }, err.message);
		*problem = lookup->problem;
	}
	return (struct board_files){ 0 };
}

const struct cfg_board *shelf_cfg(struct shelf *shelf, const struct bundle_file *file,
				  struct error *err)
{
	struct cfg_board *cfg;

	/* The name counts too: it holds the duplicate number. */
	for (size_t i = 0; i < shelf->item_count; i++) {
		cfg = shelf->items[i].cfg;
		if (cfg && bundle_file_holds(file, cfg->raw, cfg->raw_size) &&
		    strcmp(cfg_path_name(cfg->path), file->name) == 0)
			return cfg;
	}
	cfg = cfg_parse_valid(file->content.data, file->content.size, file->name, err);
	if (cfg)
		keep(shelf, (struct shelf_item){ .cfg = cfg });
	return cfg;
}

const struct overlay *shelf_overlay(struct shelf *shelf, const struct bundle_file *file,
				    struct error *err)
{
	struct overlay *overlay;

	for (size_t i = 0; i < shelf->item_count; i++) {
		overlay = shelf->items[i].overlay;
		if (overlay && bundle_file_holds(file, overlay->raw, overlay->raw_size) &&
		    strcmp(cfg_path_name(overlay->path), file->name) == 0)
			return overlay;
	}
	overlay = overlay_parse(file->content.data, file->content.size, file->name, err);
	if (overlay)
		keep(shelf, (struct shelf_item){ .overlay = overlay });
	return overlay;
}

void shelf_free(struct shelf *shelf)
{
	for (size_t i = 0; i < shelf->item_count; i++) {
		cfg_board_free(shelf->items[i].cfg);
		overlay_free(shelf->items[i].overlay);
	}
	for (size_t i = 0; i < shelf->lookup_count; i++) {
		free(shelf->lookups[i].key);
		free(shelf->lookups[i].problem);
	}
	free(shelf->items);
	free(shelf->lookups);
	*shelf = (struct shelf){ 0 };
}
