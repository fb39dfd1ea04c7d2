/*
 * What a machine is recognised by, as text that the database keeps: a list of its boards, with
 * "SLOT:ID " for each, and a list of its stored records, with "SLOT:ID:CRC " for each.
 * Strings that are returned belong to the caller.
 */
#ifndef ECU_WORKSPACE_TRAITS_H
#define ECU_WORKSPACE_TRAITS_H

#include "ecu/workspace/census.h"
#include "layout/layout.h"

char *traits_present_boards(const struct census *census) NEVER_NULL;
char *traits_store(const struct nvram_store *store) NEVER_NULL;

/* The boards that were in the slots when a layout was made, and the records that it stems from. */
char *traits_seen_boards(const struct layout *layout) NEVER_NULL;
char *traits_layout_records(const struct layout *layout, uint64_t slots) NEVER_NULL;

bool traits_have_record(const char *records, const struct nvram_record *record);

/* How many items of one list the other lacks. */
size_t traits_missing(const char *list, const char *from);

bool traits_same_system_board(const char *boards, const char *other_boards);

/* Whether one of the `boards` has a record in `wanted`, and none with its ID in `records`. */
bool traits_lack_a_record(const char *records, const char *wanted, const char *boards);

#endif
