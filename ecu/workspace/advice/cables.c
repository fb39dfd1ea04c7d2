/* Adapters that share a SCSI cable (manual, chapter 3). */
#include <string.h>

#include "ecu/workspace/advice/internal.h"

enum cabling {
	CABLES_APART,
	CABLES_UNKNOWN,
	CABLE_SHARED,
};

/* An adapter answers another's INQUIRY as a processor. */
static bool sees(const struct adapter *adapter, const struct adapter *other)
{
	const struct seen_drive *drive = &adapter->drives.ids[other->scsi_id];

	return drive->present && strcmp(drive->type, "processor") == 0;
}

static enum cabling cabling_of(const struct adapter *a, const struct adapter *b, uint64_t cabled)
{
	const uint64_t both = PLAN_SLOT_BIT(a->board->slot) | PLAN_SLOT_BIT(b->board->slot);
	bool alike = true;

	if ((cabled & both) == both)
		return CABLE_SHARED;
	if (a->cable != 0 && b->cable != 0)
		return a->cable == b->cable ? CABLE_SHARED : CABLES_APART;
	if (sees(a, b) || sees(b, a))
		return CABLE_SHARED;
	for (unsigned id = 0; a->surveyed && b->surveyed && id < DRIVES_IDS; id++) {
		const struct seen_drive *first = &a->drives.ids[id];
		const struct seen_drive *second = &b->drives.ids[id];

		if (id == a->scsi_id || id == b->scsi_id)
			continue;
		if (first->present != second->present || strcmp(first->name, second->name) != 0 ||
		    strcmp(first->serial, second->serial) != 0)
			alike = false;
		else if (*first->serial)
			return CABLE_SHARED;
	}
	return alike ? CABLES_UNKNOWN : CABLES_APART;
}

static void check_shared(const struct adapter *a, const struct adapter *b, uint64_t slots,
			 struct advice *advice)
{
	if (a->irq != 0 && a->irq == b->irq)
		advice_warn(
			advice, "cable-irq", slots,
			"these adapters are on one SCSI cable and both use IRQ %u, but must have "
			"one each; `ecu pin %u irq=...` moves one",
			a->irq, b->board->slot);
	if (a->scsi_id == b->scsi_id)
		advice_warn(
			advice, "cable-id", slots,
			"these adapters are on one SCSI cable and both have SCSI ID %u; give one "
			"another with `ecu set %u \"SCSI ID=...\"`",
			a->scsi_id, b->board->slot);
	if (a->differential != b->differential)
		advice_warn(
			advice, "differential", slots,
			"a differential and a single-ended adapter are on one SCSI cable, and can "
			"damage each other; part them before you switch on");
}

static void check_pair(const struct adapter *a, const struct adapter *b, enum cabling cabling,
		       struct advice *advice)
{
	const uint64_t slots = PLAN_SLOT_BIT(a->board->slot) | PLAN_SLOT_BIT(b->board->slot);

	if (cabling == CABLE_SHARED) {
		check_shared(a, b, slots, advice);
		return;
	}
	if (a->irq != 0 && a->irq == b->irq)
		advice_note(advice, "shared-irq", slots,
			    "both adapters use IRQ %u, which works only while they are on separate "
			    "SCSI cables, and is slower than one each",
			    a->irq);
	if (cabling == CABLES_UNKNOWN && a->scsi_id == b->scsi_id)
		advice_note(advice, "same-id", slots,
			    "both adapters have SCSI ID %u, which works only while they are on "
			    "separate SCSI cables",
			    a->scsi_id);
}

void advise_on_cables(const struct adapters *adapters, uint64_t cabled, struct advice *advice)
{
	for (size_t i = 0; i < adapters->count; i++)
		for (size_t j = i + 1; j < adapters->count; j++)
			check_pair(&adapters->items[i], &adapters->items[j],
				   cabling_of(&adapters->items[i], &adapters->items[j], cabled),
				   advice);
}
