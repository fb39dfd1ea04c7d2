/* A surface as text for people, and as the JSON that commands print and the history keeps. */
#ifndef ADL_JOBS_FINDINGS_H
#define ADL_JOBS_FINDINGS_H

#include "adl/jobs/job.h"

/* bad[], recovered[], slow[] and unsettled[] as [first, last]; failures[], regions[], the rate. */
void findings_put(json_t *object, const struct surface *surface);

/* failures[] alone: the bad blocks by kind. And the same as text. */
void findings_put_failures(json_t *object, const struct surface *surface);
void findings_print_failures(struct cli *cli, const struct surface *surface);

/* One such list. */
void findings_put_runs(json_t *object, const char *key, const struct map *map,
		       enum map_state state);

/*
 * The reverse of findings_put, for an object that has `blocks` too. If it succeeds, free the
 * surface.
 */
bool findings_get(const json_t *object, struct surface *surface);

/* The bad blocks but the blank ones, as the MAP_BAD runs of a new map; and their number. */
void findings_damaged(const struct surface *surface, struct map *damaged);
uint64_t findings_count_damaged(const struct surface *surface);

/* The slow regions, as the MAP_GOOD runs of a new map. */
void findings_slow(const struct surface *surface, struct map *slow);

/* Appends "100, 2000-2003", up to `limit` runs of them. */
void findings_list(const struct map *map, enum map_state state, size_t limit, struct buffer *out);

/* Appends "no bad blocks" or "5 bad blocks, 20 blank, 1 recovered". */
void findings_summarise(const struct surface *surface, struct buffer *out);

/* Ends the job's summary with that, and with any doubt about the size. */
void findings_conclude(struct job *job, const struct surface *surface);

/* The map and the lists; nothing if all is well. */
void findings_print(struct cli *cli, const struct surface *surface);

/* Prints "LABEL: 100, 2000-2003" if there are any. */
void findings_print_list(struct cli *cli, const char *label, const struct map *map,
			 enum map_state state);

#endif
