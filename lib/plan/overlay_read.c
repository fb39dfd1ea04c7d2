/* From an overlay's XML to a struct overlay. The schema checks the shape, and this the sense. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/xml.h"
#include "plan/overlay.h"

#define SCHEMA "overlays/overlay.xsd"

static const char *attribute(struct overlay *overlay, const xmlNode *node, const char *name)
{
	const char *value = xml_attribute(node, name);

	return arena_strdup(&overlay->arena, value ? value : "");
}

static bool number(const xmlNode *node, const char *name, size_t max, size_t *value,
		   struct error *err)
{
	uint64_t wide = *value;
	const bool ok = xml_number(node, name, max, &wide, err);

	*value = (size_t)wide;
	return ok;
}

static bool byte(const xmlNode *node, const char *name, uint8_t *value, struct error *err)
{
	size_t wide = *value;
	const bool ok = number(node, name, UINT8_MAX, &wide, err);

	*value = (uint8_t)wide;
	return ok;
}

static xmlNode *child(xmlNode *parent, const char *name)
{
	XML_FOR_EACH(node, parent)
	if (xml_is(node, name))
		return node;
	return NULL;
}

/* The text of a child element as one paragraph; "" if there is none. */
static const char *paragraph(struct overlay *overlay, xmlNode *parent, const char *name)
{
	const xmlNode *node = child(parent, name);
	char *content = node ? xml_content(node) : mem_strdup("");
	struct buffer joined = { 0 };
	char *rest;

	for (const char *word = strtok_r(content, " \t\n", &rest); word;
	     word = strtok_r(NULL, " \t\n", &rest))
		buffer_printf(&joined, "%s%s", joined.size ? " " : "", word);

	const char *text = arena_strdup(&overlay->arena, buffer_text(&joined));

	buffer_free(&joined);
	free(content);
	return text;
}

static bool read_flag(struct overlay *overlay, xmlNode *node, struct overlay_field *field,
		      struct error *err)
{
	bool inverted = false;

	if (!xml_flag(node, "inverted", &inverted, err))
		return false;
	field->kind = OVERLAY_FLAG;
	*ARENA_APPEND(&overlay->arena, field->values, field->value_count) =
		(struct overlay_value){ "yes", "", "", inverted ? 0 : field->mask, true };
	*ARENA_APPEND(&overlay->arena, field->values, field->value_count) =
		(struct overlay_value){ "no", "", "", inverted ? field->mask : 0, true };
	return true;
}

static bool read_value(struct overlay *overlay, xmlNode *node, struct overlay_field *field,
		       struct error *err)
{
	struct overlay_value value = {
		.name = attribute(overlay, node, "name"),
		.label = attribute(overlay, node, "label"),
		.warning = paragraph(overlay, node, "warning"),
		.offered = true,
	};

	if (!byte(node, "bits", &value.bits, err) ||
	    !xml_flag(node, "offered", &value.offered, err))
		return false;
	if (value.bits & ~field->mask)
		return xml_error(node, err, "these bits lie outside the field's mask, 0x%02X",
				 field->mask);
	for (size_t i = 0; i < field->value_count; i++) {
		const struct overlay_value *other = &field->values[i];

		if (other->bits == value.bits ||
		    (other->offered && value.offered && text_equal(other->name, value.name)))
			return xml_error(node, err,
					 "the value \"%s\" already has this name or these bits",
					 other->name);
	}
	*ARENA_APPEND(&overlay->arena, field->values, field->value_count) = value;
	return true;
}

static bool is_decimal(const char *name)
{
	const char *rest = name + strspn(name, "0123456789");

	if (*rest == '.' && rest[1])
		rest += 1 + strspn(rest + 1, "0123456789");
	return !*rest;
}

static bool read_list(struct overlay *overlay, xmlNode *list, struct overlay_field *field,
		      struct error *err)
{
	field->kind = OVERLAY_NUMBER;
	XML_FOR_EACH(node, list)
	if (xml_is(node, "value") && !read_value(overlay, node, field, err))
		return false;
	for (size_t i = 0; i < field->value_count; i++)
		if (!is_decimal(field->values[i].name))
			field->kind = OVERLAY_WORD;
	return true;
}

static bool put_default(struct overlay *overlay, const struct overlay_field *field,
			const xmlNode *node, const char *name, int row, struct error *err)
{
	struct error cause;
	const struct overlay_value *value =
		overlay_find_value(field, xml_attribute(node, name), &cause);

	if (!value)
		return xml_error(node, err, "%s", cause.message);
	overlay_put(overlay, field, overlay->defaults, row, value);
	return true;
}

static bool read_defaults(struct overlay *overlay, xmlNode *parent,
			  const struct overlay_field *field, struct error *err)
{
	if (!put_default(overlay, field, parent, "default", OVERLAY_ALL_ROWS, err))
		return false;
	XML_FOR_EACH(node, parent)
	{
		size_t row = 0;

		if (xml_is(node, "default") &&
		    (!number(node, "row", overlay->row_count - 1, &row, err) ||
		     !put_default(overlay, field, node, "value", (int)row, err)))
			return false;
	}
	return true;
}

static bool read_field(struct overlay *overlay, xmlNode *node, struct error *err)
{
	struct overlay_field field = {
		.key = attribute(overlay, node, "key"),
		.label = attribute(overlay, node, "label"),
		.help = paragraph(overlay, node, "help"),
	};

	if (!number(node, "byte", overlay->row_size - 1, &field.offset, err) ||
	    !byte(node, "mask", &field.mask, err))
		return false;
	if (!field.mask)
		return xml_error(node, err, "a mask needs at least one bit");
	if (text_equal(field.key, "id"))
		return xml_error(node, err, "the key \"id\" is kept for the row's number");
	for (size_t i = 0; i < overlay->field_count; i++) {
		const struct overlay_field *other = &overlay->fields[i];

		if (text_equal(other->key, field.key) ||
		    (other->offset == field.offset && other->mask & field.mask))
			return xml_error(node, err,
					 "the field \"%s\" already has this key or these bits",
					 other->key);
	}
	if (!(xml_is(node, "flag") ? read_flag : read_list)(overlay, node, &field, err))
		return false;
	*ARENA_APPEND(&overlay->arena, overlay->fields, overlay->field_count) = field;
	return read_defaults(overlay, node, &field, err);
}

static bool read_table(struct overlay *overlay, xmlNode *table, struct error *err)
{
	size_t rows = 1;

	if (!number(table, "offset", OVERLAY_MAX_DATA, &overlay->table_offset, err) ||
	    !number(table, "row-size", OVERLAY_MAX_DATA, &overlay->row_size, err) ||
	    !number(table, "rows", OVERLAY_MAX_DATA, &rows, err))
		return false;
	if (!rows || !overlay->row_size || overlay->table_offset < overlay->signature_size ||
	    overlay->table_offset + rows * overlay->row_size > overlay->size)
		return xml_error(
			table, err,
			"the table must hold at least one byte, and lie between the signature "
			"and the end of the block's %zu bytes",
			overlay->size);
	overlay->row_count = (unsigned)rows;
	overlay->row_label = attribute(overlay, table, "row-label");
	if (!*overlay->row_label)
		overlay->row_label = "Row";
	XML_FOR_EACH(node, table)
	if (!read_field(overlay, node, err))
		return false;
	return true;
}

/* <signature> or <bytes> */
static bool read_constant(struct overlay *overlay, const xmlNode *node, struct error *err)
{
	struct buffer bytes = { 0 };
	size_t offset = 0;
	bool ok = number(node, "offset", OVERLAY_MAX_DATA, &offset, err);

	if (xml_is(node, "signature")) {
		char *text = xml_content(node);

		buffer_add_text(&bytes, text);
		overlay->signature_size = bytes.size;
		free(text);
	} else if (ok && !text_parse_hex(xml_attribute(node, "hex"), &bytes)) {
		ok = xml_error(node, err, "hex takes pairs of hex digits, such as \"01 FF\"");
	}
	if (ok && offset + bytes.size > overlay->size)
		ok = xml_error(node, err, "this runs past the block's %zu bytes", overlay->size);
	if (ok)
		memcpy(overlay->defaults + offset, buffer_text(&bytes), bytes.size);
	buffer_free(&bytes);
	return ok;
}

static bool read_block(struct overlay *overlay, xmlNode *block, struct error *err)
{
	overlay->type = attribute(overlay, block, "type");
	if (!number(block, "size", OVERLAY_MAX_DATA, &overlay->size, err))
		return false;
	XML_FOR_EACH(node, block)
	if (!(xml_is(node, "table") ? read_table(overlay, node, err)
				    : read_constant(overlay, node, err)))
		return false;
	return true;
}

static bool read_show(struct overlay *overlay, const xmlNode *node, struct overlay_form *form,
		      struct error *err)
{
	const char *key = xml_attribute(node, "key");

	for (size_t i = 0; i < overlay->field_count; i++) {
		if (text_equal(overlay->fields[i].key, key)) {
			*ARENA_APPEND(&overlay->arena, form->fields, form->field_count) =
				&overlay->fields[i];
			return true;
		}
	}
	return xml_error(node, err, "the table has no field with the key \"%s\"", key);
}

static bool read_form(struct overlay *overlay, xmlNode *parent, struct error *err)
{
	struct overlay_form *form =
		ARENA_APPEND(&overlay->arena, overlay->forms, overlay->form_count);
	const xmlNode *when = child(parent, "when");

	form->title = attribute(overlay, parent, "title");
	form->help = paragraph(overlay, parent, "help");
	form->when_function = when ? attribute(overlay, when, "function") : "";
	form->when_choice = when ? attribute(overlay, when, "choice") : "";
	XML_FOR_EACH(node, parent)
	if (xml_is(node, "show") && !read_show(overlay, node, form, err))
		return false;
	return xml_flag(parent, "global", &form->global, err);
}

static void add_whole_form(struct overlay *overlay)
{
	struct overlay_form *form =
		ARENA_APPEND(&overlay->arena, overlay->forms, overlay->form_count);

	*form = (struct overlay_form){
		.title = overlay->title, .help = "", .when_function = "", .when_choice = ""
	};
	for (size_t i = 0; i < overlay->field_count; i++)
		*ARENA_APPEND(&overlay->arena, form->fields, form->field_count) =
			&overlay->fields[i];
}

static bool read_overlay(struct overlay *overlay, xmlNode *root, struct error *err)
{
	overlay->name = attribute(overlay, root, "name");
	overlay->title = attribute(overlay, root, "title");
	if (!byte(root, "major", &overlay->major, err) ||
	    !byte(root, "minor", &overlay->minor, err))
		return false;
	XML_FOR_EACH(node, root)
	if (!(xml_is(node, "block") ? read_block : read_form)(overlay, node, err))
		return false;
	if (overlay->form_count == 0)
		add_whole_form(overlay);
	return true;
}

struct overlay *overlay_parse(const uint8_t *data, size_t size, const char *path, struct error *err)
{
	if (size > OVERLAY_MAX_FILE_SIZE) {
		error_format(err, ERROR_INPUT, "%s: too large: the limit for an overlay is %s",
			     path, text_size(OVERLAY_MAX_FILE_SIZE).text);
		return NULL;
	}

	xmlDoc *doc = xml_parse(data, size, path, "overlay", err);
	struct overlay *overlay = mem_alloc(1, sizeof(*overlay));
	const bool ok = doc && xml_validate(doc, SCHEMA, err) &&
			read_overlay(overlay, xmlDocGetRootElement(doc), err);

	xmlFreeDoc(doc);
	if (!ok) {
		overlay_free(overlay);
		return NULL;
	}
	overlay->path = arena_strdup(&overlay->arena, path);
	overlay->raw = memcpy(arena_alloc(&overlay->arena, size, 1), data, size);
	overlay->raw_size = size;
	return overlay;
}

void overlay_free(struct overlay *overlay)
{
	if (overlay)
		arena_free(&overlay->arena);
	free(overlay);
}
