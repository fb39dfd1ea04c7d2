/*
 * One program at a time. A lock is a file that names its holder. The kernel releases it when the
 * process ends, so a crash leaves nothing to clean up.
 */
#ifndef BASE_LOCK_H
#define BASE_LOCK_H

#include "base/error.h"

struct lock;

/* If another process holds it: ERROR_REFUSED, "WHAT is in use by adl (process 123)". */
struct lock *lock_take(const char *path, const char *what, struct error *err);

/* The same for a thing with no folder of its own (a device, a socket), known by `key`. */
struct lock *lock_take_named(const char *key, const char *what, struct error *err);

/* Accepts NULL. */
void lock_release(struct lock *lock);

#endif
