#include "agent/record.h"

enum {
	BLOCK_SELECTIONS = 0x08,
	BLOCK_SELECTIONS_SIZE = 26,
	BLOCK_FLAGS = 0x22,
	BLOCK_TYPE = 0x23,
	BLOCK_TYPE_SIZE = 80,
	BLOCK_FREE_FORM = 0x73,
	BLOCK_FREE_FORM_SIZE = 204,
};

#define HAS_TYPE 0x01
#define IS_FREE_FORM 0x40
#define ANOTHER_ENTRY 0x80
#define WRITE_WIDTH 0x03
#define WRITE_MASKED 0x04

/* All that D800h tells of a record with no function: its ID, and the low byte of its flags. */
#define BARE_HEADER_SIZE 5

static const struct list {
	uint8_t flag;
	uint8_t entry_size; /* 0 for port writes, whose first byte tells */
	uint16_t offset;
	uint16_t size;
} lists[] = {
	{ 0x02, 7, 0x073, 63 }, /* memory */
	{ 0x04, 2, 0x0B2, 14 }, /* IRQs */
	{ 0x08, 2, 0x0C0, 8 },	/* DMA */
	{ 0x10, 3, 0x0C8, 60 }, /* port ranges */
	{ 0x20, 0, 0x104, 60 }, /* port writes */
};

static void add_counted(struct area *area, const uint8_t *field, size_t size, size_t least)
{
	while (size > least && field[size - 1] == 0)
		size--;
	area_put(area, 1, size);
	area_add(area, field, size);
}

static bool add_list(struct area *area, const struct list *list, const uint8_t *entries)
{
	size_t size = 0;

	while (size < list->size) {
		uint8_t first = entries[size];
		size_t operands = first & WRITE_MASKED ? 2 : 1;

		size += list->entry_size ? list->entry_size
					 : 3 + (operands << (first & WRITE_WIDTH));
		if (!(first & ANOTHER_ENTRY) && size <= list->size) {
			area_add(area, entries, size);
			return true;
		}
	}
	return false;
}

static bool add_resources(struct area *area, const uint8_t *block)
{
	if (block[BLOCK_FLAGS] & IS_FREE_FORM) {
		if (block[BLOCK_FREE_FORM] > BLOCK_FREE_FORM_SIZE)
			return false;
		area_add(area, block + BLOCK_FREE_FORM, 1U + block[BLOCK_FREE_FORM]);
		return true;
	}
	for (size_t i = 0; i < sizeof(lists) / sizeof(lists[0]); i++)
		if (block[BLOCK_FLAGS] & lists[i].flag &&
		    !add_list(area, &lists[i], block + lists[i].offset))
			return false;
	return true;
}

bool record_add_function(struct area *area, const uint8_t *block)
{
	uint32_t start = area->size;

	area_put(area, 2, 0);
	add_counted(area, block + BLOCK_SELECTIONS, BLOCK_SELECTIONS_SIZE, 1);
	area_put(area, 1, block[BLOCK_FLAGS]);
	if (block[BLOCK_FLAGS] & HAS_TYPE)
		add_counted(area, block + BLOCK_TYPE, BLOCK_TYPE_SIZE, 0);
	if (!add_resources(area, block) || area->overflowed)
		return false;
	far_put(area->base + start, 2, area->size - start - 2);
	return true;
}

/* Compares counted fields and steps over them. A block does not tell how many zeros end one. */
static bool same_counted(uint32_t *a, uint32_t *b)
{
	uint32_t a_size = far_get((*a)++, 1);
	uint32_t b_size = far_get((*b)++, 1);

	for (uint32_t i = 0; i < a_size || i < b_size; i++)
		if ((i < a_size ? far_get(*a + i, 1) : 0) != (i < b_size ? far_get(*b + i, 1) : 0))
			return false;
	*a += a_size;
	*b += b_size;
	return true;
}

static bool same_function(uint32_t a, uint32_t a_end, uint32_t b, uint32_t b_end)
{
	uint32_t flags;

	if (!same_counted(&a, &b))
		return false;
	flags = far_get(a++, 1);
	if (flags != far_get(b++, 1) || (flags & HAS_TYPE && !same_counted(&a, &b)))
		return false;
	return a <= a_end && a_end - a == b_end - b && far_equal(a, b, a_end - a);
}

bool record_same(uint32_t a, uint32_t a_size, uint32_t b, uint32_t b_size)
{
	uint32_t a_end = a + a_size;
	uint32_t b_end = b + b_size;

	if (a_size < RECORD_BARE_SIZE || b_size < RECORD_BARE_SIZE)
		return a_size == b_size;
	if (!far_equal(a, b, a_size == RECORD_BARE_SIZE ? BARE_HEADER_SIZE : RECORD_HEADER_SIZE))
		return false;
	a += RECORD_HEADER_SIZE;
	b += RECORD_HEADER_SIZE;
	while (a < a_end && b < b_end) {
		uint32_t a_next = a + 2 + far_get(a, 2);
		uint32_t b_next = b + 2 + far_get(b, 2);

		if (a_next == a + 2 || b_next == b + 2)
			return far_equal(a, b, 4); /* the end mark and the checksum */
		if (!same_function(a + 2, a_next, b + 2, b_next))
			return false;
		a = a_next;
		b = b_next;
	}
	return false;
}
