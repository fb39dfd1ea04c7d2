#include "plan/builtin.h"

#include <stdlib.h>
#include <string.h>

#include "cfg/library.h"
#include "plan/holdings.h"
#include "plan/selection.h"

#define TYPE_SEPARATORS ",; "

enum device {
	COPROCESSOR,
	FLOPPY,
	IDE,
	COM1,
	COM2,
	MOUSE,
	LPT1,
	VGA,
	DEVICE_COUNT,
};

/* A function is of a device's kind if its TYPE holds one of the words. */
static const struct {
	const char *name;
	const char *types[2];
	unsigned usual_count; /* of that kind on one system board */
} devices[DEVICE_COUNT] = {
	[COPROCESSOR] = { "the coprocessor", { "NPX", "CPU" }, 1 },
	[FLOPPY] = { "the floppy controller", { "FPYCTL" }, 1 },
	[IDE] = { "the IDE controller", { "DSKCTL", "IDE" }, 1 },
	[COM1] = { "COM1", { "ASY" }, 2 },
	[COM2] = { "COM2", { "ASY" }, 2 },
	[MOUSE] = { "the PS/2 mouse", { "PTR" }, 1 },
	[LPT1] = { "LPT1", { "PAR" }, 1 },
	[VGA] = { "the VGA controller", { "VID" }, 1 },
};

/*
 * The PC/AT's assignments. A device whose ports are taken cannot work at all, so those come first;
 * LPT1's IRQ is last because DOS prints without it. Few EISA boards have LPT2 or a second IDE
 * channel, so IRQ 5 and 15 are not here.
 */
static const struct {
	enum device device;
	enum cfg_resource_kind kind;
	uint32_t first;
	uint32_t last;
} resources[BUILTIN_RESOURCES] = {
	{ VGA, CFG_PORT, 0x3C0, 0x3DF },  { FLOPPY, CFG_PORT, 0x3F0, 0x3F5 },
	{ IDE, CFG_PORT, 0x1F0, 0x1F7 },  { COM1, CFG_PORT, 0x3F8, 0x3FF },
	{ COM2, CFG_PORT, 0x2F8, 0x2FF }, { LPT1, CFG_PORT, 0x378, 0x37F },
	{ LPT1, CFG_PORT, 0x3BC, 0x3BE }, /* on Compaq's boards */
	{ COPROCESSOR, CFG_IRQ, 13, 13 }, { FLOPPY, CFG_DMA, 2, 2 },
	{ FLOPPY, CFG_IRQ, 6, 6 },	  { IDE, CFG_IRQ, 14, 14 },
	{ COM1, CFG_IRQ, 4, 4 },	  { COM2, CFG_IRQ, 3, 3 },
	{ MOUSE, CFG_IRQ, 12, 12 },	  { LPT1, CFG_IRQ, 7, 7 },
};

struct builtin_resource builtin_resource(unsigned index)
{
	return (struct builtin_resource){ devices[resources[index].device].name,
					  { .kind = resources[index].kind,
					    .first = resources[index].first,
					    .last = resources[index].last } };
}

uint32_t builtin_overlapping(enum cfg_resource_kind kind, uint32_t first, uint32_t last)
{
	uint32_t found = 0;

	for (unsigned i = 0; i < BUILTIN_RESOURCES; i++)
		if (resources[i].kind == kind && first <= resources[i].last &&
		    resources[i].first <= last)
			found |= 1U << i;
	return found;
}

static uint32_t resources_of(enum device device)
{
	uint32_t found = 0;

	for (unsigned i = 0; i < BUILTIN_RESOURCES; i++)
		if (resources[i].device == device)
			found |= 1U << i;
	return found;
}

bool type_has_word(const char *type, const char *word)
{
	const size_t length = strlen(word);

	for (; *type != '\0'; type += strspn(type, TYPE_SEPARATORS)) {
		const size_t span = strcspn(type, TYPE_SEPARATORS);

		if (span == length && text_starts_with(type, word))
			return true;
		type += span;
	}
	return false;
}

/* Compaq's "MSD,DSKCTL;BMIC" is a bus master's interface, and no controller at the AT's ports. */
static bool is_of_kind(const char *type, enum device device)
{
	for (size_t i = 0; i < ARRAY_SIZE(devices[device].types); i++)
		if (devices[device].types[i] && type_has_word(type, devices[device].types[i]))
			return !type_has_word(type, "BMIC");
	return false;
}

uint32_t builtin_alike(const struct cfg_function *function)
{
	uint32_t found = 0;

	for (enum device device = 0; device < DEVICE_COUNT; device++)
		if (is_of_kind(function->type, device) ||
		    (function->parent && is_of_kind(function->parent->type, device)))
			found |= resources_of(device);
	return found;
}

uint32_t builtin_replaced(const struct plan_board *board, const struct cfg_function *function)
{
	return resources_of(VGA) &
	       (text_equal(board->cfg->category, "VID") ? UINT32_MAX : builtin_alike(function));
}

bool builtin_is_board(const struct plan_board *board)
{
	return board->slot == 0 || (board->cfg && (board->cfg->slot.kind == CFG_SLOT_EMBEDDED ||
						   board->cfg->slot.kind == CFG_SLOT_VIRTUAL));
}

static unsigned count_of_kind(const struct plan_board *board, enum device device)
{
	unsigned in_file = 0;
	unsigned in_record = 0;

	for (size_t i = 0; board->cfg && i < board->cfg->function_count; i++)
		in_file += function_has_choices(&board->cfg->functions[i]) &&
			   is_of_kind(board->cfg->functions[i].type, device);
	for (size_t i = 0; board->stored && i < board->stored->function_count; i++)
		in_record += !board->stored->functions[i].free_form &&
			     is_of_kind(board->stored->functions[i].type, device);
	return MAX(in_file, in_record);
}

/* The resources that a board's record holds, and all those of a device whose ports it holds. */
static uint32_t find_recorded(const struct plan *plan, const struct plan_board *board)
{
	struct holdings held = { 0 };
	uint32_t found = 0;

	holdings_add_settled(&held, plan, board);
	for (unsigned i = 0; i < BUILTIN_RESOURCES; i++) {
		const struct plan_resource resource = builtin_resource(i).resource;

		if (holdings_have(&held, &resource, true))
			found |= resource.kind == CFG_PORT ? resources_of(resources[i].device)
							   : 1U << i;
	}
	free(held.items);
	return found;
}

static bool is_described(const struct plan_board *system)
{
	return system->cfg && !text_equal(system->cfg->id, CFG_GENERIC_SYSTEM_ID) &&
	       !plan_missing_overlay(system);
}

/* A device that is listed is known, even if it is switched off or has other resources. */
uint32_t builtin_unlisted(const struct plan *plan)
{
	uint32_t unlisted = (1U << BUILTIN_RESOURCES) - 1;
	unsigned counts[DEVICE_COUNT] = { 0 };

	if (!plan->boards[0] || is_described(plan->boards[0]))
		return 0;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];

		if (!board || !builtin_is_board(board))
			continue;
		unlisted &= ~find_recorded(plan, board);
		for (enum device device = 0; device < DEVICE_COUNT; device++)
			counts[device] += count_of_kind(board, device);
	}
	for (enum device device = 0; device < DEVICE_COUNT; device++)
		if (counts[device] >= devices[device].usual_count)
			unlisted &= ~resources_of(device);
	return unlisted;
}
