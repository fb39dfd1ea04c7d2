#include "base/mem.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ARENA_BLOCK_SIZE 16384
#define FIRST_CAPACITY 4
#define PAGE_BYTES 4096

struct arena_block {
	struct arena_block *next;
	size_t used;
	size_t size;
	max_align_t data[];
};

static void *checked(void *pointer)
{
	if (!pointer)
		abort();
	return pointer;
}

static size_t product(size_t count, size_t size)
{
	size_t bytes;

	if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
		abort();
	return bytes ? bytes : 1;
}

void *mem_alloc(size_t count, size_t size)
{
	return checked(calloc(1, product(count, size)));
}

void *mem_alloc_pages(size_t count, size_t size)
{
	const size_t pages = (product(count, size) - 1) / PAGE_BYTES + 1;

	return memset(checked(aligned_alloc(PAGE_BYTES, pages * PAGE_BYTES)), 0,
		      pages * PAGE_BYTES);
}

void *mem_resize(void *old, size_t count, size_t size)
{
	return checked(realloc(old, product(count, size)));
}

void *mem_dup(const void *data, size_t size)
{
	void *copy = mem_resize(NULL, size, 1);

	return size ? memcpy(copy, data, size) : copy;
}

char *mem_strdup(const char *text)
{
	return checked(strdup(text));
}

char *mem_strndup(const char *text, size_t length)
{
	return checked(strndup(text, length));
}

char *mem_vprintf(const char *format, va_list args)
{
	char *text;

	return checked(vasprintf(&text, format, args) < 0 ? NULL : text);
}

char *mem_printf(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);
	return text;
}

/* Capacities are powers of two. The next one if `count` items fill theirs, else 0. */
static size_t next_capacity(size_t count)
{
	if (count == 0)
		return FIRST_CAPACITY;
	return count >= FIRST_CAPACITY && (count & (count - 1)) == 0 ? count * 2 : 0;
}

void *mem_grow(void *items, size_t count, size_t size)
{
	const size_t capacity = next_capacity(count);

	if (capacity)
		items = mem_resize(items, capacity, size);
	memset((char *)items + count * size, 0, size);
	return items;
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
	const size_t unit = alignof(max_align_t);
	const size_t bytes = (product(count, size) + unit - 1) / unit * unit;
	struct arena_block *block = arena->blocks;

	if (!block || block->size - block->used < bytes) {
		const size_t room = MAX(bytes, ARENA_BLOCK_SIZE);

		block = mem_resize(NULL, 1, sizeof(*block) + room);
		*block = (struct arena_block){ .next = arena->blocks, .size = room };
		arena->blocks = block;
	}
	block->used += bytes;
	return memset((char *)block->data + block->used - bytes, 0, bytes);
}

char *arena_strndup(struct arena *arena, const char *text, size_t length)
{
	length = strnlen(text, length);
	return memcpy(arena_alloc(arena, length + 1, 1), text, length);
}

char *arena_strdup(struct arena *arena, const char *text)
{
	return arena_strndup(arena, text, strlen(text));
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);

	char *kept = arena_strdup(arena, text);

	free(text);
	return kept;
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
{
	const size_t capacity = next_capacity(count);

	if (capacity) {
		void *larger = arena_alloc(arena, capacity, size);

		return count ? memcpy(larger, items, count * size) : larger;
	}
	memset((char *)items + count * size, 0, size);
	return items;
}

void arena_free(struct arena *arena)
{
	struct arena_block *block = arena->blocks;

	/* First, because the arena may itself live in one of its blocks. */
	arena->blocks = NULL;
	while (block) {
		struct arena_block *next = block->next;

		free(block);
		block = next;
	}
}
