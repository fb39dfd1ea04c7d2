#include "disk/rescue.h"

#include <stdlib.h>

#include "disk/blame.h"
#include "disk/recovery.h"
#include "disk/stream.h"

/* Each failure in a row doubles the leap over the damage, up to this part of the disk. */
#define LONGEST_LEAP_SHARE 100
/* An edge is approached in steps of this many blocks, and then one at a time. */
#define TRIM_STEP 16

enum direction {
	FORWARD,
	BACKWARD,
};

struct work {
	struct rescue *rescue;
	struct disk *disk;
	struct map *map;
	struct recovery recovery;
	uint64_t reach; /* what lies beyond is left untried */
	uint32_t chunk;
	uint32_t usual_chunk;
	uint8_t *data; /* room for that */
	uint64_t done;
	bool failed; /* the last read */
	struct error *err;
};

static void begin_phase(struct work *work, const char *verb, enum map_state state)
{
	work->done = 0;
	disk_step(work->disk, verb, map_total(work->map, state), work->disk->id.block_size);
}

static bool keep(struct work *work, uint64_t first, uint32_t count, const uint8_t *data)
{
	struct rescue *rescue = work->rescue;
	uint64_t weak = first;

	if ((disk_was_weak(work->disk) || map_at(work->map, first)->state == MAP_BAD) &&
	    (count == 1 || disk_failed_block(work->disk, first, count, &weak)))
		map_set(&rescue->surface->recovered, weak, weak + 1, MAP_GOOD);
	if (!rescue->store(rescue->context, first, count, data, work->err))
		return false;
	map_set(work->map, first, first + count, MAP_GOOD);
	return true;
}

/*
 * No part of a failed transfer is kept. But if the drive names a block within it, those before
 * that are left as they were, to be read by themselves.
 */
static bool mark_failure(struct work *work, uint64_t first, uint32_t count)
{
	uint64_t named = first;

	if (disk_refused_length(work->disk, IO_READ, count)) {
		work->chunk = MIN(work->chunk, count / 2);
		work->failed = false;
		return true;
	}
	if (!disk_blames_medium(work->disk, work->err))
		return false;
	if (count > 1) {
		disk_failed_block(work->disk, first, count, &named);
		map_set(work->map, named, first + count, MAP_UNTRIMMED);
		return true;
	}
	surface_fail(work->rescue->surface, first, &work->disk->verdict);
	/* If it was refused, then that was not for the length of the command. */
	if (work->disk->verdict.outcome == OUTCOME_REJECTED)
		work->chunk = work->usual_chunk;
	return true;
}

/* Acts on the outcome of a read. */
static bool judge(struct work *work, uint64_t first, uint32_t count, const uint8_t *data)
{
	work->failed = !outcome_is_done(work->disk->verdict.outcome);
	if (work->failed ? !mark_failure(work, first, count) : !keep(work, first, count, data))
		return false;
	recovery_renew(&work->recovery);
	work->done += count;
	return disk_advance(work->disk, work->done, work->err) &&
	       journal_tick(work->rescue->journal, work->err);
}

static bool copy_run(struct work *work, struct stream *stream, bool leaping)
{
	const uint64_t longest = MAX(work->map->blocks / LONGEST_LEAP_SHARE, work->chunk);
	const struct stream_piece *piece;
	uint64_t leap = 0;

	while ((piece = stream_next(stream))) {
		if (outcome_is_done(work->disk->verdict.outcome))
			surface_add_time(work->rescue->surface, piece->first, piece->count,
					 piece->time_us);
		if (!judge(work, piece->first, piece->count, piece->data))
			return false;
		stream->chunk = work->chunk;
		leap = leaping && work->failed ? MIN(MAX(leap * 2, work->chunk), longest) : 0;
		stream->next += MIN(leap, stream->end - stream->next);
	}
	return true;
}

static bool next_untried(const struct work *work, uint64_t from, struct map_run *run)
{
	if (!map_next(work->map, from, MAP_UNTRIED, run))
		return false;
	run->end = MIN(run->end, work->reach);
	return run->first < run->end;
}

static bool copy_forward(struct work *work, const char *verb, bool leaping)
{
	struct map_run run = { 0 };
	struct stream stream;
	bool ok = true;

	begin_phase(work, verb, MAP_UNTRIED);
	stream_open(&stream, work->disk, IO_READ, work->usual_chunk);
	stream.chunk = work->chunk;
	while (ok && next_untried(work, run.end, &run)) {
		stream.next = run.first;
		stream.end = run.end;
		ok = copy_run(work, &stream, leaping);
	}
	stream_close(&stream);
	return ok;
}

/* Reads from one end of `run` inwards until a read fails, and takes what was read off the run. */
static bool nibble(struct work *work, struct map_run *run, enum direction direction, uint32_t step)
{
	for (work->failed = false; !work->failed && run->first < run->end;) {
		const uint64_t wanted = MIN(run->end - run->first, MIN(step, work->chunk));
		const uint64_t first = direction == FORWARD ? run->first : run->end - wanted;
		const uint32_t count = io_fit(work->disk, IO_READ, first, wanted);

		io_run(work->disk, IO_READ, first, count, work->data);
		if (!judge(work, first, count, work->data))
			return false;
		if (map_at(work->map, first)->state != MAP_GOOD && count > 1)
			continue;
		if (direction == FORWARD)
			run->first += count;
		else
			run->end = first;
	}
	return true;
}

/* What was leapt over, from its far side. */
static bool copy_backward(struct work *work)
{
	struct map_run run;

	begin_phase(work, "copying backwards from", MAP_UNTRIED);
	for (uint64_t end = work->reach; map_previous(work->map, end, MAP_UNTRIED, &run);
	     end = run.first)
		if (!nibble(work, &run, BACKWARD, work->chunk))
			return false;
	return true;
}

static bool copy(struct work *work)
{
	struct map_run run;

	if (!copy_forward(work, "copying", true) || !copy_backward(work))
		return false;
	/* Each round reads or fails some blocks, or halves the chunk. */
	while (next_untried(work, 0, &run))
		if (!copy_forward(work, "copying the rest of", false))
			return false;
	return true;
}

static bool trim_edge(struct work *work, struct map_run *run, enum direction direction)
{
	return nibble(work, run, direction, TRIM_STEP) && nibble(work, run, direction, 1);
}

static bool trim(struct work *work)
{
	struct map_run run = { 0 };

	begin_phase(work, "trimming", MAP_UNTRIMMED);
	while (map_next(work->map, run.end, MAP_UNTRIMMED, &run)) {
		struct map_run inside = run;

		if (!trim_edge(work, &inside, FORWARD) || !trim_edge(work, &inside, BACKWARD))
			return false;
		for (struct map_run left = { .end = run.first };
		     map_next(work->map, left.end, MAP_UNTRIMMED, &left) && left.first < run.end;)
			map_set(work->map, left.first, left.end, MAP_UNSCRAPED);
	}
	return true;
}

static bool read_singly(struct work *work, const char *verb, enum map_state state)
{
	struct map_run run = { 0 };

	begin_phase(work, verb, state);
	while (map_next(work->map, run.end, state, &run))
		while (run.first < run.end)
			if (!nibble(work, &run, FORWARD, 1))
				return false;
	return true;
}

bool rescue_run(struct rescue *rescue, struct error *err)
{
	struct disk *disk = rescue->disk;
	struct work work = {
		.rescue = rescue,
		.disk = disk,
		.map = &rescue->surface->map,
		.reach = disk_reach(disk),
		.chunk = io_fit(disk, IO_READ, 0, UINT32_MAX),
		.err = err,
	};
	bool ok;

	work.usual_chunk = work.chunk;
	work.data = mem_alloc_pages(work.chunk, disk->id.block_size);
	recovery_begin(&work.recovery, disk);
	rescue->reallocates = work.recovery.reallocates;
	disk_show(disk, rescue->surface);
	ok = copy(&work) && trim(&work) && read_singly(&work, "scraping", MAP_UNSCRAPED);
	for (unsigned i = 0; ok && i < rescue->retries; i++)
		ok = read_singly(&work, "retrying", MAP_BAD);
	disk_show(disk, NULL);
	recovery_end(&work.recovery);
	free(work.data);
	return ok && (map_unsettled(work.map) == 0 || disk_require_reach(disk, ERROR_FAILED, err));
}
