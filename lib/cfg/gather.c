#include "cfg/gather.h"

#include <archive.h>
#include <archive_entry.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/fat12.h"
#include "base/file.h"
#include "base/old_zip.h"
#include "base/text.h"
#include "cfg/board.h"
#include "cfg/name.h"

#define CHUNK 16384
#define SHOWN_NAME_LENGTH 200

enum content {
	CONTENT_OTHER,
	CONTENT_CFG,
	CONTENT_ARCHIVE,
	CONTENT_PROGRAM, /* it may be an archive that unpacks itself */
};

/* One archive or image that is being read. */
struct container {
	struct cfg_gathering *gathering;
	const char *source;
	unsigned depth;
	struct container *outermost;
	size_t unpacked; /* these two are counted in the outermost */
	size_t entries;
	const uint8_t *data;
	size_t size;
};

static bool open_container(struct container *container, enum content content, const uint8_t *data,
			   size_t size, struct error *err);

static enum content classify(struct cfg_gathering *gathering, const char *path)
{
	static const char *const archives[] = { ".zip", ".lzh", ".lha", ".img",
						".ima", ".dsk", ".flp", ".vfd" };
	const char *name = cfg_path_name(path);

	/* What macOS leaves beside each file that it copies. */
	if (text_starts_with(name, "._"))
		return CONTENT_OTHER;
	if (text_ends_with(name, ".cfg"))
		return CONTENT_CFG;
	for (size_t i = 0; i < ARRAY_SIZE(archives); i++)
		if (text_ends_with(name, archives[i]))
			return CONTENT_ARCHIVE;
	gathering->overlay_count += text_ends_with(name, ".ovl");
	return text_ends_with(name, ".exe") ? CONTENT_PROGRAM : CONTENT_OTHER;
}

static bool add_found(struct cfg_gathering *gathering, struct cfg_found found, struct error *err)
{
	struct arena *arena = &gathering->arena;

	if (gathering->count == CFG_MAX_GATHERED_FILES ||
	    found.size > CFG_MAX_GATHERED_SIZE - gathering->size)
		return error_set(
			err, ERROR_INPUT,
			"%s: past the limit of %d files or %s at one time; add fewer at once",
			found.source, CFG_MAX_GATHERED_FILES,
			text_size(CFG_MAX_GATHERED_SIZE).text);
	gathering->size += found.size;
	found.source = arena_strdup(arena, found.source);
	found.problem = found.problem ? arena_strdup(arena, found.problem) : NULL;
	if (found.size)
		found.data = memcpy(arena_alloc(arena, found.size, 1), found.data, found.size);
	*ARRAY_APPEND(gathering->files, gathering->count) = found;
	return true;
}

static bool add_problem(struct cfg_gathering *gathering, const char *source, const char *problem,
			struct error *err)
{
	return add_found(gathering, (struct cfg_found){ .source = source, .problem = problem },
			 err);
}

static size_t member_limit(enum content content)
{
	return content == CONTENT_CFG ? CFG_MAX_FILE_SIZE : CFG_MAX_INNER_ARCHIVE_SIZE;
}

static bool too_much(const struct container *container, struct error *err)
{
	return error_set(err, ERROR_INPUT,
			 "%s: past the limit of %d entries or %s unpacked; unpack the CFG files "
			 "yourself, and add their folder",
			 container->outermost->source, CFG_MAX_ARCHIVE_ENTRIES,
			 text_size(CFG_MAX_UNPACKED_SIZE).text);
}

static bool spend(struct container *container, size_t entries, size_t bytes, struct error *err)
{
	struct container *outermost = container->outermost;

	outermost->entries += entries;
	outermost->unpacked += bytes;
	return (outermost->entries <= CFG_MAX_ARCHIVE_ENTRIES &&
		outermost->unpacked <= CFG_MAX_UNPACKED_SIZE) ||
	       too_much(container, err);
}

/* Takes one file out of a container. `member->source` is its name there. */
static bool take_member(struct container *container, enum content content, struct cfg_found member,
			struct error *err)
{
	char *source = mem_printf("%s > %.*s", container->source, SHOWN_NAME_LENGTH, member.source);
	struct container inner = { .gathering = container->gathering,
				   .source = source,
				   .depth = container->depth + 1,
				   .outermost = container->outermost };
	char reason[ERROR_MESSAGE_SIZE] = "";
	bool ok = true;

	member.source = source;
	if (member.size > member_limit(content))
		text_format(reason, sizeof(reason), "too large: the limit for such a file is %s",
			    text_size(member_limit(content)).text);
	else if (member.problem)
		text_copy(reason, sizeof(reason), member.problem);
	else if (content != CONTENT_CFG && inner.depth > CFG_MAX_ARCHIVE_DEPTH)
		text_format(reason, sizeof(reason),
			    "past the limit of %d archives inside each other",
			    CFG_MAX_ARCHIVE_DEPTH);

	if (*reason)
		ok = content == CONTENT_PROGRAM ||
		     add_problem(inner.gathering, source, reason, err);
	else if (content == CONTENT_CFG)
		ok = add_found(inner.gathering, member, err);
	else
		ok = open_container(&inner, content, member.data, member.size, err);
	free(source);
	return ok;
}

static bool visit_floppy_file(void *context, const struct fat12_file *file, struct error *err)
{
	struct container *container = context;
	const enum content content = classify(container->gathering, file->path);
	const struct cfg_found member = { file->path, file->data, file->size, file->damage, false };

	return spend(container, 1, 0, err) &&
	       (content == CONTENT_OTHER || take_member(container, content, member, err));
}

static char *archive_problem(struct archive *archive)
{
	const char *cause = archive_error_string(archive);

	return mem_printf("it cannot be unpacked (%.*s); try `unzip` or `7z`, and add the folder",
			  cause ? (int)strcspn(cause, "\n") : INT_MAX, cause ? cause : "damaged");
}

static bool unpack_member(struct container *container, struct archive *archive, const char *name,
			  enum content content, struct error *err)
{
	const size_t offset = (size_t)archive_filter_bytes(archive, 0);
	struct buffer data = { 0 };
	la_ssize_t got = 1;

	/* The size that an archive declares is not trusted. */
	while (got > 0 && data.size <= member_limit(content)) {
		got = archive_read_data(archive, buffer_extend(&data, CHUNK), CHUNK);
		buffer_truncate(&data, data.size - CHUNK + (size_t)MAX(got, 0));
	}
	if (got < 0 && data.size == 0 &&
	    old_zip_unpack(container->data, container->size, offset, member_limit(content), &data))
		got = 0;

	char *problem = got < 0 ? archive_problem(archive) : NULL;
	const struct cfg_found member = { name, data.data, data.size, problem, false };
	const bool ok =
		spend(container, 0, data.size, err) && take_member(container, content, member, err);

	free(problem);
	buffer_free(&data);
	return ok;
}

static bool read_archive(struct container *container, struct archive *archive, struct error *err)
{
	struct archive_entry *entry;
	int status;

	while ((status = archive_read_next_header(archive, &entry)) == ARCHIVE_OK ||
	       status == ARCHIVE_WARN) {
		const char *name = archive_entry_pathname(entry);
		enum content content = CONTENT_OTHER;

		/* A name that this locale cannot spell may still be that of a CFG file. */
		if (archive_entry_filetype(entry) == AE_IFREG)
			content = name ? classify(container->gathering, name) : CONTENT_CFG;
		if (!spend(container, 1, 0, err) ||
		    (content != CONTENT_OTHER &&
		     !unpack_member(container, archive, name ? name : "?", content, err)))
			return false;
	}
	if (status == ARCHIVE_EOF)
		return true;

	char *problem = archive_problem(archive);
	const bool ok = add_problem(container->gathering, container->source, problem, err);

	free(problem);
	return ok;
}

/* NULL if the bytes are no archive. ZIP is read by its index, so what is skipped costs nothing. */
static struct archive *open_archive(const uint8_t *data, size_t size)
{
	struct archive *archive = archive_read_new();

	if (!archive)
		abort();
	archive_read_support_format_zip_seekable(archive);
	archive_read_support_format_lha(archive);
	if (size > 0 && archive_read_open_memory(archive, data, size) == ARCHIVE_OK)
		return archive;
	archive_read_free(archive);
	return NULL;
}

/* libarchive takes in the whole index before it gives out the first entry. */
static size_t count_zip_entries(const uint8_t *data, size_t size)
{
	static const char signature[] = "PK\1\2";
	size_t count = 0;

	for (const uint8_t *at = data;
	     size && (at = memmem(at, size - (size_t)(at - data), signature, strlen(signature)));
	     at++)
		count++;
	return count;
}

static bool open_container(struct container *container, enum content content, const uint8_t *data,
			   size_t size, struct error *err)
{
	if (fat12_recognise(data, size))
		return fat12_walk(data, size, visit_floppy_file, container, err);
	if (count_zip_entries(data, size) > CFG_MAX_ARCHIVE_ENTRIES)
		return too_much(container, err);

	struct archive *archive = open_archive(data, size);

	container->data = data;
	container->size = size;
	if (archive) {
		const bool ok = read_archive(container, archive, err);

		archive_read_free(archive);
		return ok;
	}
	if (content == CONTENT_ARCHIVE)
		return add_problem(
			container->gathering, container->source,
			"it is cut short, or is no ZIP or LHA archive and no FAT12 floppy "
			"image",
			err);
	return content == CONTENT_PROGRAM ||
	       add_found(container->gathering,
			 (struct cfg_found){ container->source, data,
					     MIN(size, CFG_MAX_FILE_SIZE + 1), NULL, false },
			 err);
}

static bool gather_bytes(struct cfg_gathering *gathering, const char *path, enum content content,
			 const uint8_t *data, size_t size, struct error *err)
{
	struct container container = { gathering, path, .depth = 1, .outermost = &container };

	if (content == CONTENT_CFG)
		return add_found(gathering, (struct cfg_found){ path, data, size, NULL, false },
				 err);
	return open_container(&container, content, data, size, err);
}

static size_t file_limit(enum content content)
{
	return content == CONTENT_CFG ? CFG_MAX_FILE_SIZE : CFG_MAX_ARCHIVE_SIZE;
}

bool cfg_gather_data(struct cfg_gathering *gathering, const char *path, const uint8_t *data,
		     size_t size, struct error *err)
{
	const size_t before = gathering->count;

	if (!gather_bytes(gathering, path, classify(gathering, path), data, size, err))
		return false;
	for (size_t i = before; i < gathering->count; i++)
		gathering->files[i].named = strcmp(gathering->files[i].source, path) == 0;
	return true;
}

/* One file that cannot be read does not spoil the rest of its folder. */
static bool gather_file(struct cfg_gathering *gathering, const char *path, struct error *err)
{
	const enum content content = classify(gathering, path);
	struct buffer raw = { 0 };
	struct error cause;
	bool ok = true;

	if (content == CONTENT_OTHER)
		return true;
	if (file_read(path, file_limit(content), &raw, &cause))
		ok = gather_bytes(gathering, path, content, raw.data, raw.size, err);
	else if (content != CONTENT_PROGRAM)
		ok = add_problem(gathering, path, cause.message, err);
	buffer_free(&raw);
	return ok;
}

static bool gather_folder(struct cfg_gathering *gathering, const char *path, unsigned depth,
			  struct error *err)
{
	struct dirent **items;
	bool ok = true;

	if (depth > CFG_MAX_FOLDER_DEPTH)
		return error_set(err, ERROR_INPUT,
				 "%s: past the limit of %d folders inside each other", path,
				 CFG_MAX_FOLDER_DEPTH);

	const int count = scandir(path, &items, NULL, alphasort);

	if (count < 0)
		return depth > 1 ? add_problem(gathering, path, strerror(errno), err)
				 : file_unreadable(path, err);
	for (int i = 0; i < count; i++) {
		char *inner = mem_printf("%s%s%s", path, text_ends_with(path, "/") ? "" : "/",
					 items[i]->d_name);
		const bool wanted = ok && items[i]->d_name[0] != '.';
		struct stat status;

		/* A link to a folder is not followed, since it may lead in a circle. */
		if (wanted && lstat(inner, &status) == 0 && S_ISDIR(status.st_mode))
			ok = gather_folder(gathering, inner, depth + 1, err);
		else if (wanted && stat(inner, &status) == 0 && S_ISREG(status.st_mode))
			ok = gather_file(gathering, inner, err);
		free(inner);
		free(items[i]);
	}
	free(items);
	return ok;
}

static bool is_numbered(const struct cfg_found *found)
{
	char id[EISA_ID_TEXT_SIZE];
	unsigned duplicate;

	return cfg_name_parse(cfg_path_name(found->source), id, &duplicate) && duplicate > 0;
}

/* Of the files from `first` on, which are otherwise left in their order. */
static void put_numbered_last(struct cfg_gathering *gathering, size_t first)
{
	const size_t count = gathering->count - first;
	struct cfg_found *found;

	if (count < 2)
		return;
	found = mem_dup(gathering->files + first, count * sizeof(*found));
	for (unsigned numbered = 0; numbered <= 1; numbered++)
		for (size_t i = 0; i < count; i++)
			if (is_numbered(&found[i]) == numbered)
				gathering->files[first++] = found[i];
	free(found);
}

static bool gather_named_file(struct cfg_gathering *gathering, const char *path, struct error *err)
{
	struct buffer raw = { 0 };
	const size_t limit =
		file_limit(text_ends_with(path, ".cfg") ? CONTENT_CFG : CONTENT_ARCHIVE);
	const bool ok = file_read(path, limit, &raw, err) &&
			cfg_gather_data(gathering, path, raw.data, raw.size, err);

	buffer_free(&raw);
	return ok;
}

bool cfg_gather(struct cfg_gathering *gathering, const char *path, struct error *err)
{
	const size_t first = gathering->count;
	const bool ok = file_is_directory(path) ? gather_folder(gathering, path, 1, err)
						: gather_named_file(gathering, path, err);

	put_numbered_last(gathering, first);
	return ok;
}

void cfg_gathering_free(struct cfg_gathering *gathering)
{
	free(gathering->files);
	arena_free(&gathering->arena);
	*gathering = (struct cfg_gathering){ 0 };
}
