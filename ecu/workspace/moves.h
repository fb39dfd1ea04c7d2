/*
 * The one rule on what an edit, a restore or an import may move: stored boards, and the other
 * functions of a board on which one function is pinned, move only with the user's consent. For the
 * files in this folder alone.
 */
#ifndef ECU_WORKSPACE_MOVES_H
#define ECU_WORKSPACE_MOVES_H

#include "ecu/workspace/internal.h"

/*
 * Solves a snapshot, and thaws its boards. `brought` are the slots that a restore or an import has
 * filled. Without EDIT_MAKE_WAY in `leave`, result->moves gets what would have moved with it. A
 * conflict is no failure here; if the edit must wait for consent, the snapshot is freed.
 */
bool workspace_arrange(const struct workspace *workspace, struct snapshot *snapshot,
		       uint64_t brought, unsigned leave, struct edit_result *result,
		       struct error *err);

#endif
