/*
 * A plain ISA card, known only by the resources that its jumpers are set to. It becomes a small CFG
 * file in the user's library, and from then on is a board like any other.
 */
#ifndef CFG_CARD_H
#define CFG_CARD_H

#include "base/address.h"
#include "cfg/library.h"

#define CFG_CARD_MAX_TERMS 32

/*
 * `terms` are KEY=VALUE words: irq=5, dma=1, port=0x220-0x22F, memory=0xD0000-0xD3FFF and
 * name=TEXT. Each resource may be given more than once. Returns the card, which the caller frees;
 * its ID is the same whenever its description is. Nothing is stored yet.
 */
struct cfg_board *cfg_card_make(const struct cfg_library *library, const char *const *terms,
				size_t term_count, struct error *err);

/* What the user should be told of a term that was taken. */
struct address_hint cfg_card_hint(const char *term);

#endif
