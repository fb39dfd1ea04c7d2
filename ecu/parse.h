/* The words of an edit, as a user types them. Every failure is an ERROR_INPUT. */
#ifndef ECU_PARSE_H
#define ECU_PARSE_H

#include "ecu/workspace/diff.h"
#include "ecu/workspace/edit.h"

/*
 * NAME=CHOICE. Each side is a name, a unique start of one, or #N. NAME may be FUNCTION/SUBFUNCTION,
 * and CHOICE an amount of memory or "auto".
 */
bool parse_setting(const struct plan_board *board, const char *text, struct edit *edit,
		   struct error *err);

/* The shortest of its three forms that names the setting and no other. The caller frees it. */
char *parse_setting_name(const struct cfg_board *cfg, size_t setting) NEVER_NULL;

/* KIND=VALUE */
bool parse_pin(const char *text, struct plan_pin *pin, struct error *err);

/* "640K" or "16M", in bytes; a bare number counts in `unit`. */
bool parse_size(const char *text, uint32_t unit, uint64_t *bytes);

/* "draft", "machine", "N" or "before:N" */
bool parse_source(const char *text, struct source *source, struct error *err);

#endif
