/* A surface as one HTML page that needs no other file and no script. */
#ifndef ADL_JOBS_HTML_H
#define ADL_JOBS_HTML_H

#include "base/buffer.h"
#include "disk/surface.h"

/* One that has no value is left out. */
struct html_fact {
	const char *label;
	const char *value;
};

void html_report(const char *title, const struct html_fact *facts, size_t fact_count,
		 const struct surface *surface, struct buffer *out);

#endif
