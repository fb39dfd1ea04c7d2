#include "ecu/workspace/capture.h"

#include <inttypes.h>

#include "base/text.h"
#include "layout/document.h"

#define KIB_PER_MIB 1024U

static void write_board(const struct host_info *info, const struct census *census, unsigned slot,
			struct buffer *out)
{
	if (!*census->present[slot])
		return;
	buffer_printf(out, "  <board slot=\"%u\" id=\"", slot);
	for (size_t i = 0; i < info->board_count; i++)
		if (info->boards[i].slot == slot && info->boards[i].file_prefix)
			buffer_printf(out, "%c", info->boards[i].file_prefix);
	text_add_markup(out, census->present[slot]);
	buffer_printf(out, "\"%s/>\n", census->answers[slot] ? "" : " readable=\"no\"");
}

static void write_record(const struct nvram_record *record, struct buffer *out)
{
	struct buffer packed = { 0 };

	nvram_record_pack(record, &packed);
	buffer_printf(out, "  <record slot=\"%u\">\n", record->slot);
	layout_add_hex_lines(out, 4, packed.data, packed.size);
	buffer_add_text(out, "  </record>\n");
	buffer_free(&packed);
}

void capture_write(const struct host_info *info, const struct census *census, struct buffer *out)
{
	buffer_add_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
	buffer_printf(out, "<!-- Captured by ecu %s from a %s machine%s. -->\n", PACKAGE_VERSION,
		      info->simulated ? "simulated" : "real",
		      census->state == NVRAM_CORRUPT ? " whose NVRAM was corrupt" : "");
	buffer_add_text(out, "<machine name=\"");
	text_add_markup(out, info->name);
	buffer_add_byte(out, '"');
	if (census->store.record_count > 0)
		buffer_printf(out, " utility=\"0x%02X%02X\"", census->store.major,
			      census->store.minor);
	if (info->base_kib > 0)
		buffer_printf(out, " memory=\"%" PRIu32 "\"", 1 + info->extended_kib / KIB_PER_MIB);
	buffer_add_text(out, ">\n");
	for (unsigned slot = 0; slot < HOST_SLOTS; slot++)
		write_board(info, census, slot, out);
	for (size_t i = 0; i < census->store.record_count; i++)
		write_record(&census->store.records[i], out);
	buffer_add_text(out, "</machine>\n");
}
