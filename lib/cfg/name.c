#include "cfg/name.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

#define SUFFIX ".CFG"
#define ID_LENGTH (EISA_ID_TEXT_SIZE - 1)

static const char prefixes[] = "!123456789ABCDEF";

bool cfg_id_normalise(const char *text, char id[EISA_ID_TEXT_SIZE])
{
	uint8_t bytes[EISA_ID_BYTES];

	if (!eisa_id_parse(text, bytes))
		return false;
	eisa_id_format(bytes, id);
	return true;
}

bool cfg_name_parse(const char *name, char id[EISA_ID_TEXT_SIZE], unsigned *duplicate)
{
	const size_t bare = ID_LENGTH + strlen(SUFFIX);
	const size_t length = strlen(name);
	const char *prefix = prefixes;
	char text[EISA_ID_TEXT_SIZE];

	if ((length != bare && length != bare + 1) || !text_ends_with(name, SUFFIX))
		return false;
	if (length > bare && name[0] != '0')
		prefix = strchr(prefixes, toupper((unsigned char)name[0]));
	text_copy(text, sizeof(text), name + length - bare);
	if (!prefix || !cfg_id_normalise(text, id))
		return false;
	*duplicate = (unsigned)(prefix - prefixes);
	return true;
}

bool cfg_name_read(const char *text, char id[EISA_ID_TEXT_SIZE], unsigned *duplicate)
{
	const size_t length = strlen(text) - (text_ends_with(text, SUFFIX) ? strlen(SUFFIX) : 0);
	struct cfg_name name;

	if (length > ID_LENGTH + 1)
		return false;
	text_format(name.text, sizeof(name.text), "%.*s" SUFFIX, (int)length, text);
	if (!cfg_name_parse(name.text, id, duplicate))
		return false;
	if (length == ID_LENGTH)
		*duplicate = CFG_FIRST_FOUND;
	return true;
}

struct cfg_name cfg_name_short(const char *id, unsigned duplicate)
{
	struct cfg_name name;

	if (duplicate == CFG_FIRST_FOUND)
		text_copy(name.text, sizeof(name.text), id);
	else
		text_format(name.text, sizeof(name.text), "%X%s", duplicate, id);
	return name;
}

struct cfg_name cfg_name_make(const char *id, unsigned duplicate)
{
	struct cfg_name name;

	text_format(name.text, sizeof(name.text), "%c%s" SUFFIX,
		    prefixes[duplicate == CFG_FIRST_FOUND ? 0 : duplicate], id);
	return name;
}

const char *cfg_path_name(const char *path)
{
	const char *name = path + strlen(path);

	while (name > path && !strchr("/\\:>", name[-1]))
		name--;
	/* As in "DISK.ZIP > !ADP0001.CFG". */
	return name + (name > path && name[-1] == '>' && *name == ' ');
}
