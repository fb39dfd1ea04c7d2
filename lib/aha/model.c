/* What is known of each model. */
#include <string.h>

#include "aha/board.h"

#define FEATURES_154X                                                                              \
	(AHA_HAS_SEGMENTS | AHA_HAS_RESIDUALS | AHA_HAS_TARGET_MODE | AHA_HAS_LOOP_BACKS)
#define FEATURES_154XC (FEATURES_154X | AHA_HAS_MAILBOX_LOCK | AHA_HAS_SETTINGS_EEPROM)
#define FEATURES_174X (FEATURES_154X | AHA_HAS_174X_COMMANDS)

/* A 1542B has the lock from this firmware on, which came with BIOS 3.20. */
#define FIRST_LOCKING_REVISION "14"

static const struct model {
	const char *name;
	unsigned features;
} models[] = {
	[AHA_1740] = { "AHA-1740", FEATURES_174X | AHA_HAS_MICROCODE_EEPROM },
	[AHA_1740A] = { "AHA-1740A", FEATURES_174X },
	[AHA_1742A] = { "AHA-1742A", FEATURES_174X },
	[AHA_1744] = { "AHA-1744", FEATURES_174X | AHA_HAS_MICROCODE_EEPROM },
	[AHA_1540] = { "AHA-1540", AHA_HAS_LOOP_BACKS },
	[AHA_1542B] = { "AHA-1540B/1542B", FEATURES_154X },
	[AHA_1640] = { "AHA-1640", FEATURES_154X },
	[AHA_1542C] = { "AHA-1542C", FEATURES_154XC },
	[AHA_1542CF] = { "AHA-1542CF", FEATURES_154XC },
	[AHA_1542CP] = { "AHA-1542CP", FEATURES_154XC | AHA_HAS_TERMINATION_SENSE },
	[AHA_174X] = { "AHA-174x", FEATURES_174X },
	[AHA_BUSLOGIC] = { "BusLogic", AHA_HAS_SEGMENTS | AHA_HAS_RESIDUALS },
	[AHA_UNKNOWN] = { "154x-compatible", 0 },
	[AHA_SILENT] = { "unknown", 0 },
};

const char *aha_model_name(enum aha_model model)
{
	return models[model].name;
}

const char *aha_mode_name(enum aha_mode mode)
{
	static const char *const names[] = {
		[AHA_UNCONFIGURED] = "unconfigured",
		[AHA_ENHANCED] = "enhanced",
		[AHA_STANDARD] = "standard",
	};

	return names[mode];
}

bool aha_has(const struct aha_board *board, enum aha_feature feature)
{
	if (board->model == AHA_1542B && feature == AHA_HAS_MAILBOX_LOCK)
		return memcmp(&board->inquiry[AHA_INQUIRY_REVISION], FIRST_LOCKING_REVISION,
			      strlen(FIRST_LOCKING_REVISION)) >= 0;
	return models[board->model].features & feature;
}

const char *aha_write_warning(const struct aha_board *board)
{
	if (board->mode != AHA_STANDARD || !aha_has(board, AHA_HAS_174X_COMMANDS))
		return NULL;
	return "an AHA-174x in standard mode is reported to transfer the wrong blocks at times, "
	       "which is why Linux refuses it; for anything that writes to a disk, put it in "
	       "enhanced mode with `ecu set` and `ecu save`";
}
