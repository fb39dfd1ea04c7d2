/*
 * One FUNCTION of a CFG file, with its subfunctions, as one function of a record. For lib/plan
 * alone.
 *
 * Its selection bytes are, for the function and then each subfunction that has choices: the choice;
 * the subchoice, if it has any; the TOTALMEM entry, if any; and the candidate of each group that
 * has several. Each is little-endian, in the fewest bytes that hold its range. Only the first byte
 * is what other utilities store.
 */
#ifndef PLAN_FUNCTION_H
#define PLAN_FUNCTION_H

#include "plan/plan.h"

/* All but the port writes. A list that would outgrow its room is an ERROR_BAD_NEWS. */
bool function_encode(const struct cfg_function *function, const struct plan_selection *selections,
		     unsigned slot, struct nvram_function *stored, struct error *err);

/* Reads the selection bytes. What the file does not offer is read as the first that it does. */
void function_decode(const struct cfg_function *function, const struct nvram_function *stored,
		     struct plan_selection *selections);

/* Whether the stored type text is one that the function could have been given. */
bool function_has_type(const struct cfg_function *function, const struct nvram_function *stored);

/* Whether `subtype` is one of the items of the stored type text. */
bool function_has_subtype(const struct nvram_function *stored, const char *subtype);

#endif
