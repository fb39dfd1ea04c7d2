/* A trace: opened as a device, and asked each command that it holds. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "cam/trace.h"
#include "tests/support/fuzz.h"

#define MOST_BYTES 4096

static void ask(struct cam *cam, struct cam_device *device, char *text)
{
	struct trace_line line;

	for (char *row; (row = strsep(&text, "\n"));) {
		if (!trace_parse_line(row, &line, NULL) || line.kind != TRACE_COMMAND)
			continue;

		struct ccb ccb = line.ccb;

		ccb.length = MIN(ccb.length, MOST_BYTES);
		ccb.data = mem_alloc(ccb.length, 1);
		ccb.timeout_ms = 1;
		ccb.flags = CCB_NO_FREEZE;
		cam_submit(device, &ccb);
		if (cam_wait(cam, UINT64_MAX) != &ccb)
			abort();
		free(ccb.data);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const int fd = memfd_create("trace", 0);
	char *text = mem_strndup(size ? (const char *)data : "", size);
	struct cam *cam = cam_open(&(struct cam_options){ .trace_path = "/dev/null" }, NULL);
	struct error err;
	char path[32];

	text_format(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (!cam || !file_write_at(fd, data, size, 0))
		abort();

	struct cam_device *device =
		trace_is_one(path) ? cam_device_open(cam, path, CAM_WRITE, &err) : NULL;

	if (device)
		ask(cam, device, text);
	cam_close(cam, NULL);
	free(text);
	close(fd);
	return 0;
}
