/*
 * A layout is one whole configuration of a machine: a plan, and what must be remembered with it
 * from one run to the next. Drafts, saves, backups and exports are all layouts. A layout borrows
 * its files from a shelf, owns the rest, and ends with layout_free.
 */
#ifndef LAYOUT_LAYOUT_H
#define LAYOUT_LAYOUT_H

#include "layout/shelf.h"
#include "nvram/store.h"
#include "plan/plan.h"

struct layout_slot {
	/* The board that was in the slot when this was last looked at, so that a swap is noticed.
	 */
	char seen[EISA_ID_TEXT_SIZE];
	bool own;	   /* the user's doing: it no longer follows what the machine holds */
	bool carried;	   /* its files came with it, and win over the library's */
	bool text_changed; /* when it was read, the library's file differed from the document's */
};

struct layout {
	struct plan *plan;
	struct layout_slot slots[PLAN_SLOTS];
	struct buffer escd; /* the ESCD that it was imported from, if any: see layout_escd */
};

void layout_init(struct layout *layout);

/* `to` is overwritten, not freed. */
void layout_copy(struct layout *to, const struct layout *from);

/* Accepts a zeroed layout, and leaves one. */
void layout_free(struct layout *layout);

/* Puts the board of a stored record in the record's slot, with the library's files. */
void layout_adopt(struct layout *layout, struct shelf *shelf, const struct nvram_record *record);

/* Whether the slot's board started from this record. */
bool layout_stems_from(const struct layout *layout, const struct nvram_record *record);

/*
 * If the record is the slot's own as a BIOS has written it back (nvram/rewrite.h), the board takes
 * it and keeps all that is known of it. Returns whether the board now stems from the record.
 */
bool layout_follow(struct layout *layout, const struct nvram_record *record);

/* Whether both are one card: they have one ID, and no files that are for different cards. */
bool layout_same_card(const struct plan_board *a, const struct plan_board *b);

/* The records of a solved layout, in order of slot. On failure there is nothing to free. */
bool layout_records(const struct layout *layout, struct nvram_store *store, struct error *err);

/* Makes `to` what `from` becomes once its `records` are stored: the same, with nothing edited. */
void layout_settle(struct layout *to, const struct layout *from, const struct nvram_store *records);

/*
 * Appends the records of a solved layout as an ESCD. One that came from an ESCD keeps that one's
 * version, its order, and the further records that it had for a slot that has not been changed.
 */
bool layout_escd(const struct layout *layout, struct buffer *out, struct error *err);

/* As the command line and documents spell them: "irq", "dma", "port", "memory". */
const char *layout_kind_key(enum cfg_resource_kind kind);
bool layout_kind_parse(const char *key, enum cfg_resource_kind *kind);

#endif
