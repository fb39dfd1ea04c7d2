/*
 * A trace as a device. A command gets the replies that were recorded for the same CDB, in order,
 * and the last of them from then on. So a trace still serves after a change to the program has
 * changed the order or the number of its commands. Of a large one, only an index is in memory.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "cam/opcodes.h"
#include "cam/path.h"
#include "cam/sgio.h"
#include "cam/trace.h"

#define MAX_BYTES ((uint64_t)8 << 30)
#define MAX_DECODED_BYTES (8U << 20)
#define MAX_LINES 500000
#define MAX_LINE_BYTES (2 * TRACE_MAX_TRANSFER + 8192)
#define MAX_DEVICES 1024
#define MAX_ADDRESS_BYTES 4096
#define MODE_SENSE_LENGTH 4
#define MODE_SENSE_LONGEST 252

struct entry {
	uint8_t cdb[CCB_CDB_SIZE];
	uint64_t offset;
	uint32_t device;
	uint32_t served; /* in the first entry for a CDB: how many of them are used up */
};

struct recorded_device {
	struct trace_line line;
	bool answered;
};

struct replay {
	struct cam_device *device;
	struct arena *arena;
	struct buffer decoded;
	FILE *stream;
	char *text;
	struct recorded_device *devices;
	size_t device_count;
	uint32_t chosen;
	struct entry *entries;
	size_t entry_count;

	uint64_t now_us;
	uint64_t due_us; /* when the active request ends, with `answer` */
	struct trace_line answer;
};

static int compare_entries(const void *left, const void *right)
{
	const struct entry *a = left;
	const struct entry *b = right;
	const int order = memcmp(a->cdb, b->cdb, sizeof(a->cdb));

	if (a->device != b->device)
		return a->device < b->device ? -1 : 1;
	return order ? order : (a->offset > b->offset) - (a->offset < b->offset);
}

static struct entry entry_for(const struct ccb *ccb, uint32_t device, uint64_t offset)
{
	struct entry entry = { .device = device, .offset = offset };

	memcpy(entry.cdb, ccb->cdb, ccb->cdb_length);
	return entry;
}

static bool is_for(const struct replay *replay, size_t index, const struct entry *wanted)
{
	return index < replay->entry_count && replay->entries[index].device == wanted->device &&
	       memcmp(replay->entries[index].cdb, wanted->cdb, sizeof(wanted->cdb)) == 0;
}

static const struct entry *take_entry(struct replay *replay, const struct ccb *ccb)
{
	const struct entry wanted = entry_for(ccb, replay->chosen, 0);
	size_t first = 0;

	for (size_t end = replay->entry_count; first < end;) {
		const size_t middle = first + (end - first) / 2;

		if (compare_entries(&replay->entries[middle], &wanted) < 0)
			first = middle + 1;
		else
			end = middle;
	}
	if (!is_for(replay, first, &wanted))
		return NULL;

	const size_t index = first + replay->entries[first].served;

	replay->entries[first].served += is_for(replay, index + 1, &wanted);
	return &replay->entries[index];
}

/* Older traces asked a USB bridge, too, for the longest reply. Its beginning serves. */
static const struct entry *take_longer_entry(struct replay *replay, const struct ccb *ccb)
{
	struct ccb longer = *ccb;

	longer.cdb[MODE_SENSE_LENGTH] = MODE_SENSE_LONGEST;
	return ccb->cdb[0] == CAM_MODE_SENSE ? take_entry(replay, &longer) : NULL;
}

static bool start(struct cam_device *device)
{
	struct replay *replay = device->path->state;
	struct ccb *ccb = device->active;
	const struct entry *entry = take_entry(replay, ccb);
	struct buffer cdb = { 0 };

	if (!entry)
		entry = take_longer_entry(replay, ccb);
	if (entry && fseeko(replay->stream, (off_t)entry->offset, SEEK_SET) == 0 &&
	    fgets(replay->text, MAX_LINE_BYTES, replay->stream) &&
	    trace_parse_line(replay->text, &replay->answer, NULL) &&
	    replay->answer.kind == TRACE_COMMAND) {
		replay->due_us = replay->now_us + replay->answer.ccb.finished_us;
		error_format(&device->failure, ERROR_FAILED, "so the trace records");
		return true;
	}
	text_add_hex(&cdb, ccb->cdb, ccb->cdb_length);
	error_format(&device->failure, ERROR_FAILED,
		     "the trace has no reply to the command %s; give the same adl command as when "
		     "it was recorded",
		     buffer_text(&cdb));
	buffer_free(&cdb);
	ccb->status = CCB_INVALID;
	return false;
}

static void give_answer(const struct trace_line *answer, struct ccb *ccb)
{
	const uint32_t moved = MIN(answer->ccb.length - answer->ccb.residual, ccb->length);
	struct buffer data = { 0 };

	ccb->status = answer->ccb.status;
	ccb->scsi_status = answer->ccb.scsi_status;
	ccb->residual = ccb->length - moved;
	ccb->sense_length = answer->ccb.sense_length;
	memcpy(ccb->sense, answer->ccb.sense, sizeof(ccb->sense));
	if (ccb->direction != CCB_IN || moved == 0)
		return;
	memset(ccb->data, answer->fill, moved);
	if (text_parse_hex(answer->data, &data) && data.size)
		memcpy(ccb->data, data.data, MIN(data.size, moved));
	buffer_free(&data);
}

static void poll(struct cam_path *path, uint64_t wait_us)
{
	struct replay *replay = path->state;

	if (replay->due_us > replay->now_us)
		replay->now_us += MIN(wait_us, replay->due_us - replay->now_us);
	if (replay->now_us < replay->due_us)
		return;
	give_answer(&replay->answer, replay->device->active);
	cam_finish(replay->device);
}

static void close_device(struct cam_device *device)
{
	struct replay *replay = device->path->state;

	fclose(replay->stream);
	buffer_free(&replay->decoded);
	free(replay->text);
	free(replay->entries);
}

static uint64_t now(struct cam_path *path)
{
	const struct replay *replay = path->state;

	return replay->now_us;
}

static void pass_time(struct cam_path *path, uint64_t microseconds)
{
	struct replay *replay = path->state;

	replay->now_us += microseconds;
}

static const struct cam_methods methods = {
	.poll = poll,
	.start = start,
	.close_device = close_device,
	.now = now,
	.sleep = pass_time,
};

/* Returns device_count if there is none. Commands mostly follow their device's line. */
static uint32_t find_device(const struct replay *replay, const char *address)
{
	for (size_t i = replay->device_count; i > 0; i--)
		if (strcmp(replay->devices[i - 1].line.address, address) == 0)
			return (uint32_t)i - 1;
	return (uint32_t)replay->device_count;
}

static bool add_device(struct replay *replay, const struct trace_line *line, struct error *err)
{
	if (replay->device_count == MAX_DEVICES)
		return error_set(err, ERROR_INPUT, "too many devices: the limit is %d",
				 MAX_DEVICES);
	if (MAX(strlen(line->address), strlen(line->path.model)) > MAX_ADDRESS_BYTES)
		return error_set(err, ERROR_INPUT, "too long: the limit for a name is %d bytes",
				 MAX_ADDRESS_BYTES);

	struct trace_line *kept =
		&ARENA_APPEND(replay->arena, replay->devices, replay->device_count)->line;

	*kept = *line;
	kept->path.usb_bridge = sgio_is_usb_bridge(line->path.model);
	kept->address = arena_strdup(replay->arena, line->address);
	kept->path.model = arena_printf(replay->arena, "trace of %s", line->path.model);
	return true;
}

static bool index_line(struct replay *replay, uint64_t offset, struct error *err)
{
	struct trace_line line;

	if (!trace_parse_line(replay->text, &line, err))
		return false;
	if (line.kind == TRACE_NOTHING)
		return true;

	const uint32_t device = find_device(replay, line.address);

	if (line.kind == TRACE_DEVICE)
		return device < replay->device_count || add_device(replay, &line, err);
	if (device == replay->device_count)
		return error_set(err, ERROR_INPUT, "no device line comes before this command");
	replay->devices[device].answered |= line.ccb.status != CCB_SELECTION_TIMEOUT;
	*ARRAY_APPEND(replay->entries, replay->entry_count) = entry_for(&line.ccb, device, offset);
	return true;
}

static bool index_file(struct replay *replay, const char *file, struct error *err)
{
	uint64_t offset = 0;

	for (unsigned number = 1; fgets(replay->text, MAX_LINE_BYTES, replay->stream); number++) {
		const size_t length = strlen(replay->text);
		const bool whole = length > 0 && replay->text[length - 1] == '\n';
		bool ok;

		if (number > MAX_LINES)
			ok = error_set(err, ERROR_INPUT, "too long: the limit is %d lines",
				       MAX_LINES);
		else if (!whole && !feof(replay->stream))
			ok = error_set(err, ERROR_INPUT,
				       "the line is not text, or is past the limit of %u bytes",
				       MAX_LINE_BYTES);
		else if (number == 1)
			ok = trace_parse_header(replay->text, err);
		else /* A crash may have cut the last line short. */
			ok = index_line(replay, offset, err) || !whole;
		if (!ok)
			return error_prefix(err, "%s:%u", file, number);
		offset += length;
	}
	if (replay->entry_count)
		qsort(replay->entries, replay->entry_count, sizeof(struct entry), compare_entries);
	return !ferror(replay->stream) || error_errno(err, ERROR_INPUT, "%s", file);
}

static bool choose(struct replay *replay, const char *file, const char *address, struct error *err)
{
	struct buffer names = { 0 };
	size_t answered = 0;

	for (uint32_t i = 0; i < replay->device_count; i++) {
		if (replay->devices[i].answered || replay->device_count == 1) {
			buffer_printf(&names, "%s%s", answered++ ? ", " : "",
				      replay->devices[i].line.address);
			replay->chosen = i;
		}
	}
	if (address)
		replay->chosen = find_device(replay, address);

	const bool ok = address ? replay->chosen < replay->device_count : answered == 1;

	if (!ok && answered == 0)
		error_format(err, ERROR_INPUT, "%s: no device answers in this trace", file);
	else if (!ok)
		error_format(err, ERROR_INPUT, "%s: choose a device with %s@ADDRESS; it has %s",
			     file, file, buffer_text(&names));
	buffer_free(&names);
	return ok;
}

/* A small trace may have been through an editor or a mail program; a large one is as we wrote it.
 */
static bool open_stream(struct replay *replay, const char *file, uint64_t size, struct error *err)
{
	if (size > MAX_DECODED_BYTES)
		replay->stream = fopen(file, "re");
	else if (file_read_text(file, MAX_DECODED_BYTES, &replay->decoded, err))
		replay->stream = fmemopen(replay->decoded.data, replay->decoded.size, "r");
	else
		return false;
	return replay->stream || error_errno(err, ERROR_INPUT, "%s", file);
}

bool cam_replay_open(struct cam_device *device, const char *file, const char *address,
		     struct error *err)
{
	struct arena *arena = &device->cam->arena;
	struct stat status;

	if (!cam_name_file(device, file, address, &status, err))
		return false;
	if ((uint64_t)status.st_size > MAX_BYTES)
		return error_set(err, ERROR_INPUT, "%s: too large: the limit for a trace is %s",
				 file, text_size(MAX_BYTES).text);

	struct replay *replay = arena_alloc(arena, 1, sizeof(*replay));

	*replay = (struct replay){ .device = device, .arena = arena };
	if (!open_stream(replay, file, (uint64_t)status.st_size, err)) {
		buffer_free(&replay->decoded);
		return false;
	}
	replay->text = mem_resize(NULL, MAX_LINE_BYTES, 1);
	device->path = cam_add_path(device->cam, &methods, file);
	device->path->state = replay;
	if (!index_file(replay, file, err) || !choose(replay, file, address, err))
		return false;

	const struct trace_line *recorded = &replay->devices[replay->chosen].line;

	device->path->info = recorded->path;
	device->path->info.kind = CAM_PATH_TRACE;
	device->path->info.address = device->info.file;
	device->path->info.own_id = -1;
	device->info.target = recorded->target;
	device->info.lun = recorded->lun;
	device->info.note =
		arena_printf(arena, "this is a recording of %s, not a drive", recorded->address);
	return true;
}
