#include "adl/jobs/findings.h"

#include <inttypes.h>

#include "base/text.h"
#include "ui/json.h"

#define MAP_COLUMNS 64
#define MAP_ROWS 4
#define LISTED_RUNS 40

void findings_slow(const struct surface *surface, struct map *slow)
{
	bool is_slow[SURFACE_REGIONS];

	surface_find_slow(surface, is_slow);
	map_init(slow, surface->map.blocks);
	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		if (is_slow[i])
			map_set(slow, surface_region_start(surface, i),
				surface_region_start(surface, i + 1), MAP_GOOD);
}

void findings_damaged(const struct surface *surface, struct map *damaged)
{
	map_init(damaged, surface->map.blocks);
	map_overlay(damaged, MAP_BAD, &surface->map, MAP_BAD);
	map_overlay(damaged, MAP_UNTRIED, &surface->failures.blocks[FAILURE_BLANK], MAP_BAD);
}

uint64_t findings_count_damaged(const struct surface *surface)
{
	return map_total(&surface->map, MAP_BAD) - surface_count_failed(surface, FAILURE_BLANK);
}

void findings_put_runs(json_t *object, const char *key, const struct map *map, enum map_state state)
{
	json_t *runs = json_put_array(object, key);
	struct map_run run = { 0 };

	while (map_next(map, run.end, state, &run))
		json_add_range(runs, run.first, run.end - 1);
}

static void put_unsettled(json_t *object, const struct map *map)
{
	json_t *runs = json_put_array(object, "unsettled");

	for (size_t i = 0; i < map->count; i++) {
		const struct map_run *run = map_run(map, i);

		if (run->state != MAP_GOOD && run->state != MAP_BAD)
			json_add_range(runs, run->first, run->end - 1);
	}
}

/* The drive's own words for the last such failure; nothing if that was in an earlier run. */
static void describe_latest(const struct surface *surface, enum failure_kind kind,
			    struct buffer *out)
{
	if (surface->failures.latest[kind].outcome != OUTCOME_OK)
		verdict_describe(&surface->failures.latest[kind], out);
}

void findings_put_failures(json_t *object, const struct surface *surface)
{
	json_t *failures = json_put_array(object, "failures");

	for (enum failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
		struct buffer reason = { 0 };
		struct map blocks;

		failures_select(&surface->failures, &surface->map, kind, &blocks);
		if (map_total(&blocks, MAP_BAD)) {
			json_t *failure = json_add_object(failures);

			describe_latest(surface, kind, &reason);
			json_put_text(failure, "kind", failure_words(kind)->name);
			json_put_number(failure, "count", map_total(&blocks, MAP_BAD));
			findings_put_runs(failure, "blocks", &blocks, MAP_BAD);
			json_put_text(failure, "reason", reason.size ? buffer_text(&reason) : NULL);
		}
		buffer_free(&reason);
		map_free(&blocks);
	}
}

void findings_put(json_t *object, const struct surface *surface)
{
	const struct surface_region total = surface_total(surface);
	json_t *regions;
	struct map slow;

	findings_slow(surface, &slow);
	findings_put_runs(object, "bad", &surface->map, MAP_BAD);
	findings_put_failures(object, surface);
	findings_put_runs(object, "recovered", &surface->recovered, MAP_GOOD);
	findings_put_runs(object, "slow", &slow, MAP_GOOD);
	map_free(&slow);
	put_unsettled(object, &surface->map);
	json_put_number(object, "bytes_per_second", surface_rate(surface, &total));
	regions = json_put_array(object, "regions");
	for (size_t i = 0; i < SURFACE_REGIONS; i++) {
		json_t *region = json_add_object(regions);

		json_put_number(region, "first", surface_region_start(surface, i));
		json_put_number(region, "blocks_timed", surface->regions[i].blocks);
		json_put_number(region, "time_us", surface->regions[i].time_us);
	}
}

/* 0 for anything that is not a number within reason. */
static uint64_t number_of(const json_t *value)
{
	const uint64_t number = (uint64_t)json_integer_value(value);

	return number <= SURFACE_MAX_TALLY ? number : 0;
}

static void get_runs(const json_t *object, const char *key, struct map *map, enum map_state state)
{
	const json_t *runs = json_object_get(object, key);

	for (size_t i = 0; i < json_array_size(runs); i++) {
		const json_t *run = json_array_get(runs, i);

		map_set(map, number_of(json_array_get(run, 0)),
			number_of(json_array_get(run, 1)) + 1, state);
	}
}

static void get_failures(const json_t *object, struct failures *failures)
{
	const json_t *list = json_object_get(object, "failures");

	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *failure = json_array_get(list, i);
		const char *name = json_string_value(json_object_get(failure, "kind"));
		const enum failure_kind kind = failure_kind_named(name ? name : "");

		if (kind != FAILURE_UNKNOWN)
			get_runs(failure, "blocks", &failures->blocks[kind], MAP_BAD);
	}
}

bool findings_get(const json_t *object, struct surface *surface)
{
	const json_t *regions = json_object_get(object, "regions");
	const uint64_t blocks = number_of(json_object_get(object, "blocks"));
	const uint64_t block_size = number_of(json_object_get(object, "block_size"));

	if (!regions || blocks == 0 || block_size == 0 || block_size > DISK_MAX_BLOCK_SIZE)
		return false;
	surface_init(surface, blocks, (uint32_t)block_size);
	map_set(&surface->map, 0, blocks, MAP_GOOD);
	get_runs(object, "unsettled", &surface->map, MAP_UNTRIED);
	get_runs(object, "bad", &surface->map, MAP_BAD);
	get_failures(object, &surface->failures);
	get_runs(object, "recovered", &surface->recovered, MAP_GOOD);
	for (size_t i = 0; i < SURFACE_REGIONS; i++) {
		const json_t *region = json_array_get(regions, i);

		surface->regions[i].blocks = number_of(json_object_get(region, "blocks_timed"));
		surface->regions[i].time_us = number_of(json_object_get(region, "time_us"));
	}
	return true;
}

void findings_list(const struct map *map, enum map_state state, size_t limit, struct buffer *out)
{
	struct map_run run = { 0 };
	uint64_t unlisted = 0;

	for (size_t i = 0; map_next(map, run.end, state, &run); i++) {
		if (i >= limit) {
			unlisted += run.end - run.first;
			continue;
		}
		buffer_printf(out, "%s%" PRIu64, i ? ", " : "", run.first);
		if (run.end - run.first > 1)
			buffer_printf(out, "-%" PRIu64, run.end - 1);
	}
	if (unlisted)
		buffer_printf(out, " and %" PRIu64 " more", unlisted);
}

void findings_summarise(const struct surface *surface, struct buffer *out)
{
	const uint64_t bad = findings_count_damaged(surface);
	const uint64_t blank = map_total(&surface->map, MAP_BAD) - bad;
	const uint64_t recovered = map_total(&surface->recovered, MAP_GOOD);
	const uint64_t unsettled = map_unsettled(&surface->map);

	if (bad)
		buffer_printf(out, "%" PRIu64 " bad block%s", bad, text_plural(bad));
	else
		buffer_add_text(out, "no bad blocks");
	if (blank)
		buffer_printf(out, ", %" PRIu64 " blank", blank);
	if (recovered)
		buffer_printf(out, ", %" PRIu64 " recovered", recovered);
	if (unsettled)
		buffer_printf(out, ", %" PRIu64 " still to do", unsettled);
}

void findings_conclude(struct job *job, const struct surface *surface)
{
	buffer_add_text(&job->summary, ": ");
	findings_summarise(surface, &job->summary);
	if (job->size_unconfirmed)
		buffer_add_text(&job->summary, "; the drive's size is unconfirmed");
}

void findings_print_list(struct cli *cli, const char *label, const struct map *map,
			 enum map_state state)
{
	struct buffer list = { 0 };

	findings_list(map, state, LISTED_RUNS, &list);
	if (list.size)
		cli_paragraph(cli, 0, "%s: %s", label, buffer_text(&list));
	buffer_free(&list);
}

static void print_cell(struct cli *cli, enum progress_cell cell)
{
	static const enum cli_style styles[PROGRESS_CELL_KINDS] = {
		[PROGRESS_UNTRIED] = CLI_DIM,	    [PROGRESS_SLOW] = CLI_WARNING,
		[PROGRESS_RECOVERED] = CLI_WARNING, [PROGRESS_SUSPECT] = CLI_BAD,
		[PROGRESS_BAD] = CLI_BAD,	    [PROGRESS_BLANK] = CLI_DIM,
	};

	cli_print_styled(cli, styles[cell], "%c", progress_cell_symbol(cell));
}

static void print_map(struct cli *cli, const struct surface *surface,
		      const struct progress_picture *picture)
{
	bool used[PROGRESS_CELL_KINDS] = { false };

	for (size_t row = 0; row < MAP_ROWS; row++) {
		cli_print(cli, "%10" PRIu64 "  ", surface_cell_start(surface, row, MAP_ROWS));
		for (size_t i = row * MAP_COLUMNS; i < (row + 1) * MAP_COLUMNS; i++) {
			const enum progress_cell cell =
				progress_picture_cell(picture, i, MAP_ROWS * MAP_COLUMNS);

			used[cell] = true;
			print_cell(cli, cell);
		}
		cli_print(cli, "\n");
	}
	cli_print(cli, "%10s", "");
	for (enum progress_cell cell = 0; cell < PROGRESS_CELL_KINDS; cell++)
		if (used[cell])
			cli_print(cli, "  %c %s", progress_cell_symbol(cell),
				  progress_cell_name(cell));
	cli_print(cli, "\n");
}

void findings_print_failures(struct cli *cli, const struct surface *surface)
{
	for (enum failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
		const struct failure_words *words = failure_words(kind);
		struct buffer list = { 0 }, reason = { 0 };
		struct map blocks;

		failures_select(&surface->failures, &surface->map, kind, &blocks);
		findings_list(&blocks, MAP_BAD, LISTED_RUNS, &list);
		describe_latest(surface, kind, &reason);
		if (list.size)
			cli_paragraph(cli, 0, "%s (%s): %s", words->label, words->meaning,
				      buffer_text(&list));
		if (list.size && reason.size)
			cli_paragraph(cli, 2, "%s", buffer_text(&reason));
		buffer_free(&list);
		buffer_free(&reason);
		map_free(&blocks);
	}
}

void findings_print(struct cli *cli, const struct surface *surface)
{
	struct progress_picture picture;
	struct map slow, damaged;

	surface_draw(surface, &picture);
	if (progress_picture_cell(&picture, 0, 1) == PROGRESS_GOOD)
		return;
	print_map(cli, surface, &picture);
	findings_slow(surface, &slow);
	findings_damaged(surface, &damaged);
	findings_print_list(cli, "Bad blocks", &damaged, MAP_BAD);
	findings_print_list(cli, "Recovered by the drive, and weak", &surface->recovered, MAP_GOOD);
	findings_print_list(cli, "Slow areas", &slow, MAP_GOOD);
	findings_print_failures(cli, surface);
	map_free(&damaged);
	map_free(&slow);
}
