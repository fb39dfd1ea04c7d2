#include "aha/hex.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/mem.h"

enum record_type {
	RECORD_DATA,
	RECORD_END,
	RECORD_SEGMENT,
	RECORD_START_SEGMENT,
	RECORD_LINEAR,
	RECORD_START_LINEAR,
	RECORD_TYPES,
};

/* Offsets in a record, once its digits are bytes. The checksum follows the data. */
enum {
	FIELD_COUNT = 0,
	FIELD_OFFSET = 1,
	FIELD_TYPE = 3,
	FIELD_DATA = 4,
	RECORD_OVERHEAD = 5,
};

#define RECORD_MAX (RECORD_OVERHEAD + 255)
#define LINE_LIMIT 1024 /* the longest record has 521 characters */
#define PAGE_BYTES 0x10000U
#define PAGE_COUNT 0x10000U
#define CTRL_Z 0x1A
#define IS_DIGIT 0x10

/* Records come in any order, anywhere in 4 GiB, so the image is gathered in sparse pages. */
struct page {
	uint8_t data[PAGE_BYTES];
	uint8_t given[PAGE_BYTES / 8];
};

struct hex_reader {
	const char *name;
	size_t line_number;
	uint8_t line[LINE_LIMIT];
	size_t line_size;
	bool after_cr;
	bool stopped; /* by Ctrl-Z */
	bool ended;   /* by the end-of-file record */
	bool may_end; /* before that record was defined, an empty data record ended a file */
	bool segmented;
	uint32_t base;
	uint32_t first;
	uint32_t last;
	uint32_t given;
	struct page *pages[PAGE_COUNT];
};

/* A digit's value with IS_DIGIT set; 0 for any other character. */
static const uint8_t digits[256] = {
	['0'] = 0x10, ['1'] = 0x11, ['2'] = 0x12, ['3'] = 0x13, ['4'] = 0x14, ['5'] = 0x15,
	['6'] = 0x16, ['7'] = 0x17, ['8'] = 0x18, ['9'] = 0x19, ['A'] = 0x1A, ['B'] = 0x1B,
	['C'] = 0x1C, ['D'] = 0x1D, ['E'] = 0x1E, ['F'] = 0x1F, ['a'] = 0x1A, ['b'] = 0x1B,
	['c'] = 0x1C, ['d'] = 0x1D, ['e'] = 0x1E, ['f'] = 0x1F,
};

PRINTF_LIKE(3, 4)
static void format_damage(const struct hex_reader *reader, struct error *err, const char *format,
			  ...)
{
	va_list args;

	va_start(args, format);
	char *cause = mem_vprintf(format, args);
	va_end(args);
	error_format(err, ERROR_INPUT, "%s:%zu: line %zu %s; get a fresh copy of the file",
		     reader->name, reader->line_number, reader->line_number, cause);
	free(cause);
}

#define damaged(...) (format_damage(__VA_ARGS__), error_false())

struct hex_reader *hex_new(const char *name)
{
	struct hex_reader *reader = mem_alloc(1, sizeof(*reader));

	reader->name = name;
	reader->line_number = 1;
	reader->first = UINT32_MAX;
	return reader;
}

void hex_free(struct hex_reader *reader)
{
	for (uint32_t i = reader->first / PAGE_BYTES; i <= reader->last / PAGE_BYTES; i++)
		free(reader->pages[i]);
	free(reader);
}

/* Stores bytes that lie within one page. */
static bool store(struct hex_reader *reader, uint32_t address, const uint8_t *data, uint32_t size,
		  struct error *err)
{
	uint32_t first = MIN(reader->first, address);
	uint32_t last = MAX(reader->last, address + (size - 1));

	if (last - first >= MICROCODE_MAX_SPAN)
		return error_set(err, ERROR_INPUT,
				 "%s:%zu: the addresses run from %" PRIX32 "h to %" PRIX32
				 "h, past the limit of %u MiB for an address span; is this the "
				 "right file?",
				 reader->name, reader->line_number, first, last,
				 MICROCODE_MAX_SPAN >> 20);
	reader->first = first;
	reader->last = last;

	struct page *page = reader->pages[address / PAGE_BYTES];
	if (!page) {
		page = reader->pages[address / PAGE_BYTES] = mem_alloc(1, sizeof(*page));
		memset(page->data, MICROCODE_FILL, PAGE_BYTES);
	}

	uint32_t fresh = 0;
	for (uint32_t i = 0, at = address % PAGE_BYTES; i < size; i++, at++) {
		uint8_t bit = (uint8_t)(1U << at % 8);

		if (!(page->given[at / 8] & bit))
			fresh++;
		else if (page->data[at] != data[i])
			return damaged(reader, err,
				       "puts %02Xh at address %" PRIX32
				       "h, where an earlier line put %02Xh",
				       data[i], address + i, page->data[at]);
		page->given[at / 8] |= bit;
		page->data[at] = data[i];
	}
	reader->given += fresh;
	return true;
}

/* Intel's specification: an offset wraps within its segment, a linear address at 4 GiB. */
static bool take_data(struct hex_reader *reader, uint32_t offset, const uint8_t *data,
		      uint32_t size, struct error *err)
{
	while (size > 0) {
		if (reader->segmented)
			offset %= PAGE_BYTES;

		uint32_t address = reader->base + offset;
		uint32_t room = PAGE_BYTES - MAX(address % PAGE_BYTES, offset % PAGE_BYTES);
		uint32_t part = MIN(size, room);

		if (!store(reader, address, data, part, err))
			return false;
		offset += part;
		data += part;
		size -= part;
	}
	return true;
}

static bool take_record(struct hex_reader *reader, const uint8_t *record, struct error *err)
{
	static const uint8_t counts[RECORD_TYPES] = {
		[RECORD_SEGMENT] = 2,
		[RECORD_START_SEGMENT] = 4,
		[RECORD_LINEAR] = 2,
		[RECORD_START_LINEAR] = 4,
	};
	unsigned type = record[FIELD_TYPE];
	unsigned count = record[FIELD_COUNT];
	const uint8_t *data = &record[FIELD_DATA];

	reader->may_end = type == RECORD_DATA && count == 0;
	if (type == RECORD_DATA)
		return take_data(reader, get_be16(&record[FIELD_OFFSET]), data, count, err);
	if (type >= RECORD_TYPES)
		return damaged(reader, err, "has record type %02X, and only 00 to 05 exist", type);
	if (count != counts[type])
		return damaged(reader, err, "has %u data bytes, where record type %02X takes %u",
			       count, type, counts[type]);
	if (type == RECORD_SEGMENT || type == RECORD_LINEAR) {
		reader->segmented = type == RECORD_SEGMENT;
		reader->base = (uint32_t)get_be16(data) << (reader->segmented ? 4 : 16);
	}
	reader->ended = type == RECORD_END;
	return true;
}

/* Says what is wrong with digits that do not make a whole record. */
static bool explain(const struct hex_reader *reader, const uint8_t *text, size_t size,
		    struct error *err)
{
	for (size_t i = 0; i < size; i++) {
		size_t column = (size_t)(&text[i] - reader->line) + 1;

		if (digits[text[i]])
			continue;
		if (text[i] >= ' ' && text[i] <= '~')
			return damaged(reader, err, "has '%c' in column %zu, for a hex digit",
				       text[i], column);
		return damaged(reader, err, "has the byte %02Xh in column %zu, for a hex digit",
			       text[i], column);
	}

	unsigned count = size < 2 ? 0 : (digits[text[0]] & 0x0FU) << 4 | (digits[text[1]] & 0x0FU);
	unsigned wanted = 2 * (count + RECORD_OVERHEAD);

	return damaged(reader, err, "is %s: it has %zu digits, where its count calls for %u",
		       size < wanted ? "cut short" : "too long", size, wanted);
}

static bool decode(struct hex_reader *reader, const uint8_t *text, size_t size, struct error *err)
{
	uint8_t record[RECORD_MAX];
	size_t count = size / 2;
	unsigned valid = IS_DIGIT;
	unsigned sum = 0;

	if (size % 2 != 0 || count < RECORD_OVERHEAD || count > RECORD_MAX)
		return explain(reader, text, size, err);
	record[FIELD_COUNT] = 0;
	for (size_t i = 0; i < count; i++) {
		unsigned high = digits[text[2 * i]];
		unsigned low = digits[text[2 * i + 1]];

		valid &= high & low;
		record[i] = (uint8_t)(high << 4 | (low & 0x0FU));
		sum += record[i];
	}
	if (!valid || record[FIELD_COUNT] != count - RECORD_OVERHEAD)
		return explain(reader, text, size, err);
	if (sum % 256 != 0)
		return damaged(reader, err,
			       "ends in the checksum %02X, but its bytes call for %02X",
			       record[count - 1], (record[count - 1] - sum) & 0xFFU);
	return take_record(reader, record, err);
}

/* NULs are the leader and trailer of paper tape, which EPROM programmers went on writing. */
static bool is_padding(uint8_t c)
{
	return c == ' ' || c == '\t' || c == '\f' || c == '\0';
}

static bool take_line(struct hex_reader *reader, struct error *err)
{
	const uint8_t *text = reader->line;
	size_t size = reader->line_size;

	reader->line_size = 0;
	for (; size > 0 && is_padding(*text); size--)
		text++;
	while (size > 0 && is_padding(text[size - 1]))
		size--;
	if (size == 0)
		return true;
	if (reader->ended)
		return damaged(reader, err, "comes after the end-of-file record");
	if (*text != ':')
		return damaged(reader, err, "does not start with a colon, as Intel HEX records do");
	return decode(reader, text + 1, size - 1, err);
}

static bool extend_line(struct hex_reader *reader, const uint8_t *text, size_t size,
			struct error *err)
{
	size_t kept = MIN(size, LINE_LIMIT - reader->line_size);

	memcpy(&reader->line[reader->line_size], text, kept);
	reader->line_size += kept;
	for (size_t i = kept; i < size; i++)
		if (!is_padding(text[i]))
			return damaged(reader, err, "is longer than the limit of %d characters",
				       LINE_LIMIT);
	return true;
}

bool hex_feed(struct hex_reader *reader, const uint8_t *text, size_t size, struct error *err)
{
	const uint8_t *end = text + size;

	while (text < end && !reader->stopped) {
		const uint8_t *stop = text;

		while (stop < end &&
		       (*stop > CTRL_Z || (*stop != '\n' && *stop != '\r' && *stop != CTRL_Z)))
			stop++;
		if (stop > text)
			reader->after_cr = false;
		if (!extend_line(reader, text, (size_t)(stop - text), err))
			return false;
		if (stop == end)
			break;
		if (!take_line(reader, err))
			return false;
		reader->stopped = *stop == CTRL_Z;
		if (*stop == '\r' || (*stop == '\n' && !reader->after_cr))
			reader->line_number++;
		reader->after_cr = *stop == '\r';
		text = stop + 1;
	}
	return true;
}

static void flatten(const struct hex_reader *reader, struct microcode *code)
{
	code->first = reader->first;
	code->size = reader->last - reader->first + 1;
	code->gap_size = code->size - reader->given;
	code->data = mem_alloc(code->size, 1);
	for (uint32_t done = 0, part; done < code->size; done += part) {
		uint32_t address = code->first + done;
		const struct page *page = reader->pages[address / PAGE_BYTES];

		part = MIN(code->size - done, PAGE_BYTES - address % PAGE_BYTES);
		if (page)
			memcpy(&code->data[done], &page->data[address % PAGE_BYTES], part);
		else
			memset(&code->data[done], MICROCODE_FILL, part);
	}
}

bool hex_finish(struct hex_reader *reader, struct microcode *code, struct error *err)
{
	if (reader->line_size == 0 && reader->line_number > 1)
		reader->line_number--;
	if (!take_line(reader, err))
		return false;
	if (!reader->ended && !reader->may_end)
		return damaged(reader, err,
			       "is the last, and is no end-of-file record: the file is cut short");
	if (reader->given == 0)
		return error_set(err, ERROR_INPUT,
				 "%s: it has no data records; is this the right file?",
				 reader->name);
	flatten(reader, code);
	return true;
}
