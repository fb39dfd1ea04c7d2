/* A drive's defect lists, as text and as the JSON members `primary` and `grown`. */
#ifndef ADL_JOBS_FLAWS_H
#define ADL_JOBS_FLAWS_H

#include "adl/jobs/job.h"

/* Prints up to `limit` entries of each. It fails only if the drive gives neither. */
bool flaws_show(struct job *job, size_t limit, struct error *err);

#endif
