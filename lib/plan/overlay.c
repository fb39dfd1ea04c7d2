/* Using an overlay: finding it, and reading and changing its block. */
#include "plan/overlay.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cfg/name.h"

char *overlay_file_name(const char *include)
{
	const char *base = cfg_path_name(include);

	return mem_printf("%.*s.xml", (int)strcspn(base, "."), base);
}

bool overlay_find(const struct cfg_library *library, const char *include, struct overlay **overlay,
		  struct error *err)
{
	char *name = overlay_file_name(include);
	const char *path = cfg_library_find(library, name);
	struct buffer raw = { 0 };

	*overlay = NULL;
	if (path && cfg_library_read(path, OVERLAY_MAX_FILE_SIZE, &raw, err))
		*overlay = overlay_parse(raw.data, raw.size, path, err);
	buffer_free(&raw);
	free(name);
	return !path || *overlay;
}

static void list_owned(const struct cfg_board *board, struct buffer *out)
{
	const char *lead = " Its own functions are: ";

	for (size_t i = 0; i < board->function_count; i++) {
		if (board->functions[i].overlay_owned && *board->functions[i].name) {
			buffer_printf(out, "%s%s", lead, board->functions[i].name);
			lead = ", ";
		}
	}
	if (*lead == ',')
		buffer_add_byte(out, '.');
}

void overlay_describe_missing(const struct cfg_board *board, const char *include,
			      struct buffer *out)
{
	buffer_printf(out, "The overlay %s is DOS code that cannot be run here, so ", include);
	if (board->setting_count == 0)
		buffer_add_text(out, "all of this board's settings are out of reach.");
	else if (cfg_board_is_system(board))
		buffer_add_text(out,
				"what it adds to the CFG file is out of reach: usually the memory "
				"fitted, drive types, built-in ports and passwords.");
	else
		buffer_add_text(out,
				"any setting that the CFG file does not list is out of reach.");
	list_owned(board, out);
}

/* A stored type is TYPE;SUBTYPE, and each is a list parted by commas. */
static bool has_type(const char *types, const char *type)
{
	const size_t length = strlen(type);

	for (;; types++) {
		if (text_starts_with(types, type) && strchr(",; ", types[length]))
			return true;
		types += strcspn(types, ",;");
		if (!*types)
			return false;
	}
}

const struct cfg_function *overlay_function(const struct overlay *overlay,
					    const struct cfg_board *board)
{
	for (size_t i = 0; i < board->function_count; i++)
		if (has_type(board->functions[i].type, overlay->type))
			return &board->functions[i];
	return NULL;
}

bool overlay_recognises(const struct overlay *overlay, const char *type, const uint8_t *data,
			size_t size)
{
	return has_type(type, overlay->type) &&
	       size >= overlay->table_offset + overlay->row_count * overlay->row_size &&
	       memcmp(data, overlay->defaults, overlay->signature_size) == 0;
}

static bool form_applies(const struct overlay_form *form, const struct cfg_board *board,
			 const unsigned *choices)
{
	for (size_t i = 0; *form->when_function && i < board->setting_count; i++) {
		const struct cfg_function *setting = board->settings[i];

		if (choices[i] < setting->choice_count &&
		    text_contains(setting->name, form->when_function) &&
		    text_contains(setting->choices[choices[i]].name, form->when_choice))
			return true;
	}
	return !*form->when_function;
}

const struct overlay_form *overlay_form(const struct overlay *overlay,
					const struct cfg_board *board, const unsigned *choices)
{
	size_t i = 0;

	while (i + 1 < overlay->form_count && !form_applies(&overlay->forms[i], board, choices))
		i++;
	return &overlay->forms[i];
}

static size_t field_offset(const struct overlay *overlay, const struct overlay_field *field,
			   unsigned row)
{
	return overlay->table_offset + row * overlay->row_size + field->offset;
}

const struct overlay_value *overlay_get(const struct overlay *overlay,
					const struct overlay_field *field, const uint8_t *data,
					unsigned row)
{
	const uint8_t bits = data[field_offset(overlay, field, row)] & field->mask;

	for (size_t i = 0; i < field->value_count; i++)
		if (field->values[i].bits == bits)
			return &field->values[i];
	return NULL;
}

static void put_bits(const struct overlay *overlay, const struct overlay_field *field,
		     uint8_t *data, int row, uint8_t bits)
{
	for (unsigned i = 0; i < overlay->row_count; i++) {
		uint8_t *byte = &data[field_offset(overlay, field, i)];

		if (row == OVERLAY_ALL_ROWS || (unsigned)row == i)
			*byte = (uint8_t)((*byte & ~field->mask) | (bits & field->mask));
	}
}

void overlay_put(const struct overlay *overlay, const struct overlay_field *field, uint8_t *data,
		 int row, const struct overlay_value *value)
{
	put_bits(overlay, field, data, row, value->bits);
}

static const struct overlay_field *find_field(const struct overlay_form *form, const char *key,
					      struct error *err)
{
	struct buffer keys = { 0 };

	for (size_t i = 0; i < form->field_count; i++)
		if (text_equal(form->fields[i]->key, key))
			return form->fields[i];
	for (size_t i = 0; i < form->field_count; i++)
		buffer_printf(&keys, "%s%s", i ? ", " : "", form->fields[i]->key);
	error_format(err, ERROR_INPUT, "%s has no key \"%s\"; its keys are %s", form->title, key,
		     buffer_text(&keys));
	buffer_free(&keys);
	return NULL;
}

/* So that 5.0 and 5.00 are both 5. */
static bool same_number(const char *typed, const char *name)
{
	if (!text_starts_with(typed, name))
		return false;
	typed += strlen(name);
	if (!strchr(name, '.') && *typed++ != '.')
		return false;
	return !typed[strspn(typed, "0")];
}

const struct overlay_value *overlay_find_value(const struct overlay_field *field, const char *name,
					       struct error *err)
{
	struct buffer names = { 0 };
	const char *wanted = name;
	bool flag;

	if (field->kind == OVERLAY_FLAG && text_parse_flag(name, &flag))
		wanted = flag ? "yes" : "no";
	for (size_t i = 0; i < field->value_count; i++) {
		const struct overlay_value *value = &field->values[i];

		if (value->offered &&
		    (text_equal(value->name, wanted) ||
		     (field->kind == OVERLAY_NUMBER && same_number(wanted, value->name))))
			return value;
	}
	for (size_t i = 0; i < field->value_count; i++)
		if (field->values[i].offered)
			buffer_printf(&names, "%s%s", names.size ? ", " : "",
				      field->values[i].name);
	error_format(err, ERROR_INPUT, "%s cannot be \"%s\"; it takes %s", field->key, name,
		     buffer_text(&names));
	buffer_free(&names);
	return NULL;
}

static bool check_row(const struct overlay *overlay, const struct overlay_form *form, int row,
		      struct error *err)
{
	if (row == OVERLAY_ALL_ROWS)
		return true;
	if (row < 0 || (unsigned)row >= overlay->row_count)
		return error_set(err, ERROR_INPUT, "there is no %s %d; give 0 to %u, or `all`",
				 overlay->row_label, row, overlay->row_count - 1);
	if (form->global && overlay->row_count > 1)
		return error_set(err, ERROR_INPUT,
				 "%s has one value for every %s; give `all` in place of %d",
				 form->title, overlay->row_label, row);
	return true;
}

const struct overlay_value *overlay_set(const struct overlay *overlay,
					const struct overlay_form *form, uint8_t *data, int row,
					const char *key, const char *value, struct error *err)
{
	const struct overlay_field *field =
		check_row(overlay, form, row, err) ? find_field(form, key, err) : NULL;
	const struct overlay_value *found = field ? overlay_find_value(field, value, err) : NULL;

	if (found)
		overlay_put(overlay, field, data, row, found);
	return found;
}

void overlay_conform(const struct overlay *overlay, const struct overlay_form *form, uint8_t *data)
{
	for (size_t i = 0; form->global && i < form->field_count; i++)
		put_bits(overlay, form->fields[i], data, OVERLAY_ALL_ROWS,
			 data[field_offset(overlay, form->fields[i], 0)]);
}
