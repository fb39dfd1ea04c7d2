/*
 * The SHA-256 of a file that is still being written. A thread follows the writer and reads back
 * what it is told is final, so the sum is of the file itself and costs almost no time.
 */
#ifndef DISK_DIGEST_H
#define DISK_DIGEST_H

#include "disk/disk.h"

#define DIGEST_TEXT_SIZE 65

struct digest;

/* The file stays the caller's, and must stay open until digest_free. */
struct digest *digest_start(int fd);

/* The first `size` bytes will not change again. Accepts NULL. */
void digest_allow(struct digest *digest, uint64_t size);

/* Waits for the sum of the first `size` bytes, and reports the wait as a step of `disk`. */
bool digest_finish(struct digest *digest, uint64_t size, struct disk *disk,
		   char text[DIGEST_TEXT_SIZE], struct error *err);

/* Accepts NULL. */
void digest_free(struct digest *digest);

#endif
