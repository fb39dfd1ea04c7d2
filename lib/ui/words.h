/*
 * Splits a line into words as a shell does: quotes, backslashes and # comments. libedit's own
 * tokenizer cannot say where an unfinished word starts, which completion needs.
 */
#ifndef UI_WORDS_H
#define UI_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"

struct words {
	char **items;
	size_t count;
	bool open;	   /* the line ends inside its last word */
	char quote;	   /* and inside this kind of quote, if not 0 */
	size_t last_start; /* in the line, of an open word */
	size_t last_break; /* in an open word: after its last bare `breaks` character or open quote
			    */
};

void words_split(struct words *words, const char *line, const char *breaks);
void words_free(struct words *words);

/* Appends `text` so that it reads back as itself, in `quote` or in none if that is 0. */
void words_escape(struct buffer *out, const char *text, char quote);

#endif
