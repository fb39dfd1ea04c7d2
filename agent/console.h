/* The screen and the keyboard, through the BIOS. Formats take %s, %u and %X (a byte) only. */
#ifndef AGENT_CONSOLE_H
#define AGENT_CONSOLE_H

#include <stddef.h>

#define CONSOLE_FORMAT(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Appends to the string in `text`, as far as it fits. */
void text_append(char *text, size_t capacity, const char *format, ...) CONSOLE_FORMAT(3);

/* Prints a paragraph, broken at blanks, and ends the line. */
void console_say(const char *format, ...) CONSOLE_FORMAT(1);
void console_put(char character);

/* The key that was pressed, in upper case, or 0. It does not wait. */
char console_key(void);

#endif
