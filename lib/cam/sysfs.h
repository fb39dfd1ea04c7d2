/* Reading the kernel's small files and folders. What is returned lives in the caller's arena. */
#ifndef CAM_SYSFS_H
#define CAM_SYSFS_H

#include "base/mem.h"

struct sysfs_list {
	const char **names;
	size_t count;
};

/* In natural order ("host2" before "host10"); empty if there is no such folder. */
struct sysfs_list sysfs_list(struct arena *arena, const char *folder);

/* The first line of a file; "" if it cannot be read. */
const char *sysfs_read(struct arena *arena, const char *folder, const char *name);

#endif
