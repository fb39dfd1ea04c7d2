/* What a drive keeps in its reserved cylinders, as a small XML file that is replaced whole. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "base/xml.h"
#include "sim/drive/unit.h"

#define MEMORY_VERSION 1
#define MEMORY_LIMIT (1U << 20)

static const char *const format_names[] = {
	[FORMAT_AS_DESCRIBED] = "as-described",
	[FORMAT_UNFINISHED] = "unfinished",
	[FORMAT_FINISHED] = "finished",
};

static void print_ranges(struct buffer *out, const char *name, const struct drive_ranges *set)
{
	buffer_printf(out, "\n  %s=\"", name);
	drive_ranges_print(set, out);
	buffer_add_text(out, "\"");
}

static void print_memory(const struct drive_unit *unit, struct buffer *out)
{
	struct drive_modes defaults;

	buffer_printf(out, "<drive version=\"%d\" format=\"%s\"", MEMORY_VERSION,
		      format_names[unit->format_state]);
	/* What has never been changed goes on following the machine file. */
	if (unit->format_state != FORMAT_AS_DESCRIBED || unit->layout.block_limit)
		buffer_printf(out,
			      " block-size=\"%" PRIu32 "\" block-limit=\"%" PRIu32
			      "\" interleave=\"%" PRIu32 "\"",
			      unit->layout.block_size, unit->layout.block_limit,
			      unit->layout.interleave);
	print_ranges(out, "grown", &unit->grown);
	print_ranges(out, "rewritten", &unit->rewritten);
	drive_default_modes(unit, &defaults);
	if (memcmp(&defaults, &unit->saved_modes, sizeof(defaults)) != 0) {
		buffer_add_text(out, "\n  modes=\"");
		text_add_hex(out, (const uint8_t *)&unit->saved_modes, sizeof(defaults));
		buffer_add_text(out, "\"");
	}
	buffer_add_text(out, "/>\n");
}

bool drive_remember(struct drive_unit *unit)
{
	if (!unit->memory_path)
		return true;

	char *folder = file_parent(unit->memory_path);
	struct buffer out = { 0 };

	print_memory(unit, &out);

	const bool ok = file_make_directory(folder, &unit->trouble) &&
			file_write(unit->memory_path, out.data, out.size, &unit->trouble);

	buffer_free(&out);
	free(folder);
	return ok;
}

static bool recall_ranges(const xmlNode *node, const char *name, struct drive_ranges *set,
			  struct error *err)
{
	const char *text = xml_attribute(node, name);

	drive_ranges_clear(set);
	return !text || drive_ranges_parse(set, text, (uint64_t)UINT32_MAX + 1, err) ||
	       xml_error(node, err, "%s: %s", name, err->message);
}

static bool recall_format(struct drive_unit *unit, const xmlNode *node, struct error *err)
{
	const char *name = xml_attribute(node, "format");
	struct drive_layout *layout = &unit->layout;

	if (!drive_number(node, "block-size", DRIVE_MIN_BLOCK_SIZE, DRIVE_MAX_BLOCK_SIZE,
			  &layout->block_size, err) ||
	    !drive_number(node, "block-limit", 0, UINT32_MAX, &layout->block_limit, err) ||
	    !drive_number(node, "interleave", 1, DRIVE_MAX_INTERLEAVE, &layout->interleave, err))
		return false;
	if (unit->sectors && drive_blocks(unit, layout) == 0)
		return xml_error(node, err, "the drive is now too small for one block");
	for (enum drive_format_state i = 0; name && i < ARRAY_SIZE(format_names); i++) {
		if (text_equal(name, format_names[i])) {
			unit->format_state = i;
			return true;
		}
	}
	return xml_error(node, err, "the state of the format is missing or unknown");
}

static bool recall_modes(struct drive_unit *unit, const xmlNode *node, struct error *err)
{
	const char *text = xml_attribute(node, "modes");
	struct buffer bytes = { 0 };

	if (!text)
		return true;

	const bool ok = text_parse_hex(text, &bytes) && bytes.size == sizeof(unit->saved_modes);

	if (ok)
		memcpy(&unit->saved_modes, bytes.data, bytes.size);
	buffer_free(&bytes);
	return ok || xml_error(node, err, "the saved mode pages are damaged");
}

static bool recall(struct drive_unit *unit, const xmlNode *node, struct error *err)
{
	uint64_t version = 0;

	if (!xml_number(node, "version", UINT32_MAX, &version, err))
		return false;
	if (version != MEMORY_VERSION)
		return xml_error(node, err, "it has version %" PRIu64 ", and this program reads %d",
				 version, MEMORY_VERSION);
	if (!recall_format(unit, node, err) || !recall_modes(unit, node, err) ||
	    !recall_ranges(node, "grown", &unit->grown, err) ||
	    !recall_ranges(node, "rewritten", &unit->rewritten, err))
		return false;
	return drive_ranges_size(&unit->grown) <= DRIVE_MAX_DEFECTS ||
	       xml_error(node, err, "too many grown defects: the limit is %d", DRIVE_MAX_DEFECTS);
}

bool drive_recall(struct drive_unit *unit, struct error *err)
{
	if (!unit->memory_path || !file_exists(unit->memory_path))
		return true;

	xmlDoc *doc = xml_read(unit->memory_path, MEMORY_LIMIT, "drive", err);
	const bool ok = doc && recall(unit, xmlDocGetRootElement(doc), err);

	xmlFreeDoc(doc);
	return ok ||
	       error_set(err, ERROR_INPUT,
			 "%s; remove that file to make the drive as it was when new", err->message);
}
