#include "plan/unknown.h"

#include <stdlib.h>
#include <string.h>

#include "cfg/draw.h"
#include "plan/amounts.h"
#include "plan/function.h"
#include "plan/match.h"
#include "plan/patch.h"
#include "plan/selection.h"
#include "plan/stored.h"

#define BLANKS " \t\n"

/* How much of a note is the same whatever the unknown settings are. */
struct common_text {
	bool differs;
	size_t start;
	size_t end;
};

struct survey {
	const struct plan_board *board;
	struct unknowns *found;
	struct writes writes;
	struct plan_selection *trial;
	struct common_text *notes;
	int64_t effort;
};

static void compare_notes(struct common_text *common, const char *text, const char *other)
{
	const size_t length = strlen(text);
	const size_t other_length = strlen(other);
	const size_t shorter = MIN(length, other_length);
	size_t start = 0;
	size_t end = 0;

	if (strcmp(text, other) == 0)
		return;
	while (start < shorter && text[start] == other[start])
		start++;
	while (start + end < shorter && text[length - 1 - end] == other[other_length - 1 - end])
		end++;
	common->start = common->differs ? MIN(common->start, start) : start;
	common->end = common->differs ? MIN(common->end, end) : end;
	common->differs = true;
}

/* Whole words are kept, and the file's own text for the note always is. */
static const char *mask_note(const char *text, size_t declared, struct common_text common,
			     struct arena *arena)
{
	const size_t length = strlen(text);
	size_t start = MAX(common.start, declared);
	size_t rest = MAX(length - common.end, start);

	while (start > declared && !strchr(BLANKS, text[start - 1]))
		start--;
	rest += strcspn(text + rest, BLANKS);
	return arena_printf(arena, "%.*s%s(unknown)%s", (int)start, text,
			    start > 0 && !strchr(BLANKS, text[start - 1]) ? " " : "", text + rest);
}

static void compare_selections(struct survey *survey, size_t setting)
{
	const struct plan_selection *present = &survey->board->selections[setting];
	const struct plan_selection *trial = &survey->trial[setting];
	const struct cfg_choice *choice =
		variant_of(survey->board->cfg->settings[setting], present).choice;
	struct unknown_setting *found = &survey->found->settings[setting];

	if (trial->choice != present->choice) {
		found->choice = found->possible[trial->choice] = true;
		return;
	}
	found->within |= trial->subchoice != present->subchoice;
	for (size_t i = 0; i < present->candidate_count; i++)
		if ((trial->subchoice != present->subchoice && i >= choice->group_count) ||
		    trial->candidates[i] != present->candidates[i])
			found->within = found->groups[i] = true;
}

static bool is_unsure(const struct plan_board *board, const struct cfg_function *part)
{
	return part->choice_count > 0 && board->selections[part->setting].doubt != PLAN_SURE;
}

static bool keeps_what_is_known(const struct survey *survey, const struct cfg_function *function)
{
	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);
		const struct plan_selection *present;
		const struct plan_selection *trial;

		if (part->choice_count == 0)
			continue;
		present = &survey->board->selections[part->setting];
		trial = &survey->trial[part->setting];
		if ((present->doubt == PLAN_SURE && !selection_equal(present, trial)) ||
		    (present->doubt != PLAN_UNSURE && present->choice != trial->choice))
			return false;
	}
	return true;
}

/* If the trial gives the same port writes, notes all in which it differs. */
static bool try_selections(struct survey *survey, const struct cfg_function *function)
{
	const struct cfg_board *cfg = survey->board->cfg;
	struct inits *present = &survey->found->inits;
	struct arena arena = { 0 };
	struct writes writes;
	struct inits inits;
	bool same;

	inits_evaluate(cfg, survey->trial, survey->board->slot, &arena, &inits);
	writes = writes_of_inits(&inits);
	survey->effort -= match_cost_of_trial(survey->board, &writes);
	same = writes_distance(&writes, &survey->writes) == 0;
	for (size_t i = 0; same && i < function_part_count(function); i++)
		if (function_part(function, i)->choice_count > 0)
			compare_selections(survey, function_part(function, i)->setting);
	for (size_t i = 0; same && i < cfg->block_count; i++)
		present->blocks[i].unknown |=
			cfg_block_differences(&cfg->blocks[i], present->blocks[i], inits.blocks[i]);
	for (size_t i = 0; same && i < cfg->software_count; i++)
		compare_notes(&survey->notes[i], present->software[i], inits.software[i]);
	free(writes.items);
	arena_free(&arena);
	return same;
}

/* For a choice that cannot be tried out: nothing that it sets by hand is known. */
static void give_up_choice(struct survey *survey, const struct cfg_choice *choice)
{
	for (size_t i = 0; i < choice->subchoice_count; i++)
		give_up_choice(survey, &choice->subchoices[i]);
	for (size_t i = 0; i < choice->group_count; i++) {
		for (size_t j = 0; j < choice->groups[i].init_count; j++) {
			const struct cfg_init *init = &choice->groups[i].inits[j];

			if (init->kind == CFG_INIT_SOFTWARE)
				survey->notes[init->target] =
					(struct common_text){ .differs = true };
			for (uint32_t k = 0;
			     init->kind == CFG_INIT_BLOCK && k < MIN(init->count, 256); k++) {
				const struct cfg_bits bits = cfg_init_bits(init, k);

				survey->found->inits.blocks[init->target].unknown |=
					bits.ones | bits.zeros | bits.unlinked;
			}
		}
	}
}

/* `rivals` is by choice; NULL stands for all. */
static void give_up_setting(struct survey *survey, size_t setting, const bool *rivals)
{
	const struct cfg_function *function = survey->board->cfg->settings[setting];
	const struct plan_selection *present = &survey->board->selections[setting];
	struct unknown_setting *found = &survey->found->settings[setting];

	for (unsigned i = 0; i < function->choice_count; i++) {
		if ((rivals && !rivals[i]) ||
		    (i != present->choice && present->doubt != PLAN_UNSURE))
			continue;
		give_up_choice(survey, &function->choices[i]);
		give_up_choice(survey, &function->choices[present->choice]);
		if (i != present->choice) {
			found->choice = found->possible[i] = true;
			continue;
		}
		found->within = true;
		for (size_t group = 0; group < present->candidate_count; group++)
			found->groups[group] = true;
	}
}

/*
 * The trial is left at the last selections that served, so that bits which either of two functions
 * can set are tried both ways. False if there were none.
 */
static bool survey_function(struct survey *survey, const struct cfg_function *function)
{
	const struct plan_board *board = survey->board;
	struct nvram_function stored;
	struct plan_selection *before;
	struct match *match;
	size_t served = 0;
	bool any = false;

	for (size_t i = 0; i < function_part_count(function); i++)
		any |= is_unsure(board, function_part(function, i));
	if (!any || !function_encode(function, board->selections, board->slot, &stored, NULL))
		return false;
	before = selections_copy(board->cfg, survey->trial);
	match = match_new(board, survey->trial, function, &stored, &survey->writes,
			  &survey->effort);
	for (size_t way = 1; way < match_count(match) && survey->effort > 0; way++) {
		match_take(match, way, survey->trial);
		if (keeps_what_is_known(survey, function) && try_selections(survey, function))
			served = way;
	}
	if (served > 0)
		match_take(match, served, survey->trial);
	for (size_t i = 0; served == 0 && i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			selection_assign(&survey->trial[part->setting], &before[part->setting]);
	}
	selections_free(board->cfg, before);
	for (size_t i = 0; survey->effort <= 0 && i < function_part_count(function); i++)
		if (is_unsure(board, function_part(function, i)))
			give_up_setting(survey, function_part(function, i)->setting, NULL);
	match_free(match);
	return served > 0;
}

static bool survey_functions(struct survey *survey)
{
	bool any = false;

	for (size_t i = 0; i < survey->board->cfg->function_count; i++)
		any |= survey_function(survey, &survey->board->cfg->functions[i]);
	return any;
}

static void survey_setting(struct survey *survey, size_t setting)
{
	const struct plan_board *board = survey->board;
	const struct plan_selection *present = &board->selections[setting];
	struct unknown_setting *found = &survey->found->settings[setting];
	uint32_t total = present->total;

	found->total =
		amounts_possible(board->cfg->settings[setting], present, board->slot, &total) > 1;
	found->within |= found->total;
	found->possible[present->choice] = true;
	/* A record that is made anew will say what this one leaves open. */
	if (board->stored_rivals && selection_equal(present, &board->stored_selections[setting]) &&
	    (!board->edited || patch_suits(board)))
		give_up_setting(survey, setting, board->stored_rivals[setting].has);
}

static void survey_board(struct survey *survey, struct arena *arena)
{
	const struct plan_board *board = survey->board;
	const struct cfg_board *cfg = board->cfg;
	struct inits *inits = &survey->found->inits;

	survey->writes = writes_of_inits(inits);
	survey->trial = selections_copy(cfg, board->selections);
	survey->notes = mem_alloc(cfg->software_count, sizeof(*survey->notes));
	if (survey_functions(survey) && inits->write_count > 0 && survey->effort > MATCH_EFFORT / 2)
		survey_functions(survey);
	for (size_t i = 0; i < cfg->setting_count; i++)
		if (board->selections[i].doubt != PLAN_SURE)
			survey_setting(survey, i);
	for (size_t i = 0; i < cfg->software_count; i++)
		if (survey->notes[i].differs)
			inits->software[i] =
				mask_note(inits->software[i], strlen(cfg->software[i].text),
					  survey->notes[i], arena);
	free(survey->notes);
	selections_free(cfg, survey->trial);
	free(survey->writes.items);
}

void unknowns_find(const struct plan_board *board, struct arena *arena, struct unknowns *unknowns)
{
	const struct cfg_board *cfg = board->cfg;
	struct survey survey = { .board = board, .found = unknowns, .effort = MATCH_EFFORT };
	struct plan_board whole = *board;
	bool any = false;

	inits_evaluate(cfg, board->selections, board->slot, arena, &unknowns->inits);
	unknowns->settings = arena_alloc(arena, cfg->setting_count, sizeof(*unknowns->settings));
	for (size_t i = 0; i < cfg->setting_count; i++)
		any |= board->selections[i].doubt != PLAN_SURE;
	if (!any)
		return;
	/* In a draft that is in conflict, some selections have no candidates yet. */
	whole.selections = selections_copy(cfg, board->selections);
	for (size_t i = 0; i < cfg->setting_count; i++) {
		struct plan_selection *selection = &whole.selections[i];

		if (!selection_complete(cfg->settings[i], selection))
			selection_start(selection, cfg->settings[i], selection->choice,
					selection->subchoice);
		unknowns->settings[i].groups =
			arena_alloc(arena, selection->candidate_count, sizeof(bool));
	}
	survey.board = &whole;
	survey_board(&survey, arena);
	selections_free(cfg, whole.selections);
}
