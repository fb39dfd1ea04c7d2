/* Making a file the draft. */
#include "base/file.h"
#include "ecu/screens/editor.h"
#include "ecu/workspace/transfer.h"
#include "ui/screen/picker.h"

struct import {
	const char *path;
	enum nvram_floppy_part part;
};

static const struct {
	const char *label;
	const char *help;
} parts[] = {
	[NVRAM_FLOPPY_MACHINE] = { "The machine", "What it held when it last ran the floppy." },
	[NVRAM_FLOPPY_BACKUP] = { "The backup", "What it held before the floppy's last save." },
	[NVRAM_FLOPPY_REPLACED] = { "What R replaced",
				    "What it held before the floppy's menu restored the backup." },
};

static bool is_floppy(const char *path)
{
	struct buffer file = { 0 };
	struct error unread;
	const bool floppy = file_read(path, NVRAM_IMAGE_MAX_SIZE, &file, &unread) &&
			    nvram_is_floppy(file.data, file.size);

	buffer_free(&file);
	return floppy;
}

static bool pick_part(enum nvram_floppy_part *part)
{
	struct tui_menu menu = { .title = "Import from the boot floppy" };
	bool picked;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		tui_menu_add(&menu, "%s", parts[i].label)->help = parts[i].help;
	picked = tui_menu_run(&menu);
	*part = (enum nvram_floppy_part)menu.cursor;
	tui_menu_free(&menu);
	return picked;
}

static bool import_file(struct workspace *workspace, const void *context, unsigned leave,
			struct edit_result *result, struct error *err)
{
	const struct import *import = context;

	return workspace_import(workspace, import->path, import->part, leave, result, err);
}

void screen_import(struct editor *editor)
{
	struct tui_field path = { 0 };
	struct import import = { path.text, NVRAM_FLOPPY_MACHINE };

	if (tui_pick_file("Import", &path) && (!is_floppy(path.text) || pick_part(&import.part)) &&
	    editor_change(editor, import_file, &import))
		tui_say(CLI_GOOD, "It is now the draft; u undoes that.");
}
