/* The format is that of "Mapfile structure" in the ddrescue manual. */
#include "disk/mapfile.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

#define BLANKS " \t"
#define RUN_STATES "?*/-+"
#define CURRENT_STATES "?*/-FG+"
#define MAX_BYTES ((uint64_t)INT64_MAX)
#define DDRESCUE_SECTOR 512
#define NOTES_RESERVE (64U * 1024) /* for the regions */

#define NOTE(member) offsetof(struct mapfile_notes, member)

static const struct {
	const char *key;
	size_t offset;
	uint64_t max; /* 0 for text */
} note_keys[] = {
	{ "job", NOTE(job), 0 },
	{ "vendor", NOTE(vendor), 0 },
	{ "product", NOTE(product), 0 },
	{ "revision", NOTE(revision), 0 },
	{ "serial", NOTE(serial), 0 },
	{ "simulated", NOTE(simulated), 0 },
	{ "block-size", NOTE(block_size), DISK_MAX_BLOCK_SIZE },
	{ "blocks", NOTE(blocks), DISK_MAX_BLOCKS },
	{ "pass", NOTE(pass), UINT8_MAX },
	{ "device", NOTE(device), 0 },
	{ "file", NOTE(file), 0 },
	{ "sha256", NOTE(sha256), 0 },
};

struct reader {
	struct mapfile *file;
	char *rest; /* of the line */
	bool has_status;
	uint64_t recovered_end;
	uint64_t failed_end[FAILURE_KINDS];
};

/* "" at the end of the line. */
static const char *next_word(struct reader *reader)
{
	char *word = reader->rest + strspn(reader->rest, BLANKS);

	reader->rest = word + strcspn(word, BLANKS);
	if (*reader->rest)
		*reader->rest++ = '\0';
	return word;
}

/* As in C, and so in ddrescue: a leading 0 means octal. */
static bool next_number(struct reader *reader, uint64_t max, uint64_t *value)
{
	const char *word = next_word(reader);
	char *end;

	errno = 0;
	*value = strtoull(word, &end, 0);
	return *word >= '0' && *word <= '9' && !*end && errno == 0 && *value <= max;
}

static bool is_state(const char *word, const char *states)
{
	return strlen(word) == 1 && strchr(states, *word);
}

/* FIRST LAST, which must not start before *end. */
static bool next_range(struct reader *reader, uint64_t *first, uint64_t *end)
{
	uint64_t last;

	if (!next_number(reader, DISK_MAX_BLOCKS, first) ||
	    !next_number(reader, DISK_MAX_BLOCKS, &last) || *first < *end || last < *first)
		return false;
	*end = last + 1;
	return true;
}

static bool read_recovered(struct reader *reader)
{
	uint64_t first;

	if (!next_range(reader, &first, &reader->recovered_end))
		return false;
	map_set(&reader->file->recovered, first, reader->recovered_end, MAP_GOOD);
	return true;
}

/* A later version may know more kinds. */
static bool read_failed(struct reader *reader)
{
	const enum failure_kind kind = failure_kind_named(next_word(reader));
	uint64_t first;

	if (kind == FAILURE_UNKNOWN)
		return true;
	if (!next_range(reader, &first, &reader->failed_end[kind]))
		return false;
	map_set(&reader->file->failures.blocks[kind], first, reader->failed_end[kind], MAP_BAD);
	return true;
}

static bool read_region(struct reader *reader)
{
	struct surface_region region;
	uint64_t index;

	if (!next_number(reader, SURFACE_REGIONS - 1, &index) ||
	    !next_number(reader, SURFACE_MAX_TALLY, &region.blocks) ||
	    !next_number(reader, SURFACE_MAX_TALLY, &region.time_us))
		return false;
	reader->file->regions[index] = region;
	return true;
}

static bool read_value(struct reader *reader, const char *key)
{
	char *notes = (char *)&reader->file->notes;

	if (text_equal(key, "recovered"))
		return read_recovered(reader);
	if (text_equal(key, "failed"))
		return read_failed(reader);
	if (text_equal(key, "region"))
		return read_region(reader);
	for (size_t i = 0; i < ARRAY_SIZE(note_keys); i++) {
		void *value = notes + note_keys[i].offset;

		if (!text_equal(key, note_keys[i].key))
			continue;
		if (note_keys[i].max)
			return next_number(reader, note_keys[i].max, value);
		text_copy(value, MAPFILE_TEXT_SIZE, reader->rest + strspn(reader->rest, BLANKS));
	}
	return true;
}

static bool read_comment(struct reader *reader, struct error *err)
{
	const char *key;
	uint64_t version;

	if (!text_equal(next_word(reader), "adl"))
		return true;
	key = next_word(reader);
	if (text_equal(key, "version") && next_number(reader, UINT32_MAX, &version) &&
	    version > MAPFILE_VERSION)
		return error_set(err, ERROR_INPUT,
				 "the map is of version %" PRIu64 ", and this program knows "
				 "version %d; use a later eisautils",
				 version, MAPFILE_VERSION);
	return read_value(reader, key) ||
	       error_set(err, ERROR_INPUT, "the note \"%s\" is damaged; mend or delete the line",
			 key);
}

static bool read_status(struct reader *reader, struct error *err)
{
	uint64_t position;
	const char *state = next_number(reader, MAX_BYTES, &position) ? next_word(reader) : "";

	reader->has_status = true;
	reader->file->finished = *state == MAP_GOOD;
	return is_state(state, CURRENT_STATES) ||
	       error_set(err, ERROR_INPUT,
			 "this is no ddrescue map: its first line must be a position and a status; "
			 "name a map, or a new file");
}

static bool read_run(struct reader *reader, struct error *err)
{
	struct mapfile *file = reader->file;
	uint64_t first, size;
	const char *state = "";

	if (next_number(reader, MAX_BYTES, &first) && next_number(reader, MAX_BYTES - first, &size))
		state = next_word(reader);
	if (!is_state(state, RUN_STATES) || *next_word(reader))
		return error_set(err, ERROR_INPUT,
				 "a position, a size and one of " RUN_STATES
				 " were expected; mend the line, or use a copy of the map");
	if (first < file->extent || (file->extent && first > file->extent))
		return error_set(err, ERROR_INPUT,
				 "this run starts at 0x%" PRIX64 ", but the one before ends at "
				 "0x%" PRIX64 "; mend the line, or use a copy of the map",
				 first, file->extent);
	file->extent = first + size;
	map_set(&file->bytes, first, file->extent, (enum map_state)state[0]);
	return true;
}

static bool read_line(struct reader *reader, char *line, struct error *err)
{
	size_t length = strlen(line);

	while (length > 0 && strchr(BLANKS, line[length - 1]))
		line[--length] = '\0';
	reader->rest = line + strspn(line, BLANKS);
	if (*reader->rest == '#') {
		reader->rest++;
		return read_comment(reader, err);
	}
	line[strcspn(line, "#")] = '\0';
	if (!*reader->rest)
		return true;
	return reader->has_status ? read_run(reader, err) : read_status(reader, err);
}

static void start(struct mapfile *file)
{
	*file = (struct mapfile){ 0 };
	map_init(&file->bytes, MAX_BYTES);
	map_init(&file->recovered, (uint64_t)DISK_MAX_BLOCKS + 1);
	failures_init(&file->failures, (uint64_t)DISK_MAX_BLOCKS + 1);
}

bool mapfile_parse(struct mapfile *file, char *text, struct error *err)
{
	struct reader reader = { .file = file };

	start(file);
	for (size_t number = 1; text; number++) {
		if (!read_line(&reader, strsep(&text, "\n"), err))
			return error_prefix(err, "line %zu", number);
		if (file->bytes.count + file->recovered.count > MAPFILE_MAX_RUNS)
			return error_set(err, ERROR_INPUT,
					 "the map has more than the limit of %d runs",
					 MAPFILE_MAX_RUNS);
	}
	return file->extent > 0 ||
	       error_set(err, ERROR_INPUT,
			 "the map is cut short, for it lists no blocks; name a whole map, or a new "
			 "file");
}

bool mapfile_read(struct mapfile *file, const char *path, struct error *err)
{
	struct buffer content = { 0 };
	bool ok = file_read_text(path, MAPFILE_MAX_SIZE, &content, err);
	char *text = buffer_take(&content);

	*file = (struct mapfile){ 0 };
	ok = ok && (mapfile_parse(file, text, err) || error_prefix(err, "%s", path));
	free(text);
	return ok;
}

void mapfile_free(struct mapfile *file)
{
	map_free(&file->bytes);
	map_free(&file->recovered);
	failures_free(&file->failures);
}

void mapfile_apply(const struct mapfile *file, struct surface *surface)
{
	const uint64_t size = surface->block_size;

	for (size_t i = 0; i < file->bytes.count; i++) {
		const struct map_run *run = map_run(&file->bytes, i);
		const uint64_t inward = run->state == MAP_GOOD ? size - 1 : 0;

		map_set(&surface->map, (run->first + inward) / size,
			(run->end + size - 1 - inward) / size, run->state);
	}
	/* The notes count in the map's own blocks. */
	if (file->notes.block_size && file->notes.block_size != size)
		return;
	map_overlay(&surface->recovered, MAP_GOOD, &file->recovered, MAP_GOOD);
	failures_copy(&surface->failures, &file->failures);
	memcpy(surface->regions, file->regions, sizeof(surface->regions));
}

bool mapfile_surface(const struct mapfile *file, struct surface *surface, struct error *err)
{
	const uint64_t size = file->notes.block_size ? file->notes.block_size : DDRESCUE_SECTOR;
	const uint64_t blocks =
		file->notes.blocks ? file->notes.blocks : (file->extent + size - 1) / size;

	if (blocks > DISK_MAX_BLOCKS)
		return error_set(err, ERROR_INPUT,
				 "the map has more than the limit of %" PRIu32 " blocks",
				 DISK_MAX_BLOCKS);
	if (!mapfile_check_reach(file, blocks, size, err))
		return false;
	surface_init(surface, blocks, (uint32_t)size);
	mapfile_apply(file, surface);
	return true;
}

static void format_notes(const struct mapfile_notes *notes, struct buffer *out)
{
	buffer_printf(out, "# Mapfile. Created by adl (%s) %s\n# adl version %d\n", PACKAGE_NAME,
		      PACKAGE_VERSION, MAPFILE_VERSION);
	for (size_t i = 0; i < ARRAY_SIZE(note_keys); i++) {
		const void *value = (const char *)notes + note_keys[i].offset;
		const uint64_t *number = value;
		const char *text = value;

		if (note_keys[i].max && *number)
			buffer_printf(out, "# adl %s %" PRIu64 "\n", note_keys[i].key, *number);
		else if (!note_keys[i].max && *text)
			buffer_printf(out, "# adl %s %s\n", note_keys[i].key, text);
	}
}

/* These notes are left out where they would take the map past its limits. */
static void format_ranges(const char *key, const struct map *map, enum map_state state, size_t most,
			  struct buffer *out)
{
	struct map_run run = { 0 };

	for (; most > 0 && out->size < MAPFILE_MAX_SIZE - NOTES_RESERVE &&
	       map_next(map, run.end, state, &run);
	     most--)
		buffer_printf(out, "# adl %s %" PRIu64 " %" PRIu64 "\n", key, run.first,
			      run.end - 1);
}

static void format_findings(const struct surface *surface, struct buffer *out)
{
	/* When it is read, both maps have one more run, and each range makes two. */
	const size_t spare_runs = MAPFILE_MAX_RUNS - MIN(surface->map.count + 2, MAPFILE_MAX_RUNS);

	format_ranges("recovered", &surface->recovered, MAP_GOOD, spare_runs / 2, out);
	for (enum failure_kind kind = 0; kind < FAILURE_UNKNOWN; kind++) {
		char *key = mem_printf("failed %s", failure_words(kind)->name);
		struct map failed;

		failures_select(&surface->failures, &surface->map, kind, &failed);
		format_ranges(key, &failed, MAP_BAD, SIZE_MAX, out);
		map_free(&failed);
		free(key);
	}
	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		if (surface->regions[i].blocks)
			buffer_printf(out, "# adl region %zu %" PRIu64 " %" PRIu64 "\n", i,
				      surface->regions[i].blocks, surface->regions[i].time_us);
}

void mapfile_format(const struct mapfile_notes *notes, const struct surface *surface,
		    struct buffer *out)
{
	const uint64_t size = surface->block_size;

	format_notes(notes, out);
	/* "Copying, from the start" makes ddrescue go through all its phases for what is left. */
	buffer_printf(out,
		      "# current_pos  current_status  current_pass\n"
		      "0x00000000     %c               1\n"
		      "#      pos        size  status\n",
		      map_unsettled(&surface->map) ? MAP_UNTRIED : MAP_GOOD);
	for (size_t i = 0; i < surface->map.count; i++) {
		const struct map_run *run = map_run(&surface->map, i);

		buffer_printf(out, "0x%08" PRIX64 "  0x%08" PRIX64 "  %c\n", run->first * size,
			      (run->end - run->first) * size, run->state);
	}
	format_findings(surface, out);
}
