#include "plan/recover.h"

#include <stdlib.h>

#include "plan/amounts.h"
#include "plan/infer.h"
#include "plan/match.h"
#include "plan/record.h"
#include "plan/selection.h"

struct recovery {
	struct plan_board *board;
	struct writes writes; /* the stored ones */
	bool *exact;	      /* by function: the file can give it as it is stored */
	uint32_t misfit;      /* of the present selections */
	int64_t effort;
};

static struct match *match_of(struct recovery *recovery, size_t function)
{
	const struct plan_board *board = recovery->board;

	return match_new(board, board->selections, &board->cfg->functions[function],
			 &board->stored->functions[board->stored_places[function]],
			 &recovery->writes, &recovery->effort);
}

/* 0 if the selections give the record; 1 if they give its writes, but not all else; or more. */
static uint32_t misfit_of(struct recovery *recovery)
{
	const struct writes writes =
		writes_of_selections(recovery->board, recovery->board->selections);
	const uint32_t distance = writes_distance(&writes, &recovery->writes);

	recovery->effort -= match_cost_of_trial(recovery->board, &writes);
	free(writes.items);
	if (distance > 0)
		return 1 + distance;
	recovery->effort -= 64 * (int64_t)recovery->board->cfg->function_count;
	return record_likeness(recovery->board) == RECORD_DIFFERS;
}

/* Takes the way of giving one function that does best by the port writes. True if it is new. */
static bool improve(struct recovery *recovery, size_t function)
{
	struct plan_selection *selections = recovery->board->selections;
	struct match *match = match_of(recovery, function);
	size_t best = 0;

	for (size_t way = 1;
	     way < match_count(match) && recovery->misfit > 0 && recovery->effort > 0; way++) {
		uint32_t misfit;

		match_take(match, way, selections);
		misfit = misfit_of(recovery);
		if (misfit < recovery->misfit) {
			recovery->misfit = misfit;
			best = way;
		}
	}
	if (match_count(match) > 0)
		match_take(match, best, selections);
	match_free(match);
	return best > 0;
}

static void note_rivals(const struct plan_board *board, const struct cfg_function *function,
			const struct plan_selection *trial)
{
	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);
		const size_t setting = part->setting;

		if (part->choice_count > 0 &&
		    !selection_equal(&trial[setting], &board->selections[setting]))
			board->stored_rivals[setting].has[trial[setting].choice] = true;
	}
}

/* Where the stored writes are not quite the file's, other writes may be just as near to them. */
static void find_rivals(struct recovery *recovery, size_t function)
{
	const struct plan_board *board = recovery->board;
	const struct writes present = writes_of_selections(board, board->selections);
	struct plan_selection *trial = selections_copy(board->cfg, board->selections);
	struct match *match = match_of(recovery, function);

	for (size_t way = 1; way < match_count(match) && recovery->effort > 0; way++) {
		struct writes writes;

		match_take(match, way, trial);
		writes = writes_of_selections(board, trial);
		recovery->effort -= match_cost_of_trial(board, &writes);
		if (1 + writes_distance(&writes, &recovery->writes) <= recovery->misfit &&
		    writes_distance(&writes, &present) > 0)
			note_rivals(board, &board->cfg->functions[function], trial);
		free(writes.items);
	}
	match_free(match);
	selections_free(board->cfg, trial);
	free(present.items);
}

static void match_functions(struct recovery *recovery)
{
	struct plan_board *board = recovery->board;

	for (size_t i = 0; i < board->cfg->function_count; i++) {
		struct match *match;

		if (board->stored_places[i] == SIZE_MAX ||
		    !function_has_choices(&board->cfg->functions[i]))
			continue;
		match = match_of(recovery, i);
		recovery->exact[i] = match_count(match) > 0;
		if (recovery->exact[i])
			match_take(match, 0, board->selections);
		match_free(match);
	}
}

/* Improves one function at a time, all but `except`, for as long as that helps. */
static void descend(struct recovery *recovery, size_t except)
{
	for (bool improved = true; improved;) {
		improved = false;
		for (size_t i = 0; i < recovery->board->cfg->function_count; i++)
			while (i != except && recovery->exact[i] && recovery->misfit > 0 &&
			       recovery->effort > 0 && improve(recovery, i))
				improved = true;
	}
}

/* Where functions set the same bits, a way may fit only once the others have followed it. */
static bool improve_with_others(struct recovery *recovery, size_t function)
{
	struct plan_board *board = recovery->board;
	struct plan_selection *before = selections_copy(board->cfg, board->selections);
	struct match *match = match_of(recovery, function);
	const uint32_t misfit = recovery->misfit;

	for (size_t way = 1; way < match_count(match) && recovery->effort > 0; way++) {
		match_take(match, way, board->selections);
		recovery->misfit = misfit_of(recovery);
		descend(recovery, function);
		if (recovery->misfit < misfit)
			break;
		for (size_t i = 0; i < board->cfg->setting_count; i++)
			selection_assign(&board->selections[i], &before[i]);
		recovery->misfit = misfit;
	}
	match_free(match);
	selections_free(board->cfg, before);
	return recovery->misfit < misfit;
}

/* This has an effort of its own, since it cannot succeed where a write is not the file's at all. */
static void improve_together(struct recovery *recovery)
{
	const int64_t effort = recovery->effort;
	size_t i = 0;

	recovery->effort = MIN(effort, MATCH_EFFORT / 16);
	while (i < recovery->board->cfg->function_count && recovery->misfit > 1 &&
	       recovery->effort > 0)
		i = recovery->exact[i] && improve_with_others(recovery, i) ? 0 : i + 1;
	recovery->effort = effort;
}

static void match_writes(struct recovery *recovery)
{
	recovery->misfit = misfit_of(recovery);
	descend(recovery, SIZE_MAX);
	improve_together(recovery);
	for (size_t i = 0; i < recovery->board->cfg->function_count && recovery->misfit > 1; i++)
		if (recovery->exact[i])
			find_rivals(recovery, i);
}

void recover_selections(struct plan_board *board)
{
	const struct cfg_board *cfg = board->cfg;
	struct recovery recovery = {
		.board = board,
		.writes = writes_of_record(board->stored),
		.exact = mem_alloc(cfg->function_count, sizeof(bool)),
		.effort = MATCH_EFFORT,
	};

	free(board->stored_rivals);
	board->stored_rivals = mem_alloc(cfg->setting_count, sizeof(*board->stored_rivals));
	match_functions(&recovery);
	infer_selections(board, recovery.exact);
	match_writes(&recovery);
	/* A search that was cut short has ruled nothing out. */
	for (size_t i = 0; recovery.effort <= 0 && recovery.misfit > 1 && i < cfg->setting_count;
	     i++)
		for (size_t choice = 0; choice < cfg->settings[i]->choice_count; choice++)
			board->stored_rivals[i].has[choice] = true;
	for (size_t i = 0; i < cfg->setting_count; i++)
		amounts_possible(cfg->settings[i], &board->selections[i], board->slot,
				 &board->selections[i].total);
	free(recovery.exact);
	free(recovery.writes.items);
}
