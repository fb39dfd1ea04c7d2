/*
 * A look at some of the variables in play, the scope: which of their claims are contested, which
 * variables can affect each other, and a fingerprint of what is left to decide. One survey serves
 * for many looks. It borrows its state, and ends with survey_free.
 */
#ifndef PLAN_SEARCH_SURVEY_H
#define PLAN_SEARCH_SURVEY_H

#include "plan/search/state.h"

struct scope {
	uint32_t *variables;
	size_t count;
};

struct survey {
	struct state *state;
	struct scope scope; /* borrowed */
	/* The claims that may clash with one of another variable, in the problem's order. */
	uint32_t *contested;
	size_t contested_count;
	bool *is_contested; /* by claim */
	uint32_t *member;   /* by variable: its place in the scope, or its parent's; else NONE */
	uint32_t *leader;   /* by place in the scope: a union-find forest */
};

void survey_init(struct survey *survey, struct state *state);
void survey_free(struct survey *survey);
void survey_take(struct survey *survey, struct scope scope);

/* The same number for two places in the scope if their variables can affect each other. */
uint32_t survey_part(struct survey *survey, uint32_t place);

/* The place in the scope of the variable that a claim depends on. */
uint32_t survey_claimant(const struct survey *survey, const struct claim *claim);

/*
 * Scopes with one fingerprint pose one puzzle, even if the variables differ: so what is learnt of
 * one board serves for its twins. Never 0.
 */
uint64_t survey_fingerprint(const struct survey *survey);

/* A value of the variable that is in nobody's way, or PROBLEM_NONE. */
uint32_t survey_harmless(const struct survey *survey, uint32_t variable);

#endif
