#include "cam/sysfs.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

#define ATTRIBUTE_LIMIT 65536

struct sysfs_list sysfs_list(struct arena *arena, const char *folder)
{
	struct sysfs_list list = { 0 };
	struct dirent **entries = NULL;
	const int count = scandir(folder, &entries, NULL, versionsort);

	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.')
			*ARENA_APPEND(arena, list.names, list.count) =
				arena_strdup(arena, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	return list;
}

const char *sysfs_read(struct arena *arena, const char *folder, const char *name)
{
	struct buffer content = { 0 };
	const char *line = "";

	if (file_read(arena_printf(arena, "%s/%s", folder, name), ATTRIBUTE_LIMIT, &content, NULL))
		line = arena_strndup(arena, buffer_text(&content),
				     strcspn(buffer_text(&content), "\n"));
	buffer_free(&content);
	return line;
}
