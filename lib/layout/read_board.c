/* A <board>: first as the document has it, then on the library's files if those are to be used. */
#include <stdlib.h>
#include <string.h>

#include "base/address.h"
#include "base/text.h"
#include "layout/read.h"
#include "nvram/escd.h"
#include "plan/alternative.h"
#include "plan/pin.h"
#include "plan/recall.h"

#define BLANKS " \t\n"

/* What is read from the children of a <board>, to be put in place at the end. */
struct marks {
	struct plan_pin pins[PLAN_MAX_PINS];
	size_t pin_count;
	bool edited;
	bool afresh;
};

static bool find_file(const struct layout_reader *reader, const xmlNode *node, const char *name,
		      const struct bundle_file **file, struct error *err)
{
	uint64_t number = 0;

	*file = NULL;
	if (!xml_attribute(node, name))
		return true;
	if (!xml_number(node, name, UINT32_MAX, &number, err))
		return false;
	if (number == 0 || number > reader->document->file_count)
		return xml_error(node, err,
				 "%s=\"%s\" names none of the %zu files; export it again", name,
				 xml_attribute(node, name), reader->document->file_count);
	*file = &reader->document->files[number - 1];
	return true;
}

static bool read_files(const struct layout_reader *reader, const xmlNode *node,
		       struct board_files *files, struct error *err)
{
	const struct bundle_file *cfg;
	const struct bundle_file *overlay;
	struct error cause;

	*files = (struct board_files){ 0 };
	if (!find_file(reader, node, "cfg", &cfg, err) ||
	    !find_file(reader, node, "overlay", &overlay, err))
		return false;
	if (!cfg)
		return true;
	files->cfg = shelf_cfg(reader->shelf, cfg, &cause);
	if (files->cfg && overlay)
		files->overlay = shelf_overlay(reader->shelf, overlay, &cause);
	return (files->cfg && (!overlay || files->overlay)) ||
	       xml_error(node, err, "%s", cause.message);
}

static bool read_record(const xmlNode *node, unsigned slot, const char *id,
			struct nvram_record *record, struct error *err)
{
	char stored_id[EISA_ID_TEXT_SIZE];
	struct buffer packed = { 0 };
	struct error cause;
	bool ok = layout_read_bytes(node, NVRAM_ESCD_MAX_SIZE, &packed, err);

	if (ok && !nvram_record_unpack(record, slot, packed.data, packed.size, &cause))
		ok = xml_error(node, err, "%s", cause.message);
	buffer_free(&packed);
	if (!ok)
		return false;
	eisa_id_format(record->id, stored_id);
	return strcmp(id, stored_id) == 0 ||
	       xml_error(node, err, "the record is for %s, not for %s", stored_id, id);
}

static bool read_candidates(const xmlNode *node, struct plan_selection *selection,
			    struct error *err)
{
	const char *next = xml_attribute(node, "candidates");

	while (next && *(next += strspn(next, BLANKS))) {
		char *word = mem_strndup(next, strcspn(next, BLANKS));
		uint64_t value = 0;
		const bool ok = text_parse_number(word, UINT32_MAX, &value);

		next += strlen(word);
		free(word);
		if (!ok)
			return xml_error(node, err, "candidates must be a list of numbers");
		*ARRAY_APPEND(selection->candidates, selection->candidate_count) = (uint32_t)value;
	}
	return true;
}

/* On failure too, the caller frees the selection's candidates. */
static bool read_selection(const xmlNode *node, size_t *setting, struct plan_selection *selection,
			   struct error *err)
{
	uint64_t index = UINT32_MAX;
	uint64_t choice = 0;
	uint64_t subchoice = 0;
	uint64_t total = 0;
	bool unknown = false;
	bool within = false;
	const bool ok = xml_only_attributes(node,
					    "index choice subchoice total candidates chosen "
					    "total-chosen unknown unknown-within",
					    err) &&
			xml_number(node, "index", CFG_MAX_FUNCTIONS, &index, err) &&
			xml_number(node, "choice", CFG_MAX_CHOICES, &choice, err) &&
			xml_number(node, "subchoice", CFG_MAX_CHOICES, &subchoice, err) &&
			xml_number(node, "total", UINT32_MAX, &total, err) &&
			xml_flag(node, "chosen", &selection->chosen, err) &&
			xml_flag(node, "total-chosen", &selection->total_chosen, err) &&
			xml_flag(node, "unknown", &unknown, err) &&
			xml_flag(node, "unknown-within", &within, err) &&
			read_candidates(node, selection, err);

	*setting = (size_t)index;
	selection->known = true;
	selection->choice = (unsigned)choice;
	selection->subchoice = (unsigned)subchoice;
	selection->total = (uint32_t)total;
	if (!selection->chosen)
		selection->doubt = unknown ? PLAN_UNSURE : within ? PLAN_UNSURE_WITHIN : PLAN_SURE;
	return ok;
}

static bool no_such_setting(const xmlNode *node, const struct plan_board *board, struct error *err)
{
	return xml_error(node, err, "the CFG file of %s offers no such setting", board->id);
}

/* With `guessed`, only what the user chose is taken. */
static bool read_setting(const xmlNode *node, struct plan_board *board, bool guessed,
			 struct error *err)
{
	struct plan_selection selection = { 0 };
	size_t index;
	bool ok = read_selection(node, &index, &selection, err);

	if (ok && (!guessed || selection.chosen) &&
	    !plan_restore_selection(board, index, &selection))
		ok = no_such_setting(node, board, err);
	free(selection.candidates);
	return ok;
}

static bool read_stored_setting(const xmlNode *node, const struct plan_board *board,
				struct plan_selection *selections, struct error *err)
{
	struct plan_selection selection = { 0 };
	size_t index;
	bool ok = read_selection(node, &index, &selection, err);

	if (ok && (!board->cfg || !board->stored || index >= board->cfg->setting_count))
		ok = no_such_setting(node, board, err);
	free(ok ? selections[index].candidates : selection.candidates);
	if (ok)
		selections[index] = selection;
	return ok;
}

/* *any tells whether the board has such elements. */
static bool read_stored_settings(xmlNode *node, struct plan_board *board, bool *any,
				 struct error *err)
{
	const size_t count = board->cfg ? board->cfg->setting_count : 0;
	struct plan_selection *selections = mem_alloc(count, sizeof(*selections));
	bool ok = true;

	*any = false;
	XML_FOR_EACH(child, node)
	{
		if (ok && xml_is(child, "stored-setting")) {
			ok = read_stored_setting(child, board, selections, err);
			*any = true;
		}
	}
	if (ok && *any)
		plan_recall(board, selections);
	for (size_t i = 0; i < count; i++)
		free(selections[i].candidates);
	free(selections);
	return ok;
}

/* Leaves *value alone if the attribute is absent. */
static bool read_address(const xmlNode *node, const char *name, uint64_t *value, struct error *err)
{
	const char *text = xml_attribute(node, name);
	uint32_t address;

	if (!text || !address_parse(text, UINT32_MAX, &address))
		return xml_number(node, name, UINT32_MAX, value, err);
	*value = address;
	return true;
}

static bool read_pin(const xmlNode *node, const struct plan_board *board, struct marks *marks,
		     struct error *err)
{
	const char *kind = xml_attribute(node, "kind");
	struct plan_pin pin = { 0 };
	uint64_t setting = 0;
	uint64_t value = 0;
	uint64_t size = 0;

	if (!xml_only_attributes(node, "kind value size setting", err) ||
	    !xml_number(node, "setting", CFG_MAX_FUNCTIONS, &setting, err) ||
	    !read_address(node, "size", &size, err) || !read_address(node, "value", &value, err))
		return false;
	if (!kind || !layout_kind_parse(kind, &pin.kind) || !xml_attribute(node, "value"))
		return xml_error(node, err,
				 "<pin> needs a kind (irq, dma, port, memory) and a value");
	if (marks->pin_count == PLAN_MAX_PINS)
		return xml_error(node, err, "past the limit of %d pins on a board", PLAN_MAX_PINS);
	if (xml_attribute(node, "setting")) {
		if (!board->cfg || setting >= board->cfg->setting_count)
			return no_such_setting(node, board, err);
		pin.function = (uint32_t)setting + 1;
	}
	pin.value = (uint32_t)value;
	pin.size = (uint32_t)size;
	marks->pins[marks->pin_count++] = pin;
	return true;
}

static bool set_block(struct plan_board *board, const uint8_t *data, size_t size)
{
	if (!board->overlay ||
	    !overlay_recognises(board->overlay, board->overlay->type, data, size))
		return false;
	plan_set_block(board, data, size);
	return true;
}

static bool read_block(const xmlNode *node, struct plan_board *board, struct error *err)
{
	struct buffer block = { 0 };
	bool ok = layout_read_bytes(node, sizeof(board->block), &block, err);

	if (ok && !set_block(board, block.data, block.size))
		ok = xml_error(node, err, "the block does not suit the overlay of %s", board->id);
	buffer_free(&block);
	return ok;
}

static bool read_children(xmlNode *node, struct plan_board *board, struct error *err)
{
	struct marks marks = { 0 };
	bool recalled;
	bool guessed;

	if (!xml_flag(node, "edited", &marks.edited, err) ||
	    !xml_flag(node, "afresh", &marks.afresh, err) ||
	    !read_stored_settings(node, board, &recalled, err))
		return false;
	/* Earlier versions wrote down their guesses at such a record as if they were known. */
	guessed = board->recovered && !marks.afresh && !recalled;
	XML_FOR_EACH(child, node)
	{
		bool ok = true;

		if (xml_is(child, "setting"))
			ok = read_setting(child, board, guessed, err);
		else if (xml_is(child, "pin"))
			ok = read_pin(child, board, &marks, err);
		else if (xml_is(child, "block"))
			ok = read_block(child, board, err);
		else if (!xml_is(child, "record") && !xml_is(child, "stored-setting"))
			ok = xml_error(child, err, "<%s> has no place in a <board>", child->name);
		if (!ok)
			return false;
	}
	if (board->cfg)
		plan_restore_marks(board, marks.edited, marks.pins, marks.pin_count);
	if (marks.afresh)
		plan_restore_afresh(board);
	return true;
}

static bool read_as_written(const struct layout_reader *reader, xmlNode *node, unsigned slot,
			    const char *id, struct error *err)
{
	struct nvram_record record = { 0 };
	struct board_files files;
	xmlNode *stored = xmlFirstElementChild(node);
	bool ok;

	while (stored && !xml_is(stored, "record"))
		stored = xmlNextElementSibling(stored);
	ok = read_files(reader, node, &files, err) &&
	     (!stored || read_record(stored, slot, id, &record, err)) &&
	     read_children(node,
			   plan_add(reader->layout->plan, slot, id, files.cfg, files.overlay,
				    stored ? &record : NULL),
			   err);
	nvram_record_free(&record);
	return ok;
}

static void carry_details(struct plan_board *board, size_t setting, const struct plan_board *old,
			  size_t from)
{
	const struct cfg_list *totals = plan_totals(old, from);
	struct arena arena = { 0 };
	struct plan_alternative *alternatives;
	const size_t count = plan_alternatives(old, from, &arena, &alternatives);

	if (totals && old->selections[from].total_chosen)
		plan_choose_amount(board, setting,
				   cfg_list_value(totals, old->selections[from].total));
	for (size_t i = 0; i < count; i++)
		if (alternatives[i].taken && alternatives[i].candidate > 0)
			plan_choose_alternative(board, setting, alternatives[i].name);
	arena_free(&arena);
}

static void carry_choice(struct plan_board *board, const struct plan_board *old, size_t from)
{
	const struct cfg_function *wanted = old->cfg->settings[from];
	const char *choice = wanted->choices[old->selections[from].choice].name;

	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		const struct cfg_function *function = board->cfg->settings[i];

		if (board->selections[i].chosen || !text_equal(function->name, wanted->name))
			continue;
		for (unsigned j = 0; j < function->choice_count; j++) {
			if (text_equal(function->choices[j].name, choice)) {
				plan_choose(board, i, j);
				carry_details(board, i, old, from);
				return;
			}
		}
	}
}

/* Numbers mean nothing in another text, so the user's wishes go over by name and by value. */
static void carry_wishes(struct plan_board *board, const struct plan_board *old)
{
	for (size_t i = 0; i < old->cfg->setting_count; i++)
		if (old->selections[i].chosen)
			carry_choice(board, old, i);
	for (size_t i = 0; i < old->pin_count; i++)
		plan_pin_carry(board, old, i);
}

static bool same_bytes(const uint8_t *a, size_t a_size, const uint8_t *b, size_t b_size)
{
	return a_size == b_size && memcmp(a, b, a_size) == 0;
}

static bool same_cfg(const struct cfg_board *a, const struct cfg_board *b)
{
	return a && same_bytes(a->raw, a->raw_size, b->raw, b->raw_size);
}

static bool same_overlay(const struct overlay *a, const struct overlay *b)
{
	return a && b ? same_bytes(a->raw, a->raw_size, b->raw, b->raw_size) : !b;
}

static struct plan_board *add_again(struct plan *plan, const struct plan_board *old,
				    struct board_files files)
{
	struct plan_board *board =
		plan_add(plan, old->slot, old->id, files.cfg, files.overlay, old->stored);

	plan_recall_from(board, old);
	return board;
}

static void use_library(const struct layout_reader *reader, unsigned slot)
{
	struct plan *plan = reader->layout->plan;
	const struct plan_board *old = plan->boards[slot];
	const struct board_files files =
		shelf_pick(reader->shelf, slot, old->id, old->cfg, old->stored, NULL);
	struct plan_board *board;
	struct plan *before;

	if (!files.cfg ||
	    (same_cfg(old->cfg, files.cfg) && same_overlay(old->overlay, files.overlay)))
		return;
	before = plan_copy(plan);
	old = before->boards[slot];
	reader->layout->slots[slot].text_changed = old->cfg && !same_cfg(old->cfg, files.cfg);
	board = add_again(plan, old, files);
	if (old->cfg && (old->edited || !old->stored)) {
		if (old->afresh)
			plan_release(board);
		carry_wishes(board, old);
	} else if (old->cfg && board->origin != PLAN_UNMATCHED) {
		/* A new text is no edit: the wishes go over only if the record can stay. */
		carry_wishes(board, old);
		plan_restore_marks(board, false, board->pins, board->pin_count);
		if (!plan_keeps_record(plan, slot))
			board = add_again(plan, old, files);
	}
	if (old->overlay)
		set_block(board, old->block, old->block_size);
	plan_free(before);
}

bool layout_read_board(const struct layout_reader *reader, xmlNode *node, unsigned slot,
		       struct error *err)
{
	char id[EISA_ID_TEXT_SIZE];

	if (!xml_only_attributes(node, "id cfg overlay edited afresh", err) ||
	    !layout_read_id(node, "id", id, err))
		return false;
	if (!*id)
		return xml_error(node, err, "<board> needs an id");
	/* Fetched first, so that the document's copy of the same text need not be parsed. */
	shelf_find_file(reader->shelf, id, CFG_FIRST_FOUND, NULL);
	if (!read_as_written(reader, node, slot, id, err))
		return false;
	if (!reader->layout->slots[slot].carried || !reader->layout->plan->boards[slot]->cfg)
		use_library(reader, slot);
	return true;
}
