/*
 * One FUNCTION of a CFG file, with its subfunctions, as one function of a record. For lib/plan
 * alone.
 *
 * Its selection bytes are, for the function and then each subfunction that has choices: the choice;
 * the subchoice, if it has any; the TOTALMEM entry, if any; and the candidate of each group that
 * has several. Each is little-endian, in the fewest bytes that hold its range. Only the first byte
 * is what other utilities store. Then comes a byte for each of them again: 0, or FFh if its
 * selection only stands in for one that is unknown, or FEh if that goes for all but the choice.
 */
#ifndef PLAN_FUNCTION_H
#define PLAN_FUNCTION_H

#include "plan/selection.h"

/* All but the port writes. A list that would outgrow its room is an ERROR_BAD_NEWS. */
bool function_encode(const struct cfg_function *function, const struct plan_selection *selections,
		     unsigned slot, struct nvram_function *stored, struct error *err);

/* Parts of that: the selection bytes; what a setting adds to the type; a candidate's entries. */
void function_put_selections(const struct cfg_function *function,
			     const struct plan_selection *selections,
			     struct nvram_function *stored);
void function_add_type(struct buffer *type, const struct cfg_function *setting,
		       struct variant variant);
bool function_add_group(struct nvram_function *stored, const struct cfg_group *group,
			uint32_t candidate, unsigned slot, struct error *err);

/*
 * Reads the selection bytes. What the file does not offer, or the bytes have no room for, is read
 * as the first that the file does offer, and is in doubt.
 */
void function_decode(const struct cfg_function *function, const struct nvram_function *stored,
		     struct plan_selection *selections);

/* Whether the stored type text is one that the function could have been given. */
bool function_has_type(const struct cfg_function *function, const struct nvram_function *stored);

/* Whether `subtype` is one of the items of the stored type text. */
bool function_has_subtype(const struct nvram_function *stored, const char *subtype);

#endif
