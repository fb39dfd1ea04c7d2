#include "layout/read.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cfg/name.h"
#include "nvram/escd.h"

bool layout_read_bytes(const xmlNode *node, size_t limit, struct buffer *out, struct error *err)
{
	char *text = xml_content(node);
	const bool hex = text_parse_hex(text, out);

	free(text);
	if (!hex)
		return xml_error(node, err, "<%s> must hold pairs of hex digits", node->name);
	if (out->size > limit)
		return xml_error(node, err, "<%s> is past the limit of %zu bytes", node->name,
				 limit);
	return true;
}

/* Stored records may have IDs that no CFG file could, such as "@@@0000". */
bool layout_read_id(const xmlNode *node, const char *name, char id[EISA_ID_TEXT_SIZE],
		    struct error *err)
{
	const char *text = xml_attribute(node, name);

	if (text && (strlen(text) != EISA_ID_TEXT_SIZE - 1 ||
		     strspn(text, "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_") < 3 ||
		     strspn(text + 3, "0123456789ABCDEF") != 4))
		return xml_error(node, err, "%s=\"%s\" is not a board ID such as ADP0001", name,
				 text);
	text_copy(id, EISA_ID_TEXT_SIZE, text ? text : "");
	return true;
}

static bool read_file(struct bundle *document, const xmlNode *node, struct error *err)
{
	const char *name = xml_attribute(node, "name");
	struct buffer content = { 0 };
	bool ok;

	if (!name || !*name || strcmp(name, cfg_path_name(name)) != 0)
		return xml_error(node, err, "<file> needs a name, with no folder in it");
	if (document->file_count == LAYOUT_MAX_FILES)
		return xml_error(node, err, "past the limit of %zu files", LAYOUT_MAX_FILES);
	ok = layout_read_bytes(node, CFG_MAX_FILE_SIZE, &content, err);
	if (ok)
		bundle_add(document, name, content.data, content.size);
	buffer_free(&content);
	return ok;
}

static bool read_memory(struct plan *plan, const xmlNode *node, struct error *err)
{
	uint64_t base = 0;
	uint64_t extended = 0;
	struct error cause;

	if (!xml_only_attributes(node, "base extended", err) ||
	    !xml_number(node, "base", UINT32_MAX, &base, err) ||
	    !xml_number(node, "extended", UINT32_MAX, &extended, err))
		return false;
	return plan_set_memory(plan, (uint32_t)base, (uint32_t)extended, &cause) ||
	       xml_error(node, err, "%s", cause.message);
}

static bool read_slot(const struct layout_reader *reader, xmlNode *node, uint64_t *done,
		      struct error *err)
{
	xmlNode *board = xmlFirstElementChild(node);
	uint64_t number = PLAN_SLOTS;
	struct layout_slot *slot;

	if (!xml_only_attributes(node, "number seen own carried", err) ||
	    !xml_number(node, "number", PLAN_SLOTS - 1, &number, err))
		return false;
	if (number == PLAN_SLOTS)
		return xml_error(node, err, "<slot> needs a number");
	if (*done & PLAN_SLOT_BIT(number))
		return xml_error(node, err, "slot %" PRIu64 " is given twice", number);
	*done |= PLAN_SLOT_BIT(number);
	slot = &reader->layout->slots[number];
	if (!layout_read_id(node, "seen", slot->seen, err) ||
	    !xml_flag(node, "own", &slot->own, err) ||
	    !xml_flag(node, "carried", &slot->carried, err))
		return false;
	if (!board)
		return true;
	if (!xml_is(board, "board") || xmlNextElementSibling(board))
		return xml_error(board, err, "a <slot> holds one <board>, or nothing");
	slot->carried |= reader->files == LAYOUT_CARRIED_FIRST;
	return layout_read_board(reader, board, (unsigned)number, err);
}

static bool read_version(const xmlNode *root, struct error *err)
{
	uint64_t version = 0;

	if (!xml_number(root, "version", UINT32_MAX, &version, err))
		return false;
	if (version > LAYOUT_VERSION)
		return xml_error(root, err,
				 "this is format %" PRIu64 ", from a later version of eisautils; "
				 "upgrade to read it",
				 version);
	return version > 0 || xml_error(root, err, "<configuration> needs a version");
}

/* Boards refer to the files, which an export has at its end. */
static bool read_all_but_slots(const struct layout_reader *reader, xmlNode *root, struct error *err)
{
	XML_FOR_EACH(node, root)
	{
		bool ok = true;

		if (xml_is(node, "file"))
			ok = read_file(reader->document, node, err);
		else if (xml_is(node, "memory"))
			ok = read_memory(reader->layout->plan, node, err);
		else if (xml_is(node, "escd"))
			ok = layout_read_bytes(node, NVRAM_ESCD_MAX_SIZE, &reader->layout->escd,
					       err);
		else if (!xml_is(node, "slot"))
			ok = xml_error(node, err, "<%s> has no place here", node->name);
		if (!ok)
			return false;
	}
	return true;
}

static bool read_root(const struct layout_reader *reader, xmlNode *root, struct error *err)
{
	uint64_t done = 0;

	if (!read_version(root, err) || !read_all_but_slots(reader, root, err))
		return false;
	XML_FOR_EACH(node, root)
	if (xml_is(node, "slot") && !read_slot(reader, node, &done, err))
		return false;
	return true;
}

bool layout_read(struct layout *layout, struct shelf *shelf, struct bundle *document,
		 const char *name, enum layout_files files, struct error *err)
{
	const struct layout_reader reader = { layout, shelf, document, files };
	xmlDoc *doc =
		xml_parse(document->text.data, document->text.size, name, "configuration", err);
	bool ok;

	layout_init(layout);
	ok = doc && read_root(&reader, xmlDocGetRootElement(doc), err);
	xmlFreeDoc(doc);
	if (!ok)
		layout_free(layout);
	return ok;
}
