#include "cfg/library.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/builtin.h"
#include "base/file.h"
#include "base/text.h"
#include "cfg/name.h"

struct file {
	const char *path;
	const char *name;
	enum cfg_origin origin;
	size_t folder;		    /* its rank in the search */
	char id[EISA_ID_TEXT_SIZE]; /* from the name; "" if that is no CFG file's */
	unsigned duplicate;
};

struct cfg_library {
	struct file *files; /* in search order */
	size_t file_count;
	size_t folder_count; /* those given with --cfg-dir */
	struct cfg_entry *entries;
	size_t entry_count;
	struct arena arena;
};

static void add_file(struct cfg_library *library, const char *path, enum cfg_origin origin)
{
	struct file *file = ARRAY_APPEND(library->files, library->file_count);

	*file = (struct file){ .path = path,
			       .name = file_name(path),
			       .origin = origin,
			       .folder = library->folder_count + origin };
	cfg_name_parse(file->name, file->id, &file->duplicate);
}

static bool add_folder(struct cfg_library *library, const char *path, enum cfg_origin origin)
{
	DIR *folder = opendir(path);
	const char *slash = text_ends_with(path, "/") ? "" : "/";

	if (!folder)
		return false;
	for (const struct dirent *item; (item = readdir(folder));)
		if (item->d_name[0] != '.' &&
		    (text_ends_with(item->d_name, ".cfg") || text_ends_with(item->d_name, ".xml")))
			add_file(library,
				 arena_printf(&library->arena, "%s%s%s", path, slash, item->d_name),
				 origin);
	closedir(folder);
	library->folder_count += origin == CFG_FROM_DIRECTORY;
	return true;
}

static void add_builtin(struct cfg_library *library, const char *prefix)
{
	for (const struct builtin *file = NULL; (file = builtin_next(prefix, file));)
		add_file(library,
			 arena_printf(&library->arena, CFG_BUILTIN_PREFIX "%s", file->name),
			 CFG_FROM_BUILTIN);
}

static int compare_files(const void *left, const void *right)
{
	const struct file *a = left;
	const struct file *b = right;

	if (a->folder != b->folder)
		return a->folder < b->folder ? -1 : 1;
	if (a->duplicate != b->duplicate)
		return a->duplicate < b->duplicate ? -1 : 1;
	return strcmp(a->name, b->name);
}

struct cfg_library *cfg_library_open(const char *const *dirs, size_t dir_count, struct error *err)
{
	struct cfg_library *library = mem_alloc(1, sizeof(*library));

	for (size_t i = 0; i < dir_count; i++) {
		if (!add_folder(library, dirs[i], CFG_FROM_DIRECTORY)) {
			error_format(err, ERROR_INPUT,
				     "%s: %s; --cfg-dir takes a folder of CFG files", dirs[i],
				     strerror(errno));
			cfg_library_close(library);
			return NULL;
		}
	}

	char *user = cfg_library_user_directory();

	add_folder(library, user, CFG_FROM_USER);
	free(user);
	add_builtin(library, "cfg-files/");
	add_builtin(library, "overlays/");
	if (library->files)
		qsort(library->files, library->file_count, sizeof(struct file), compare_files);
	return library;
}

void cfg_library_close(struct cfg_library *library)
{
	if (!library)
		return;
	free(library->files);
	free(library->entries);
	arena_free(&library->arena);
	free(library);
}

char *cfg_library_user_directory(void)
{
	return file_user_data("library");
}

static const struct file *find_board(const struct cfg_library *library, const char *id,
				     unsigned duplicate)
{
	for (size_t i = 0; i < library->file_count; i++) {
		const struct file *file = &library->files[i];

		if (file->id[0] && text_equal(file->id, id) &&
		    (duplicate == CFG_FIRST_FOUND || file->duplicate == duplicate))
			return file;
	}
	return NULL;
}

bool cfg_library_has(const struct cfg_library *library, const char *id)
{
	return find_board(library, id, CFG_FIRST_FOUND);
}

static bool has_namesake_before(const struct cfg_library *library, const struct file *file)
{
	return find_board(library, file->id, file->duplicate)->path != file->path;
}

static struct cfg_name name_to_type(const struct cfg_library *library, const struct file *file)
{
	const struct file *first = find_board(library, file->id, CFG_FIRST_FOUND);

	if (has_namesake_before(library, file))
		return (struct cfg_name){ "" };
	return cfg_name_short(file->id, file->duplicate == 0 && first->duplicate == 0
						? CFG_FIRST_FOUND
						: file->duplicate);
}

/* The last character of an ID is the board's revision. */
static const struct file *find_revision(const struct cfg_library *library, const char *id)
{
	for (size_t i = 0; i < library->file_count; i++)
		if (strncmp(library->files[i].id, id, EISA_ID_TEXT_SIZE - 2) == 0)
			return &library->files[i];
	return NULL;
}

static void report_missing_duplicate(const struct cfg_library *library, const char *id,
				     unsigned duplicate, struct error *err)
{
	error_format(
		err, ERROR_INPUT,
		"there is no CFG file %s; `ecu library search %s` lists the files for that ID, "
		"and `ecu library add PATH` adds another",
		cfg_name_make(id, duplicate).text, id);
	for (size_t i = 0; err && i < library->file_count; i++) {
		const struct file *file = &library->files[i];

		if (strcmp(file->id, id) == 0 && file->origin == CFG_FROM_DIRECTORY &&
		    has_namesake_before(library, file)) {
			error_format(err, ERROR_INPUT,
				     "%s (%s is hidden by a file of the same name, until it is "
				     "renamed)",
				     err->message, file->path);
			return;
		}
	}
}

static void report_missing(const struct cfg_library *library, const char *id, unsigned duplicate,
			   struct error *err)
{
	const struct file *near = find_revision(library, id);

	if (cfg_library_has(library, id))
		report_missing_duplicate(library, id, duplicate, err);
	else
		error_format(
			err, ERROR_INPUT,
			"there is no CFG file for %s; look for %s on the board's diskette, then "
			"use `ecu library add PATH` or --cfg-dir%s%s%s",
			id, cfg_name_make(id, 0).text, near ? " (" : "", near ? near->name : "",
			near ? " is for another revision)" : "");
}

struct cfg_board *cfg_library_load_path(const char *path, const char *id, struct error *err)
{
	struct cfg_board *board = NULL;
	struct buffer raw = { 0 };

	if (cfg_library_read(path, CFG_MAX_FILE_SIZE, &raw, err))
		board = cfg_parse_valid(raw.data, raw.size, path, err);
	buffer_free(&raw);
	if (board && !text_equal(board->id, id)) {
		error_format(
			err, ERROR_INPUT,
			"%s describes %s, not %s; if it does suit this board, change its ID line",
			path, board->id, id);
		cfg_board_free(board);
		return NULL;
	}
	return board;
}

const char *cfg_library_path(const struct cfg_library *library, const char *id, unsigned duplicate,
			     struct error *err)
{
	const struct file *file = find_board(library, id, duplicate);

	if (!file)
		report_missing(library, id, duplicate, err);
	return file ? file->path : NULL;
}

const char *cfg_library_nth_path(const struct cfg_library *library, const char *id, size_t nth)
{
	for (size_t i = 0; i < library->file_count; i++)
		if (text_equal(library->files[i].id, id) && nth-- == 0)
			return library->files[i].path;
	return NULL;
}

struct cfg_board *cfg_library_load(const struct cfg_library *library, const char *name,
				   struct error *err)
{
	char id[EISA_ID_TEXT_SIZE];
	unsigned duplicate;
	const char *path;

	if (!cfg_name_read(name, id, &duplicate)) {
		error_format(
			err, ERROR_INPUT,
			"\"%s\" is not a board's ID, which is three letters and four hex digits; "
			"`ecu library search` finds boards by name",
			name);
		return NULL;
	}
	path = cfg_library_path(library, id, duplicate, err);
	return path ? cfg_library_load_path(path, id, err) : NULL;
}

const char *cfg_library_find(const struct cfg_library *library, const char *name)
{
	for (size_t i = 0; i < library->file_count; i++)
		if (text_equal(library->files[i].name, name))
			return library->files[i].path;
	return NULL;
}

bool cfg_library_read(const char *path, size_t limit, struct buffer *out, struct error *err)
{
	const struct builtin *file = text_starts_with(path, CFG_BUILTIN_PREFIX)
					     ? builtin_find(path + strlen(CFG_BUILTIN_PREFIX))
					     : NULL;

	if (!file)
		return file_read(path, limit, out, err);
	buffer_add(out, file->data, file->size);
	return true;
}

static bool holds_text(const struct file *file, const uint8_t *data, size_t size)
{
	struct buffer held = { 0 };
	struct buffer given = { 0 };
	const bool same = file_read_text(file->path, CFG_MAX_FILE_SIZE, &held, NULL) &&
			  text_decode(data, size, &given, NULL) &&
			  strcmp(buffer_text(&held), buffer_text(&given)) == 0;

	buffer_free(&held);
	buffer_free(&given);
	return same;
}

static bool create_file(struct cfg_library *library, const char *name, const uint8_t *data,
			size_t size, struct cfg_kept *kept, struct error *err)
{
	char *folder = cfg_library_user_directory();

	kept->path = arena_printf(&library->arena, "%s/%s", folder, name);

	const bool ok =
		file_make_directory(folder, err) && file_create(kept->path, data, size, err);

	free(folder);
	if (!ok)
		return false;
	add_file(library, kept->path, CFG_FROM_USER);

	const struct file added = library->files[library->file_count - 1];
	size_t at = library->file_count - 1;

	for (; at > 0 && compare_files(&added, &library->files[at - 1]) < 0; at--)
		library->files[at] = library->files[at - 1];
	library->files[at] = added;
	kept->typed = added.id[0] ? name_to_type(library, &added) : (struct cfg_name){ "" };
	free(library->entries);
	library->entries = NULL;
	library->entry_count = 0;
	return true;
}

bool cfg_library_keep(struct cfg_library *library, const struct cfg_board *board,
		      struct cfg_kept *kept, struct error *err)
{
	char named[EISA_ID_TEXT_SIZE];
	unsigned own = 0;
	bool keeps_number = cfg_name_parse(cfg_path_name(board->path), named, &own) &&
			    strcmp(named, board->id) == 0 && own > 0;
	unsigned next = 0;

	for (size_t i = 0; i < library->file_count; i++) {
		const struct file *file = &library->files[i];

		if (file->origin != CFG_FROM_USER || strcmp(file->id, board->id) != 0)
			continue;
		if (holds_text(file, board->raw, board->raw_size)) {
			*kept = (struct cfg_kept){ CFG_HELD_BEFORE, file->path,
						   name_to_type(library, file) };
			return true;
		}
		next = MAX(next, file->duplicate + 1);
		keeps_number = keeps_number && file->duplicate != own;
	}
	kept->how = next ? CFG_KEPT_BESIDE : CFG_KEPT;
	if (keeps_number)
		next = own;
	if (next > CFG_MAX_DUPLICATE)
		return error_set(err, ERROR_REFUSED,
				 "the library is at its limit of %d files for %s; delete the last",
				 CFG_MAX_DUPLICATE + 1, board->id);
	return create_file(library, cfg_name_make(board->id, next).text, board->raw,
			   board->raw_size, kept, err);
}

bool cfg_library_keep_file(struct cfg_library *library, const char *name, const uint8_t *data,
			   size_t size, struct cfg_kept *kept, struct error *err)
{
	for (size_t i = 0; i < library->file_count; i++) {
		const struct file *file = &library->files[i];

		if (file->origin == CFG_FROM_USER && text_equal(file->name, name)) {
			*kept = (struct cfg_kept){ .how = CFG_HELD_BEFORE, .path = file->path };
			return holds_text(file, data, size) ||
			       error_set(err, ERROR_REFUSED,
					 "%s is already there, and differs; delete it first to "
					 "replace it",
					 file->path);
		}
	}
	kept->how = CFG_KEPT;
	return create_file(library, name, data, size, kept, err);
}

static void add_entry(struct cfg_library *library, const struct file *file)
{
	struct cfg_entry *entry = ARRAY_APPEND(library->entries, library->entry_count);
	struct cfg_board *board = NULL;
	struct buffer raw = { 0 };

	if (cfg_library_read(file->path, CFG_MAX_FILE_SIZE, &raw, NULL))
		board = cfg_parse(raw.data, raw.size, file->path, NULL);
	*entry = (struct cfg_entry){
		.name = arena_strdup(&library->arena, board ? board->name : ""),
		.maker = arena_strdup(&library->arena, board ? board->maker : ""),
		.category = arena_strdup(&library->arena, board ? board->category : ""),
		.slot_kind = board ? board->slot.kind : CFG_SLOT_ISA16,
		.is_system = board && cfg_board_is_system(board),
		.path = file->path,
		.origin = file->origin,
		.typed = name_to_type(library, file),
		.duplicate = file->duplicate,
		.hidden = find_board(library, file->id, CFG_FIRST_FOUND)->path != file->path,
		.broken = !board || board->error_count || strcmp(board->id, file->id) != 0,
	};
	memcpy(entry->id, file->id, sizeof(entry->id));
	cfg_board_free(board);
	buffer_free(&raw);
}

static int compare_ids(const void *left, const void *right)
{
	const int order = strcmp(((const struct file *)left)->id, ((const struct file *)right)->id);

	return order ? order : compare_files(left, right);
}

const struct cfg_entry *cfg_library_list(struct cfg_library *library, size_t *count)
{
	if (!library->entries) {
		struct file *files = mem_dup(library->files, library->file_count * sizeof(*files));

		qsort(files, library->file_count, sizeof(*files), compare_ids);
		for (size_t i = 0; i < library->file_count; i++)
			if (files[i].id[0])
				add_entry(library, &files[i]);
		free(files);
	}
	*count = library->entry_count;
	return library->entries;
}

bool cfg_entry_matches(const struct cfg_entry *entry, const char *query)
{
	char *all = mem_printf("%s %s %s %s %s", cfg_name_make(entry->id, entry->duplicate).text,
			       entry->typed.text, entry->maker, entry->name, entry->category);
	char *words = mem_strdup(query);
	char *rest;
	const char *word = strtok_r(words, " \t", &rest);

	while (word && text_contains(all, word))
		word = strtok_r(NULL, " \t", &rest);

	const bool matches = !word;

	free(words);
	free(all);
	return matches;
}
