#include "base/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>
#include <zlib.h>

#include "base/file.h"
#include "base/text.h"

#define HOLDER_SIZE 96
#define NAME_TRIES 100
#define NAME_WAIT_US 10000

struct lock {
	int fd;
};

static void name_holder(int fd, const char *what, struct error *err)
{
	char holder[HOLDER_SIZE] = "";

	/* The holder writes its name just after it has taken the lock. */
	for (int i = 0; i < NAME_TRIES && pread(fd, holder, sizeof(holder) - 1, 0) == 0; i++)
		usleep(NAME_WAIT_US);
	if (!holder[0])
		text_copy(holder, sizeof(holder), "another program");
	holder[strcspn(holder, "\n")] = 0;
	error_format(err, ERROR_REFUSED, "%s is in use by %s; close that first, or wait for it",
		     what, holder);
}

static struct lock *take(int fd, const char *path, const char *what, struct error *err)
{
	char holder[HOLDER_SIZE];

	if (fd < 0) {
		error_format_errno(err, ERROR_FAILED, "cannot lock %s: %s", what, path);
		return NULL;
	}
	if (flock(fd, LOCK_EX | LOCK_NB) != 0) {
		if (errno == EWOULDBLOCK)
			name_holder(fd, what, err);
		else
			error_format_errno(err, ERROR_FAILED, "cannot lock %s: %s", what, path);
		close(fd);
		return NULL;
	}
	/* The lock holds even where the name cannot be written, as on a full disk. */
	text_format(holder, sizeof(holder), "%s (process %ld)\n", program_invocation_short_name,
		    (long)getpid());
	(void)file_write_at(fd, holder, strlen(holder), 0);

	struct lock *lock = mem_alloc(1, sizeof(*lock));

	lock->fd = fd;
	return lock;
}

/* Reading is enough for flock, so another user's lock file, or a read-only one, still serves. */
static int open_lock(const char *path)
{
	const int flags = O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
	const int fd = open(path, O_RDWR | O_CREAT | flags, 0666);
	const int cause = errno;

	if (fd >= 0 || file_exists(path))
		return fd >= 0 ? fd : open(path, O_RDONLY | flags);
	errno = cause;
	return -1;
}

struct lock *lock_take(const char *path, const char *what, struct error *err)
{
	return take(open_lock(path), path, what, err);
}

struct lock *lock_take_named(const char *key, const char *what, struct error *err)
{
	/* One folder for all users, since they share the devices. */
	const char *folder = access("/run/lock", W_OK) == 0 ? "/run/lock" : "/tmp";
	char *path = mem_printf("%s/eisautils-%08lx.lock", folder,
				crc32(0, (const uint8_t *)key, (unsigned)strlen(key)));
	struct lock *lock = lock_take(path, what, err);

	free(path);
	return lock;
}

void lock_release(struct lock *lock)
{
	if (lock)
		close(lock->fd);
	free(lock);
}
