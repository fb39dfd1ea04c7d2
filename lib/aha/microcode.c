#include "aha/microcode.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "aha/hex.h"
#include "base/bytes.h"
#include "base/text.h"

#define CHUNK_SIZE 0x10000U
#define SAMPLE_SIZE 256U
#define SHORTEST_RECORD 11U
#define UTF8_BOM "\xEF\xBB\xBF"

/* The demo's file carries these words, so that no renaming or conversion lets it pass as real. */
#define MADE_UP_MARK "NOT FOR REAL HARDWARE"

enum form {
	FORM_HEX,
	FORM_WIDE_HEX, /* UTF-16 or UTF-32 */
	FORM_RAW,
};

/* A file on its way in. HEX is parsed as it comes; the other forms are gathered first. */
struct intake {
	const char *name;
	size_t total;
	enum form form;
	struct hex_reader *reader;
	struct buffer gathered;
};

static bool is_text(uint8_t c)
{
	return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r';
}

/*
 * Damaged HEX must not pass as a raw image, so anything that opens like a record, or has one soon
 * after its start, or is lines of text that is not named as a dump, counts as HEX and has its bad
 * line named.
 */
static bool looks_like_hex(const char *name, const uint8_t *sample, size_t size)
{
	size_t run = 0; /* characters of a record met so far */
	bool all_text = !text_ends_with(name, ".bin") && !text_ends_with(name, ".rom");
	bool has_lines = false;

	for (size_t i = 0; i < size && run < SHORTEST_RECORD; i++) {
		uint8_t c = sample[i];
		bool digit = c != '\0' && strchr("0123456789ABCDEFabcdef", c);

		run = c == ':' ? 1 : run > 0 && digit ? run + 1 : 0;
		all_text = all_text && is_text(c);
		has_lines = has_lines || c == '\n' || c == '\r';
	}
	return run >= SHORTEST_RECORD || (all_text && (has_lines || sample[0] == ':'));
}

static enum form sniff(const char *name, const uint8_t *start, size_t size)
{
	uint8_t narrow[SAMPLE_SIZE];
	size_t narrow_size = 0;

	size = MIN(size, SAMPLE_SIZE);
	if (looks_like_hex(name, start, size))
		return FORM_HEX;
	for (size_t i = 0; i < size; i++)
		if (start[i] != '\0')
			narrow[narrow_size++] = start[i];
	if (narrow_size >= SHORTEST_RECORD && memchr(narrow, ':', narrow_size) &&
	    looks_like_hex(name, narrow, narrow_size))
		return FORM_WIDE_HEX;
	return FORM_RAW;
}

static bool too_large(const char *name, unsigned limit, const char *what, struct error *err)
{
	return error_set(err, ERROR_INPUT,
			 "%s: it is larger than the limit of %u MiB for %s; microcode has 32 KiB, "
			 "so is this the right file?",
			 name, limit >> 20, what);
}

static bool intake_feed(struct intake *intake, const uint8_t *data, size_t size, struct error *err)
{
	size_t skip = 0;

	if (intake->total == 0) {
		intake->form = sniff(intake->name, data, size);
		if (size >= strlen(UTF8_BOM) && memcmp(data, UTF8_BOM, strlen(UTF8_BOM)) == 0)
			skip = strlen(UTF8_BOM);
	}
	intake->total += size;
	if (intake->total > MICROCODE_MAX_FILE)
		return too_large(intake->name, MICROCODE_MAX_FILE, "a HEX file", err);
	if (intake->form == FORM_HEX)
		return hex_feed(intake->reader, data + skip, size - skip, err);
	if (intake->total > MICROCODE_MAX_SPAN)
		return too_large(intake->name, MICROCODE_MAX_SPAN,
				 intake->form == FORM_RAW ? "a raw image" : "UTF-16 text", err);
	buffer_add(&intake->gathered, data, size);
	return true;
}

static bool feed_wide(struct intake *intake, struct error *err)
{
	struct buffer text = { 0 };
	bool ok = text_decode(intake->gathered.data, intake->gathered.size, &text, err) ||
		  error_prefix(err, "%s", intake->name);

	ok = ok && hex_feed(intake->reader, (const uint8_t *)buffer_text(&text), text.size, err);
	buffer_free(&text);
	return ok;
}

/* Nobody has seen inside Adaptec's own .hex files, so one of just the RAM's size may be raw. */
static bool take_raw(struct intake *intake, struct microcode *code, struct error *err)
{
	if (text_ends_with(intake->name, ".hex") && intake->total != MICROCODE_RAM_SIZE)
		return error_set(err, ERROR_INPUT,
				 "%s: it is binary data, not Intel HEX, nor a raw image of 32 KiB; "
				 "if it is a ROM dump, give it a name that ends in .bin",
				 intake->name);
	code->size = (uint32_t)intake->gathered.size;
	code->data = (uint8_t *)buffer_take(&intake->gathered);
	return true;
}

static bool intake_finish(struct intake *intake, struct microcode *code, struct error *err)
{
	if (intake->total == 0)
		return error_set(err, ERROR_INPUT, "%s: the file is empty; get a fresh copy of it",
				 intake->name);
	if (intake->form == FORM_WIDE_HEX && !feed_wide(intake, err))
		return false;
	code->hex = intake->form != FORM_RAW;
	if (!(code->hex ? hex_finish(intake->reader, code, err) : take_raw(intake, code, err)))
		return false;
	code->checksum = byte_sum(code->data, code->size);
	code->crc32 = (uint32_t)crc32(0, code->data, code->size);
	code->made_up = memmem(code->data, code->size, MADE_UP_MARK, strlen(MADE_UP_MARK)) != NULL;
	return true;
}

static void intake_free(struct intake *intake)
{
	hex_free(intake->reader);
	buffer_free(&intake->gathered);
}

bool microcode_parse(const char *name, const uint8_t *file, size_t size, struct microcode *code,
		     struct error *err)
{
	struct intake intake = { .name = name, .reader = hex_new(name) };

	*code = (struct microcode){ 0 };
	bool ok = (size == 0 || intake_feed(&intake, file, size, err)) &&
		  intake_finish(&intake, code, err);
	intake_free(&intake);
	return ok;
}

/* Fills the chunk even from a pipe, so that the first one is a fair sample. */
static bool read_chunk(int fd, uint8_t *chunk, size_t *size)
{
	for (*size = 0; *size < CHUNK_SIZE;) {
		ssize_t got = read(fd, chunk + *size, CHUNK_SIZE - *size);

		if (got == 0)
			break;
		if (got < 0 && errno != EINTR)
			return false;
		*size += got < 0 ? 0 : (size_t)got;
	}
	return true;
}

static bool feed_file(struct intake *intake, int fd, struct error *err)
{
	struct stat status;

	if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
	    status.st_size > (off_t)MICROCODE_MAX_FILE)
		return too_large(intake->name, MICROCODE_MAX_FILE, "a HEX file", err);

	uint8_t *chunk = mem_alloc(CHUNK_SIZE, 1);
	size_t size = CHUNK_SIZE;
	bool ok = true;

	while (ok && size == CHUNK_SIZE) {
		ok = read_chunk(fd, chunk, &size) ||
		     error_errno(err, ERROR_INPUT, "%s: cannot be read", intake->name);
		ok = ok && (size == 0 || intake_feed(intake, chunk, size, err));
	}
	free(chunk);
	return ok;
}

bool microcode_read(const char *path, struct microcode *code, struct error *err)
{
	*code = (struct microcode){ 0 };

	int fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return error_set(err, ERROR_INPUT,
				 "%s: %s; give the path of a HEX file or ROM image", path,
				 strerror(errno));

	struct intake intake = { .name = path, .reader = hex_new(path) };
	bool ok = feed_file(&intake, fd, err) && intake_finish(&intake, code, err);

	intake_free(&intake);
	close(fd);
	return ok;
}

void microcode_free(struct microcode *code)
{
	free(code->data);
	code->data = NULL;
}

bool microcode_parse_checksum(const char *text, uint16_t *checksum)
{
	const size_t label_digits = 4;

	if (text_starts_with(text, "0x"))
		text += 2;

	size_t length = strspn(text, "0123456789ABCDEFabcdef");
	if (length == 0 || length > label_digits ||
	    (text[length] != '\0' && !text_equal(&text[length], "h")))
		return false;
	*checksum = (uint16_t)strtoul(text, NULL, 16);
	return true;
}

/* From MAME's ROM set for the AHA-174x, and from owners' reports of their labels. */
static const struct microcode_rom roms[] = {
	{ "AHA-1740 standard-mode microcode, as shipped with BIOS 1.40", -1, 0x8C15C6A2,
	  AHA_STANDARD },
	{ "AHA-1740 enhanced-mode microcode, as shipped with BIOS 1.40", -1, 0x84B3DF89,
	  AHA_ENHANCED },
	{ "microcode 450117-00 C (1991)", 0x23A8, 0, AHA_UNCONFIGURED },
	{ "microcode 450113-00 D or E (1992)", 0xB7D6, 0x0A55A555, AHA_UNCONFIGURED },
	{ "microcode with the extended time-out", 0xC7B8, 0x21282E86, AHA_UNCONFIGURED },
	{ "BIOS 1.34, 450214-00 A", 0x8800, 0x6CF06151, AHA_UNCONFIGURED },
	{ "BIOS 1.40, 450216-00 A", 0xDC00, 0x056D75EC, AHA_UNCONFIGURED },
	{ "BIOS 1.40 with the extended time-out", 0xF100, 0xB695ACC0, AHA_UNCONFIGURED },
};

const struct microcode_rom *microcode_identify(uint16_t checksum, uint32_t crc32, bool *exact)
{
	const struct microcode_rom *same_sum = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(roms); i++) {
		*exact = roms[i].crc32 != 0 && roms[i].crc32 == crc32;
		if (*exact)
			return &roms[i];
		if (roms[i].checksum == checksum)
			same_sum = &roms[i];
	}
	return same_sum;
}
