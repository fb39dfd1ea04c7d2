/*
 * Changing the draft. Each call is one step for undo. It is solved and in the database by the time
 * that it returns true; when it returns false, nothing has changed.
 */
#ifndef ECU_WORKSPACE_EDIT_H
#define ECU_WORKSPACE_EDIT_H

#include "ecu/workspace/workspace.h"
#include "plan/moves.h"
#include "plan/whatif.h"

enum edit_kind {
	EDIT_CHOOSE,	  /* slot, setting, choice */
	EDIT_TOTAL,	  /* slot, setting, total (bytes): one of the choice's TOTALMEM sizes */
	EDIT_ALTERNATIVE, /* slot, setting, value: the name of a plan_alternative */
	EDIT_UNCHOOSE,	  /* slot, setting: leave it to the solver */
	EDIT_PIN,	  /* slot, pin */
	EDIT_UNPIN,	  /* slot, pin */
	EDIT_OPTION,	  /* slot, row (or OVERLAY_ALL_ROWS), key, value: a field of the overlay */
	EDIT_MEMORY,	  /* base_kib, extended_kib */
	EDIT_ADD,	  /* slot, id: a name that cfg_name_read takes */
	EDIT_MOVE,	  /* slot, to */
	EDIT_REMOVE,	  /* slot */
	EDIT_RELEASE,	  /* slot: forget its choices and pins, and place it afresh */
	EDIT_REARRANGE,	  /* slot: place it afresh, but keep its choices and pins */
};

struct edit {
	enum edit_kind kind;
	unsigned slot;
	size_t setting;
	unsigned choice;
	uint32_t total;
	struct plan_pin pin;
	int row;
	const char *key;
	const char *value;
	uint32_t base_kib;
	uint32_t extended_kib;
	const char *id;
	unsigned to;
};

/* Zero it before the call, and end it with edit_result_free whatever the call returns. */
struct edit_result {
	struct plan_outcome refusal; /* the conflict, if that is why the edits were refused */
	uint64_t moved;		     /* other boards whose resources or choices changed */
	char **warnings;	     /* an overlay's warning, pins dropped, records left out */
	size_t warning_count;
	struct plan_moves moves; /* what would have moved with EDIT_MAKE_WAY */
	bool moves_optional; /* it can be kept without them, in conflict or with a function off */
};

void edit_result_free(struct edit_result *result);

/* What the user has agreed to. */
enum edit_leave {
	EDIT_MAY_CONFLICT = 0x01,
	EDIT_MAKE_WAY = 0x02,  /* what plan/moves.h lists may move */
	EDIT_ASK_FIRST = 0x04, /* refuse whatever leaves result->moves, so that they can be shown */
};

/*
 * Applies all of the edits, in order, or none. Edits that would bring a sound draft into conflict
 * are an ERROR_BAD_NEWS unless `leave` allows it. A draft that is in conflict takes any edit, since
 * it may need several to get out.
 */
bool workspace_edit(struct workspace *workspace, const struct edit *edits, size_t count,
		    unsigned leave, struct edit_result *result, struct error *err);

/* What EDIT_ADD would do to the draft, in place of whatever is in the slot. False if it fails. */
bool workspace_whatif_add(const struct workspace *workspace, unsigned slot, const char *name,
			  struct plan_effect *effect, struct error *err);

/* Whether EDIT_OPTION applies to a board that has a CFG file; if not, an ERROR_INPUT says why. */
bool board_has_overlay(const struct plan_board *board, struct error *err);

/* Starts again from what the machine holds. */
bool workspace_discard(struct workspace *workspace, struct error *err);

/* The steps are those made since the workspace was opened or saved. */
bool workspace_can_undo(const struct workspace *workspace);
bool workspace_can_redo(const struct workspace *workspace);
bool workspace_undo(struct workspace *workspace, struct error *err);
bool workspace_redo(struct workspace *workspace, struct error *err);

#endif
