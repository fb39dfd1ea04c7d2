/* The RAM in the records, against what the user gave and what the machine reports. */
#include <inttypes.h>

#include "ecu/workspace/advice/internal.h"
#include "plan/ram.h"

#define KIB UINT64_C(1024)
#define MIB (KIB * KIB)
/* A system board may move the RAM behind A0000h-FFFFFh to the top, or keep as much for itself. */
#define HOLE (384 * KIB)
/* The BIOS keeps a little at the top of base memory. */
#define BASE_SLACK (32 * KIB)

/* The most extended memory that INT 15h AH=88h gives, on one BIOS or another. */
static bool may_be_capped(uint64_t extended)
{
	return extended == 15 * MIB || extended == 16 * MIB || extended == 63 * MIB ||
	       (extended >= 64 * MIB - 64 * KIB && extended < 64 * MIB);
}

static bool is_near(uint64_t a, uint64_t b, uint64_t slack)
{
	return MAX(a, b) - MIN(a, b) <= slack;
}

/* Base or extended memory. */
struct area {
	const char *name;
	bool extended;
	struct ram_listed listed;
	uint64_t given;
	uint64_t reported;
	uint64_t slack;
};

static void check_given(const struct area *area, struct advice *advice)
{
	const uint64_t built_in = area->listed.bytes - area->listed.on_cards;

	if (built_in > area->given + area->slack)
		advice_warn(advice, "memory-size", PLAN_SLOT_BIT(0),
			    "its record lists %s of %s memory, but only %s is fitted, so POST will "
			    "report an error; change its setting (`ecu show 0`), or correct the "
			    "amount with `ecu memory`",
			    text_size(built_in).text, area->name, text_size(area->given).text);
}

static void check_chosen(const struct area *area, struct advice *advice)
{
	const struct ram_listed *listed = &area->listed;
	const uint64_t built_in = listed->bytes - listed->on_cards;

	if (listed->chosen > 0 && listed->unlisted > area->slack)
		advice_note(advice, "memory-size", PLAN_SLOT_BIT(0),
			    "its settings account for %s of the %s of %s memory; if `ecu show 0` "
			    "offers one for all of it, set that",
			    text_size(built_in - listed->unlisted).text, text_size(built_in).text,
			    area->name);
}

static void check_reported(const struct area *area, const struct host_info *machine,
			   struct advice *advice)
{
	const struct ram_listed *listed = &area->listed;
	const struct phrase record = text_size(listed->bytes);
	const struct phrase reported = text_size(area->reported);
	const bool whole_mib = machine->extended_kib % KIB == 0;
	const bool less = area->reported < listed->bytes;

	if (is_near(area->reported, listed->bytes, area->slack) ||
	    is_near(area->reported, listed->unbroken, area->slack))
		return;
	if (less && area->reported + area->slack >= listed->bytes - listed->on_cards)
		advice_note(
			advice, "memory-size", PLAN_SLOT_BIT(0),
			"the machine reports %s of %s memory, and the records list %s with the "
			"RAM on cards; it should count that once the cards are fitted and saved",
			reported.text, area->name, record.text);
	else if (less && area->extended && !machine->simulated && may_be_capped(area->reported))
		advice_note(advice, "memory-size", PLAN_SLOT_BIT(0),
			    "its record lists %s of extended memory, and the machine reports %s, "
			    "which is the most that some BIOSes can; if memory was taken out, "
			    "correct the amount with `ecu memory`",
			    record.text, reported.text);
	else
		advice_warn(
			advice, "memory-size", PLAN_SLOT_BIT(0),
			"its record lists %s of %s memory, but the machine reports %s; if memory "
			"was %s, run `ecu memory %" PRIu32 "K %" PRIu64 "%c`",
			record.text, area->name, reported.text, less ? "taken out" : "put in",
			machine->base_kib, machine->extended_kib / (whole_mib ? KIB : 1),
			whole_mib ? 'M' : 'K');
}

static void check_areas(const struct plan *plan, const struct host_info *machine,
			struct advice *advice)
{
	struct area areas[] = {
		{ "base", false, .given = plan->base_kib * KIB,
		  .reported = machine ? machine->base_kib * KIB : 0, .slack = BASE_SLACK },
		{ "extended", true, .given = plan->extended_kib * KIB,
		  .reported = machine ? machine->extended_kib * KIB : 0, .slack = HOLE },
	};

	ram_list(plan, &areas[0].listed, &areas[1].listed);
	for (size_t i = 0; i < ARRAY_SIZE(areas); i++) {
		const struct area *area = &areas[i];
		const size_t count = advice->count;
		bool contradicted;

		/* A record that says nothing of some memory leaves that to the BIOS. */
		if (plan->base_kib == 0 && area->listed.bytes == area->listed.on_cards)
			continue;
		if (plan->base_kib > 0)
			check_given(area, advice);
		contradicted = advice->count > count;
		check_chosen(area, advice);
		if (machine && machine->base_kib > 0 &&
		    (!contradicted || area->given != area->reported))
			check_reported(area, machine, advice);
	}
}

void advise_on_memory(const struct workspace *workspace, struct advice *advice)
{
	if (workspace_solved(workspace, NULL))
		check_areas(workspace_plan(workspace), workspace_machine(workspace), advice);
}

void advice_gather_given_memory(const struct plan *plan, struct advice *advice)
{
	check_areas(plan, NULL, advice);
}
