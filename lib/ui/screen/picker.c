#include "ui/screen/picker.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "ui/screen/search.h"
#include "ui/screen/view.h"

#define BYTES_WIDTH 10
#define TIME_WIDTH 19

struct entry {
	const char *name;
	bool folder;
	uint64_t size;
	int64_t changed;
};

struct picker {
	char *folder;
	struct entry *entries;
	struct arena arena;
	struct tui_field filter;
	struct tui_list list;
};

static int folders_first(const void *first, const void *second)
{
	const struct entry *a = first;
	const struct entry *b = second;

	return a->folder != b->folder ? b->folder - a->folder : strcasecmp(a->name, b->name);
}

static bool is_listed(const struct picker *picker, const char *name)
{
	if (!*picker->filter.text)
		return name[0] != '.' || (strcmp(name, "..") == 0 && picker->folder[1]);
	return text_contains(name, picker->filter.text);
}

static void read_folder(struct picker *picker)
{
	DIR *folder = opendir(picker->folder);
	struct stat about;

	arena_free(&picker->arena);
	picker->entries = NULL;
	picker->list.count = picker->list.cursor = 0;
	if (!folder) {
		tui_say(CLI_BAD, "%s: %s.", picker->folder, strerror(errno));
		*ARENA_APPEND(&picker->arena, picker->entries, picker->list.count) =
			(struct entry){ .name = "..", .folder = true };
		return;
	}
	for (const struct dirent *next = readdir(folder); next; next = readdir(folder))
		if (is_listed(picker, next->d_name) &&
		    fstatat(dirfd(folder), next->d_name, &about, 0) == 0)
			*ARENA_APPEND(&picker->arena, picker->entries, picker->list.count) =
				(struct entry){ arena_strdup(&picker->arena, next->d_name),
						S_ISDIR(about.st_mode), (uint64_t)about.st_size,
						about.st_mtime };
	closedir(folder);
	if (picker->entries)
		qsort(picker->entries, picker->list.count, sizeof(struct entry), folders_first);
}

static void enter(struct picker *picker, const char *path)
{
	char *folder = file_absolute(path);

	free(picker->folder);
	picker->folder = folder;
	tui_field_set(&picker->filter, "");
	read_folder(picker);
}

static char *selected_path(const struct picker *picker)
{
	return mem_printf("%s/%s", picker->folder[1] ? picker->folder : "",
			  picker->entries[picker->list.cursor].name);
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct entry *entry = &((const struct picker *)context)->entries[index];

	tui_cell(&row, row.width - BYTES_WIDTH - TIME_WIDTH - 4,
		 entry->folder ? CLI_HEADING : CLI_PLAIN, "%s%s", entry->name,
		 entry->folder ? "/" : "");
	if (!entry->folder)
		tui_print(&row, CLI_DIM, "%*s  %s", BYTES_WIDTH, text_size(entry->size).text,
			  text_time(entry->changed).text);
}

static void draw(void *context, struct tui_area body)
{
	struct picker *picker = context;

	tui_search_draw(&picker->filter, &picker->list, tui_frame(body, picker->folder),
			"Find:", "No name here has that in it.");
}

static bool handle(void *context, const struct tui_event *event)
{
	struct picker *picker = context;

	if (tui_search_handle(&picker->filter, event->key)) {
		read_folder(picker);
		return false;
	}
	if (!tui_list_handle(&picker->list, event))
		return false;
	if (!picker->entries[picker->list.cursor].folder)
		return true;

	char *path = selected_path(picker);

	enter(picker, path);
	free(path);
	return false;
}

bool tui_pick_file(const char *title, struct tui_field *path)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Open", "go into the folder, or take the file" },
		{ 0 },
	};
	struct picker picker = { .list = { .draw_row = draw_row, .context = &picker } };
	struct tui_view view = {
		.title = title,
		.help = "Walk to the file. Typing shows only the names that hold what you typed, "
			"hidden ones too.",
		.keys = keys,
		.escape_label = "Cancel",
		.takes_text = true,
		.draw = draw,
		.handle = handle,
		.context = &picker,
	};
	char *parent = file_parent(path->text);

	enter(&picker, file_is_directory(path->text) ? path->text
		       : file_is_directory(parent)   ? parent
						     : ".");
	free(parent);
	for (size_t i = 0; i < picker.list.count; i++)
		if (strcmp(picker.entries[i].name, file_name(path->text)) == 0)
			picker.list.cursor = i;

	const bool picked = tui_run(&view);

	if (picked) {
		char *chosen = selected_path(&picker);

		tui_field_set(path, chosen);
		free(chosen);
	}
	arena_free(&picker.arena);
	free(picker.folder);
	return picked;
}
