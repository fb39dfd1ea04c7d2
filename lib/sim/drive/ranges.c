#include "sim/drive/ranges.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define SEPARATORS " \t\r\n,"

static size_t index_from(const struct drive_ranges *set, uint64_t sector)
{
	size_t low = 0;

	for (size_t high = set->count; low < high;) {
		const size_t middle = low + (high - low) / 2;

		if (set->runs[middle].last < sector)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct drive_run *drive_ranges_from(const struct drive_ranges *set, uint64_t sector)
{
	const size_t at = index_from(set, sector);

	return at < set->count ? &set->runs[at] : NULL;
}

const struct drive_run *drive_ranges_holding(const struct drive_ranges *set, uint64_t sector)
{
	const struct drive_run *run = drive_ranges_from(set, sector);

	return run && run->first <= sector ? run : NULL;
}

void drive_ranges_add(struct drive_ranges *set, struct drive_run run)
{
	const size_t at = index_from(set, run.first ? run.first - 1 : 0);
	size_t after = at;

	for (; after < set->count && set->runs[after].first <= run.last + 1; after++) {
		run.first = MIN(run.first, set->runs[after].first);
		run.last = MAX(run.last, set->runs[after].last);
	}

	const size_t rest = set->count - after;

	set->runs = mem_resize(set->runs, set->count + 1, sizeof(run));
	memmove(&set->runs[at + 1], &set->runs[after], rest * sizeof(run));
	set->runs[at] = run;
	set->count = at + 1 + rest;
}

void drive_ranges_clear(struct drive_ranges *set)
{
	free(set->runs);
	*set = (struct drive_ranges){ 0 };
}

uint64_t drive_ranges_size(const struct drive_ranges *set)
{
	uint64_t size = 0;

	for (size_t i = 0; i < set->count; i++)
		size += set->runs[i].last - set->runs[i].first + 1;
	return size;
}

char *drive_next_word(const char **text)
{
	const char *start = *text + strspn(*text, SEPARATORS);
	const size_t length = strcspn(start, SEPARATORS);

	*text = start + length;
	return length ? mem_strndup(start, length) : NULL;
}

static bool parse_run(char *word, uint64_t end, struct drive_run *run, struct error *err)
{
	char *dash = strchr(word, '-');

	if (dash)
		*dash = 0;

	const bool numbers = text_parse_number(word, UINT64_MAX, &run->first) &&
			     text_parse_number(dash ? dash + 1 : word, UINT64_MAX, &run->last);

	if (dash)
		*dash = '-';
	if (!numbers || run->first > run->last)
		return error_set(err, ERROR_INPUT,
				 "\"%.40s\" is not a block or a range of blocks, such as 2000-2003",
				 word);
	if (run->last >= end)
		return error_set(err, ERROR_INPUT,
				 "block %" PRIu64 " is beyond the drive's %" PRIu64 " blocks",
				 run->last, end);
	return true;
}

bool drive_ranges_parse(struct drive_ranges *set, const char *text, uint64_t end, struct error *err)
{
	size_t words = 0;

	for (char *word; (word = drive_next_word(&text));) {
		struct drive_run run;
		const bool ok = parse_run(word, end, &run, err);

		free(word);
		if (!ok)
			return false;
		if (++words > DRIVE_MAX_RUNS)
			return error_set(err, ERROR_INPUT, "too long: the limit is %d ranges",
					 DRIVE_MAX_RUNS);
		drive_ranges_add(set, run);
	}
	return true;
}

void drive_ranges_print(const struct drive_ranges *set, struct buffer *out)
{
	for (size_t i = 0; i < set->count; i++) {
		const struct drive_run *run = &set->runs[i];

		buffer_printf(out, "%s%" PRIu64, i ? " " : "", run->first);
		if (run->last > run->first)
			buffer_printf(out, "-%" PRIu64, run->last);
	}
}
