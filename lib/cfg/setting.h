/* What the pictures and the words for a block's setting have in common. For lib/cfg alone. */
#ifndef CFG_SETTING_H
#define CFG_SETTING_H

#include "base/text.h"
#include "cfg/board.h"

enum position_state {
	POSITION_UNKNOWN,
	POSITION_ON,
	POSITION_OFF,
	POSITION_UNLINKED,
};

/* Fills in what `setting` leaves open, from the block's mechanics and then the factory's. */
struct cfg_bits setting_complete(const struct cfg_block *block, struct cfg_bits setting);

/* Positions and pins count from 0 here. */
enum position_state setting_state(struct cfg_bits setting, unsigned position);

/* The file's label for a position or pin, cut to one short line; else its number. */
struct phrase setting_label(const struct cfg_block *block, unsigned position);

#endif
