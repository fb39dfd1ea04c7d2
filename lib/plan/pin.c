#include "plan/pin.h"

void plan_pin_carry(struct plan_board *board, const struct plan_board *old, size_t index)
{
	struct error not_offered;

	plan_pin(board, old->pins[index], &not_offered);
}
