#include "disk/boot_rules.h"

#include "base/mem.h"

#define MIB ((uint64_t)2048) /* in blocks */
#define GIB (1024 * MIB)
#define USUAL_HEADS 64
#define USUAL_SECTORS 32

/* The ROMs test the number of the last block: Adaptec's with "above", BusLogic's with "from". */
#define ADAPTEC_STEP                                                                               \
	{                                                                                          \
		GIB + 2, 255, 63                                                                   \
	}
#define BUSLOGIC_STEPS                                                                             \
	{ GIB + 1, 128, 32 },                                                                      \
	{                                                                                          \
		2 * GIB + 1, 255, 63                                                               \
	}

/* The manual has no extended translation; this is where Linux's aha1740.c begins it. */
#define STEP_174X                                                                                  \
	{                                                                                          \
		GIB + MIB, 255, 63                                                                 \
	}

/* docs/bios-drives.md names the ROMs that were run and read. */
/* clang-format off */
static const struct boot_rules families[] = {
	[BIOS_174X_ENHANCED] = { "AHA-174x BIOS in enhanced mode",
		{ STEP_174X }, BOOT_MANUAL,	BOOT_ADOPTS_NONE, BOOT_MANUAL,
		BOOT_IDS_ANY, BOOT_MANUAL,	2, BOOT_MANUAL, false },
	[BIOS_174X_STANDARD] = { "AHA-174x BIOS in standard mode",
		{ STEP_174X }, BOOT_MANUAL,	BOOT_ADOPTS_NONE, BOOT_MANUAL,
		BOOT_IDS_FROM_0, BOOT_MANUAL,	2, BOOT_MANUAL, true },
	[BIOS_1542B_310] = { "AHA-1542B BIOS 3.10",
		{ { 0 } }, BOOT_RUN,		BOOT_ADOPTS_NONE, BOOT_RUN,
		BOOT_IDS_FROM_0, BOOT_RUN,	2, BOOT_RUN, true },
	[BIOS_1542B_320] = { "AHA-1542B BIOS 3.20",
		{ ADAPTEC_STEP }, BOOT_RUN,	BOOT_ADOPTS_NONE, BOOT_RUN,
		BOOT_IDS_FROM_0, BOOT_RUN,	2, BOOT_RUN, true },
	[BIOS_1542C] = { "AHA-1542C or CF BIOS",
		{ ADAPTEC_STEP }, BOOT_RUN,	BOOT_ADOPTS_NONE, BOOT_RUN,
		BOOT_IDS_FROM_0, BOOT_RUN,	8, BOOT_RUN, false },
	[BIOS_1542CP] = { "AHA-1542CP BIOS",
		{ ADAPTEC_STEP }, BOOT_RUN,	BOOT_ADOPTS_FIRST_END, BOOT_RUN,
		BOOT_IDS_FROM_0, BOOT_RUN,	8, BOOT_RUN, false },
	[BIOS_BUSLOGIC_241] = { "BusLogic BIOS 2.41",
		{ { GIB + 1, 128, 32 }, { 2 * GIB + 1, 256, 32 }, { 4 * GIB + 1, 256, 63 } },
		BOOT_RUN,			BOOT_ADOPTS_NONE, BOOT_RUN,
		BOOT_IDS_0_AND_1, BOOT_RUN,	2, BOOT_RUN, false },
	[BIOS_BUSLOGIC_470] = { "BusLogic BIOS 4.70",
		{ BUSLOGIC_STEPS }, BOOT_RUN,	BOOT_ADOPTS_OWN, BOOT_RUN,
		BOOT_IDS_0_AND_1, BOOT_RUN,	2, BOOT_RUN, false },
	[BIOS_BUSLOGIC_492] = { "BusLogic BIOS 4.92",
		{ BUSLOGIC_STEPS }, BOOT_RUN,	BOOT_ADOPTS_OWN, BOOT_RUN,
		BOOT_IDS_ANY, BOOT_RUN,		15, BOOT_READ, false },
	[BIOS_UNKNOWN] = { "unknown BIOS",
		{ ADAPTEC_STEP }, BOOT_GUESSED,	BOOT_ADOPTS_NONE, BOOT_GUESSED,
		BOOT_IDS_FROM_0, BOOT_GUESSED,	8, BOOT_GUESSED, true },
};
/* clang-format on */

const struct boot_rules *boot_rules_of(enum bios_family family)
{
	return &families[family];
}

const char *boot_basis_name(enum boot_basis basis)
{
	static const char *const names[] = {
		[BOOT_RUN] = "run",
		[BOOT_MANUAL] = "manual",
		[BOOT_READ] = "read",
		[BOOT_GUESSED] = "guessed",
	};

	return names[basis];
}

static bool adopt(enum boot_adoption adoption, const struct partition_table *table,
		  struct geometry *shape)
{
	static const struct geometry own[] = { { 0, 64, 32 }, { 0, 128, 32 }, { 0, 255, 63 } };

	if (adoption == BOOT_ADOPTS_FIRST_END && table->count > 0) {
		const struct chs end = table->partitions[0].end;

		if (end.sector != 0)
			*shape = (struct geometry){ 0, end.head + 1, end.sector };
		return end.sector != 0;
	}
	for (size_t i = 0; adoption == BOOT_ADOPTS_OWN && i < table->count; i++) {
		for (size_t j = 0; j < ARRAY_SIZE(own); j++) {
			if (table->partitions[i].end.head + 1 == own[j].heads) {
				*shape = own[j];
				return true;
			}
		}
	}
	return false;
}

struct geometry boot_geometry(const struct boot_rules *rules, bool extended, uint64_t blocks,
			      const struct partition_table *table, bool *adopted)
{
	struct geometry shape = { 0, USUAL_HEADS, USUAL_SECTORS };

	for (size_t i = 0; extended && i < BOOT_SIZE_STEPS; i++)
		if (rules->steps[i].least_blocks != 0 && blocks >= rules->steps[i].least_blocks)
			shape = (struct geometry){ 0, rules->steps[i].heads,
						   rules->steps[i].sectors };
	*adopted = adopt(rules->adoption, table, &shape);
	return geometry_of_shape(blocks, shape.heads, shape.sectors);
}
