/* A clash in words: who needs what, and what the user can do about it. For lib/plan alone. */
#ifndef PLAN_EXPLAIN_H
#define PLAN_EXPLAIN_H

#include "plan/model.h"
#include "plan/search/clash.h"

/* Several lines, in the form of an error message. The caller frees them. */
char *explain_clash(const struct model *model, const struct clash *clash) NEVER_NULL;

#endif
