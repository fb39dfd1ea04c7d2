/* What follows if an assumption is wrong: each is overturned alone, then in pairs, and so on. */
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "disk/boot_numbers.h"

#define MAX_TRIALS 20000
#define FIRST_CHANNEL_UNITS 2

enum change_kind {
	CHANGE_OPTION,
	CHANGE_FAMILY,
	CHANGE_TARGET,
	CHANGE_IDENTITY,
	CHANGE_TURN,
	CHANGE_UNSEEN,
};

/* One way in which one assumption about one BIOS may be wrong. */
struct change {
	size_t assumption;
	size_t bios;
	enum change_kind kind;
	unsigned value;
	const char *text;
};

struct assumption {
	const char *text;
	bool matters;
};

struct trials {
	struct boot_machine *machine;
	struct arena *arena;
	struct assumption *assumptions;
	size_t assumption_count;
	struct change *changes; /* in order of assumption */
	size_t change_count;
	const struct change **made;
	unsigned made_count;
	struct boot_result *results;
	unsigned count;
};

static void assume(struct trials *trials, const char *text)
{
	ARENA_APPEND(trials->arena, trials->assumptions, trials->assumption_count)->text = text;
}

/* To the assumption that was made last. */
static void allow(struct trials *trials, size_t bios, enum change_kind kind, unsigned value,
		  const char *text)
{
	*ARENA_APPEND(trials->arena, trials->changes, trials->change_count) =
		(struct change){ trials->assumption_count - 1, bios, kind, value, text };
}

static void list_options(struct trials *trials, size_t index)
{
	static const struct {
		enum bios_option option;
		const char *states[2]; /* off, on */
	} options[] = {
		{ BIOS_ON, { "has its BIOS off", "has its BIOS on" } },
		{ BIOS_EXTENDED,
		  { "has extended translation off", "has extended translation on" } },
		{ BIOS_DYNAMIC_SCAN, { "stops at a gap in the IDs", "looks at every ID" } },
		{ BIOS_MORE_DRIVES, { "stops at 81h", "is set to go past 81h" } },
		{ BIOS_REMOVABLE, { "leaves out removable disks", "serves removable disks" } },
	};
	const struct boot_bios *bios = &trials->machine->bioses[index];

	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		const bool on = bios->settings.options & options[i].option;

		if (!(bios->settings.unknown_options & options[i].option))
			continue;
		assume(trials,
		       arena_printf(trials->arena, "%s %s", bios->name, options[i].states[on]));
		allow(trials, index, CHANGE_OPTION, options[i].option,
		      arena_printf(trials->arena, "%s %s", bios->name, options[i].states[!on]));
	}
}

static void list_families(struct trials *trials, size_t index)
{
	const struct boot_bios *bios = &trials->machine->bioses[index];
	const struct bios_settings *settings = &bios->settings;

	if (settings->other_family == settings->family)
		return;
	assume(trials, arena_printf(trials->arena, "%s has %s", bios->name,
				    boot_rules_of(settings->family)->name));
	allow(trials, index, CHANGE_FAMILY, settings->other_family,
	      arena_printf(trials->arena, "%s has %s", bios->name,
			   boot_rules_of(settings->other_family)->name));
}

static const char *target_text(struct trials *trials, const struct boot_disk *disk, bool served)
{
	const char *state = served ? "is left to the BIOS" : "is set to bios=no";

	if (trials->machine->bioses[disk->bios].kind == BOOT_SYSTEM)
		state = disk->id >= FIRST_CHANNEL_UNITS
				? (served ? "is served by a later system BIOS"
					  : "is ignored by the system BIOS")
				: (served ? "is set up in the CMOS" : "is set to none in the CMOS");
	return arena_printf(trials->arena, "%s %s", disk->address, state);
}

static void list_targets(struct trials *trials, size_t index)
{
	const struct boot_machine *machine = trials->machine;

	for (size_t i = 0; i < machine->disk_count; i++) {
		const struct boot_disk *disk = &machine->disks[i];
		const struct bios_target *target =
			&machine->bioses[index].settings.targets[disk->id];

		if (disk->bios != index || disk->lun != 0 || !target->served_unknown)
			continue;
		assume(trials, target_text(trials, disk, target->served));
		allow(trials, index, CHANGE_TARGET, disk->id,
		      target_text(trials, disk, !target->served));
	}
}

static void list_unidentified(struct trials *trials, size_t index)
{
	for (size_t i = 0; i < trials->machine->disk_count; i++) {
		const struct boot_disk *disk = &trials->machine->disks[i];

		if (disk->bios != index || !disk->unidentified)
			continue;
		assume(trials,
		       arena_printf(trials->arena, "the BIOS finds no disk at %s", disk->address));
		allow(trials, index, CHANGE_IDENTITY, disk->id,
		      arena_printf(trials->arena, "the BIOS finds a disk at %s", disk->address));
	}
}

static bool may_be_on(const struct boot_bios *bios)
{
	return (bios->settings.options | bios->settings.unknown_options) & BIOS_ON;
}

static const struct boot_bios *runs_before(const struct boot_machine *machine,
					   const struct boot_bios *bios)
{
	for (size_t i = 0; i < machine->bios_count; i++)
		if (machine->bioses[i].turn + 2 == bios->turn)
			return &machine->bioses[i];
	return NULL;
}

static const char *order_text(struct trials *trials, const struct boot_bios *bios, bool lower,
			      const struct boot_bios *other)
{
	return arena_printf(trials->arena, "%s has a %s BIOS address than %s", bios->name,
			    lower ? "lower" : "higher", other->name);
}

static void list_turns(struct trials *trials, size_t index)
{
	const struct boot_machine *machine = trials->machine;
	const struct boot_bios *bios = &machine->bioses[index];

	if (!bios->settings.address_unknown)
		return;

	const struct boot_bios *before = runs_before(machine, bios);

	if (before && before->settings.address == bios->settings.address)
		assume(trials, order_text(trials, bios, false, before));
	else
		assume(trials, arena_printf(trials->arena, "%s has its BIOS at %Xh", bios->name,
					    bios->settings.address));
	for (size_t i = 0; i < machine->bios_count; i++) {
		const struct boot_bios *other = &machine->bioses[i];
		const bool earlier = other->turn < bios->turn;

		if (i == index || other->settings.address == 0 || !may_be_on(other))
			continue;
		/* That exchange is listed for the other board. */
		if (other->settings.address_unknown && runs_before(machine, other) == bios)
			continue;
		allow(trials, index, CHANGE_TURN, earlier ? other->turn - 1 : other->turn + 1,
		      order_text(trials, bios, earlier, other));
	}
}

static const char *unseen_text(struct trials *trials, const struct boot_bios *bios, unsigned count)
{
	const char *amount = count == 0	  ? "no drive number"
			     : count == 1 ? "a drive number"
					  : "two drive numbers";

	if (bios->kind == BOOT_SYSTEM)
		return arena_printf(trials->arena, "ATA disks that cannot be seen take %s", amount);
	return arena_printf(trials->arena, "%s takes %s first", bios->name, amount);
}

static void list_unseen(struct trials *trials, size_t index)
{
	const struct boot_bios *bios = &trials->machine->bioses[index];

	if (bios->most_unseen > 0)
		assume(trials, unseen_text(trials, bios, 0));
	for (unsigned count = 1; count <= bios->most_unseen; count++)
		allow(trials, index, CHANGE_UNSEEN, count, unseen_text(trials, bios, count));
}

static void apply(struct boot_bios *bios, const struct change *change)
{
	struct bios_settings *settings = &bios->settings;

	switch (change->kind) {
	case CHANGE_OPTION:
		settings->options ^= change->value;
		break;
	case CHANGE_FAMILY:
		settings->family = (enum bios_family)change->value;
		break;
	case CHANGE_TARGET:
		settings->targets[change->value].served = !settings->targets[change->value].served;
		break;
	case CHANGE_IDENTITY:
		bios->taken_for_disks |= 1U << change->value;
		break;
	case CHANGE_TURN:
		bios->turn = change->value;
		break;
	case CHANGE_UNSEEN:
		bios->unseen = change->value;
		break;
	}
}

/* With `least`, "a drive number" stands in for "two drive numbers". The caller frees it. */
static char *condition_text(const struct trials *trials, bool least)
{
	struct buffer text = { 0 };

	for (unsigned i = 0; i < trials->made_count; i++) {
		const struct change *change = trials->made[i];

		if (least && change->kind == CHANGE_UNSEEN)
			change -= change->value - 1;

		const char *name = trials->machine->bioses[change->bios].name;
		const bool named = i > 0 && text_starts_with(trials->made[i - 1]->text, name) &&
				   trials->made[i - 1]->bios == change->bios &&
				   text_starts_with(change->text, name);

		if (named)
			buffer_printf(&text, " and%s", change->text + strlen(name));
		else
			buffer_printf(&text, "%s%s", i ? " and " : "", change->text);
	}
	return buffer_take(&text);
}

/* Where a new case belongs. False if its result is there already, under a weaker condition. */
static bool find_place(const struct trials *trials, const struct boot_disk *disk,
		       const struct boot_result *result, size_t *at)
{
	bool is_new = true;

	*at = disk->case_count;
	for (size_t i = 0; i < disk->case_count && is_new; i++) {
		const struct boot_case *old = &disk->cases[i];

		if (!boot_same_result(&old->result, result))
			continue;
		if (old->changes < trials->made_count)
			return false;

		char *weakest = condition_text(trials, true);

		is_new = strcmp(weakest, old->condition) != 0;
		free(weakest);
		*at = i + 1;
	}
	return is_new;
}

static void keep_case(struct trials *trials, struct boot_disk *disk,
		      const struct boot_result *result)
{
	size_t at;

	if (!find_place(trials, disk, result, &at))
		return;

	char *condition = condition_text(trials, false);

	for (unsigned i = 0; i < trials->made_count; i++)
		trials->assumptions[trials->made[i]->assumption].matters = true;
	(void)ARENA_APPEND(trials->arena, disk->cases, disk->case_count);
	memmove(&disk->cases[at + 1], &disk->cases[at],
		(disk->case_count - 1 - at) * sizeof(*disk->cases));
	disk->cases[at] = (struct boot_case){ arena_strdup(trials->arena, condition), *result,
					      trials->made_count };
	free(condition);
}

static void run_trial(struct trials *trials)
{
	struct boot_machine *machine = trials->machine;

	trials->count++;
	boot_number_disks(machine, trials->results);
	for (size_t i = 0; i < machine->disk_count; i++) {
		struct boot_disk *disk = &machine->disks[i];
		const struct boot_result *result = &trials->results[i];

		disk->basis = MAX(disk->basis, result->basis);
		if (trials->made_count == 0)
			disk->result = *result;
		else if (!boot_same_result(result, &disk->result))
			keep_case(trials, disk, result);
	}
}

/* Every way to make `more` further changes, from number `first` on. */
static void try_changes(struct trials *trials, size_t first, size_t more)
{
	struct boot_machine *machine = trials->machine;

	if (more == 0) {
		run_trial(trials);
		return;
	}
	for (size_t i = first; i < trials->change_count; i++) {
		const struct change *change = &trials->changes[i];
		const struct boot_bios before = machine->bioses[change->bios];

		if (trials->made_count > 0 &&
		    trials->made[trials->made_count - 1]->assumption == change->assumption)
			continue;
		if (trials->count >= MAX_TRIALS) {
			machine->cases_cut_short = true;
			return;
		}
		apply(&machine->bioses[change->bios], change);
		trials->made[trials->made_count++] = change;
		try_changes(trials, i + 1, more - 1);
		trials->made_count--;
		machine->bioses[change->bios] = before;
	}
}

static uint32_t place_of(const struct boot_bios *bios)
{
	if (bios->kind == BOOT_SYSTEM)
		return 0;
	return may_be_on(bios) ? bios->settings.address + 1 : UINT32_MAX;
}

/*
 * The system BIOS runs first, and then the ROMs in order of address. Turns are even, so that a BIOS
 * can be tried between two others.
 */
static void give_turns(struct boot_machine *machine)
{
	for (size_t i = 0; i < machine->bios_count; i++) {
		struct boot_bios *bios = &machine->bioses[i];

		bios->turn = 0;
		for (size_t j = 0; j < machine->bios_count; j++) {
			const uint32_t other = place_of(&machine->bioses[j]);

			if (other < place_of(bios) || (other == place_of(bios) && j <= i))
				bios->turn += 2;
		}
	}
}

static void sort_disks(struct boot_machine *machine)
{
	struct boot_disk *disks = machine->disks;

	for (size_t i = 1; i < machine->disk_count; i++) {
		const struct boot_disk disk = disks[i];
		const unsigned turn = machine->bioses[disk.bios].turn;
		size_t at = i;

		for (; at > 0 && machine->bioses[disks[at - 1].bios].turn > turn; at--)
			disks[at] = disks[at - 1];
		disks[at] = disk;
	}
}

void boot_work_out(struct boot_machine *machine)
{
	struct arena *arena = &machine->arena;
	struct trials trials = { .machine = machine, .arena = arena };

	give_turns(machine);
	sort_disks(machine);
	for (size_t i = 0; i < machine->bios_count; i++) {
		list_families(&trials, i);
		list_options(&trials, i);
		list_targets(&trials, i);
		list_unidentified(&trials, i);
		list_turns(&trials, i);
		list_unseen(&trials, i);
	}
	trials.made =
		arena_alloc(arena, trials.assumption_count + 1, sizeof(const struct change *));
	trials.results = arena_alloc(arena, machine->disk_count + 1, sizeof(*trials.results));
	for (size_t changes = 0; changes <= trials.assumption_count && machine->disk_count > 0 &&
				 !machine->cases_cut_short;
	     changes++)
		try_changes(&trials, 0, changes);
	for (size_t i = 0; i < trials.assumption_count; i++)
		if (trials.assumptions[i].matters)
			*ARENA_APPEND(arena, machine->assumptions, machine->assumption_count) =
				trials.assumptions[i].text;
	for (size_t i = 0; i < trials.change_count; i++)
		if (trials.changes[i].kind == CHANGE_UNSEEN &&
		    trials.assumptions[trials.changes[i].assumption].matters)
			machine->bioses[trials.changes[i].bios].shifts_numbers = true;
}
