/* The amounts of RAM as a user types them, to `ecu memory` or on its screen. */
#ifndef ECU_WORKSPACE_MEMORY_H
#define ECU_WORKSPACE_MEMORY_H

#include "ecu/workspace/edit.h"

/*
 * Makes an EDIT_MEMORY. A bare number is in KiB, unless it is too small to be extended memory in
 * that unit. *doubt is NULL, or says how a bare number that could be either was read; the caller
 * frees it.
 */
bool memory_read_edit(const char *base, const char *extended, struct edit *edit, char **doubt,
		      struct error *err);

#endif
