#include "disk/failure.h"

#include "base/text.h"

/* SCSI-2, table 71: from "message error" to "data phase error", but for 44h. */
enum {
	ASC_FIRST_OF_BUS = 0x43,
	ASC_INTERNAL_FAILURE = 0x44,
	ASC_LAST_OF_BUS = 0x4B,
};

static const struct failure_words words[FAILURE_KINDS] = {
	[FAILURE_MEDIUM] = { "medium-error", "Medium errors", "the surface is damaged there" },
	[FAILURE_BLANK] = { "blank", "Blank blocks", "they are unwritten, and not damaged" },
	[FAILURE_HARDWARE] = { "hardware-error", "Hardware errors",
			       "the drive blames its own mechanism or electronics" },
	[FAILURE_ABORTED] = { "aborted", "Aborted commands",
			      "a bridge to an ATA disk may report a bad sector in this way" },
	[FAILURE_REJECTED] = { "rejected", "Rejected commands",
			       "the drive finds no such sector, or the track holds no data" },
	[FAILURE_NOT_READY] = { "not-ready", "Drive not ready",
				"it stopped, reset itself or stayed busy there" },
	[FAILURE_TIMEOUT] = { "timeout", "Time-outs", "the drive hung there" },
	[FAILURE_BUS] = { "bus-fault", "Bus faults",
			  "the medium may be sound; check the cable and its terminators" },
	[FAILURE_CUT_SHORT] = { "cut-short", "Data cut short",
				"the drive reported no failure, but did not send it all" },
	[FAILURE_WRONG_DATA] = { "wrong-data", "Wrong data",
				 "they do not give back what was written to them" },
	[FAILURE_OTHER] = { "other", "Other errors", "see the drive's manual" },
	[FAILURE_UNKNOWN] = { "unknown", "Cause unknown",
			      "they failed in an earlier run, which kept no reason" },
};

const struct failure_words *failure_words(enum failure_kind kind)
{
	return &words[kind];
}

enum failure_kind failure_kind_named(const char *name)
{
	enum failure_kind kind = 0;

	while (kind < FAILURE_UNKNOWN && !text_equal(words[kind].name, name))
		kind++;
	return kind;
}

static bool is_aborted_by_drive(const struct verdict *verdict)
{
	const uint8_t asc = verdict->sense.asc;

	return verdict->status == CCB_ERROR && verdict->sense.key == SENSE_ABORTED &&
	       (asc < ASC_FIRST_OF_BUS || asc > ASC_LAST_OF_BUS || asc == ASC_INTERNAL_FAILURE);
}

enum failure_kind failure_kind_of(const struct verdict *verdict)
{
	if (verdict->cut_short)
		return FAILURE_CUT_SHORT;
	switch (verdict->outcome) {
	case OUTCOME_MEDIUM_ERROR:
		return verdict->sense.key == SENSE_BLANK ? FAILURE_BLANK : FAILURE_MEDIUM;
	case OUTCOME_FORMAT_CORRUPT:
		return FAILURE_MEDIUM;
	case OUTCOME_HARDWARE_ERROR:
		return FAILURE_HARDWARE;
	case OUTCOME_BUS_FAULT:
		return is_aborted_by_drive(verdict) ? FAILURE_ABORTED : FAILURE_BUS;
	case OUTCOME_ABSENT:
	case OUTCOME_PATH_LOST:
		return FAILURE_BUS;
	case OUTCOME_TIMEOUT:
		return FAILURE_TIMEOUT;
	case OUTCOME_REJECTED:
		return FAILURE_REJECTED;
	case OUTCOME_NOT_READY:
	case OUTCOME_STARTING:
	case OUTCOME_BUSY:
	case OUTCOME_ATTENTION:
		return FAILURE_NOT_READY;
	default:
		return FAILURE_OTHER;
	}
}

void failures_init(struct failures *failures, uint64_t blocks)
{
	*failures = (struct failures){ 0 };
	for (enum failure_kind kind = 0; kind < FAILURE_UNKNOWN; kind++)
		map_init(&failures->blocks[kind], blocks);
}

void failures_free(struct failures *failures)
{
	for (enum failure_kind kind = 0; kind < FAILURE_UNKNOWN; kind++)
		map_free(&failures->blocks[kind]);
}

void failures_set(struct failures *failures, uint64_t first, uint64_t end, enum failure_kind kind)
{
	for (enum failure_kind each = 0; each < FAILURE_UNKNOWN; each++)
		map_set(&failures->blocks[each], first, end, each == kind ? MAP_BAD : MAP_UNTRIED);
}

void failures_copy(struct failures *to, const struct failures *from)
{
	for (enum failure_kind kind = 0; kind < FAILURE_UNKNOWN; kind++)
		for (struct map_run run = { 0 };
		     map_next(&from->blocks[kind], run.end, MAP_BAD, &run);)
			failures_set(to, run.first, run.end, kind);
}

void failures_select(const struct failures *failures, const struct map *map, enum failure_kind kind,
		     struct map *found)
{
	map_init(found, map->blocks);
	if (kind == FAILURE_UNKNOWN) {
		map_overlay(found, MAP_BAD, map, MAP_BAD);
		for (enum failure_kind each = 0; each < FAILURE_UNKNOWN; each++)
			map_overlay(found, MAP_UNTRIED, &failures->blocks[each], MAP_BAD);
		return;
	}
	if (map_total(&failures->blocks[kind], MAP_BAD) == 0)
		return;
	map_overlay(found, MAP_BAD, map, MAP_BAD);
	map_overlay(found, MAP_UNTRIED, &failures->blocks[kind], MAP_UNTRIED);
}
