/*
 * What a board's stored record means for the plan (safety rule 3). For lib/plan alone.
 *
 * A board that the user has not edited keeps its record. One that we could write again byte for
 * byte loses nothing by being made anew, so the user may also let such boards make way.
 */
#ifndef PLAN_STORED_H
#define PLAN_STORED_H

#include "plan/holdings.h"

/* Works out the selections, the overlay's bytes and the origin from board->stored. */
void stored_read(struct plan_board *board);

/*
 * Takes the present selections, which are complete, for the stored ones, and judges how well they
 * fit the record. True if they give it byte for byte.
 */
bool stored_adopt_selections(struct plan_board *board);

/* False if the record's selection bytes may have been erased, and so name no choices. */
bool stored_has_choices(const struct plan_board *board);

/* Whether each list has all that the other has, however it is split into ranges. */
bool stored_same_holdings(const struct holdings *a, const struct holdings *b);

/* Whether the record goes back as it is, and holds more than the selections can tell. */
bool stored_is_opaque(const struct plan_board *board);

/* Whether the solver must leave the board as its record has it. */
bool stored_is_fixed(const struct plan *plan, const struct plan_board *board);

/* Whether there is a record, and it still says what the selections do. */
bool stored_is_current(const struct plan_board *board);

/* Whether a function of the record goes back as it is, whatever the solver does. */
bool stored_stands(const struct plan *plan, const struct plan_board *board, size_t place);

/*
 * Whether a CFG function's stored form is free-form data that an overlay we lack may have filled,
 * and its choices are still those that it was stored with.
 */
bool stored_data_stands(const struct plan_board *board, size_t function);

/* The CFG function that a function of the record is the stored form of, or NULL. */
const struct cfg_function *stored_function_at(const struct plan_board *board, size_t place);

/* The function that is the overlay's block, or SIZE_MAX. Either argument may be NULL. */
size_t stored_block_place(const struct overlay *overlay, const struct nvram_record *record);

#endif
