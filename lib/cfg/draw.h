/* Pictures, in text, of switch and jumper blocks as they sit on the card. */
#ifndef CFG_DRAW_H
#define CFG_DRAW_H

#include "base/buffer.h"
#include "cfg/board.h"

/* Stands beside each position that differs from the factory setting, and in the legend. */
#define CFG_DRAW_CHANGED '*'

/*
 * `setting` is always block->initial with the chosen INITs applied (cfg_bits_apply). A position
 * that it leaves open is shown as shipped, or as not specified if the file does not say.
 */

/*
 * Appends the picture and its legend: lines that each end in LF, with no title and no indent. They
 * fit in `columns` if the block can be drawn in so few. With `unicode` false they are pure ASCII,
 * but for the file's own labels.
 */
void cfg_draw_block(const struct cfg_block *block, struct cfg_bits setting, bool unicode,
		    size_t columns, struct buffer *out);

/* Appends "SW1 (DIP switch)". */
void cfg_block_title(const struct cfg_block *block, struct buffer *out);

/* Appends the setting in words, on one line: "on: 1, 3; off: 2, 4". */
void cfg_block_describe(const struct cfg_block *block, struct cfg_bits setting, struct buffer *out);

/* The positions that differ from the factory setting, as a mask like those of cfg_bits. */
uint32_t cfg_block_changed(const struct cfg_block *block, struct cfg_bits setting);

/* Likewise, the positions in which two settings differ. */
uint32_t cfg_block_differences(const struct cfg_block *block, struct cfg_bits a, struct cfg_bits b);

#endif
