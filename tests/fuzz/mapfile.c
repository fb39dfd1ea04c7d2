/* Any text as a map file. What is accepted must be written and read again unchanged. */
#include "disk/mapfile.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/fuzz.h"

static void check_round_trip(const struct mapfile *file, const struct surface *surface)
{
	struct mapfile_notes notes = file->notes;
	struct buffer first = { 0 }, second = { 0 };
	struct surface again;
	struct mapfile reread;
	char *text;

	notes.blocks = surface->map.blocks;
	notes.block_size = surface->block_size;
	mapfile_format(&notes, surface, &first);
	text = mem_strdup(buffer_text(&first));
	if (!mapfile_parse(&reread, text, NULL) || !mapfile_surface(&reread, &again, NULL))
		abort();
	mapfile_format(&notes, &again, &second);
	if (strcmp(buffer_text(&first), buffer_text(&second)) != 0)
		abort();
	surface_free(&again);
	mapfile_free(&reread);
	buffer_free(&first);
	buffer_free(&second);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer input = { 0 };
	struct progress_picture picture;
	struct surface surface;
	struct mapfile file;
	char *text;

	buffer_add(&input, data, size);
	text = buffer_take(&input);
	if (mapfile_parse(&file, text, NULL) && mapfile_surface(&file, &surface, NULL)) {
		surface_draw(&surface, &picture);
		check_round_trip(&file, &surface);
		surface_free(&surface);
	}
	mapfile_free(&file);
	free(text);
	return 0;
}
