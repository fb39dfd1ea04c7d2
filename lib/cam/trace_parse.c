/* Reads one line of a trace. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "cam/trace.h"

#define BLANKS " \t\r\n"
#define MAX_DEPTH 64
#define LONGEST_COMMAND_US (UINT32_MAX * (uint64_t)1000)

bool trace_parse_header(char *text, struct error *err)
{
	char *rest;
	uint64_t version;
	const char *word = text_starts_with(text, TRACE_MAGIC)
				   ? strtok_r(text + strlen(TRACE_MAGIC), BLANKS, &rest)
				   : NULL;

	if (!word || !text_parse_number(word, UINT32_MAX, &version))
		return error_set(err, ERROR_INPUT, "a trace starts with \"" TRACE_MAGIC "%d\"",
				 TRACE_VERSION);
	return version == TRACE_VERSION ||
	       error_set(err, ERROR_INPUT,
			 "this trace has version %" PRIu64 ", and this program reads version %d",
			 version, TRACE_VERSION);
}

static bool get_number(const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	uint64_t number;

	if (!text_parse_number(text, max, &number) || number < min)
		return false;
	*value = (uint32_t)number;
	return true;
}

/* `size` may be NULL. */
static bool get_bytes(const char *text, size_t min, size_t max, uint8_t *bytes, uint8_t *size)
{
	struct buffer parsed = { 0 };
	const bool ok =
		strlen(text) <= 2 * max && text_parse_hex(text, &parsed) && parsed.size >= min;

	if (ok)
		memcpy(bytes, parsed.data, parsed.size);
	if (ok && size)
		*size = (uint8_t)parsed.size;
	buffer_free(&parsed);
	return ok;
}

static bool get_device_field(struct trace_line *line, const char *key, const char *value)
{
	struct cam_path_info *path = &line->path;
	uint32_t sense_limit;

	if (text_equal(key, "model")) {
		path->model = value;
		return true;
	}
	if (text_equal(key, "sense-limit") && get_number(value, 1, CCB_SENSE_SIZE, &sense_limit)) {
		path->sense_limit = (uint8_t)sense_limit;
		return true;
	}
	return (text_equal(key, "target") && get_number(value, 0, UINT32_MAX, &line->target)) ||
	       (text_equal(key, "lun") && get_number(value, 0, UINT32_MAX, &line->lun)) ||
	       (text_equal(key, "max-transfer") &&
		get_number(value, 1, TRACE_MAX_TRANSFER, &path->max_transfer)) ||
	       (text_equal(key, "depth") && get_number(value, 1, MAX_DEPTH, &path->depth)) ||
	       (text_equal(key, "single-tail") &&
		get_number(value, 0, UINT8_MAX, &path->single_tail)) ||
	       (text_equal(key, "residuals") && text_parse_flag(value, &path->residuals)) ||
	       (text_equal(key, "request-sense") && text_parse_flag(value, &path->request_sense)) ||
	       (text_equal(key, "simulated") && text_parse_flag(value, &path->simulated));
}

static bool get_command_field(struct trace_line *line, const char *key, const char *value)
{
	struct ccb *ccb = &line->ccb;

	if (text_equal(key, "data")) {
		const size_t digits = strspn(value, "0123456789ABCDEFabcdef");

		line->data = value;
		return value[digits] == 0 && digits % 2 == 0;
	}
	if (text_equal(key, "in") || text_equal(key, "out")) {
		ccb->direction = text_equal(key, "in") ? CCB_IN : CCB_OUT;
		return get_number(value, 0, TRACE_MAX_TRANSFER, &ccb->length);
	}
	if (text_equal(key, "fill"))
		return line->has_fill = get_bytes(value, 1, 1, &line->fill, NULL);
	return (text_equal(key, "cdb") &&
		get_bytes(value, CCB_SHORTEST_CDB, CCB_CDB_SIZE, ccb->cdb, &ccb->cdb_length)) ||
	       (text_equal(key, "took") &&
		text_parse_number(value, LONGEST_COMMAND_US, &ccb->finished_us)) ||
	       (text_equal(key, "status") && ccb_status_parse(value, &ccb->status)) ||
	       (text_equal(key, "scsi") && get_bytes(value, 1, 1, &ccb->scsi_status, NULL)) ||
	       (text_equal(key, "sense") &&
		get_bytes(value, 1, CCB_SENSE_SIZE, ccb->sense, &ccb->sense_length)) ||
	       (text_equal(key, "residual") &&
		get_number(value, 0, TRACE_MAX_TRANSFER, &ccb->residual));
}

static bool check_command(const struct trace_line *line, struct error *err)
{
	const struct ccb *ccb = &line->ccb;
	const size_t given = strlen(line->data) / 2;

	if (ccb->cdb_length == 0 || ccb->status == CCB_IN_PROGRESS)
		return error_set(err, ERROR_INPUT, "a command needs cdb= and status=");
	if (ccb->residual > ccb->length || given > ccb->length)
		return error_set(err, ERROR_INPUT,
				 "the data or the residual is longer than the request");
	if (ccb->direction == CCB_IN && trace_has_data(ccb) && !line->has_fill &&
	    given != ccb->length - ccb->residual)
		return error_set(err, ERROR_INPUT, "the data has %zu bytes, not %" PRIu32, given,
				 ccb->length - ccb->residual);
	return true;
}

static bool get_fields(char **rest, struct trace_line *line, struct error *err)
{
	for (char *value; (value = strtok_r(NULL, BLANKS, rest));) {
		const char *key = strsep(&value, "=");

		if (!value || !(line->kind == TRACE_DEVICE ? get_device_field(line, key, value)
							   : get_command_field(line, key, value)))
			return error_set(
				err, ERROR_INPUT,
				"the field \"%.20s\" is unknown, malformed or past its limit", key);
	}
	return true;
}

bool trace_parse_line(char *text, struct trace_line *line, struct error *err)
{
	char *rest;
	const char *word = strtok_r(text, BLANKS, &rest);

	*line = (struct trace_line){
		.path = { .model = "",
			  .max_transfer = TRACE_MAX_TRANSFER,
			  .depth = 1,
			  .residuals = true,
			  .request_sense = true,
			  .sense_limit = CCB_SENSE_SIZE },
		.data = "",
	};
	if (!word || word[0] == '#' || text_equal(word, "reset"))
		return true;
	line->kind = text_equal(word, "device") ? TRACE_DEVICE : TRACE_COMMAND;
	line->address = strtok_r(NULL, BLANKS, &rest);
	if (!line->address || (line->kind == TRACE_COMMAND && !text_equal(word, "command")))
		return error_set(err, ERROR_INPUT,
				 "a line starts with device, command or reset, and an address");
	return get_fields(&rest, line, err) &&
	       (line->kind == TRACE_DEVICE || check_command(line, err));
}
