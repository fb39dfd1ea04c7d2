#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

#define READ_CHUNK 65536
#define MOST_LINKS 40

static bool too_large(const char *path, size_t limit, struct error *err)
{
	return error_set(
		err, ERROR_INPUT,
		"%s: too large: the limit for such a file is %s; check that it is the right one",
		path, text_size(limit).text);
}

bool file_unreadable(const char *path, struct error *err)
{
	const int cause = errno;

	error_format(err, ERROR_INPUT, "%s: %s; check %s", path, strerror(cause),
		     cause == EACCES ? "its permissions" : "the path");
	errno = cause;
	return false;
}

static bool read_open(int fd, const char *path, size_t limit, struct buffer *out, struct error *err)
{
	const size_t start = out->size;
	struct stat status;

	if (fstat(fd, &status) != 0)
		return error_errno(err, ERROR_INPUT, "%s", path);
	if (S_ISDIR(status.st_mode))
		return error_set(err, ERROR_INPUT, "%s: it is a folder; name a file in it", path);
	if ((uint64_t)status.st_size > limit)
		return too_large(path, limit, err);

	/* Pipes and files in /proc have no size to go by. */
	const size_t chunk = status.st_size ? (size_t)status.st_size + 1 : READ_CHUNK;

	for (;;) {
		const ssize_t got = read(fd, buffer_extend(out, chunk), chunk);

		buffer_truncate(out, out->size - chunk + (size_t)MAX(got, 0));
		if (got < 0 && errno != EINTR)
			return error_errno(err, ERROR_INPUT, "%s", path);
		if (out->size - start > limit)
			return too_large(path, limit, err);
		if (got == 0 || (S_ISREG(status.st_mode) && got == status.st_size))
			return true;
	}
}

bool file_read(const char *path, size_t limit, struct buffer *out, struct error *err)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return file_unreadable(path, err);

	const bool ok = read_open(fd, path, limit, out, err);

	close(fd);
	return ok;
}

bool file_read_text(const char *path, size_t limit, struct buffer *out, struct error *err)
{
	struct buffer raw = { 0 };
	const bool ok =
		file_read(path, limit, &raw, err) &&
		(text_decode(raw.data, raw.size, out, err) || error_prefix(err, "%s", path));

	buffer_free(&raw);
	return ok;
}

bool file_read_at(int fd, void *data, size_t size, uint64_t offset)
{
	for (size_t done = 0; done < size;) {
		const ssize_t got =
			pread(fd, (uint8_t *)data + done, size - done, (off_t)(offset + done));

		if (got == 0)
			errno = ENODATA;
		if (got <= 0 && errno != EINTR)
			return false;
		done += (size_t)MAX(got, 0);
	}
	return true;
}

bool file_write_at(int fd, const void *data, size_t size, uint64_t offset)
{
	for (size_t done = 0; done < size;) {
		const ssize_t put = pwrite(fd, (const uint8_t *)data + done, size - done,
					   (off_t)(offset + done));

		if (put == 0)
			errno = ENOSPC;
		if (put <= 0 && errno != EINTR)
			return false;
		done += (size_t)MAX(put, 0);
	}
	return true;
}

bool file_zero_at(int fd, uint64_t size, uint64_t offset)
{
	if (fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)offset, (off_t)size) ==
	    0)
		return true;

	uint8_t *zeros = mem_alloc(1, READ_CHUNK);
	bool ok = true;

	for (uint64_t done = 0; ok && done < size; done += READ_CHUNK)
		ok = file_write_at(fd, zeros, (size_t)MIN(size - done, READ_CHUNK), offset + done);
	free(zeros);
	return ok;
}

bool file_append(const char *path, const void *data, size_t size, struct error *err)
{
	FILE *stream = fopen(path, "ae");
	bool ok = stream && (size == 0 || fwrite(data, size, 1, stream) == 1);

	if (stream)
		ok = fclose(stream) == 0 && ok;
	return ok || error_errno(err, ERROR_INPUT, "%s: cannot write it", path);
}

/* A path that is wrong is the user's to mend; anything else is the computer failing. */
static bool write_failure(const char *path, struct error *err)
{
	const bool wrong_path = errno == ENOENT || errno == ENOTDIR || errno == EISDIR;

	if (errno == EEXIST)
		return error_set(err, ERROR_REFUSED,
				 "%s: it exists already, and is left as it is; give another name",
				 path);
	return error_errno(err, wrong_path ? ERROR_INPUT : ERROR_FAILED, "%s: cannot write it",
			   path);
}

static bool rename_new(const char *from, const char *to)
{
	if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
		return true;
	/* Some file systems lack the flag. */
	if (errno != EINVAL && errno != ENOSYS)
		return false;
	if (file_exists(to)) {
		errno = EEXIST;
		return false;
	}
	return rename(from, to) == 0;
}

/* `old` is the file that is replaced, or NULL. */
static bool write_and_rename(const char *path, const void *data, size_t size,
			     const struct stat *old, bool replace)
{
	char *folder = file_parent(path);
	char *temporary = mem_printf("%s/.%.200s.%ld.tmp", folder, file_name(path), (long)getpid());

	unlink(temporary);

	const int fd = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	bool ok = fd >= 0 && file_write_at(fd, data, size, 0);

	/* FAT has no modes to keep, so a failure here does not count. */
	if (ok && old)
		(void)fchmod(fd, old->st_mode & 0777);
	ok = ok && fsync(fd) == 0 &&
	     (replace ? rename(temporary, path) == 0 : rename_new(temporary, path));

	const int cause = errno;

	if (fd >= 0)
		close(fd);
	if (!ok)
		unlink(temporary);
	free(temporary);
	free(folder);
	errno = cause;
	return ok;
}

bool file_write(const char *path, const void *data, size_t size, struct error *err)
{
	struct stat status;
	const bool exists = stat(path, &status) == 0;

	if (exists && S_ISBLK(status.st_mode))
		return error_set(err, ERROR_REFUSED, "%s: it is a disk; name a file instead", path);
	if (exists && !S_ISREG(status.st_mode))
		return file_append(path, data, size, err);
	if (exists && access(path, W_OK) != 0)
		return write_failure(path, err);

	char *real = file_absolute(path);
	const bool ok = write_and_rename(real, data, size, exists ? &status : NULL, true)
				? file_sync_parent(real, err)
				: write_failure(path, err);

	free(real);
	return ok;
}

bool file_create(const char *path, const void *data, size_t size, struct error *err)
{
	char *real = file_absolute(path);
	const bool ok = write_and_rename(real, data, size, NULL, false)
				? file_sync_parent(real, err)
				: write_failure(path, err);

	free(real);
	return ok;
}

bool file_exists(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0;
}

bool file_is_directory(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_same(const char *a, const char *b)
{
	struct stat status_a;
	struct stat status_b;

	if (stat(a, &status_a) == 0 && stat(b, &status_b) == 0)
		return status_a.st_dev == status_b.st_dev && status_a.st_ino == status_b.st_ino;

	char *real_a = file_absolute(a);
	char *real_b = file_absolute(b);
	const bool same = strcmp(real_a, real_b) == 0;

	free(real_a);
	free(real_b);
	return same;
}

bool file_make_directory(const char *path, struct error *err)
{
	if (file_is_directory(path))
		return true;

	char *parent = file_parent(path);
	const bool ok = strcmp(parent, path) == 0 || file_make_directory(parent, err);

	free(parent);
	if (ok && mkdir(path, 0777) != 0 && !(errno == EEXIST && file_is_directory(path)))
		return error_errno(err, ERROR_FAILED, "%s: cannot make this folder", path);
	return ok;
}

bool file_sync_parent(const char *path, struct error *err)
{
	char *parent = file_parent(path);
	const int fd = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	/* EINVAL: this file system has no such operation. */
	const bool ok = fd < 0 || fsync(fd) == 0 || errno == EINVAL ||
			error_errno(err, ERROR_FAILED, "%s: cannot write it", path);

	if (fd >= 0)
		close(fd);
	free(parent);
	return ok;
}

const char *file_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

char *file_parent(const char *path)
{
	const size_t length = (size_t)(file_name(path) - path);

	return length ? mem_strndup(path, MAX(length - 1, 1)) : mem_strdup(".");
}

static char *resolve(const char *path, unsigned *links_left)
{
	char *real = realpath(path, NULL);

	if (real)
		return real;

	char *parent = file_parent(path);

	if (strcmp(parent, path) == 0)
		return parent;

	char *above = resolve(parent, links_left);
	char target[PATH_MAX] = "";

	/* A link to a file that is yet to be made leads to where that file will be. */
	if (*links_left > 0 && readlink(path, target, sizeof(target) - 1) > 0) {
		char *next =
			*target == '/' ? mem_strdup(target) : mem_printf("%s/%s", above, target);

		--*links_left;
		real = resolve(next, links_left);
		free(next);
	} else {
		real = mem_printf("%s/%s", strcmp(above, "/") == 0 ? "" : above, file_name(path));
	}
	free(above);
	free(parent);
	return real;
}

char *file_absolute(const char *path)
{
	unsigned links_left = MOST_LINKS;

	return resolve(path, &links_left);
}

char *file_user_data(const char *name)
{
	const char *data = getenv("XDG_DATA_HOME");
	const char *home = getenv("HOME");

	if (data && *data)
		return mem_printf("%s/eisautils/%s", data, name);
	if (!home || !*home) {
		const struct passwd *user = getpwuid(getuid());

		home = user ? user->pw_dir : ".";
	}
	return mem_printf("%s/.local/share/eisautils/%s", home, name);
}
