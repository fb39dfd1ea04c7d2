#include "cam/holders.h"

#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>

#include "base/file.h"
#include "base/text.h"
#include "cam/sysfs.h"

const char *holders_mount_point(struct arena *arena, const char *name)
{
	const char *node = arena_printf(arena, "/dev/%s", name);
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const char *point = NULL;

	for (const struct mntent *entry; mounts && !point && (entry = getmntent(mounts));) {
		if (!text_starts_with(entry->mnt_fsname, node))
			continue;

		const char *partition = entry->mnt_fsname + strlen(node);

		if (partition[strspn(partition, "0123456789")] == 0)
			point = arena_strdup(arena, entry->mnt_dir);
	}
	if (mounts)
		endmntent(mounts);
	return point;
}

/* A loop device takes no lock on its file, so it has to be looked for. */
static bool is_free_of_loops(const char *path, struct error *err)
{
	struct arena arena = { 0 };
	const struct sysfs_list blocks = sysfs_list(&arena, "/sys/block");
	bool ok = true;

	for (size_t i = 0; ok && i < blocks.count; i++) {
		const char *folder = arena_printf(&arena, "/sys/block/%s", blocks.names[i]);
		const char *backing = sysfs_read(&arena, folder, "loop/backing_file");

		if (*backing && file_is_same(path, backing))
			ok = error_set(err, ERROR_REFUSED,
				       "%s is attached to /dev/%s; unmount and detach that first",
				       path, blocks.names[i]);
	}
	arena_free(&arena);
	return ok;
}

static bool refuse(int fd, const char *path, struct flock *wanted, struct error *err)
{
	struct arena arena = { 0 };
	const char *holder = "another program";

	if (fcntl(fd, F_GETLK, wanted) == 0 && wanted->l_type != F_UNLCK && wanted->l_pid > 0)
		holder = arena_printf(
			&arena, "%s (process %ld)",
			sysfs_read(&arena, arena_printf(&arena, "/proc/%ld", (long)wanted->l_pid),
				   "comm"),
			(long)wanted->l_pid);
	error_format(err, ERROR_REFUSED, "%s is in use by %s; close that first, or wait for it",
		     path, holder);
	arena_free(&arena);
	return false;
}

bool holders_lock_image(int fd, const char *path, bool writing, struct error *err)
{
	struct flock wanted = { .l_type = writing ? F_WRLCK : F_RDLCK, .l_whence = SEEK_SET };

	/* Programs use either kind of lock, and one kind does not see the other. */
	if ((fcntl(fd, F_SETLK, &wanted) != 0 && (errno == EAGAIN || errno == EACCES)) ||
	    (flock(fd, (writing ? LOCK_EX : LOCK_SH) | LOCK_NB) != 0 && errno == EWOULDBLOCK))
		return refuse(fd, path, &wanted, err);
	return !writing || is_free_of_loops(path, err);
}
