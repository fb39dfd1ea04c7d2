#include "ecu/workspace/transfer.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "ecu/workspace/internal.h"
#include "nvram/escd.h"
#include "nvram/image.h"

/* Enough to hold a byte-order mark, some blank lines and a '<', in any encoding. */
#define SNIFFED_BYTES 256

bool workspace_export(const struct workspace *workspace, enum transfer_format format,
		      struct buffer *out, struct error *err)
{
	const struct layout *layout = &workspace_now(workspace)->layout;
	struct bundle document;
	bool fits;

	if (format == TRANSFER_ESCD)
		return workspace_solved(workspace, err) && layout_escd(layout, out, err);
	layout_write(layout, LAYOUT_FOR_EXPORT, workspace->info->simulated, &document);
	fits = document.text.size <= LAYOUT_MAX_SIZE;
	if (fits)
		buffer_add(out, document.text.data, document.text.size);
	bundle_free(&document);
	return fits || error_set(err, ERROR_BAD_NEWS,
				 "with its CFG files, the export would pass the limit of %s; use "
				 "--format escd",
				 text_size(LAYOUT_MAX_SIZE).text);
}

static bool is_xml(const struct buffer *file)
{
	struct buffer text = { 0 };
	struct error binary;
	bool xml = !nvram_escd_starts(file->data, file->size) &&
		   text_decode(file->data, MIN(file->size, SNIFFED_BYTES), &text, &binary);

	xml = xml && buffer_text(&text)[strspn(buffer_text(&text), " \t\n")] == '<';
	buffer_free(&text);
	return xml;
}

static bool read_xml(const struct workspace *workspace, struct bundle *document, const char *path,
		     struct layout *layout, struct error *err)
{
	if (document->text.size > LAYOUT_MAX_SIZE)
		return error_set(err, ERROR_INPUT, "%s: it is past the limit of %s for an export",
				 path, text_size(LAYOUT_MAX_SIZE).text);
	return layout_read(layout, workspace->shelf, document, path, LAYOUT_CARRIED_FIRST, err);
}

static void adopt_records(const struct workspace *workspace, const struct nvram_store *store,
			  struct layout *layout, struct edit_result *result)
{
	for (size_t i = 0; i < store->record_count; i++) {
		const struct nvram_record *record = &store->records[i];

		if (record->slot >= PLAN_SLOTS)
			messages_add(&result->warnings, &result->warning_count,
				     "the record for slot %u is left out: slots end at %d",
				     record->slot, PLAN_SLOTS - 1);
		else if (layout->plan->boards[record->slot])
			messages_add(&result->warnings, &result->warning_count,
				     "slot %u has a further record; a machine takes only the first",
				     record->slot);
		else
			layout_adopt(layout, workspace->shelf, record);
	}
}

static bool read_image(const struct workspace *workspace, const struct buffer *file,
		       enum nvram_floppy_part part, struct layout *layout,
		       struct edit_result *result, struct error *err)
{
	struct nvram_image image;
	bool ok;

	if (!nvram_image_decode_part(&image, file, part, err))
		return false;
	layout_init(layout);
	if (image.bad_checksum)
		ok = error_set(err, ERROR_INPUT,
			       "the %s's checksum is wrong, so it is damaged; copy it again",
			       nvram_image_noun(&image));
	else
		ok = image.kind == NVRAM_IMAGE_HP || image.kind == NVRAM_IMAGE_FLOPPY ||
		     image.kind == NVRAM_IMAGE_FLOPPY_FILE ||
		     nvram_escd_encode(&image.store, &layout->escd, err);
	if (nvram_floppy_caveat(&image))
		messages_add(&result->warnings, &result->warning_count, "%s",
			     nvram_floppy_caveat(&image));
	if (image.store.record_count == 0)
		messages_add(&result->warnings, &result->warning_count,
			     "it holds no records: the NVRAM was blank");
	if (ok)
		adopt_records(workspace, &image.store, layout, result);
	else
		layout_free(layout);
	nvram_store_free(&image.store);
	return ok;
}

bool workspace_import(struct workspace *workspace, const char *path, enum nvram_floppy_part part,
		      unsigned leave, struct edit_result *result, struct error *err)
{
	struct bundle document = { 0 };
	struct layout layout;
	bool ok = file_read(path, NVRAM_IMAGE_MAX_SIZE, &document.text, err);

	if (ok && part == NVRAM_FLOPPY_MACHINE && is_xml(&document.text))
		ok = read_xml(workspace, &document, path, &layout, err);
	else if (ok)
		ok = read_image(workspace, &document.text, part, &layout, result, err) ||
		     error_prefix(err, "%s", path);
	bundle_free(&document);
	return ok && workspace_replace(workspace, &layout, leave, result, err);
}
