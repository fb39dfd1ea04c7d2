/* Which boards go in which slots. */
#include <inttypes.h>

#include "base/text.h"
#include "plan/plan.h"
#include "plan/wording.h"

static const struct cfg_system *system_of(const struct plan *plan)
{
	const struct plan_board *board = plan->boards[0];

	if (!board || !board->cfg || !board->cfg->system || !board->cfg->system->connector_count)
		return NULL;
	return board->cfg->system;
}

const struct cfg_connector *plan_connector(const struct plan *plan, unsigned slot)
{
	const struct cfg_system *system = system_of(plan);

	for (size_t i = 0; system && i < system->connector_count; i++)
		if (system->connectors[i].type.number == slot)
			return &system->connectors[i];
	return NULL;
}

static bool kind_fits(enum cfg_slot_kind board, enum cfg_slot_kind slot)
{
	const bool wide =
		slot == CFG_SLOT_ISA16 || slot == CFG_SLOT_ISA8OR16 || slot == CFG_SLOT_EISA;

	if (board == CFG_SLOT_ISA8 || board == CFG_SLOT_ISA8OR16)
		return wide || slot == CFG_SLOT_ISA8;
	return board == CFG_SLOT_ISA16 ? wide : board == slot;
}

static bool tags_fit(const struct cfg_slot_type *board, const struct cfg_slot_type *slot)
{
	for (size_t i = 0; i < board->tag_count; i++)
		for (size_t j = 0; j < slot->tag_count; j++)
			if (text_equal(board->tags[i], slot->tags[j]))
				return true;
	return board->tag_count == 0;
}

static bool connector_suits(const struct cfg_connector *connector, const struct cfg_board *cfg,
			    struct error *why)
{
	if (!kind_fits(cfg->slot.kind, connector->type.kind))
		return error_set(why, ERROR_BAD_NEWS, "it needs a slot of kind %s, and this is %s",
				 cfg_slot_kind_name(cfg->slot.kind),
				 cfg_slot_kind_name(connector->type.kind));
	if (!tags_fit(&cfg->slot, &connector->type))
		return error_set(why, ERROR_BAD_NEWS, "it needs a slot that is tagged \"%s\"",
				 cfg->slot.tags[0]);
	if (cfg->length > connector->length)
		return error_set(why, ERROR_BAD_NEWS,
				 "its length is %" PRIu32 " mm, and this slot takes %" PRIu32 " mm",
				 cfg->length, connector->length);
	if (cfg->skirt && !connector->skirt)
		return error_set(why, ERROR_BAD_NEWS, "this slot has no room for its skirt");
	if (cfg->busmaster && !connector->busmaster)
		return error_set(why, ERROR_BAD_NEWS,
				 "it is a bus master, and this slot does not allow bus mastering");
	return true;
}

static bool suits(const struct plan *plan, unsigned slot, const struct cfg_board *cfg,
		  struct error *why)
{
	const struct cfg_system *system = system_of(plan);
	const bool embedded = cfg->slot.kind == CFG_SLOT_EMBEDDED;
	const struct cfg_connector *connector;

	if (cfg_board_is_system(cfg))
		return slot == 0 || error_set(why, ERROR_BAD_NEWS, "it is a system board");
	if (slot == 0)
		return text_equal(cfg->category, "SYS") ||
		       error_set(why, ERROR_BAD_NEWS, "slot 0 is the system board");
	if (cfg->slot.kind == CFG_SLOT_VIRTUAL)
		return slot >= NVRAM_FIRST_VIRTUAL_SLOT ||
		       error_set(why, ERROR_BAD_NEWS, "it is a virtual board, with no connector");
	if (slot >= NVRAM_FIRST_VIRTUAL_SLOT)
		return error_set(why, ERROR_BAD_NEWS, "slots from %d up are for virtual boards",
				 NVRAM_FIRST_VIRTUAL_SLOT);
	if (embedded)
		return !cfg->slot.numbered || cfg->slot.number == slot ||
		       error_set(why, ERROR_BAD_NEWS, "it is built in as slot %u",
				 cfg->slot.number);
	if (!system)
		return true;
	connector = plan_connector(plan, slot);
	if (!connector)
		return error_set(why, ERROR_BAD_NEWS, "%s has no such slot",
				 plan_board_name(plan->boards[0]));
	return connector_suits(connector, cfg, why);
}

bool plan_slot_suits(const struct plan *plan, unsigned slot, const struct cfg_board *cfg,
		     struct error *err)
{
	struct buffer advice = { 0 };
	uint64_t empty = 0;
	uint64_t occupied = 0;
	struct error why;

	if (suits(plan, slot, cfg, &why))
		return true;
	for (unsigned other = 0; other < PLAN_SLOTS; other++)
		if (suits(plan, other, cfg, NULL))
			*(plan->boards[other] ? &occupied : &empty) |= PLAN_SLOT_BIT(other);
	if ((empty | occupied) == 0) {
		buffer_add_text(&advice, "no slot of this machine suits it");
	} else {
		buffer_add_text(&advice, "it would fit in ");
		wording_slots(&advice, empty ? empty : occupied);
		buffer_add_text(&advice, empty ? "" : ", now in use");
	}
	error_format(err, ERROR_BAD_NEWS, "%s cannot go in slot %u: %s; %s", cfg->name, slot,
		     why.message, buffer_text(&advice));
	buffer_free(&advice);
	return false;
}
