/* Reading, writing and verifying blocks, one command at a time. stream.h queues them. */
#ifndef DISK_IO_H
#define DISK_IO_H

#include "disk/disk.h"

/* The address of a 6-byte command has 21 bits, not 24. */
#define IO_SHORT_REACH (UINT64_C(1) << 21)

enum io_op {
	IO_READ,
	IO_WRITE,
	IO_VERIFY,
};

/* Fails unless the device is of a kind that has blocks; or, to be written, can be and may be. */
bool disk_require_blocks(struct disk *disk, struct error *err);
bool disk_require_writable(struct disk *disk, struct error *err);

/*
 * Call this before anything below. It fails unless there is a ready, formatted medium of known
 * size, and reads one block to learn whether the drive has 10-byte commands.
 */
bool disk_require_medium(struct disk *disk, struct error *err);

/* The blocks that reads and writes can address: fewer than all, if it has only 6-byte commands. */
uint64_t disk_reach(const struct disk *disk);

/* Fails, with an error of that kind, unless they can address every block. */
bool disk_require_reach(const struct disk *disk, enum error_kind kind, struct error *err);

/* The error for a block that they cannot address. Always false. */
bool disk_out_of_reach(const struct disk *disk, enum error_kind kind, struct error *err);

/* How many of `count` blocks from `first` one command can take. */
uint32_t io_fit(const struct disk *disk, enum io_op op, uint64_t first, uint64_t count);

/* The same for a read by cable whose data is to stay in the old machine. */
uint32_t io_fit_discard(const struct disk *disk, uint64_t first, uint64_t count);

/* One command, for a count that fits. A read with no `data` is of that kind. */
void io_prepare(const struct disk *disk, struct disk_request *request, enum io_op op,
		uint64_t first, uint32_t count, uint8_t *data);
enum outcome io_run(struct disk *disk, enum io_op op, uint64_t first, uint32_t count,
		    uint8_t *data);

/* Any number of blocks, all or nothing. */
bool disk_read(struct disk *disk, uint64_t first, uint32_t count, uint8_t *data, struct error *err);

/* Empties the drive's write cache, if it has one. */
bool disk_flush(struct disk *disk, struct error *err);

/* Asks the drive to verify one block, to see whether it knows the command and is not blind. */
bool disk_can_verify(struct disk *disk);

/* For a transfer that did not go through io_run. */
void io_note_success(struct disk *disk, enum io_op op, uint64_t first, uint32_t count);

/* After a READ(10): is it worth trying the 6-byte command instead? */
bool io_may_lack_long_commands(const struct disk *disk);

/* False for zeros, and for the short patterns that a format leaves. */
bool io_holds_data(const uint8_t *block, size_t size);

/* Did the last transfer succeed only because the drive retried or corrected? */
bool disk_was_weak(const struct disk *disk);

/* The block that the last sense data names, if it is marked valid and lies in the request. */
bool disk_failed_block(const struct disk *disk, uint64_t first, uint64_t count, uint64_t *block);

#endif
