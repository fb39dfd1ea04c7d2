#include "plan/alternative.h"

#include "base/text.h"
#include "plan/selection.h"

/* A driver's option says more than bits do. */
static const struct cfg_init *naming_init(const struct cfg_group *group)
{
	const struct cfg_init *found = NULL;

	for (size_t i = 0; i < group->init_count; i++)
		if (group->inits[i].count > 1 &&
		    (!found || group->inits[i].kind == CFG_INIT_SOFTWARE))
			found = &group->inits[i];
	return found;
}

size_t plan_alternatives(const struct plan_board *board, size_t setting, struct arena *arena,
			 struct plan_alternative **alternatives)
{
	const struct plan_selection *selection = &board->selections[setting];
	const struct variant variant = variant_of(board->cfg->settings[setting], selection);
	size_t count = 0;

	*alternatives = NULL;
	for (size_t i = 0; i < variant_group_count(variant); i++) {
		const struct cfg_group *group = variant_group(variant, i);
		const struct cfg_init *init = group->resource_count ? NULL : naming_init(group);
		const uint32_t taken = selection->candidate_count ? selection->candidates[i] : 0;

		for (uint32_t k = 0;
		     init && k < group->candidate_count && count < PLAN_MAX_ALTERNATIVES; k++)
			*ARENA_APPEND(arena, *alternatives, count) =
				(struct plan_alternative){ cfg_init_name(init, k, arena), i, k,
							   k == taken };
	}
	return count;
}

static void take(struct plan_board *board, size_t setting,
		 const struct plan_alternative *alternative)
{
	struct plan_selection *selection = &board->selections[setting];

	if (selection->candidate_count == 0) {
		const uint32_t total = selection->total;

		selection_start(selection, board->cfg->settings[setting], selection->choice,
				selection->subchoice);
		selection->total = total;
	}
	selection->candidates[alternative->group] = alternative->candidate;
	selection->chosen = true;
	selection->doubt = PLAN_SURE;
	board->edited = true;
}

bool plan_choose_alternative(struct plan_board *board, size_t setting, const char *name)
{
	struct arena arena = { 0 };
	struct plan_alternative *all;
	const size_t count = plan_alternatives(board, setting, &arena, &all);
	size_t i = 0;

	while (i < count && !text_equal(all[i].name, name))
		i++;
	if (i < count)
		take(board, setting, &all[i]);
	arena_free(&arena);
	return i < count;
}
