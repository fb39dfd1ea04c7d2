/*
 * Files: bounded reads, and writes that leave either the old content or the new. Messages start
 * with the path. Strings returned as `char *` belong to the caller.
 */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

/* Appends a whole file to `out`. Any failure, a size above `limit` included, is an ERROR_INPUT. */
bool file_read(const char *path, size_t limit, struct buffer *out, struct error *err);

/* file_read, then text_decode. */
bool file_read_text(const char *path, size_t limit, struct buffer *out, struct error *err);

/* Replaces a file atomically and durably. A symbolic link is followed; a pipe is just written. */
bool file_write(const char *path, const void *data, size_t size, struct error *err);

/* As file_write, but an existing file is an ERROR_REFUSED. */
bool file_create(const char *path, const void *data, size_t size, struct error *err);

/* Adds to the end of a file, or writes to a pipe or a terminal. */
bool file_append(const char *path, const void *data, size_t size, struct error *err);

/* Whole transfers on an open file; they set errno and return false when cut short. */
bool file_read_at(int fd, void *data, size_t size, uint64_t offset);
bool file_write_at(int fd, const void *data, size_t size, uint64_t offset);

/* Makes part of an open file read as zeros: by a hole, where the file system has them. */
bool file_zero_at(int fd, uint64_t size, uint64_t offset);

/* Fails with errno as the reason why `path` cannot be opened, and what to check. */
bool file_unreadable(const char *path, struct error *err);

bool file_exists(const char *path);
bool file_is_directory(const char *path);

/* Do two paths lead to one file? If neither exists yet: would they? */
bool file_is_same(const char *a, const char *b);

/* mkdir -p */
bool file_make_directory(const char *path, struct error *err);

/* Makes a new name in the directory that holds `path` durable. */
bool file_sync_parent(const char *path, struct error *err);

/* The directory part of `path`, "." if it has none; and the part after it. */
char *file_parent(const char *path) NEVER_NULL;
const char *file_name(const char *path) NEVER_NULL;

/* `path` made absolute, with links resolved, even those that lead nowhere yet. */
char *file_absolute(const char *path) NEVER_NULL;

/* `eisautils/NAME` under the XDG data directory. Nothing is created. */
char *file_user_data(const char *name) NEVER_NULL;

#endif
