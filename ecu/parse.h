/* The words of an edit, as a user types them. Every failure is an ERROR_INPUT. */
#ifndef ECU_PARSE_H
#define ECU_PARSE_H

#include "base/address.h"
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

struct typed_pin {
	struct plan_pin pin;
	bool has_value;
	struct address_hint hint; /* for the user, also after a failure */
};

/* [FUNCTION/]KIND=VALUE, where FUNCTION is like NAME above; and its VALUE, for pin->kind. */
bool parse_pin(const struct plan_board *board, const char *text, bool needs_value,
	       struct typed_pin *typed, struct error *err);
bool parse_pin_value(const char *text, struct plan_pin *pin, struct address_hint *hint,
		     struct error *err);

/* What parse_pin reads as this pin. The caller frees it. */
char *parse_pin_text(const struct plan_board *board, struct plan_pin pin) NEVER_NULL;

/* "640K" or "16M", in bytes; a bare number counts in `unit`. */
bool parse_size(const char *text, uint32_t unit, uint64_t *bytes);

/* "draft", "machine", "N" or "before:N" */
bool parse_source(const char *text, struct source *source, struct error *err);

#endif
