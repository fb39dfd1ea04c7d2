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

struct shelf_lookup {
	char id[EISA_ID_TEXT_SIZE];
	unsigned duplicate;
	struct board_files files;
	char *problem;
};

static void keep(struct shelf *shelf, struct shelf_item item)
{
	*ARRAY_APPEND(shelf->items, shelf->item_count) = item;
}

static bool load(struct shelf *shelf, struct shelf_lookup *lookup, struct error *err)
{
	struct shelf_item item = { 0 };

	if (!shelf->library)
		return error_set(err, ERROR_INPUT, "there is no CFG file for %s", lookup->id);
	item.cfg = cfg_library_load(shelf->library, lookup->id, lookup->duplicate, err);
	if (!item.cfg)
		return false;
	for (size_t i = 0; i < item.cfg->include_count && !item.overlay; i++) {
		if (!overlay_find(shelf->library, item.cfg->includes[i], &item.overlay, err)) {
			cfg_board_free(item.cfg);
			return false;
		}
	}
	keep(shelf, item);
	lookup->files = (struct board_files){ item.cfg, item.overlay };
	return true;
}

static const struct shelf_lookup *look_up(struct shelf *shelf, const char *id, unsigned duplicate)
{
	struct shelf_lookup *lookup;
	struct error err;

	for (size_t i = 0; i < shelf->lookup_count; i++)
		if (shelf->lookups[i].duplicate == duplicate &&
		    text_equal(shelf->lookups[i].id, id))
			return &shelf->lookups[i];
	lookup = ARRAY_APPEND(shelf->lookups, shelf->lookup_count);
	text_copy(lookup->id, sizeof(lookup->id), id);
	lookup->duplicate = duplicate;
	lookup->problem = mem_strdup(load(shelf, lookup, &err) ? "" : err.message);
	return lookup;
}

struct board_files shelf_find(struct shelf *shelf, const char *id, unsigned duplicate,
			      const char **problem)
{
	const struct shelf_lookup *lookup = look_up(shelf, id, duplicate);

	if (problem)
		*problem = lookup->problem;
	return lookup->files;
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
	for (size_t i = 0; i < shelf->lookup_count; i++)
		free(shelf->lookups[i].problem);
	free(shelf->items);
	free(shelf->lookups);
	*shelf = (struct shelf){ 0 };
}
