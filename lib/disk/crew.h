/*
 * Work on several disks at once. Each disk's work is plain sequential code on a stack of its own.
 * They take turns, changing over only where one waits for its drive, so nothing needs a lock and a
 * run can be repeated exactly. The threads underneath are there for their stacks alone.
 */
#ifndef DISK_CREW_H
#define DISK_CREW_H

#include "disk/disk.h"

typedef void crew_work(void *context, size_t index);

/*
 * Calls `work` for each disk, and returns when all are done. The disks share one `struct cam` and
 * one progress callback, which is told of the slowest.
 */
void crew_run(struct disk *const *disks, size_t count, crew_work *work, void *context);

/* Waits until each disk on the same cable has ended its work, or has called this as often. */
void crew_meet(struct disk *disk);

/* Waits until *flag is set by a request's return, or for `limit_us`. Others work meanwhile. */
void crew_wait(struct disk *disk, const bool *flag, uint64_t limit_us);

#endif
