#include "sim/record.h"

#include <string.h>

#include "base/bytes.h"

#define HEADER_SIZE 8
#define CHECKSUM_SIZE 2
#define MAX_FUNCTIONS 255 /* D800h counts them in DH */

static const struct list {
	uint8_t flag;
	size_t entry_size; /* 0: each entry gives its own */
	size_t start, end;
} lists[] = {
	{ SIM_HAS_MEMORY, 7, SIM_BLOCK_MEMORY, SIM_BLOCK_IRQS },
	{ SIM_HAS_IRQS, 2, SIM_BLOCK_IRQS, SIM_BLOCK_DMAS },
	{ SIM_HAS_DMAS, 2, SIM_BLOCK_DMAS, SIM_BLOCK_PORTS },
	{ SIM_HAS_PORTS, 3, SIM_BLOCK_PORTS, SIM_BLOCK_WRITES },
	{ SIM_HAS_WRITES, 0, SIM_BLOCK_WRITES, SIM_BLOCK_SIZE },
};

struct cursor {
	const uint8_t *at;
	size_t left;
};

static bool take(struct cursor *cursor, uint8_t *to, size_t size)
{
	if (size > cursor->left)
		return false;
	memcpy(to, cursor->at, size);
	cursor->at += size;
	cursor->left -= size;
	return true;
}

/* A count byte, and that many bytes. */
static bool take_counted(struct cursor *cursor, uint8_t *count, uint8_t *to, size_t room)
{
	return take(cursor, count, 1) && *count <= room && take(cursor, to, *count);
}

size_t sim_write_size(uint8_t kind)
{
	size_t width = (size_t)1 << (kind & SIM_WRITE_WIDTH);

	return SIM_WRITE_OPERANDS + (kind & SIM_WRITE_MASKED ? 2 * width : width);
}

static bool take_list(struct cursor *cursor, const struct list *list, uint8_t *block)
{
	for (size_t at = list->start; cursor->left > 0;) {
		uint8_t first = *cursor->at;
		size_t size = list->entry_size ? list->entry_size : sim_write_size(first);

		if (!list->entry_size && (first & SIM_WRITE_WIDTH) == SIM_WRITE_WIDTH)
			return false;
		if (size > list->end - at || !take(cursor, block + at, size))
			return false;
		if (!(first & SIM_ENTRY_MORE))
			return true;
		at += size;
	}
	return false;
}

static const char *unpack_function(struct cursor cursor, uint8_t *block)
{
	uint8_t count;
	uint8_t flags;

	if (!take_counted(&cursor, &count, block + SIM_BLOCK_SELECTIONS,
			  SIM_BLOCK_FLAGS - SIM_BLOCK_SELECTIONS) ||
	    !take(&cursor, &flags, 1))
		return "a function's selections are too long";
	block[SIM_BLOCK_FLAGS] = flags;
	if ((flags & SIM_HAS_TYPE) && !take_counted(&cursor, &count, block + SIM_BLOCK_TYPE,
						    SIM_BLOCK_MEMORY - SIM_BLOCK_TYPE))
		return "a function's type is too long";
	if (flags & SIM_IS_FREE_FORM) {
		if (!take_counted(&cursor, block + SIM_BLOCK_FREE_FORM,
				  block + SIM_BLOCK_FREE_FORM + 1,
				  SIM_BLOCK_SIZE - SIM_BLOCK_FREE_FORM - 1))
			return "a function's free-form data is too long";
	} else {
		for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
			if ((flags & lists[i].flag) && !take_list(&cursor, &lists[i], block))
				return "a function's list is malformed or too long";
	}
	return cursor.left ? "a function is longer than what it holds" : NULL;
}

static const char *unpack(struct cursor cursor, struct buffer *blocks)
{
	uint8_t header[HEADER_SIZE];
	uint8_t word[2];

	if (!take(&cursor, header, sizeof(header)))
		return "its header is cut short";
	while (take(&cursor, word, sizeof(word))) {
		size_t size = get_le16(word);
		const char *problem;
		uint8_t *block;

		if (size == 0)
			return cursor.left == CHECKSUM_SIZE ? NULL
							    : "it does not end with a checksum";
		if (size > cursor.left)
			break;
		if (blocks->size / SIM_BLOCK_SIZE == MAX_FUNCTIONS)
			return "it has more than 255 functions";
		block = buffer_extend(blocks, SIM_BLOCK_SIZE);
		memcpy(block, header, sizeof(header));
		problem = unpack_function((struct cursor){ cursor.at, size }, block);
		if (problem)
			return problem;
		cursor.at += size;
		cursor.left -= size;
	}
	return "it is cut short";
}

const char *sim_record_set(struct sim_record *record, const uint8_t *packed, size_t size)
{
	const char *problem;

	sim_record_clear(record);
	problem = unpack((struct cursor){ packed, size }, &record->blocks);
	if (problem)
		sim_record_clear(record);
	else
		buffer_add(&record->packed, packed, size);
	return problem;
}

static void repack_list(const struct list *list, const uint8_t *block, struct buffer *out)
{
	bool more = block[SIM_BLOCK_FLAGS] & list->flag;

	for (const uint8_t *entry = block + list->start; more;) {
		size_t size = list->entry_size ? list->entry_size : sim_write_size(*entry);

		buffer_add(out, entry, size);
		more = *entry & SIM_ENTRY_MORE;
		entry += size;
	}
}

static void repack_function(const uint8_t *block, struct buffer *out)
{
	const uint8_t flags = block[SIM_BLOCK_FLAGS];
	const uint8_t head[] = { 0, 0, 1, 0, flags }; /* a length, and one selection of zero */
	const size_t start = out->size;

	buffer_add(out, head, sizeof(head));
	if (flags & SIM_HAS_TYPE) {
		/* A text that fills its field has no NUL, and runs on into the next. */
		size_t size = strnlen((const char *)block + SIM_BLOCK_TYPE, UINT8_MAX);

		buffer_add_byte(out, (uint8_t)size);
		buffer_add(out, block + SIM_BLOCK_TYPE, size);
	}
	if (flags & SIM_IS_FREE_FORM)
		buffer_add(out, block + SIM_BLOCK_FREE_FORM, 1U + block[SIM_BLOCK_FREE_FORM]);
	else
		for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
			repack_list(&lists[i], block, out);
	put_le(out->data + start, 2, (uint32_t)(out->size - start - 2));
}

void sim_record_repack(struct sim_record *record)
{
	struct buffer packed = { 0 };
	uint32_t sum;

	if (sim_record_functions(record) == 0) {
		sim_record_clear(record);
		return;
	}
	buffer_add(&packed, sim_record_block(record, 0), HEADER_SIZE);
	for (size_t function = 0; function < sim_record_functions(record); function++)
		repack_function(sim_record_block(record, function), &packed);
	buffer_extend(&packed, 2);
	sum = byte_sum(packed.data, packed.size);
	put_le(buffer_extend(&packed, CHECKSUM_SIZE), CHECKSUM_SIZE, -sum);
	sim_record_set(record, packed.data, packed.size);
	buffer_free(&packed);
}

void sim_record_clear(struct sim_record *record)
{
	buffer_free(&record->packed);
	buffer_free(&record->blocks);
	*record = (struct sim_record){ 0 };
}

size_t sim_record_functions(const struct sim_record *record)
{
	return record->blocks.size / SIM_BLOCK_SIZE;
}

const uint8_t *sim_record_block(const struct sim_record *record, size_t function)
{
	return record->blocks.data + function * SIM_BLOCK_SIZE;
}
