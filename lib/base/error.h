/*
 * Errors. A function that can fail returns false or NULL, and fills the `struct error` that is
 * its last argument. The caller owns that structure; it holds no pointers.
 *
 * A message names the cause and, where there is one, the next step. It starts in lower case and
 * has no final full stop: "slot 9 is empty; `ecu show` lists the boards".
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdarg.h>
#include <stdbool.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Each value is the exit status that the programs give for it. */
enum error_kind {
	ERROR_NONE = 0,
	ERROR_BAD_NEWS = 1,    /* it ran, and the answer is bad: a conflict, bad blocks */
	ERROR_INPUT = 2,       /* wrong usage, or input that cannot be read */
	ERROR_FAILED = 3,      /* the machine, adapter, drive or database failed */
	ERROR_REFUSED = 4,     /* refused for safety, or not confirmed; nothing was changed */
	ERROR_CANCELLED = 130, /* stopped by the user at a safe point */
};

#define ERROR_MESSAGE_SIZE 1024

struct error {
	enum error_kind kind;
	char message[ERROR_MESSAGE_SIZE];
};

/* All of these accept a NULL `err`. An argument may be err->message itself. */
void error_format(struct error *err, enum error_kind kind, const char *format, ...)
	PRINTF_LIKE(3, 4);
void error_format_errno(struct error *err, enum error_kind kind, const char *format, ...)
	PRINTF_LIKE(3, 4);
void error_format_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool error_false(void)
{
	return false;
}

/*
 * For `return error_set(...)`. They are macros so that the compiler and the analyser can see that
 * the result is false. error_errno appends ": " and the words for errno; error_prefix puts its
 * text and ": " before the present message.
 */
#define error_set(...) (error_format(__VA_ARGS__), error_false())
#define error_errno(...) (error_format_errno(__VA_ARGS__), error_false())
#define error_prefix(...) (error_format_prefix(__VA_ARGS__), error_false())

#endif
