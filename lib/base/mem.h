/*
 * Memory. Every input has a stated limit, so running out is no fault of the input and nothing can
 * be done about it: these never return NULL, and abort instead. Release with free().
 */
#ifndef BASE_MEM_H
#define BASE_MEM_H

#include <stdarg.h>
#include <stddef.h>

#include "base/error.h"

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define NEVER_NULL __attribute__((returns_nonnull))

/* Zeroed. */
void *mem_alloc(size_t count, size_t size) NEVER_NULL;
/*
 * Zeroed, and at the start of a page: for buffers that the kernel copies bulk data into. On some
 * processors that copy is four times slower to an address just past a page's start, like malloc's.
 */
void *mem_alloc_pages(size_t count, size_t size) NEVER_NULL;
void *mem_resize(void *old, size_t count, size_t size) NEVER_NULL;
void *mem_dup(const void *data, size_t size) NEVER_NULL;
char *mem_strdup(const char *text) NEVER_NULL;
char *mem_strndup(const char *text, size_t length) NEVER_NULL;
char *mem_printf(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;
char *mem_vprintf(const char *format, va_list args) PRINTF_LIKE(1, 0) NEVER_NULL;

/* Makes room for item number `count`, and zeroes it. For ARRAY_APPEND. */
void *mem_grow(void *items, size_t count, size_t size) NEVER_NULL;

/*
 * Adds a zeroed item to a heap array and yields its address. The array starts as NULL with a count
 * of 0 and grows only this way, since its capacity is worked out from the count.
 */
#define ARRAY_APPEND(items, count)                                                                 \
	((items) = mem_grow((items), (count), sizeof(__typeof__(*(items)))), &(items)[(count)++])

/* An arena holds many small things that are released together. A zeroed one is empty. */
struct arena {
	struct arena_block *blocks;
};

void *arena_alloc(struct arena *arena, size_t count, size_t size) NEVER_NULL;
char *arena_strdup(struct arena *arena, const char *text) NEVER_NULL;
char *arena_strndup(struct arena *arena, const char *text, size_t length) NEVER_NULL;
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3) NEVER_NULL;
void *arena_grow(struct arena *arena, void *items, size_t count, size_t size) NEVER_NULL;
void arena_free(struct arena *arena);

/* As ARRAY_APPEND, for an array that lives in an arena. */
#define ARENA_APPEND(arena, items, count)                                                          \
	((items) = arena_grow((arena), (items), (count), sizeof(__typeof__(*(items)))),            \
	 &(items)[(count)++])

#endif
