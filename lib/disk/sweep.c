#include "disk/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "disk/blame.h"
#include "disk/stream.h"

/*
 * A VERIFY moves no data, so it is lengthened until it takes this long. That hides the turn of the
 * platter that is lost between two, and a serial cable's round trips, and keeps Ctrl-C prompt.
 */
#define VERIFY_LEAST_US 600000U
#define VERIFY_FIRST_BYTES (1U << 20)

#define NO_BLOCK UINT64_MAX

struct pass {
	const struct sweep *sweep;
	struct disk *disk;
	struct surface *surface;
	struct stream stream;
	uint8_t *expected; /* for comparing */
	uint64_t done;
	uint64_t doubted; /* the first block called bad without a medium error */
	uint32_t usual_chunk;
	bool may_lengthen;
	bool has_difference;
	bool source_failed;
	struct error *err;
};

/* The search for the first faulty block from `next` on. */
struct search {
	uint64_t next;
	uint64_t suspect_end; /* there is one before this; 0 if none is known of */
	uint64_t named;	      /* the drive's word for where, or NO_BLOCK */
	uint64_t blamed;      /* the last block that it named in a medium error, or NO_BLOCK */
	bool misled;	      /* its word has been wrong */
	bool in_damage;	      /* the block before `next` was faulty */
};

static uint32_t choose_chunk(const struct sweep *sweep, enum io_op op)
{
	if (sweep->chunk)
		return sweep->chunk;
	return op == IO_VERIFY ? VERIFY_FIRST_BYTES / sweep->disk->id.block_size : UINT32_MAX;
}

static bool fill(void *context, const struct stream_piece *piece)
{
	struct pass *pass = context;
	const struct sweep_source *source = pass->sweep->source;

	pass->source_failed =
		!source->fetch(source->context, piece->first, piece->count, piece->data, pass->err);
	return !pass->source_failed;
}

/* Blocks that the drive took or gave are good, unless they hold the wrong data. */
static bool accept(struct pass *pass, uint64_t first, uint32_t count, const uint8_t *data)
{
	const struct sweep_source *source = pass->sweep->source;
	const size_t size = pass->surface->block_size;

	pass->doubted = NO_BLOCK;
	if (pass->expected &&
	    !source->fetch(source->context, first, count, pass->expected, pass->err))
		return false;
	map_set(&pass->surface->map, first, first + count, MAP_GOOD);
	for (size_t i = 0; pass->expected && i < count; i++)
		if (memcmp(data + i * size, pass->expected + i * size, size) != 0) {
			map_set(&pass->surface->map, first + i, first + i + 1, MAP_BAD);
			failures_set(&pass->surface->failures, first + i, first + i + 1,
				     FAILURE_WRONG_DATA);
			pass->has_difference = true;
		}
	return true;
}

static uint64_t next_count(const struct search *search, uint64_t end)
{
	if (search->suspect_end <= search->next)
		return search->in_damage ? 1 : end - search->next;
	if (search->named != NO_BLOCK)
		return MAX(search->named - search->next, 1);
	return MAX((search->suspect_end - search->next) / 2, 1);
}

static struct search search_from(uint64_t block)
{
	return (struct search){ .next = block, .named = NO_BLOCK, .blamed = NO_BLOCK };
}

static void note_clean(struct pass *pass, struct search *search, uint32_t count)
{
	search->next += count;
	search->in_damage = false;
	/* All that failed has now passed, so the fault comes and goes. */
	if (search->blamed != NO_BLOCK && search->next >= search->suspect_end) {
		map_set(&pass->surface->recovered, search->blamed, search->blamed + 1, MAP_GOOD);
		search->blamed = NO_BLOCK;
	}
	if (search->named < search->next) {
		search->named = NO_BLOCK;
		search->misled = true;
	}
}

/*
 * The drive's word only chooses the next command: no block is judged but by a command of its own.
 */
static void note_suspect(struct pass *pass, struct search *search, uint32_t count)
{
	uint64_t named;
	const bool has_name = disk_failed_block(pass->disk, search->next, count, &named);

	search->misled |= search->named != NO_BLOCK;
	search->named = has_name && !search->misled ? named : NO_BLOCK;
	search->suspect_end = search->next + count;
	if (has_name && pass->disk->verdict.outcome == OUTCOME_MEDIUM_ERROR)
		search->blamed = named;
	/*
	 * The exception: the drive may have mended a block that it recovered, or do better next
	 * time.
	 */
	if (has_name && pass->disk->verdict.outcome == OUTCOME_RECOVERED)
		map_set(&pass->surface->recovered, named, named + 1, MAP_GOOD);
}

static void note_bad(struct pass *pass, uint64_t block)
{
	const bool certain = pass->disk->verdict.outcome == OUTCOME_MEDIUM_ERROR;

	pass->doubted = certain ? NO_BLOCK : MIN(pass->doubted, block);
	surface_fail(pass->surface, block, &pass->disk->verdict);
	/* If it was refused, then that was not for the length of the command. */
	if (pass->disk->verdict.outcome == OUTCOME_REJECTED)
		pass->stream.chunk = MAX(pass->stream.chunk, pass->usual_chunk);
}

/* Acts on the outcome of a command for `count` blocks from search->next. */
static bool judge(struct pass *pass, struct search *search, uint32_t count, const uint8_t *data)
{
	struct disk *disk = pass->disk;
	const uint64_t first = search->next;
	const bool done = outcome_is_done(disk->verdict.outcome);

	if (done && !disk_was_weak(disk)) {
		note_clean(pass, search, count);
		return accept(pass, first, count, data);
	}
	if (disk_refused_length(disk, pass->stream.op, count)) {
		pass->stream.chunk = MIN(pass->stream.chunk, count / 2);
		pass->may_lengthen = false;
		return true;
	}
	if (!done && !disk_blames_medium(disk, pass->err))
		return false;
	if (pass->sweep->skips_failures) {
		search->next += count;
		return !done || accept(pass, first, count, data);
	}
	if (count > 1) {
		note_suspect(pass, search, count);
		return true;
	}
	*search = search_from(first + 1);
	search->in_damage = true;
	if (!done) {
		note_bad(pass, first);
		return true;
	}
	map_set(&pass->surface->recovered, first, first + 1, MAP_GOOD);
	return accept(pass, first, 1, data);
}

static bool keep_up(struct pass *pass, uint64_t done)
{
	recovery_renew(pass->sweep->recovery);
	return disk_advance(pass->disk, done, pass->err) &&
	       journal_tick(pass->sweep->journal, pass->err);
}

static void note_time(struct pass *pass, const struct stream_piece *piece)
{
	surface_add_time(pass->surface, piece->first, piece->count, piece->time_us);
	if (pass->may_lengthen && piece->count == pass->stream.chunk &&
	    piece->time_us < VERIFY_LEAST_US)
		pass->stream.chunk = io_fit(pass->disk, IO_VERIFY, 0, 2 * piece->count);
}

static bool settle(struct pass *pass, const struct stream_piece *piece)
{
	const uint64_t end = piece->first + piece->count;
	struct search search = search_from(piece->first);
	uint32_t count = piece->count;
	uint8_t *data = piece->data;
	const bool timed = outcome_is_done(pass->disk->verdict.outcome);

	if (timed)
		note_time(pass, piece);
	while (judge(pass, &search, count, data) &&
	       keep_up(pass, pass->done + search.next - piece->first)) {
		if (search.next == end) {
			pass->done += piece->count;
			return true;
		}
		count = (uint32_t)MIN(next_count(&search, end), pass->stream.chunk);
		if (data)
			data = piece->data +
			       (search.next - piece->first) * pass->surface->block_size;

		const uint64_t began_us = disk_now(pass->disk);

		/* A piece that was too long for the drive is timed by its parts. */
		if (outcome_is_done(
			    io_run(pass->disk, pass->stream.op, search.next, count, data)) &&
		    !timed && count == pass->stream.chunk)
			surface_add_time(pass->surface, search.next, count,
					 disk_now(pass->disk) - began_us);
	}
	if (pass->doubted != NO_BLOCK)
		map_set(&pass->surface->map, pass->doubted, search.next, MAP_UNTRIED);
	return false;
}

static bool sweep_untried(struct pass *pass)
{
	struct map_run run = { 0 };
	const struct stream_piece *piece;

	while (map_next(&pass->surface->map, run.end, MAP_UNTRIED, &run)) {
		pass->stream.next = run.first;
		pass->stream.end = run.end;
		pass->doubted = NO_BLOCK;
		while ((piece = stream_next(&pass->stream))) {
			if (!settle(pass, piece))
				return false;
			if (pass->has_difference && pass->sweep->until_difference)
				return true;
		}
		if (pass->source_failed)
			return false;
	}
	return true;
}

bool sweep_run(const struct sweep *sweep, enum io_op op, const char *verb, struct error *err)
{
	struct disk *disk = sweep->disk;
	struct pass pass = { .sweep = sweep, .disk = disk, .surface = sweep->surface, .err = err };
	bool ok;

	stream_open(&pass.stream, disk, op, choose_chunk(sweep, op));
	pass.usual_chunk = pass.stream.chunk;
	pass.may_lengthen = op == IO_VERIFY && !sweep->chunk;
	if (op == IO_WRITE) {
		pass.stream.fill = fill;
		pass.stream.context = &pass;
	} else if (op == IO_READ && sweep->source) {
		pass.expected = mem_alloc_pages(pass.stream.chunk, disk->id.block_size);
	}
	disk_step(disk, verb, map_total(&pass.surface->map, MAP_UNTRIED), disk->id.block_size);
	disk_show(disk, sweep->unseen ? NULL : pass.surface);
	ok = sweep_untried(&pass);
	stream_close(&pass.stream);
	disk_show(disk, NULL);
	free(pass.expected);
	return ok;
}

void sweep_rewind(struct surface *surface)
{
	map_change(&surface->map, MAP_GOOD, MAP_UNTRIED);
	memset(surface->regions, 0, sizeof(surface->regions));
}

bool sweep_write(const struct sweep *sweep, const char *verb, struct error *err)
{
	if (!sweep_run(sweep, IO_WRITE, verb, err) || !disk_flush(sweep->disk, err))
		return false;
	sweep_rewind(sweep->surface);
	return sweep_run(sweep, IO_READ, "reading back", err);
}
