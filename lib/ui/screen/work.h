/* The screen shown while work goes on: its progress, each drive's surface, and its output so far.
 */
#ifndef UI_SCREEN_WORK_H
#define UI_SCREEN_WORK_H

#include "base/progress.h"
#include "ui/page.h"
#include "ui/screen/view.h"

struct tui_work {
	struct progress progress; /* for the work to report to */
	struct page page;	  /* for it to print on */
	bool keeps_keys; /* keys typed meanwhile are for the next screen, and are not dropped */

	struct tui_view view;
	const struct progress_state *state; /* while it is being drawn */
	bool stopping;
};

/* Shows the screen, until tui_pop. The page is then the caller's to free. */
void tui_work_begin(struct tui_work *work, const char *title);

#endif
