/*
 * Where RAM on cards belongs: at the top of the fitted RAM, or as backfill at the top of base
 * memory. Addresses that end a range are one past its last byte.
 */
#ifndef PLAN_RAM_H
#define PLAN_RAM_H

#include "plan/view.h"

#define RAM_VIDEO_START 0xA0000U
#define RAM_VIDEO_END 0xC0000U
#define RAM_VIDEO_BIOS_END 0xC8000U
#define RAM_LARGE_BIOS_START 0xE0000U /* of a system BIOS of 128 KiB */
#define RAM_SYSTEM_BIOS_START 0xF0000U
#define RAM_EXTENDED_START 0x100000U

/* As plan_set_memory gave it, or else as the machine reports it. Either may count RAM cards. */
struct ram_fitted {
	bool known;
	uint64_t base_end; /* if it is not known, that of 640 KiB */
	uint64_t extended_end;
};

struct ram_fitted ram_fitted(const struct plan *plan);

enum ram_kind {
	RAM_NONE,
	RAM_WINDOW,   /* a memory card's page frame, or its RAM between video and the system BIOS */
	RAM_BUFFER,   /* of type SYS, which is the default, on a card that is not for memory */
	RAM_CARD,     /* it adds to the machine's RAM */
	RAM_BUILT_IN, /* on the system board, or in a memory connector: it is the fitted RAM */
};

/* `setting` is NULL for a range that only the record has. */
enum ram_kind ram_kind(const struct plan_board *board, const struct cfg_function *setting,
		       const struct plan_resource *range);

/* "video memory" or "the system BIOS", if the range lies over that; else NULL. */
const char *ram_over_upper(const struct plan_resource *range);

bool ram_over_fitted(const struct ram_fitted *fitted, const struct plan_resource *range);

/* The RAM that the records of a plan list, in one of the two areas. */
struct ram_listed {
	uint64_t bytes;
	uint64_t unbroken; /* of those, the bytes before the first gap */
	uint64_t on_cards;
	uint64_t chosen;   /* by those settings of built-in boards that offer several amounts */
	uint64_t unlisted; /* fitted, but in no board's file or record: see plan/memory.h */
};

/* Both are zero unless the system board's record has some RAM. */
void ram_list(const struct plan *plan, struct ram_listed *base, struct ram_listed *extended);

#endif
