/*
 * The trace file (docs/transports.md): a line of text for each device, command and reset. trace.c
 * writes it, and trace_parse.c reads a line of it. The writer's calls all accept a NULL trace.
 */
#ifndef CAM_TRACE_H
#define CAM_TRACE_H

#include "base/buffer.h"
#include "cam/cam.h"

#define TRACE_MAGIC "eisautils trace "
#define TRACE_VERSION 1
#define TRACE_MAX_TRANSFER (1U << 20)

struct cam_trace;

/* Is it an ordinary file that starts as a trace does? */
bool trace_is_one(const char *path);

/*
 * `path` must have passed the guard (output/guard.h). An older trace is replaced when the first
 * line is written. A program that opens one trace again and again, as the shell does, adds to it.
 */
struct cam_trace *trace_open(const char *path, struct error *err);
bool trace_close(struct cam_trace *trace, struct error *err);

void trace_device(struct cam_trace *trace, const struct cam_device_info *device);
void trace_command(struct cam_trace *trace, const char *address, const struct ccb *ccb);
void trace_reset(struct cam_trace *trace, const char *address, enum cam_event event);

/* After any other ending, the buffer of a read holds nothing worth recording. */
static inline bool trace_has_data(const struct ccb *ccb)
{
	return ccb->status == CCB_OK || ccb->status == CCB_ERROR || ccb->status == CCB_OVERRUN;
}

enum trace_line_kind {
	TRACE_NOTHING, /* blank, a comment, or a reset: the commands show what that did */
	TRACE_DEVICE,
	TRACE_COMMAND,
};

/* Its strings point into the text that was parsed. */
struct trace_line {
	enum trace_line_kind kind;
	const char *address;
	struct cam_path_info path;
	unsigned target;
	unsigned lun;
	struct ccb ccb; /* without its data; finished_us is the time that it took */
	const char *data;
	bool has_fill;
	uint8_t fill; /* of whatever was moved beyond `data` */
};

/* The first line of the file; and any other. Both cut `text` up. */
bool trace_parse_header(char *text, struct error *err);
bool trace_parse_line(char *text, struct trace_line *line, struct error *err);

#endif
