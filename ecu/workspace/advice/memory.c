/* The RAM in the records, against what the user gave and what the machine reports. */
#include <inttypes.h>
#include <stdio.h>

#include "ecu/workspace/advice/internal.h"
#include "plan/ram.h"

#define KIB UINT64_C(1024)
#define MIB (KIB * KIB)
/* A system board may move the RAM behind A0000h-FFFFFh to the top, or keep as much for itself. */
#define HOLE (384 * KIB)
/* The BIOS keeps a little at the top of base memory. */
#define BASE_SLACK (32 * KIB)
/* Nearly every BIOS keeps this much, so it is not even worth a note. */
#define USUAL_SLACK (4 * KIB)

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
			    "its record lists %s of %s memory, but only %s is fitted, so POST may "
			    "report an error; change its setting (`ecu show 0`), or correct the "
			    "amount with `ecu memory`",
			    text_size(built_in).text, area->name, text_size(area->given).text);
	else if (built_in > area->given + USUAL_SLACK)
		advice_note(
			advice, "memory-size", PLAN_SLOT_BIT(0),
			"its record lists %s of %s memory, and %s is fitted; that is right only "
			"if the BIOS keeps the difference for itself",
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

/* The arguments of `ecu memory` for what the machine reports. */
static struct phrase reported_amounts(const struct host_info *machine)
{
	const bool whole_mib = machine->extended_kib % KIB == 0;
	struct phrase amounts;

	snprintf(amounts.text, sizeof(amounts.text), "%" PRIu32 "K %" PRIu64 "%c",
		 machine->base_kib, machine->extended_kib / (whole_mib ? KIB : 1),
		 whole_mib ? 'M' : 'K');
	return amounts;
}

static void check_reported(const struct area *area, const struct host_info *machine,
			   struct advice *advice)
{
	const struct ram_listed *listed = &area->listed;
	const struct phrase record = text_size(listed->bytes);
	const struct phrase reported = text_size(area->reported);
	const bool less = area->reported < listed->bytes;

	if (is_near(area->reported, listed->bytes, USUAL_SLACK) ||
	    is_near(area->reported, listed->unbroken, USUAL_SLACK))
		return;
	if (less && listed->on_cards > 0 &&
	    area->reported + area->slack >= listed->bytes - listed->on_cards)
		advice_note(
			advice, "memory-size", PLAN_SLOT_BIT(0),
			"the machine reports %s of %s memory, and the records list %s with the "
			"RAM on cards; it should count that once the cards are fitted and saved",
			reported.text, area->name, record.text);
	else if (!less && area->given == area->reported)
		advice_warn(
			advice, "memory-size", PLAN_SLOT_BIT(0),
			"its record lists %s of the %s of %s memory, since boards have the other "
			"addresses; `ecu resources memory` shows which to move",
			record.text, reported.text, area->name);
	else if (is_near(area->reported, listed->bytes, area->slack) ||
		 is_near(area->reported, listed->unbroken, area->slack))
		advice_note(advice, "memory-size", PLAN_SLOT_BIT(0),
			    "its record lists %" PRIu64
			    " KiB of %s memory, and the machine reports "
			    "%" PRIu64 " KiB; a BIOS may keep or move that much, but if memory was "
			    "%s, run `ecu memory %s`",
			    listed->bytes / KIB, area->name, area->reported / KIB,
			    less ? "taken out" : "put in", reported_amounts(machine).text);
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
			"was %s, run `ecu memory %s`",
			record.text, area->name, reported.text, less ? "taken out" : "put in",
			reported_amounts(machine).text);
}

/* A record that says nothing of some memory may leave that to the BIOS, so this is only a note. */
static void check_unlisted(const bool unlisted[2], const struct host_info *machine,
			   struct advice *advice)
{
	if (!machine || machine->base_kib == 0)
		return;
	if (unlisted[0] || (unlisted[1] && machine->extended_kib > 0))
		advice_note(advice, "memory-size", PLAN_SLOT_BIT(0),
			    "its record lists no %smemory, and the machine reports %s in all; if "
			    "POST counts less than is fitted, run `ecu memory %s`",
			    !unlisted[0]   ? "extended "
			    : !unlisted[1] ? "base "
					   : "",
			    text_size((machine->extended_kib + KIB) * KIB).text,
			    reported_amounts(machine).text);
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
	bool unlisted[ARRAY_SIZE(areas)];

	ram_list(plan, &areas[0].listed, &areas[1].listed);
	for (size_t i = 0; i < ARRAY_SIZE(areas); i++) {
		const struct area *area = &areas[i];
		const size_t count = advice->count;
		bool contradicted;

		unlisted[i] = plan->base_kib == 0 && area->listed.bytes == area->listed.on_cards;
		if (unlisted[i])
			continue;
		if (plan->base_kib > 0)
			check_given(area, advice);
		contradicted = advice->count > count;
		check_chosen(area, advice);
		if (machine && machine->base_kib > 0 &&
		    (!contradicted || area->given != area->reported))
			check_reported(area, machine, advice);
	}
	check_unlisted(unlisted, machine, advice);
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
