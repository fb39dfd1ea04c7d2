#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Through a copy, because an argument may be the message that is being replaced. */
PRINTF_LIKE(3, 0)
static void compose(struct error *err, const char *suffix, const char *format, va_list args)
{
	struct buffer text = { 0 };

	buffer_vprintf(&text, format, args);
	if (suffix)
		buffer_printf(&text, ": %s", suffix);
	text_copy(err->message, sizeof(err->message), buffer_text(&text));
	buffer_free(&text);
}

void error_format(struct error *err, enum error_kind kind, const char *format, ...)
{
	va_list args;

	if (!err)
		return;
	va_start(args, format);
	compose(err, NULL, format, args);
	va_end(args);
	err->kind = kind;
}

void error_format_errno(struct error *err, enum error_kind kind, const char *format, ...)
{
	const int cause = errno;
	va_list args;

	if (!err)
		return;
	va_start(args, format);
	compose(err, strerror(cause), format, args);
	va_end(args);
	err->kind = kind;
	errno = cause;
}

void error_format_prefix(struct error *err, const char *format, ...)
{
	va_list args;

	if (!err)
		return;
	va_start(args, format);
	compose(err, err->message, format, args);
	va_end(args);
}
