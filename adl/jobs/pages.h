/* A drive's mode pages, as text and as the JSON member pages[]. */
#ifndef ADL_JOBS_PAGES_H
#define ADL_JOBS_PAGES_H

#include "adl/jobs/job.h"
#include "disk/mode_fields.h"

void pages_put(const struct job *job, const struct mode_set *set);

/* With `all` false, only the fields that can be changed. Returns how many it printed. */
size_t pages_print(const struct job *job, const struct mode_set *set, bool all);

#endif
