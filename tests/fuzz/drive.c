/*
 * A simulated drive. The first line is its element. Each line after it is a CDB and then the data
 * for it, in hex; or, if it starts with '<', what the drive remembers.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "sim/drive/unit.h"
#include "tests/support/drive_rig.h"
#include "tests/support/fuzz.h"

#define CDB_SIZE 10
#define MOST_LINES 64
#define PAUSE_US 20000000

static bool recall(struct drive_unit *unit, const char *text)
{
	const int fd = memfd_create("memory", 0);
	struct error err;

	unit->memory_path = mem_printf("/proc/self/fd/%d", fd);

	const bool ok = file_write_at(fd, text, strlen(text), 0) && drive_recall(unit, &err);

	free(unit->memory_path);
	unit->memory_path = NULL;
	close(fd);
	if (ok)
		drive_format_power_on(unit);
	return ok;
}

static void send(struct drive_rig *rig, const char *text)
{
	struct buffer bytes = { 0 };

	if (text_parse_hex(text, &bytes) && bytes.size >= CDB_SIZE) {
		/* The data ends where the buffer does, so that a read beyond it is seen. */
		const size_t whole = rig->command.capacity;
		const size_t size = MIN(bytes.size - CDB_SIZE, whole);

		rig->command.data += whole - size;
		rig->command.capacity = size;
		memcpy(rig->command.data, bytes.data + CDB_SIZE, size);
		drive_rig_send(rig, bytes.data, CDB_SIZE);
		rig->command.data -= whole - size;
		rig->command.capacity = whole;
	} else if (text[0] == 'r') {
		drive_reset(rig->targets[0], rig->command.now_us);
	} else {
		rig->command.now_us += PAUSE_US;
	}
	buffer_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = mem_strndup(size ? (const char *)data : "", size);
	char *rest = text;
	const char *line = strsep(&rest, "\n");
	const struct drive_folders folders = { .base = "." };
	struct drive_rig rig = { 0 };
	struct error err;

	/* With no image and no state folder, the drive can reach no file. */
	bool ok = !text_contains(line, "image") && drive_rig_load(&rig, line, &folders, &err);

	for (size_t i = 0; ok && i < MOST_LINES && (line = strsep(&rest, "\n")); i++) {
		if (line[0] == '<' && rig.targets[0]->units[0])
			ok = recall(rig.targets[0]->units[0], line);
		else
			send(&rig, line);
	}
	drive_rig_free(&rig);
	free(text);
	return 0;
}
