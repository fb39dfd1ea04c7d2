/* What a file descriptor's terminal can do. */
#ifndef UI_TTY_H
#define UI_TTY_H

#include <stdbool.h>
#include <stddef.h>

/* A terminal that takes escape sequences. */
bool tty_is_capable(int fd);

/* SIZE_MAX if it is no terminal. */
size_t tty_columns(int fd);

#endif
