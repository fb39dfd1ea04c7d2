#include "cfg/parser/keywords.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>

#include "base/mem.h"

#define NAME_SIZE 16

static const char names[][NAME_SIZE] = {
	[KEY_ADDRESS] = "ADDRESS",
	[KEY_AMPERAGE] = "AMPERAGE",
	[KEY_BEGINOVL] = "BEGINOVL",
	[KEY_BOARD] = "BOARD",
	[KEY_BUSMASTER] = "BUSMASTER",
	[KEY_CACHE] = "CACHE",
	[KEY_CATEGORY] = "CATEGORY",
	[KEY_CHOICE] = "CHOICE",
	[KEY_COMBINE] = "COMBINE",
	[KEY_COMMENTS] = "COMMENTS",
	[KEY_CONNECTION] = "CONNECTION",
	[KEY_COUNT] = "COUNT",
	[KEY_DECODE] = "DECODE",
	[KEY_DISABLE] = "DISABLE",
	[KEY_DMA] = "DMA",
	[KEY_ENDGROUP] = "ENDGROUP",
	[KEY_ENDOVL] = "ENDOVL",
	[KEY_FACTORY] = "FACTORY",
	[KEY_FREE] = "FREE",
	[KEY_FREEFORM] = "FREEFORM",
	[KEY_FUNCTION] = "FUNCTION",
	[KEY_GROUP] = "GROUP",
	[KEY_HELP] = "HELP",
	[KEY_ID] = "ID",
	[KEY_INCLUDE] = "INCLUDE",
	[KEY_INIT] = "INIT",
	[KEY_INITVAL] = "INITVAL",
	[KEY_IOCHECK] = "IOCHECK",
	[KEY_IOPORT] = "IOPORT",
	[KEY_IRQ] = "IRQ",
	[KEY_JTYPE] = "JTYPE",
	[KEY_JUMPER] = "JUMPER",
	[KEY_LABEL] = "LABEL",
	[KEY_LENGTH] = "LENGTH",
	[KEY_LINK] = "LINK",
	[KEY_LOC] = "LOC",
	[KEY_MEMORY] = "MEMORY",
	[KEY_MEMTYPE] = "MEMTYPE",
	[KEY_MFR] = "MFR",
	[KEY_NAME] = "NAME",
	[KEY_NONVOLATILE] = "NONVOLATILE",
	[KEY_PORT] = "PORT",
	[KEY_PORTADR] = "PORTADR",
	[KEY_PORTVAR] = "PORTVAR",
	[KEY_READID] = "READID",
	[KEY_REV] = "REV",
	[KEY_REVERSE] = "REVERSE",
	[KEY_SHARE] = "SHARE",
	[KEY_SHOW] = "SHOW",
	[KEY_SIZE] = "SIZE",
	[KEY_SIZING] = "SIZING",
	[KEY_SKIRT] = "SKIRT",
	[KEY_SLOT] = "SLOT",
	[KEY_SOFTWARE] = "SOFTWARE",
	[KEY_STEP] = "STEP",
	[KEY_STYPE] = "STYPE",
	[KEY_SUBCHOICE] = "SUBCHOICE",
	[KEY_SUBFUNCTION] = "SUBFUNCTION",
	[KEY_SUBTYPE] = "SUBTYPE",
	[KEY_SWITCH] = "SWITCH",
	[KEY_SYSTEM] = "SYSTEM",
	[KEY_TIMING] = "TIMING",
	[KEY_TOTALMEM] = "TOTALMEM",
	[KEY_TRIGGER] = "TRIGGER",
	[KEY_TYPE] = "TYPE",
	[KEY_VERSION] = "VERSION",
	[KEY_VERTICAL] = "VERTICAL",
	[KEY_WRITABLE] = "WRITABLE",
};

/* In upper case, and padded with zeros like those in the table. */
static bool make_name(const char *word, size_t length, char name[NAME_SIZE])
{
	if (length >= NAME_SIZE)
		return false;
	memset(name, 0, NAME_SIZE);
	for (size_t i = 0; i < length; i++)
		name[i] = (char)(word[i] >= 'a' ? word[i] & ~LOWER_CASE_BIT : word[i]);
	return true;
}

/* The first four letters, as a number that sorts as they do. */
static uint32_t head(const char *name)
{
	uint32_t letters;

	memcpy(&letters, name, sizeof(letters));
	return be32toh(letters);
}

enum keyword keyword_find(const char *word, size_t length)
{
	char name[NAME_SIZE];
	size_t at = KEY_NONE;

	if (!make_name(word, length, name))
		return KEY_NONE;
	for (size_t left = ARRAY_SIZE(names); left > 1; left -= left / 2)
		at += head(names[at + left / 2]) < head(name) ? left / 2 : 0;
	for (at++; at < ARRAY_SIZE(names) && head(names[at]) == head(name); at++)
		if (memcmp(names[at], name, NAME_SIZE) == 0)
			return (enum keyword)at;
	return KEY_NONE;
}

/* One letter added, dropped or changed, or two swapped. */
static bool one_slip_apart(const char *a, const char *b)
{
	for (; *a && *a == *b; a++)
		b++;
	if (!*a || !*b)
		return strlen(a) + strlen(b) == 1;
	return strcmp(a + 1, b) == 0 || strcmp(a, b + 1) == 0 || strcmp(a + 1, b + 1) == 0 ||
	       (a[0] == b[1] && a[1] == b[0] && strcmp(a + 2, b + 2) == 0);
}

enum keyword keyword_like(const char *word, size_t length)
{
	char name[NAME_SIZE];

	if (!make_name(word, length, name))
		return KEY_NONE;
	for (size_t at = KEY_NONE + 1; at < ARRAY_SIZE(names); at++)
		if (one_slip_apart(name, names[at]))
			return (enum keyword)at;
	return KEY_NONE;
}

const char *keyword_name(enum keyword keyword)
{
	return names[keyword];
}

bool keyword_stands_alone(enum keyword keyword)
{
	switch (keyword) {
	case KEY_BEGINOVL:
	case KEY_BOARD:
	case KEY_COMBINE:
	case KEY_ENDGROUP:
	case KEY_ENDOVL:
	case KEY_FREE:
	case KEY_LINK:
	case KEY_SUBCHOICE:
	case KEY_SYSTEM:
		return true;
	default:
		return false;
	}
}

bool keyword_takes_string(enum keyword keyword)
{
	switch (keyword) {
	case KEY_CATEGORY:
	case KEY_CHOICE:
	case KEY_COMMENTS:
	case KEY_CONNECTION:
	case KEY_FUNCTION:
	case KEY_GROUP:
	case KEY_HELP:
	case KEY_INCLUDE:
	case KEY_LABEL:
	case KEY_MFR:
	case KEY_NAME:
	case KEY_SHARE:
	case KEY_SOFTWARE:
	case KEY_SUBFUNCTION:
	case KEY_SUBTYPE:
	case KEY_TYPE:
		return true;
	default:
		return false;
	}
}
