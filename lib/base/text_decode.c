/* Encodings and line ends: the part of text.h that turns files into text. */
#include <iconv.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

#define CTRL_Z 0x1A
#define SNIFF_BYTES 512

struct mark {
	const char *bytes;
	size_t size;
	const char *encoding;
};

static const struct mark marks[] = {
	{ "\xFF\xFE\0\0", 4, "UTF-32LE" }, { "\0\0\xFE\xFF", 4, "UTF-32BE" },
	{ "\xFF\xFE", 2, "UTF-16LE" },	   { "\xFE\xFF", 2, "UTF-16BE" },
	{ "\xEF\xBB\xBF", 3, NULL },
};

/* Appends as much as converts, and returns whether that was all of it. */
static bool convert(const char *to, const char *from, const void *data, size_t size,
		    struct buffer *out)
{
	iconv_t converter = iconv_open(to, from);
	union {
		const void *given;
		char *next; /* iconv does not write through it */
	} input = { .given = data };

	if ((intptr_t)converter == -1)
		return false;

	size_t room = size * 3 + 4;
	char *next = (char *)buffer_extend(out, room);

	iconv(converter, &input.next, &size, &next, &room);
	iconv_close(converter);
	buffer_truncate(out, out->size - room);
	return size == 0;
}

/* Mostly-ASCII text in UTF-16 has a zero in every other byte. */
static const char *sniff_utf16(const uint8_t *data, size_t size)
{
	const size_t pairs = MIN(size, SNIFF_BYTES) / 2;
	size_t little = 0;
	size_t big = 0;

	for (size_t i = 0; i < pairs; i++) {
		little += data[2 * i] && !data[2 * i + 1];
		big += !data[2 * i] && data[2 * i + 1];
	}
	if (pairs < 2)
		return NULL;
	if (little * 4 > pairs * 3)
		return "UTF-16LE";
	return big * 4 > pairs * 3 ? "UTF-16BE" : NULL;
}

static bool is_utf8(const uint8_t *data, size_t size)
{
	size_t at = 0;

	while (at < size) {
		uint64_t word;
		uint32_t character;

		if (size - at >= sizeof(word)) {
			memcpy(&word, data + at, sizeof(word));
			if (!(word & 0x8080808080808080U)) {
				at += sizeof(word);
				continue;
			}
		}

		const size_t length = utf8_decode(data + at, size - at, &character);

		if (!length)
			return false;
		at += length;
	}
	return true;
}

/* Where the text stops: at Ctrl-Z, and before the NULs that pad a last sector. */
static size_t text_end(const uint8_t *data, size_t size)
{
	const uint8_t *stop = memchr(data, CTRL_Z, size);

	if (stop)
		size = (size_t)(stop - data);
	while (size > 0 && data[size - 1] == 0)
		size--;
	return size;
}

/* Other formats put a Ctrl-Z near their start on purpose, so look beyond it too. */
static bool looks_binary(const uint8_t *data, size_t size, size_t end)
{
	const size_t sample = end < 16 ? MIN(size, SNIFF_BYTES) : MIN(end, SNIFF_BYTES);
	size_t controls = 0;

	for (size_t i = 0; i < sample; i++)
		controls += data[i] < ' ' && data[i] != CTRL_Z && data[i] != '\033' &&
			    (data[i] < '\t' || data[i] > '\r');
	return (end == 0 && size > 1) || memchr(data, 0, end) || controls * 16 > MAX(sample, 32);
}

static void add_lines(struct buffer *out, const uint8_t *data, size_t size)
{
	const uint8_t *const end = data + size;
	uint8_t *const start = buffer_extend(out, size);
	uint8_t *next = start;

	while (data < end) {
		const uint8_t *stop = memchr(data, '\r', (size_t)(end - data));

		next = mempcpy(next, data, (size_t)((stop ? stop : end) - data));
		if (!stop)
			break;
		*next++ = '\n';
		data = stop + 1;
		/* CR CR LF is what a second conversion to DOS line ends leaves. */
		if (end - data >= 2 && data[0] == '\r' && data[1] == '\n')
			data++;
		data += data < end && *data == '\n';
	}
	buffer_truncate(out, out->size - size + (size_t)(next - start));
}

static bool decode_bytes(const uint8_t *data, size_t size, struct buffer *out, struct error *err)
{
	const size_t end = text_end(data, size);
	struct buffer converted = { 0 };

	if (looks_binary(data, size, end))
		return error_set(err, ERROR_INPUT, "it is binary data, not text");
	if (is_utf8(data, end)) {
		add_lines(out, data, end);
		return true;
	}

	const bool ok = convert("UTF-8", "CP437", data, end, &converted);

	if (ok)
		add_lines(out, converted.data, converted.size);
	buffer_free(&converted);
	return ok || error_set(err, ERROR_INPUT, "this system's iconv cannot read code page 437");
}

bool text_decode(const uint8_t *data, size_t size, struct buffer *out, struct error *err)
{
	const char *encoding = size ? sniff_utf16(data, size) : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		if (size >= marks[i].size && memcmp(data, marks[i].bytes, marks[i].size) == 0) {
			encoding = marks[i].encoding;
			data += marks[i].size;
			size -= marks[i].size;
			break;
		}
	}
	buffer_extend(out, 0);
	if (size == 0)
		return true;
	if (!encoding)
		return decode_bytes(data, size, out, err);

	struct buffer converted = { 0 };
	/* DOS tools add their Ctrl-Z as one byte, whatever the encoding. */
	bool ok = convert("UTF-8", encoding, data, size - (size % 2 && data[size - 1] == CTRL_Z),
			  &converted) ||
		  memchr(buffer_text(&converted), CTRL_Z, converted.size);

	if (ok)
		ok = decode_bytes((const uint8_t *)buffer_text(&converted), converted.size, out,
				  err);
	else
		error_format(err, ERROR_INPUT, "it starts as %s text, but is damaged or cut short",
			     encoding);
	buffer_free(&converted);
	return ok;
}

void text_encode_cp437(const char *text, struct buffer *out)
{
	buffer_extend(out, 0);
	while (*text) {
		const char *start = text;
		const uint32_t character = utf8_next(&text);

		if (character < 0x80)
			buffer_add_byte(out, (uint8_t)character);
		else if (!convert("CP437", "UTF-8", start, (size_t)(text - start), out))
			buffer_add_byte(out, '?');
	}
}
