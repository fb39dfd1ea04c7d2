#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "cfg/name.h"
#include "layout/document.h"

#define HEX_BYTES_PER_LINE 32

static void add_attribute(struct buffer *out, const char *name, const char *value)
{
	buffer_printf(out, " %s=\"", name);
	text_add_markup(out, value);
	buffer_add_byte(out, '"');
}

static void add_flag(struct buffer *out, const char *name, bool flag)
{
	if (flag)
		add_attribute(out, name, "yes");
}

void layout_add_hex_lines(struct buffer *out, int indent, const uint8_t *data, size_t size)
{
	for (size_t at = 0; at < size; at += HEX_BYTES_PER_LINE) {
		buffer_printf(out, "%*s", indent, "");
		text_add_hex(out, data + at, MIN(size - at, HEX_BYTES_PER_LINE));
		buffer_add_byte(out, '\n');
	}
}

static void add_bytes(struct buffer *out, int indent, const char *element, const uint8_t *data,
		      size_t size)
{
	buffer_printf(out, "%*s<%s>\n", indent, "", element);
	layout_add_hex_lines(out, indent + 2, data, size);
	buffer_printf(out, "%*s</%s>\n", indent, "", element);
}

static void refer_to_file(struct bundle *document, const char *attribute, const char *path,
			  const uint8_t *data, size_t size)
{
	const char *name = cfg_path_name(path);
	size_t i = 0;

	while (i < document->file_count && !(strcmp(document->files[i].name, name) == 0 &&
					     bundle_file_holds(&document->files[i], data, size)))
		i++;
	if (i == document->file_count)
		bundle_add(document, name, data, size);
	buffer_printf(&document->text, " %s=\"%zu\"", attribute, i + 1);
}

static void write_pin(struct buffer *out, struct plan_pin pin)
{
	buffer_printf(out, "      <pin kind=\"%s\" value=\"0x%" PRIX32 "\"",
		      layout_kind_key(pin.kind), pin.value);
	if (pin.size > 0)
		buffer_printf(out, " size=\"0x%" PRIX32 "\"", pin.size);
	if (pin.function > 0)
		buffer_printf(out, " setting=\"%" PRIu32 "\"", pin.function - 1);
	buffer_add_text(out, "/>\n");
}

static void write_selection(struct buffer *out, const char *element, size_t index,
			    const struct plan_selection *selection)
{
	if (!selection->known)
		return;
	buffer_printf(out, "      <%s index=\"%zu\" choice=\"%u\"", element, index,
		      selection->choice);
	if (selection->subchoice > 0)
		buffer_printf(out, " subchoice=\"%u\"", selection->subchoice);
	if (selection->total > 0)
		buffer_printf(out, " total=\"%" PRIu32 "\"", selection->total);
	for (size_t i = 0; i < selection->candidate_count; i++)
		buffer_printf(out, "%s%" PRIu32 "%s", i == 0 ? " candidates=\"" : " ",
			      selection->candidates[i],
			      i + 1 == selection->candidate_count ? "\"" : "");
	add_flag(out, "chosen", selection->chosen);
	add_flag(out, "total-chosen", selection->total_chosen);
	add_flag(out, "unknown", selection->doubt == PLAN_UNSURE);
	add_flag(out, "unknown-within", selection->doubt == PLAN_UNSURE_WITHIN);
	buffer_add_text(out, "/>\n");
}

static void write_settings(struct buffer *out, const struct plan_board *board)
{
	for (size_t i = 0; i < board->cfg->setting_count; i++)
		write_selection(out, "setting", i, &board->selections[i]);
	for (size_t i = 0; board->recovered && i < board->cfg->setting_count; i++)
		write_selection(out, "stored-setting", i, &board->stored_selections[i]);
}

static void write_record(struct buffer *out, const struct nvram_record *record)
{
	struct buffer packed = { 0 };

	nvram_record_pack(record, &packed);
	add_bytes(out, 6, "record", packed.data, packed.size);
	buffer_free(&packed);
}

/* It makes no difference to a record that already follows the file in every field. */
static bool marks_afresh(const struct plan_board *board)
{
	return board->afresh && board->stored && board->origin != PLAN_OURS;
}

static void write_board(struct bundle *document, const struct plan_board *board)
{
	const struct overlay *overlay = board->overlay;
	const struct cfg_board *cfg = board->cfg;
	struct buffer *out = &document->text;

	buffer_add_text(out, "    <board");
	add_attribute(out, "id", board->id);
	if (cfg)
		refer_to_file(document, "cfg", cfg->path, cfg->raw, cfg->raw_size);
	if (overlay)
		refer_to_file(document, "overlay", overlay->path, overlay->raw, overlay->raw_size);
	add_flag(out, "edited", board->edited);
	add_flag(out, "afresh", marks_afresh(board));
	buffer_add_text(out, ">\n");
	if (cfg)
		write_settings(out, board);
	for (size_t i = 0; i < board->pin_count; i++)
		write_pin(out, board->pins[i]);
	if (overlay)
		add_bytes(out, 6, "block", board->block, board->block_size);
	if (board->stored)
		write_record(out, board->stored);
	buffer_add_text(out, "    </board>\n");
}

static void write_slot(struct bundle *document, const struct layout *layout, unsigned number,
		       enum layout_purpose purpose)
{
	const struct plan_board *board = layout->plan->boards[number];
	const struct layout_slot *slot = &layout->slots[number];
	const bool kept = purpose == LAYOUT_FOR_DATABASE;
	struct buffer *out = &document->text;

	if (!board && !*slot->seen && !(kept && slot->own))
		return;
	buffer_printf(out, "  <slot number=\"%u\"", number);
	if (*slot->seen && (kept || !board))
		add_attribute(out, "seen", slot->seen);
	add_flag(out, "own", kept && slot->own);
	add_flag(out, "carried", kept && slot->carried);
	buffer_add_text(out, board ? ">\n" : "/>\n");
	if (board) {
		write_board(document, board);
		buffer_add_text(out, "  </slot>\n");
	}
}

/* In hex, since a CFG file is known by the sum of its bytes, and XML does not keep line ends. */
static void write_file(struct buffer *out, const struct bundle_file *file)
{
	buffer_add_text(out, "  <file");
	add_attribute(out, "name", file->name);
	buffer_add_text(out, ">\n");
	layout_add_hex_lines(out, 4, file->content.data, file->content.size);
	buffer_add_text(out, "  </file>\n");
}

/* Version 2 added pins that name a function, and what is known of a record that hides settings. */
static bool needs_version_2(const struct plan_board *board)
{
	bool needs = board->recovered || marks_afresh(board);

	for (size_t i = 0; i < board->pin_count; i++)
		needs |= board->pins[i].function > 0;
	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++)
		needs |= board->selections[i].doubt != PLAN_SURE;
	return needs;
}

static int version_needed(const struct plan *plan)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot] && needs_version_2(plan->boards[slot]))
			return 2;
	return 1;
}

void layout_write(const struct layout *layout, enum layout_purpose purpose, bool simulated,
		  struct bundle *document)
{
	const struct plan *plan = layout->plan;
	struct buffer *out = &document->text;

	*document = (struct bundle){ 0 };
	buffer_add_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
	buffer_printf(out, "<configuration version=\"%d\"", version_needed(plan));
	add_flag(out, "simulated", simulated);
	buffer_add_text(out, ">\n");
	if (plan->base_kib > 0)
		buffer_printf(out, "  <memory base=\"%" PRIu32 "\" extended=\"%" PRIu32 "\"/>\n",
			      plan->base_kib, plan->extended_kib);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		write_slot(document, layout, slot, purpose);
	if (layout->escd.size > 0)
		add_bytes(out, 2, "escd", layout->escd.data, layout->escd.size);
	for (size_t i = 0; purpose == LAYOUT_FOR_EXPORT && i < document->file_count; i++)
		write_file(out, &document->files[i]);
	buffer_add_text(out, "</configuration>\n");
}
