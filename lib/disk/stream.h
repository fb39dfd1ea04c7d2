/*
 * A run of blocks, transferred in order with several commands queued, so that the drive has its
 * next command before the platter turns past the place. The stream owns the buffers.
 */
#ifndef DISK_STREAM_H
#define DISK_STREAM_H

#include "disk/io.h"

#define STREAM_DEPTH 3

struct stream_piece {
	uint64_t first;
	uint32_t count;
	uint8_t *data;	  /* NULL for IO_VERIFY */
	uint64_t time_us; /* that the drive spent on it */
	struct disk_request request;
};

struct stream {
	struct disk *disk;
	enum io_op op;
	/* The caller may change these three at any time; what is already queued still comes. */
	uint64_t next;
	uint64_t end;
	uint32_t chunk; /* blocks in a command; only for IO_VERIFY may it grow */

	/* For IO_WRITE: supplies a piece's data. After a failure, nothing more is queued. */
	bool (*fill)(void *context, const struct stream_piece *piece);
	void *context;

	struct stream_piece pieces[STREAM_DEPTH];
	size_t depth;
	size_t oldest;
	size_t queued;
	uint64_t idle_since_us;
};

/* `chunk` is cut to what the path can take. The stream starts with nothing to do. */
void stream_open(struct stream *stream, struct disk *disk, enum io_op op, uint32_t chunk);

/*
 * The oldest piece, after any retries, with its outcome in disk->verdict; valid until the next
 * call. NULL when there is none left.
 */
const struct stream_piece *stream_next(struct stream *stream);

/* Waits for what is still queued, and drops it. */
void stream_close(struct stream *stream);

#endif
