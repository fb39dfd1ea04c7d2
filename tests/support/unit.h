/* What every cmocka program needs. */
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* cmocka 2 deprecates assert_in_range, and cmocka 1 has no other name for it. */
#define CMOCKA_DISABLE_DEPRECATION_WARNINGS
#include <cmocka.h>

#include "base/error.h"

/* cmocka's own assertions leave by longjmp, which the analyser cannot see. */
#define require(condition)                                                                         \
	do {                                                                                       \
		if (!(condition)) {                                                                \
			fail_msg("%s is false", #condition);                                       \
			abort();                                                                   \
		}                                                                                  \
	} while (0)

/* `call` must succeed; if it does not, the message in `err` is shown. */
#define assert_ok(call, err)                                                                       \
	do {                                                                                       \
		if (!(call)) {                                                                     \
			fail_msg("%s: %s", #call, (err)->message);                                 \
			abort();                                                                   \
		}                                                                                  \
	} while (0)

/* `err` must be of this kind and hold these words. */
void assert_error(const struct error *err, enum error_kind kind, const char *words);

/*
 * Paths, which last until the program ends. unit_sample skips the test if the vendors' samples are
 * absent. unit_scratch is in a folder that is removed at the end; unit_write makes a file there.
 */
const char *unit_source(const char *name);
const char *unit_sample(const char *name);
const char *unit_scratch(const char *name);
const char *unit_write(const char *name, const char *text);

/* How many rounds a seeded loop makes: $EISAUTILS_ROUNDS, or `usual`. */
unsigned unit_rounds(unsigned usual);

#endif
