#include "ecu/workspace/blueprint.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "aha/board.h"
#include "base/file.h"
#include "base/text.h"
#include "cfg/card.h"

#define BLOCK_SIZE 512

static struct cfg_board *make_card(const struct cfg_library *library, const char *what,
				   struct error *err)
{
	char *copy = mem_strdup(what);
	const char **terms = NULL;
	size_t count = 0;

	for (char *rest = copy; rest;) {
		const char *term = strsep(&rest, ",");

		*ARRAY_APPEND(terms, count) = term + strspn(term, " ");
	}

	struct cfg_board *card = cfg_card_make(library, terms, count, err);

	free(terms);
	free(copy);
	return card;
}

bool blueprint_add_board(struct blueprint *blueprint, unsigned slot, const char *what,
			 struct error *err)
{
	struct blueprint_slot *place = &blueprint->slots[slot];
	const bool is_plain_card = strchr(what, '=');
	char id[EISA_ID_TEXT_SIZE];

	if (place->board)
		return error_set(err, ERROR_INPUT,
				 "slot %u already holds %s; give this board another", slot,
				 place->board->id);

	struct cfg_board *board = is_plain_card ? make_card(blueprint->library, what, err)
						: cfg_library_load(blueprint->library, what, err);

	if (!board)
		return false;
	if (cfg_board_is_system(board) != (slot == 0)) {
		error_format(err, ERROR_INPUT,
			     slot ? "%s is a system board; put it in slot 0"
				  : "slot 0 is for the system board; put %s in another",
			     board->name);
		cfg_board_free(board);
		return false;
	}
	place->board = board;
	place->is_plain_card = is_plain_card;
	place->name = cfg_name_short(board->id, board->duplicate);
	if (is_plain_card || cfg_id_normalise(what, id))
		place->name = cfg_name_short(board->id, CFG_FIRST_FOUND);
	return true;
}

static struct blueprint_adapter *adapter_at(struct blueprint *blueprint, unsigned port)
{
	for (size_t i = 0; i < blueprint->adapter_count; i++)
		if (blueprint->adapters[i].port == port)
			return &blueprint->adapters[i];
	return NULL;
}

bool blueprint_add_adapter(struct blueprint *blueprint, unsigned port, const char *model,
			   struct error *err)
{
	static const char *const models[] = { "1540B",	"1542B",   "1542C",  "1542CF",
					      "1542CP", "BT-542B", "BT-545S" };
	const char *bare = text_starts_with(model, "AHA-") ? model + strlen("AHA-") : model;
	struct buffer names = { 0 };

	if (!aha_is_isa_port(port))
		return error_set(err, ERROR_INPUT,
				 "a slot is 0 to %d, and an ISA adapter's port 0x330, 0x334, "
				 "0x230, 0x234, 0x130 or 0x134; %u (0x%X) is neither",
				 BLUEPRINT_SLOTS - 1, port, port);
	if (adapter_at(blueprint, port))
		return error_set(err, ERROR_INPUT,
				 "port 0x%X already has an adapter; give this one another", port);
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		if (text_equal(bare, models[i])) {
			blueprint->adapters[blueprint->adapter_count++] =
				(struct blueprint_adapter){ .port = (uint16_t)port,
							    .model = models[i] };
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		buffer_printf(&names, "%s%s", i ? ", " : "", models[i]);
	error_format(err, ERROR_INPUT, "\"%s\" is not an ISA adapter; give one of %s", model,
		     buffer_text(&names));
	buffer_free(&names);
	return false;
}

bool blueprint_has_adapter(const struct blueprint *blueprint, unsigned slot)
{
	const struct cfg_board *board = blueprint->slots[slot].board;
	enum aha_model model;

	return board && aha_model_of_id(board->id, &model);
}

/* 200M, 1G or 360K, perhaps with a B after it. 0 if it is not a size. */
static uint64_t parse_blocks(const char *text)
{
	static const char scales[] = "KMG";
	const size_t digits = strspn(text, "0123456789");
	const char *scale =
		text[digits] ? strchr(scales, toupper((unsigned char)text[digits])) : NULL;
	char *number = mem_strndup(text, digits);
	uint64_t count = 0;

	if (!scale || (text[digits + 1] && !text_equal(text + digits + 1, "B")) ||
	    !text_parse_number(number, UINT32_MAX, &count))
		count = 0;
	free(number);
	return count ? (count << 10 * (scale - scales + 1)) / BLOCK_SIZE : 0;
}

static struct blueprint_disk *disks_at(struct blueprint *blueprint, unsigned place,
				       struct error *err)
{
	struct blueprint_adapter *adapter = adapter_at(blueprint, place);

	if (adapter)
		return adapter->disks;
	if (place >= BLUEPRINT_SLOTS)
		error_format(
			err, ERROR_INPUT,
			"port 0x%X has no adapter to hold a disk; give it one, as in 0x330=1542CF",
			place);
	else if (!blueprint_has_adapter(blueprint, place))
		error_format(
			err, ERROR_INPUT,
			"slot %u has no AHA-174x to hold a disk; give it one, as in %u=ADP0001",
			place, place);
	else
		return blueprint->slots[place].disks;
	return NULL;
}

bool blueprint_add_disk(struct blueprint *blueprint, unsigned place, unsigned id, const char *what,
			struct error *err)
{
	struct blueprint_disk *disk = disks_at(blueprint, place, err);
	const uint64_t blocks = parse_blocks(what);

	if (!disk)
		return false;
	disk += id;
	if (disk->blocks || disk->image)
		return error_set(err, ERROR_INPUT,
				 "that adapter already has a disk at ID %u; give this one another",
				 id);
	if (blocks > UINT32_MAX)
		return error_set(err, ERROR_INPUT, "%s is past the limit for a SCSI-2 disk, 2047G",
				 what);
	if (blocks) {
		disk->blocks = (uint32_t)blocks;
		return true;
	}
	if (!file_exists(what) || file_is_directory(what))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is neither a size, such as 200M, nor an image file", what);
	disk->image = file_absolute(what);
	return true;
}

/* An image that lies beside the machine file is named from there, so that they can move together.
 */
static void add_disk(struct buffer *out, unsigned id, const struct blueprint_disk *disk,
		     const char *folder)
{
	const size_t length = strlen(folder);

	buffer_printf(out, "    <disk id=\"%u\" ", id);
	if (disk->image) {
		const bool beside =
			strncmp(disk->image, folder, length) == 0 && disk->image[length] == '/';

		buffer_add_text(out, "image=\"");
		text_add_markup(out, disk->image + (beside ? length + 1 : 0));
	} else {
		buffer_printf(out, "blocks=\"%" PRIu32, disk->blocks);
	}
	buffer_add_text(out, "\"/>\n");
}

/* Finishes an element whose attributes have been written. */
static void end_with_disks(struct buffer *out, const char *element,
			   const struct blueprint_disk *disks, const char *folder)
{
	bool has_disks = false;

	for (unsigned id = 0; id < BLUEPRINT_IDS; id++) {
		if (disks[id].blocks || disks[id].image) {
			buffer_add_text(out, has_disks ? "" : ">\n");
			add_disk(out, id, &disks[id], folder);
			has_disks = true;
		}
	}
	if (has_disks)
		buffer_printf(out, "  </%s>\n", element);
	else
		buffer_add_text(out, "/>\n");
}

static void add_board(struct buffer *out, const struct blueprint_slot *place, unsigned slot,
		      const char *folder)
{
	buffer_printf(out, "  <board slot=\"%u\" id=\"%s\"%s", slot, place->name.text,
		      place->board->readable_id ? "" : " readable=\"no\"");
	end_with_disks(out, "board", place->disks, folder);
}

static void add_adapter(struct buffer *out, const struct blueprint_adapter *adapter,
			const char *folder)
{
	buffer_printf(out, "  <adapter model=\"%s\" port=\"0x%X\"", adapter->model, adapter->port);
	end_with_disks(out, "adapter", adapter->disks, folder);
}

static bool keep_cards(struct blueprint *blueprint, struct error *err)
{
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS; slot++) {
		const struct blueprint_slot *place = &blueprint->slots[slot];
		struct cfg_kept kept;

		if (place->is_plain_card &&
		    !cfg_library_keep(blueprint->library, place->board, &kept, err))
			return false;
	}
	return true;
}

bool blueprint_write(struct blueprint *blueprint, const char *name, const char *path,
		     struct error *err)
{
	char *whole = file_absolute(path);
	char *folder = file_parent(whole);
	struct buffer text = { 0 };

	buffer_add_text(&text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<machine name=\"");
	text_add_markup(&text, name);
	buffer_add_text(&text, "\">\n");
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS; slot++)
		if (blueprint->slots[slot].board)
			add_board(&text, &blueprint->slots[slot], slot, folder);
	for (size_t i = 0; i < blueprint->adapter_count; i++)
		add_adapter(&text, &blueprint->adapters[i], folder);
	buffer_add_text(&text, "</machine>\n");

	const bool ok = keep_cards(blueprint, err) && file_create(path, text.data, text.size, err);

	buffer_free(&text);
	free(folder);
	free(whole);
	return ok;
}

void blueprint_free(struct blueprint *blueprint)
{
	for (unsigned slot = 0; slot < BLUEPRINT_SLOTS; slot++) {
		cfg_board_free(blueprint->slots[slot].board);
		for (unsigned id = 0; id < BLUEPRINT_IDS; id++)
			free(blueprint->slots[slot].disks[id].image);
	}
	for (size_t i = 0; i < blueprint->adapter_count; i++)
		for (unsigned id = 0; id < BLUEPRINT_IDS; id++)
			free(blueprint->adapters[i].disks[id].image);
}
