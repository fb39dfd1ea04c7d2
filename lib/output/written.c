#include "output/written.h"

#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <zlib.h>

#include "base/file.h"
#include "base/text.h"

#define ATTRIBUTE "user.eisautils.written"
#define LARGEST_FILE ((size_t)1 << 20)

/* Each file has an entry of its own, so that two programs at once cannot lose one. */
static char *entry_path(const char *path)
{
	char *real = file_absolute(path);
	char name[32];

	text_format(name, sizeof(name), "written/%08lx",
		    crc32(0, (const uint8_t *)real, (unsigned)strlen(real)));
	free(real);
	return file_user_data(name);
}

/* The note on what the file holds now: its CRC and its size. */
static bool describe(const char *path, struct phrase *note)
{
	struct buffer content = { 0 };
	const bool ok = file_read(path, LARGEST_FILE, &content, NULL);

	text_format(note->text, sizeof(note->text), "%08lx %zu",
		    crc32(0, content.data, (unsigned)content.size), content.size);
	buffer_free(&content);
	return ok;
}

void written_note(const char *path)
{
	struct phrase note;

	if (!describe(path, &note) ||
	    setxattr(path, ATTRIBUTE, note.text, strlen(note.text), 0) == 0)
		return;

	char *entry = entry_path(path);
	char *folder = file_parent(entry);

	if (file_make_directory(folder, NULL))
		file_write(entry, note.text, strlen(note.text), NULL);
	free(folder);
	free(entry);
}

bool written_is_unchanged(const char *path)
{
	struct phrase now;
	struct phrase attribute = { 0 };

	if (!describe(path, &now))
		return false;
	if (getxattr(path, ATTRIBUTE, attribute.text, sizeof(attribute.text) - 1) > 0)
		return strcmp(attribute.text, now.text) == 0;

	char *entry = entry_path(path);
	struct buffer noted = { 0 };
	const bool same = file_read(entry, sizeof(now.text), &noted, NULL) &&
			  strcmp(buffer_text(&noted), now.text) == 0;

	buffer_free(&noted);
	free(entry);
	return same;
}
