#include "plan/masks.h"

#include <inttypes.h>

#include "plan/inits.h"

/*
 * Whatever the choices, a file fixes which bits of a port are kept. So compare both operands with
 * the masks that the file gives for that port.
 */
static enum plan_mask_order test_write(const struct nvram_write *stored, const struct inits *ours)
{
	bool straight = false;
	bool swapped = false;

	for (size_t i = 0; i < ours->write_count; i++) {
		const struct nvram_write *write = &ours->writes[i].write;

		if (write->masked && write->port == stored->port && write->width == stored->width) {
			straight |= stored->mask == write->mask;
			swapped |= stored->value == write->mask;
		}
	}
	if (straight != swapped)
		return straight ? PLAN_MASKS_AGREE : PLAN_MASKS_CONTRADICT;
	return PLAN_MASKS_UNTESTED;
}

/* With no file to go by: a write that keeps no bits would not have been given a mask. */
static bool keeps_nothing(const struct nvram_write *stored)
{
	return stored->mask == 0 && stored->value != 0;
}

static enum plan_mask_order test_board(const struct plan_board *board, const struct inits *ours,
				       struct error *err)
{
	enum plan_mask_order order = PLAN_MASKS_UNTESTED;

	for (size_t i = 0; i < board->stored->function_count; i++) {
		const struct nvram_function *function = &board->stored->functions[i];

		for (size_t j = 0; j < function->write_count; j++) {
			const struct nvram_write *write = &function->writes[j];

			if (!write->masked)
				continue;
			order = MAX(order, test_write(write, ours));
			if (order != PLAN_MASKS_CONTRADICT && !keeps_nothing(write))
				continue;
			error_format(err, ERROR_REFUSED,
				     "the stored write to port %Xh in slot %u (%" PRIX32
				     "h, %" PRIX32
				     "h) has its mask before its value, and we store the value "
				     "first, so our masked writes would set the wrong bits on this "
				     "machine; please send us the file from `ecu capture`",
				     write->port, board->slot, write->value, write->mask);
			return PLAN_MASKS_CONTRADICT;
		}
	}
	return order;
}

enum plan_mask_order plan_test_masks(const struct plan *plan, struct error *err)
{
	enum plan_mask_order order = PLAN_MASKS_UNTESTED;

	for (unsigned slot = 0; slot < PLAN_SLOTS && order != PLAN_MASKS_CONTRADICT; slot++) {
		const struct plan_board *board = plan->boards[slot];
		struct arena arena = { 0 };
		struct inits ours = { 0 };
		enum plan_mask_order found;

		/* What we wrote ourselves is no witness. */
		if (!board || !board->stored || board->origin == PLAN_OURS)
			continue;
		if (board->cfg)
			inits_evaluate(board->cfg, board->stored_selections, slot, &arena, &ours);
		found = test_board(board, &ours, err);
		order = MAX(order, found);
		arena_free(&arena);
	}
	return order;
}
