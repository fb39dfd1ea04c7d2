/*
 * A plan: the boards of one machine, what the user wants of them, and what the solver gave them.
 *
 *   plan_add for each board -> plan_choose, plan_pin, ... -> plan_solve -> plan_record, plan_view
 *
 * A plan borrows its CFG descriptions and overlays, which must outlive it, and owns the rest. Its
 * members are plain data for anyone to read, but only these functions change them.
 */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include "cfg/board.h"
#include "nvram/record.h"
#include "plan/overlay.h"

#define PLAN_SLOTS NVRAM_SLOTS
#define PLAN_MAX_PINS 32

/* Sets of slots are masks. */
#define PLAN_SLOT_BIT(slot) ((uint64_t)1 << (slot))

/* Where a record does not show a setting, its selection stands in for all that fit the record. */
enum plan_doubt {
	PLAN_SURE,
	PLAN_UNSURE_WITHIN, /* of all but the choice */
	PLAN_UNSURE,
};

/* How one of cfg->settings is set. */
struct plan_selection {
	bool known;	   /* false until it has been chosen, solved or read from a record */
	bool chosen;	   /* the user set the choice, so the solver keeps it */
	bool total_chosen; /* and likewise `total` */
	bool frozen;	   /* for one solve: nothing of it may change (plan/pin.h) */
	enum plan_doubt doubt;
	unsigned choice;
	unsigned subchoice;
	uint32_t total; /* index into the TOTALMEM list in force */
	/* One for each group of the choice, then of the subchoice; none until solved. */
	uint32_t *candidates;
	size_t candidate_count;
};

/* The board must use this IRQ or DMA channel, or ports or memory that start here. */
struct plan_pin {
	enum cfg_resource_kind kind;
	uint32_t value;
	uint32_t size;	   /* of the ports or memory; 0 for any */
	uint32_t function; /* 1 + the index of the setting that must use it; 0 for any */
};

static inline bool plan_pin_is_for(struct plan_pin pin, size_t setting)
{
	return pin.function == 0 || pin.function == setting + 1;
}

static inline uint32_t plan_pin_last(struct plan_pin pin)
{
	return pin.size ? pin.value + (pin.size - 1) : pin.value;
}

/* What a board's stored record has to do with its CFG file. */
enum plan_origin {
	PLAN_NEW,	/* there is no record */
	PLAN_OURS,	/* we would write the same bytes, but for any that a BIOS erased */
	PLAN_MATCHED,	/* written by other means; the file offers the same resources */
	PLAN_UNMATCHED, /* there is no file, or the selections are only the nearest it offers */
};

/* What becomes of a stored function when the record is made anew. */
enum plan_role {
	PLAN_REMADE,  /* from the CFG file, or not at all */
	PLAN_CARRIED, /* over as it is: the file cannot give it */
};

/* A set of one setting's choices. */
struct plan_choices {
	bool has[CFG_MAX_CHOICES];
};

struct plan_board {
	unsigned slot;
	char id[EISA_ID_TEXT_SIZE];
	const struct cfg_board *cfg;   /* NULL if there is no file */
	const struct overlay *overlay; /* NULL if the file includes none that we have */
	struct nvram_record *stored;   /* what the machine holds for it, or NULL */

	bool edited;			   /* its record is to follow its selections */
	bool afresh;			   /* and the CFG file, in every field */
	struct plan_selection *selections; /* one for each of cfg->settings */
	struct plan_pin pins[PLAN_MAX_PINS];
	size_t pin_count;
	uint8_t block[UINT8_MAX]; /* the overlay's bytes */
	size_t block_size;

	/* Worked out from `stored`. */
	enum plan_origin origin;
	struct plan_selection *stored_selections; /* NULL without a record and a file */
	size_t *stored_places; /* by CFG function: its index in the record, or SIZE_MAX */
	uint8_t *stored_roles; /* by function of the record: an enum plan_role */
	/* By setting: choices that give another record, but one as near to this. May be NULL. */
	struct plan_choices *stored_rivals;
	bool recovered; /* the record's selection bytes alone do not give stored_selections */
};

struct plan {
	struct plan_board *boards[PLAN_SLOTS]; /* NULL for an empty slot */
	/* RAM for slot 0's record to describe; both 0 to leave that as it is. */
	uint32_t base_kib;
	uint32_t extended_kib;
	/*
	 * For the caller to set: the user lets the solver move stored boards that were not edited,
	 * if their origin is PLAN_OURS. It does so only to avoid a conflict or a disabling choice.
	 */
	bool make_way;
	/*
	 * Likewise: stored records are taken to work together, and so never conflict with each
	 * other, except those of these slots. plan/overlap.h finds the ones that would.
	 */
	uint64_t checked_records;
	/* Likewise: what is held by ISA SCSI adapters that are there, but in no slot. */
	const uint16_t *adapter_ports; /* the first of each; borrowed */
	size_t adapter_port_count;
	uint16_t adapter_irqs; /* bit n stands for line n */
	uint16_t adapter_dmas;
	/* Likewise: the RAM that the machine reports, for placing RAM cards; both 0 if unknown. */
	uint32_t reported_base_kib;
	uint32_t reported_extended_kib;
};

struct plan *plan_new(void) NEVER_NULL;
struct plan *plan_copy(const struct plan *plan) NEVER_NULL;
void plan_free(struct plan *plan); /* accepts NULL */

/*
 * Puts a board in a slot, in place of whatever was there. Any of `cfg`, `overlay` and `stored` may
 * be NULL; a board with neither file nor record takes no resources and gets no record. `stored` is
 * copied, and gives the board its selections and its overlay's bytes.
 */
struct plan_board *plan_add(struct plan *plan, unsigned slot, const char *id,
			    const struct cfg_board *cfg, const struct overlay *overlay,
			    const struct nvram_record *stored) NEVER_NULL;
void plan_remove(struct plan *plan, unsigned slot);

/* Takes a board, with its settings, to an empty slot. A board with no CFG file cannot move. */
bool plan_move(struct plan *plan, unsigned from, unsigned to, struct error *err);

/* The system board's description of a slot, or NULL. */
const struct cfg_connector *plan_connector(const struct plan *plan, unsigned slot);

/* Whether the slot's kind, tags, length, skirt and bus mastering suit; ERROR_BAD_NEWS if not. */
bool plan_slot_suits(const struct plan *plan, unsigned slot, const struct cfg_board *cfg,
		     struct error *err);

/* "3Com 3C509-TP Network Adapter", or the ID if there is no file. */
const char *plan_board_name(const struct plan_board *board);

/* The board's first INCLUDE that we have no overlay for, or NULL. */
const char *plan_missing_overlay(const struct plan_board *board);

/* Edits. Each is for a board that has a CFG file, and takes effect at the next plan_solve. */

/* Fixes a choice. Returns how many pins it dropped because the board could no longer meet them. */
size_t plan_choose(struct plan_board *board, size_t setting, unsigned choice);

/* The TOTALMEM list of a setting's present choice, or NULL; and fixing one of its entries. */
const struct cfg_list *plan_totals(const struct plan_board *board, size_t setting);
void plan_choose_total(struct plan_board *board, size_t setting, uint32_t total);

/* The same, by its size. False if the list has no such entry. */
bool plan_choose_amount(struct plan_board *board, size_t setting, uint32_t bytes);

/* Leaves a setting to the solver again. */
void plan_unchoose(struct plan_board *board, size_t setting);

/* IRQ 2 means 9, except to a system board that lists 2 itself. */
struct plan_pin plan_pin_meant(const struct plan_board *board, struct plan_pin pin);

/*
 * Adds a pin, in place of any pin or choice that gave the same function another value of that kind.
 * One that the board cannot meet is an ERROR_INPUT that lists what it can.
 */
bool plan_pin(struct plan_board *board, struct plan_pin pin, struct error *err);
void plan_unpin(struct plan_board *board, size_t index);

/* Forgets the choices, the pins and the present selections, so that the board starts afresh. */
void plan_release(struct plan_board *board);

/*
 * Replaces the overlay's bytes, which overlay_recognises. This alone does not count as editing the
 * board: the rest of a stored record goes back as it is.
 */
void plan_set_block(struct plan_board *board, const uint8_t *data, size_t size);

/* The overlay's form for the present choices; NULL if the board has no overlay. */
const struct overlay_form *plan_form(const struct plan_board *board);

/*
 * Sets the RAM fitted. Slot 0's record then lists whatever of it no CFG file accounts for, and no
 * ROM or buffer is placed over it. Sizes that no PC can have are an ERROR_INPUT.
 */
bool plan_set_memory(struct plan *plan, uint32_t base_kib, uint32_t extended_kib,
		     struct error *err);

/*
 * Bringing back a board that was kept as plain data: plan_add, then these. A selection that the
 * file does not offer is left out, and the result is false.
 */
bool plan_restore_selection(struct plan_board *board, size_t setting,
			    const struct plan_selection *selection);
void plan_restore_marks(struct plan_board *board, bool edited, const struct plan_pin *pins,
			size_t pin_count);
void plan_restore_afresh(struct plan_board *board);

/* Solving */

enum plan_verdict {
	PLAN_SOLVED,
	PLAN_CONFLICT, /* there is no solution */
	PLAN_GAVE_UP,  /* a limit was reached; there may be one */
};

/* Starts the line of a conflict's message that names commands to type. */
#define PLAN_NEXT_STEP "\nto resolve it, "

/* It owns its strings, and ends with plan_outcome_free. */
struct plan_outcome {
	enum plan_verdict verdict;
	uint64_t clashing; /* a smallest set of boards that cannot all work */
	char *message;	   /* unless solved: the cause and the next step, in one or more lines */
	uint64_t moved;	   /* boards with a selection that changed, the user's own choices aside */
	char **notes;	   /* for the user: functions switched off, stored boards moved */
	size_t note_count;
};

/*
 * Gives every setting a selection. Unless the result is true, the plan is left as it was. Solving
 * again changes nothing, and gives the same notes.
 */
bool plan_solve(struct plan *plan, struct plan_outcome *outcome);
void plan_outcome_free(struct plan_outcome *outcome);

/* Records */

/* Whether the board's record is its stored one, the overlay's bytes aside (safety rule 3). */
bool plan_keeps_record(const struct plan *plan, unsigned slot);

/*
 * Whether a record that we could not have written is to be replaced whole, and so may lose fields
 * that the edit did not touch.
 */
bool plan_remakes_record(const struct plan *plan, unsigned slot);

/* The name of the CFG function that a function of one of the board's records is for; or "". */
const char *plan_function_name(const struct plan_board *board, const struct nvram_record *record,
			       size_t place);

/* False for an empty slot, and for a board with no file, no record and no RAM to list. */
bool plan_has_record(const struct plan *plan, unsigned slot);

/*
 * The record for a slot that has one, in a solved plan; the caller frees it. One that is made anew
 * and would pass a limit of the format is an ERROR_BAD_NEWS.
 */
bool plan_record(const struct plan *plan, unsigned slot, struct nvram_record *record,
		 struct error *err);

#endif
