#include "disk/stream.h"

#include <stdlib.h>

#include "disk/crew.h"

#define WAIT_US 200000U

void stream_open(struct stream *stream, struct disk *disk, enum io_op op, uint32_t chunk)
{
	*stream = (struct stream){
		.disk = disk,
		.op = op,
		.chunk = io_fit(disk, op, 0, chunk),
		.depth = MAX(MIN(disk->info->path->depth, STREAM_DEPTH), 1),
	};
	/* A write that is queued behind a change of medium would land on the new one. */
	if (op == IO_WRITE && disk->id.removable)
		stream->depth = 1;
	for (size_t i = 0; op != IO_VERIFY && i < stream->depth; i++)
		stream->pieces[i].data = mem_alloc_pages(stream->chunk, disk->id.block_size);
}

static void top_up(struct stream *stream)
{
	struct disk *disk = stream->disk;

	while (stream->queued < stream->depth && stream->next < stream->end) {
		struct stream_piece *piece =
			&stream->pieces[(stream->oldest + stream->queued) % stream->depth];

		piece->first = stream->next;
		piece->count = io_fit(disk, stream->op, piece->first,
				      MIN(stream->end - piece->first, stream->chunk));
		if (stream->fill && !stream->fill(stream->context, piece)) {
			stream->end = stream->next;
			return;
		}
		io_prepare(disk, &piece->request, stream->op, piece->first, piece->count,
			   piece->data);
		disk_submit(disk, &piece->request);
		stream->next += piece->count;
		stream->queued++;
	}
}

static struct stream_piece *take_oldest(struct stream *stream)
{
	struct stream_piece *piece = &stream->pieces[stream->oldest];

	disk_await(stream->disk, &piece->request);
	stream->oldest = (stream->oldest + 1) % stream->depth;
	stream->queued--;
	return piece;
}

/*
 * The drive tells of a new medium once, and perhaps to a command that is queued behind the one that
 * failed. That one must not be tried again before this is known.
 */
static void look_for_new_medium(struct stream *stream)
{
	struct disk *disk = stream->disk;

	for (size_t i = 0; i < stream->queued; i++) {
		struct disk_request *request =
			&stream->pieces[(stream->oldest + i) % stream->depth].request;
		struct verdict verdict;

		while (!request->back)
			crew_wait(disk, &request->back, WAIT_US);
		verdict = verdict_of(&request->ccb, disk->id.version >= SCSI_VERSION_2);
		if (verdict.outcome == OUTCOME_MEDIUM_CHANGED)
			disk->change = verdict;
	}
}

const struct stream_piece *stream_next(struct stream *stream)
{
	struct stream_piece *piece;
	const struct ccb *ccb;
	uint64_t began;

	top_up(stream);
	if (stream->queued == 0)
		return NULL;
	piece = take_oldest(stream);
	ccb = &piece->request.ccb;
	began = MAX(ccb->started_us, stream->idle_since_us);
	piece->time_us = ccb->finished_us > began ? ccb->finished_us - began : 0;
	stream->idle_since_us = ccb->finished_us;
	if (stream->disk->id.removable && stream->disk->verdict.outcome != OUTCOME_OK)
		look_for_new_medium(stream);
	if (outcome_is_done(disk_retry(stream->disk, &piece->request)))
		io_note_success(stream->disk, stream->op, piece->first, piece->count);
	return piece;
}

void stream_close(struct stream *stream)
{
	while (stream->queued > 0)
		take_oldest(stream);
	for (size_t i = 0; i < stream->depth; i++)
		free(stream->pieces[i].data);
}
