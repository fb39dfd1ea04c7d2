#include "cam/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

#define SHORTEST_FILL 16
#define WIDEST_CHARACTER 4

struct cam_trace {
	char *path;
	FILE *stream;
	bool begun;
	int error; /* the first */
	struct buffer line;
};

/* The file that this process last began, so that it is not begun twice. */
static struct stat last_begun;

bool trace_is_one(const char *path)
{
	/* Room for a byte-order mark and the magic words, in the widest encoding. */
	uint8_t start[sizeof(TRACE_MAGIC) * WIDEST_CHARACTER];
	struct buffer text = { 0 };
	struct stat status;

	if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
		return false;

	const int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return false;

	const ssize_t size = read(fd, start, sizeof(start));
	const bool is_one = size > 0 && text_decode(start, (size_t)size, &text, NULL) &&
			    text_starts_with(buffer_text(&text), TRACE_MAGIC);

	close(fd);
	buffer_free(&text);
	return is_one;
}

struct cam_trace *trace_open(const char *path, struct error *err)
{
	FILE *stream = fopen(path, "ae");

	if (!stream) {
		error_format_errno(err, ERROR_INPUT, "%s: cannot write the trace", path);
		return NULL;
	}

	struct cam_trace *trace = mem_alloc(1, sizeof(*trace));

	trace->path = mem_strdup(path);
	trace->stream = stream;
	return trace;
}

static void begin(struct cam_trace *trace)
{
	const int fd = fileno(trace->stream);
	struct stat status = { 0 };
	const bool is_file = fstat(fd, &status) == 0 && S_ISREG(status.st_mode);

	trace->begun = true;
	if (is_file && status.st_size > 0 && status.st_dev == last_begun.st_dev &&
	    status.st_ino == last_begun.st_ino)
		return;
	last_begun = status;
	if ((trace_is_one(trace->path) && ftruncate(fd, 0) != 0) ||
	    fprintf(trace->stream, TRACE_MAGIC "%d\n", TRACE_VERSION) < 0)
		trace->error = errno;
}

/* Each line goes out at once, so that a trace outlives the crash that it is to explain. */
static void write_line(struct cam_trace *trace)
{
	if (!trace->begun)
		begin(trace);
	buffer_add_byte(&trace->line, '\n');
	if (!trace->error && (fwrite(trace->line.data, trace->line.size, 1, trace->stream) != 1 ||
			      fflush(trace->stream) != 0))
		trace->error = errno;
	buffer_truncate(&trace->line, 0);
}

bool trace_close(struct cam_trace *trace, struct error *err)
{
	if (!trace)
		return true;
	if (!trace->begun)
		begin(trace);
	if (fclose(trace->stream) != 0 && !trace->error)
		trace->error = errno;
	errno = trace->error;

	const bool ok = !trace->error ||
			error_errno(err, ERROR_FAILED, "%s: the trace is incomplete", trace->path);

	buffer_free(&trace->line);
	free(trace->path);
	free(trace);
	return ok;
}

/* A word has no blanks in it. It is only ever compared and shown, so nothing reads this back. */
static void add_word(struct buffer *line, const char *before, const char *text)
{
	buffer_add_text(line, before);
	for (; *text; text++) {
		if (*text > ' ' && *text <= '~')
			buffer_add_byte(line, (uint8_t)*text);
		else
			buffer_printf(line, "%%%02X", (uint8_t)*text);
	}
}

static const char *yes_no(bool value)
{
	return value ? "yes" : "no";
}

void trace_device(struct cam_trace *trace, const struct cam_device_info *device)
{
	const struct cam_path_info *path = device->path;

	if (!trace)
		return;
	add_word(&trace->line, "device ", device->address);
	add_word(&trace->line, " model=", path->model);
	buffer_printf(&trace->line,
		      " target=%u lun=%u max-transfer=%" PRIu32
		      " depth=%u sense-limit=%u residuals=%s request-sense=%s simulated=%s",
		      device->target, device->lun, path->max_transfer, path->depth,
		      path->sense_limit, yes_no(path->residuals), yes_no(path->request_sense),
		      yes_no(path->simulated));
	if (path->single_tail)
		buffer_printf(&trace->line, " single-tail=%" PRIu32, path->single_tail);
	write_line(trace);
}

static void add_bytes(struct buffer *line, const char *key, const uint8_t *data, size_t size)
{
	if (size == 0)
		return;
	buffer_printf(line, " %s=", key);
	text_add_hex(line, data, size);
}

/* Most of what an empty or wiped disk sends is one byte, over and over. */
static void add_data(struct buffer *line, const uint8_t *data, size_t size)
{
	size_t kept = size;

	while (kept > 0 && data[kept - 1] == data[size - 1])
		kept--;
	if (size - kept < SHORTEST_FILL)
		kept = size;
	add_bytes(line, "data", data, kept);
	if (kept < size)
		add_bytes(line, "fill", data + kept, 1);
}

void trace_command(struct cam_trace *trace, const char *address, const struct ccb *ccb)
{
	if (!trace || ccb->status == CCB_INVALID)
		return;

	struct buffer *line = &trace->line;

	/* With no data it cannot be replayed, so it is kept as a comment. */
	const bool discarded = ccb->flags & CCB_DISCARD;

	add_word(line, discarded ? "# command " : "command ", address);
	add_bytes(line, "cdb", ccb->cdb, ccb->cdb_length);
	if (ccb->length)
		buffer_printf(line, " %s=%" PRIu32, ccb->direction == CCB_IN ? "in" : "out",
			      ccb->length);
	buffer_printf(line, " took=%" PRIu64 " status=%s", ccb->finished_us - ccb->started_us,
		      ccb_status_name(ccb->status));
	add_bytes(line, "scsi", &ccb->scsi_status, ccb->scsi_status != SCSI_GOOD);
	add_bytes(line, "sense", ccb->sense, ccb->sense_length);
	if (ccb->residual)
		buffer_printf(line, " residual=%" PRIu32, ccb->residual);
	if (ccb->direction == CCB_OUT)
		add_data(line, ccb->data, ccb->length);
	else if (trace_has_data(ccb) && !discarded)
		add_data(line, ccb->data, ccb->length - ccb->residual);
	write_line(trace);
}

void trace_reset(struct cam_trace *trace, const char *address, enum cam_event event)
{
	if (!trace)
		return;
	add_word(&trace->line, "reset ", address);
	buffer_add_text(&trace->line, event == CAM_EVENT_BUS_RESET ? " of=bus" : " of=device");
	write_line(trace);
}
