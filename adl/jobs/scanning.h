/*
 * A scan as part of a job. Its map is the file that the user named, or else one beside the
 * database that lasts only while the scan is unfinished.
 */
#ifndef ADL_JOBS_SCANNING_H
#define ADL_JOBS_SCANNING_H

#include "adl/jobs/job.h"
#include "disk/scan.h"

struct scanning {
	struct scan scan;
	struct surface surface;
	struct journal journal;
	char *map_path; /* NULL if it is not to be resumable */
	bool map_is_named;
	uint64_t resumed; /* blocks that an earlier run settled */
};

/* clang-format off */
#define SCANNING_OPTIONS \
	{ "read", NULL, "scan by reading, for a drive whose VERIFY passes bad blocks" }, \
	{ "chunk", "N", "scan N blocks with each command" }
/* clang-format on */

/* Reads the options above, and --pattern. */
bool scanning_configure(struct scanning *scanning, const struct cli *cli, struct error *err);

/*
 * Makes the surface, from an unfinished scan's map if there is one and `resume` is set. `map_path`
 * may be NULL. Call disk_require_medium first.
 */
bool scanning_open(struct scanning *scanning, const struct job *job, const char *map_path,
		   bool resume, struct error *err);

/* Scans, and adds what it found to the job's JSON and summary. */
bool scanning_run(struct scanning *scanning, struct job *job, struct error *err);

/* Warns if the scan that has just run was a VERIFY that cannot have read the surface. */
void scanning_check_speed(const struct scanning *scanning, const struct job *job);

/* For a zeroed or opened one. */
void scanning_close(struct scanning *scanning);

/* Drops an unfinished scan of a drive that is about to be written to. */
void scanning_forget(const struct job *job);

#endif
