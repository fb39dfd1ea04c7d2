/* A list of differences, as the review and the history show it. */
#ifndef ECU_SCREENS_CHANGES_H
#define ECU_SCREENS_CHANGES_H

#include "ecu/workspace/diff.h"
#include "ui/page.h"

void changes_add(struct page *page, const struct diff *diff);

#endif
