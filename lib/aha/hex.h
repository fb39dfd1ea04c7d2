/*
 * Intel HEX, read a piece at a time so that a large file never sits in memory. It is strict: what
 * comes out may be burnt into a board. Line ends, case, blanks around a record and what follows a
 * Ctrl-Z do not matter.
 */
#ifndef AHA_HEX_H
#define AHA_HEX_H

#include "aha/microcode.h"

struct hex_reader;

/* `name` is for messages, which read "NAME:LINE: cause", and must outlive the reader. */
struct hex_reader *hex_new(const char *name);
void hex_free(struct hex_reader *reader);

bool hex_feed(struct hex_reader *reader, const uint8_t *text, size_t size, struct error *err);

/* Sets the data, size, first address and gap size of `code`. */
bool hex_finish(struct hex_reader *reader, struct microcode *code, struct error *err);

#endif
