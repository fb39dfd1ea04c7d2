/* What ecu's screens have in common: making an edit, saying what it did, and the shared keys. */
#ifndef ECU_SCREENS_EDITOR_H
#define ECU_SCREENS_EDITOR_H

#include "ecu/screens/screens.h"
#include "ecu/workspace/edit.h"
#include "ecu/workspace/words.h"
#include "plan/whatif.h"
#include "ui/page.h"
#include "ui/screen/menu.h"
#include "ui/screen/view.h"

/* clang-format off */
#define EDITOR_KEY_RESOURCES { TUI_CTRL('R'), "Resources", "see who holds what, and pin resources" }
#define EDITOR_KEY_SAVE { 's', "Save", "review the changes, then write them to the machine" }
#define EDITOR_KEYS_UNDO { 'u', "Undo", "take back the last edit" }, { 'r', "Redo", "make it again" }
/* clang-format on */

/* Acts on those keys, and on f, which fixes a conflict. */
void editor_handle(struct editor *editor, uint32_t key, unsigned slot);

/*
 * Makes the edits, and says what else they changed. It asks first if they bring a conflict, or move
 * what a command would move only with --make-way.
 */
bool editor_apply(struct editor *editor, const struct edit *edits, size_t count);

/* The same for a menu's item: picking it is consent to the boards that its mark named. */
bool editor_apply_marked(struct editor *editor, const struct edit *edit,
			 const struct plan_effect *effect);

/* The same for a restore or an import, which `change` makes. It may be called twice. */
typedef bool editor_changer(struct workspace *workspace, const void *context, unsigned leave,
			    struct edit_result *result, struct error *err);
bool editor_change(struct editor *editor, editor_changer *change, const void *context);

const struct plan_board *editor_board(const struct editor *editor, unsigned slot);
bool editor_in_conflict(const struct editor *editor);

/* A conflict's cause, without the commands that end its message. The caller frees it. */
char *editor_conflict_cause(const struct plan_outcome *outcome) NEVER_NULL;

/* Whether the machine has this slot, as far as is known. */
bool editor_has_slot(const struct editor *editor, unsigned slot);

/* Appends "moves slot 3", with the boards' names if `named`; nothing if there is no effect. */
enum cli_style editor_describe(const struct editor *editor, const struct plan_effect *effect,
			       bool named, struct buffer *out);

/* Notes beside a menu's item what picking it would do, and adds the boards' names to its help. */
void editor_mark(const struct editor *editor, struct tui_menu *menu, struct tui_item *item,
		 const struct plan_effect *effect);

#endif
