#include "base/old_zip.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"

/* A member's local header. */
#define SIGNATURE "PK\3\4"
#define HEADER_FLAGS 6
#define HEADER_METHOD 8
#define HEADER_CRC 14
#define HEADER_PACKED_SIZE 18
#define HEADER_PLAIN_SIZE 22
#define HEADER_NAME_LENGTH 26
#define HEADER_EXTRA_LENGTH 28
#define HEADER_SIZE 30
#define LONGEST_HEADER 1024

#define METHOD_SHRUNK 1
#define METHOD_IMPLODED 6
#define FLAG_WIDE_WINDOW 0x02
#define FLAG_LITERAL_TREE 0x04

#define BYTE_VALUES 256
#define LONGEST_CODE 16
#define MATCH_SYMBOLS 64

#define FIRST_WIDTH 9
#define LAST_WIDTH 13
#define CODES (1U << LAST_WIDTH)
#define CODE_CONTROL 256
#define CONTROL_WIDEN 1
#define CONTROL_PRUNE 2
#define CODE_FREE UINT16_MAX

/* The lowest bit of each byte comes first. */
struct bits {
	const uint8_t *data;
	size_t count;
	size_t at;
};

static bool overran(const struct bits *bits)
{
	return bits->at > bits->count;
}

static unsigned take(struct bits *bits, unsigned width)
{
	unsigned value = 0;

	for (unsigned i = 0; i < width; i++, bits->at++)
		if (bits->at < bits->count)
			value |= ((unsigned)bits->data[bits->at / 8] >> bits->at % 8 & 1U) << i;
	return value;
}

/* Imploding: a sliding window, with literals, lengths and distances in Shannon-Fano codes. */

struct tree {
	unsigned counts[LONGEST_CODE + 1]; /* of the codes of each length */
	uint8_t symbols[BYTE_VALUES];	   /* shortest code first */
};

static bool read_tree(struct bits *bits, unsigned symbols, struct tree *tree)
{
	uint8_t lengths[BYTE_VALUES];
	unsigned known = 0;
	unsigned sorted = 0;

	for (unsigned runs = take(bits, 8) + 1; runs > 0; runs--) {
		const unsigned length = take(bits, 4) + 1;
		const unsigned count = take(bits, 4) + 1;

		if (count > symbols - known)
			return false;
		memset(lengths + known, (int)length, count);
		tree->counts[length] += count;
		known += count;
	}
	for (unsigned length = 1; length <= LONGEST_CODE; length++)
		for (unsigned symbol = 0; symbol < known; symbol++)
			if (lengths[symbol] == length)
				tree->symbols[sorted++] = (uint8_t)symbol;
	return known == symbols;
}

/* The codes are those of a canonical Huffman tree, with every bit inverted. */
static unsigned take_symbol(struct bits *bits, const struct tree *tree)
{
	unsigned rank = 0; /* among the codes of this length */
	unsigned shorter = 0;

	for (unsigned length = 1; length <= LONGEST_CODE; length++) {
		rank = rank * 2 + !take(bits, 1);
		if (rank < tree->counts[length])
			return tree->symbols[shorter + rank];
		rank -= tree->counts[length];
		shorter += tree->counts[length];
	}
	bits->at = bits->count + 1;
	return 0;
}

static void explode(struct bits *bits, unsigned flags, size_t size, struct buffer *out)
{
	const bool coded_literals = flags & FLAG_LITERAL_TREE;
	const unsigned low_width = flags & FLAG_WIDE_WINDOW ? 7 : 6;
	struct tree literals = { 0 };
	struct tree lengths = { 0 };
	struct tree distances = { 0 };

	if ((coded_literals && !read_tree(bits, BYTE_VALUES, &literals)) ||
	    !read_tree(bits, MATCH_SYMBOLS, &lengths) ||
	    !read_tree(bits, MATCH_SYMBOLS, &distances))
		return;
	while (out->size < size && !overran(bits)) {
		if (take(bits, 1)) {
			buffer_add_byte(out, (uint8_t)(coded_literals ? take_symbol(bits, &literals)
								      : take(bits, 8)));
			continue;
		}

		const unsigned low = take(bits, low_width);
		const size_t distance = (take_symbol(bits, &distances) << low_width | low) + 1;
		unsigned length = take_symbol(bits, &lengths);

		if (length == MATCH_SYMBOLS - 1)
			length += take(bits, 8);
		/* Zeros lie before the start. */
		for (length += coded_literals ? 3 : 2; length > 0 && out->size < size; length--)
			buffer_add_byte(out,
					distance > out->size ? 0 : out->data[out->size - distance]);
	}
}

/* Shrinking: LZW, in which a full table is not emptied, but loses its leaves. */

struct table {
	uint16_t prefixes[CODES];
	uint8_t ends[CODES];
	uint8_t spelling[CODES];
	bool is_prefix[CODES];
	unsigned last_made;
};

static void prune(struct table *table)
{
	memset(table->is_prefix, 0, sizeof(table->is_prefix));
	for (unsigned code = CODE_CONTROL + 1; code < CODES; code++)
		if (table->prefixes[code] != CODE_FREE)
			table->is_prefix[table->prefixes[code]] = true;
	for (unsigned code = CODE_CONTROL + 1; code < CODES; code++)
		if (!table->is_prefix[code])
			table->prefixes[code] = CODE_FREE;
	table->last_made = CODE_CONTROL;
}

/* Appends a code's bytes. One that is not made yet stands for `previous` and its first byte. */
static bool spell(struct table *table, unsigned code, unsigned previous, uint8_t *first,
		  struct buffer *out)
{
	size_t start = CODES;

	while (code >= BYTE_VALUES && start > 1) {
		const bool made = table->prefixes[code] != CODE_FREE;

		table->spelling[--start] = made ? table->ends[code] : *first;
		code = made ? table->prefixes[code] : previous;
	}
	*first = table->spelling[--start] = (uint8_t)code;
	buffer_add(out, table->spelling + start, CODES - start);
	return code < BYTE_VALUES;
}

static void make_code(struct table *table, unsigned prefix, uint8_t end)
{
	while (table->last_made < CODES - 1) {
		if (table->prefixes[++table->last_made] == CODE_FREE) {
			table->prefixes[table->last_made] = (uint16_t)prefix;
			table->ends[table->last_made] = end;
			return;
		}
	}
}

static void unshrink(struct bits *bits, size_t size, struct buffer *out)
{
	struct table *table = mem_alloc(1, sizeof(*table));
	unsigned width = FIRST_WIDTH;
	uint8_t first = (uint8_t)take(bits, width);
	unsigned previous = first;
	size_t prunes = 0;

	memset(table->prefixes, 0xFF, sizeof(table->prefixes));
	table->last_made = CODE_CONTROL;
	buffer_add_byte(out, first);
	for (bool sound = true; sound && out->size < size && !overran(bits);) {
		const unsigned code = take(bits, width);
		const unsigned control = code == CODE_CONTROL ? take(bits, width) : 0;

		if (code != CODE_CONTROL) {
			sound = spell(table, code, previous, &first, out);
			make_code(table, previous, first);
			previous = code;
		} else if (control == CONTROL_PRUNE) {
			/* A real table takes kilobytes to fill; this bounds the work. */
			sound = ++prunes <= out->size / 1024;
			prune(table);
		} else {
			sound = control == CONTROL_WIDEN && ++width <= LAST_WIDTH;
		}
	}
	free(table);
}

static const uint8_t *header_before(const uint8_t *archive, size_t offset)
{
	for (size_t length = HEADER_SIZE; length <= MIN(offset, LONGEST_HEADER); length++) {
		const uint8_t *header = archive + offset - length;

		if (memcmp(header, SIGNATURE, strlen(SIGNATURE)) == 0 &&
		    length - HEADER_SIZE == (size_t)get_le16(header + HEADER_NAME_LENGTH) +
						    get_le16(header + HEADER_EXTRA_LENGTH))
			return header;
	}
	return NULL;
}

bool old_zip_unpack(const uint8_t *archive, size_t size, size_t offset, size_t limit,
		    struct buffer *out)
{
	const uint8_t *header = offset <= size ? header_before(archive, offset) : NULL;

	if (!header)
		return false;

	const size_t packed_size = get_le(header + HEADER_PACKED_SIZE, 4);
	const size_t plain_size = get_le(header + HEADER_PLAIN_SIZE, 4);
	struct bits bits = { archive + offset, MIN(packed_size, size - offset) * 8, 0 };

	if (plain_size == 0 || plain_size > limit)
		return false;
	if (get_le16(header + HEADER_METHOD) == METHOD_IMPLODED)
		explode(&bits, get_le16(header + HEADER_FLAGS), plain_size, out);
	if (get_le16(header + HEADER_METHOD) == METHOD_SHRUNK)
		unshrink(&bits, plain_size, out);
	return out->size == plain_size &&
	       crc32(0, out->data, (unsigned)out->size) == get_le(header + HEADER_CRC, 4);
}
