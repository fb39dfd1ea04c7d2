#include "sim/drive/medium.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

static bool check(const struct drive_medium *medium, bool ok, const char *verb)
{
	return ok ||
	       error_errno(medium->trouble, ERROR_FAILED, "%s: cannot %s this simulated drive",
			   medium->path ? medium->path : "memory", verb);
}

static int open_for_writing(const char *path)
{
	if (!path)
		return memfd_create("drive", MFD_CLOEXEC);

	char *folder = file_parent(path);
	const bool made = file_make_directory(folder, NULL);

	free(folder);
	return made ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
}

static bool make_writable(struct drive_medium *medium)
{
	struct stat status;

	if (medium->is_writable)
		return true;

	const int fd = open_for_writing(medium->path);

	if (fd < 0)
		return false;
	if (fstat(fd, &status) != 0 ||
	    ((uint64_t)status.st_size < medium->size && ftruncate(fd, (off_t)medium->size) != 0)) {
		close(fd);
		return false;
	}
	if (medium->is_open)
		close(medium->fd);
	medium->fd = fd;
	medium->is_open = medium->is_writable = true;
	return true;
}

bool drive_medium_read(struct drive_medium *medium, uint8_t *data, size_t size, uint64_t offset)
{
	memset(data, 0, size);
	if (!medium->is_open && medium->path) {
		medium->fd = open(medium->path, O_RDONLY | O_CLOEXEC);
		medium->is_open = medium->fd >= 0;
		if (!medium->is_open)
			return check(medium, errno == ENOENT, "read");
	}
	return !medium->is_open ||
	       check(medium, file_read_at(medium->fd, data, size, offset) || errno == ENODATA,
		     "read");
}

bool drive_medium_write(struct drive_medium *medium, const uint8_t *data, size_t size,
			uint64_t offset)
{
	/* A wiped drive should take no more room than a new one. */
	if (size == 0 || (data[0] == 0 && memcmp(data, data + 1, size - 1) == 0))
		return drive_medium_zero(medium, size, offset);
	return check(medium, make_writable(medium) && file_write_at(medium->fd, data, size, offset),
		     "write");
}

bool drive_medium_zero(struct drive_medium *medium, uint64_t size, uint64_t offset)
{
	if (size == 0)
		return true;
	return check(medium, make_writable(medium) && file_zero_at(medium->fd, size, offset),
		     "write");
}

bool drive_medium_flush(struct drive_medium *medium)
{
	return check(medium, !medium->is_writable || fdatasync(medium->fd) == 0, "write");
}

void drive_medium_free(struct drive_medium *medium)
{
	if (medium->is_open)
		close(medium->fd);
	free(medium->path);
}
