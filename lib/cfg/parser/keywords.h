/* The reserved words of the CFG language. */
#ifndef CFG_PARSER_KEYWORDS_H
#define CFG_PARSER_KEYWORDS_H

#include <stdbool.h>
#include <stddef.h>

/* In ASCII, all that parts a small letter from its capital. Digits have it set. */
#define LOWER_CASE_BIT 0x20

/* In alphabetical order, which the search relies on. */
enum keyword {
	KEY_NONE,
	KEY_ADDRESS,
	KEY_AMPERAGE,
	KEY_BEGINOVL,
	KEY_BOARD,
	KEY_BUSMASTER,
	KEY_CACHE,
	KEY_CATEGORY,
	KEY_CHOICE,
	KEY_COMBINE,
	KEY_COMMENTS,
	KEY_CONNECTION,
	KEY_COUNT,
	KEY_DECODE,
	KEY_DISABLE,
	KEY_DMA,
	KEY_ENDGROUP,
	KEY_ENDOVL,
	KEY_FACTORY,
	KEY_FREE,
	KEY_FREEFORM,
	KEY_FUNCTION,
	KEY_GROUP,
	KEY_HELP,
	KEY_ID,
	KEY_INCLUDE,
	KEY_INIT,
	KEY_INITVAL,
	KEY_IOCHECK,
	KEY_IOPORT,
	KEY_IRQ,
	KEY_JTYPE,
	KEY_JUMPER,
	KEY_LABEL,
	KEY_LENGTH,
	KEY_LINK,
	KEY_LOC,
	KEY_MEMORY,
	KEY_MEMTYPE,
	KEY_MFR,
	KEY_NAME,
	KEY_NONVOLATILE,
	KEY_PORT,
	KEY_PORTADR,
	KEY_PORTVAR,
	KEY_READID,
	KEY_REV,
	KEY_REVERSE,
	KEY_SHARE,
	KEY_SHOW,
	KEY_SIZE,
	KEY_SIZING,
	KEY_SKIRT,
	KEY_SLOT,
	KEY_SOFTWARE,
	KEY_STEP,
	KEY_STYPE,
	KEY_SUBCHOICE,
	KEY_SUBFUNCTION,
	KEY_SUBTYPE,
	KEY_SWITCH,
	KEY_SYSTEM,
	KEY_TIMING,
	KEY_TOTALMEM,
	KEY_TRIGGER,
	KEY_TYPE,
	KEY_VERSION,
	KEY_VERTICAL,
	KEY_WRITABLE,
};

/* Ignores case. KEY_NONE if the word is not reserved. */
enum keyword keyword_find(const char *word, size_t length);

/* A keyword that one slip of the fingers would turn into `word`, or KEY_NONE. */
enum keyword keyword_like(const char *word, size_t length);

const char *keyword_name(enum keyword keyword);

/* Whether it is a whole statement, with no `=` and no value. */
bool keyword_stands_alone(enum keyword keyword);

bool keyword_takes_string(enum keyword keyword);

#endif
