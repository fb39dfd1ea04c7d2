/*
 * What the search works on, with no boards or CFG files in it. Each root variable takes one value.
 * A value makes claims, has costs, and may bring child variables into play, which have no children
 * and no costs. No two values taken may have claims that clash.
 *
 * A zeroed problem is empty: add to it, call problem_finish, and end it with problem_free.
 */
#ifndef PLAN_SEARCH_PROBLEM_H
#define PLAN_SEARCH_PROBLEM_H

#include "cfg/board.h"

#define PROBLEM_NONE UINT32_MAX
#define PROBLEM_UNLIMITED UINT64_MAX
#define PROBLEM_MAX_AVOIDED 32
#define PROBLEM_AREAS ((size_t)2)

/* Claims lie in the four kinds of resource, or among tokens, which only tie values together. */
#define SPACE_TOKEN (CFG_MEMORY + 1)
#define SPACE_BIT(space) (1U << (space))
#define SPACE_RESOURCES (SPACE_BIT(SPACE_TOKEN) - 1)
#define SPACE_LINES (SPACE_BIT(CFG_IRQ) | SPACE_BIT(CFG_DMA))

/* Whether there is a solution. */
enum answer {
	ANSWER_YES,
	ANSWER_NO,
	ANSWER_UNKNOWN,
};

/* Those before COST_CURRENT are made as small as can be, in this order. */
enum cost {
	COST_DISABLED,
	COST_STORED_MOVES,
	COST_FALLBACKS,
	COST_DRAFT_MOVES,
	COST_CURRENT,
	COST_COUNT,
};

enum claim_flag {
	CLAIM_SETTLED = 0x01,	 /* its value is the only one; two such claims never clash */
	CLAIM_RESERVED = 0x02,	 /* the machine's own */
	CLAIM_EXEMPT = 0x04,	 /* from the reserved ones */
	CLAIM_TEN_BITS = 0x08,	 /* ports on a board that may decode only ten address lines */
	CLAIM_SHADOWED = 0x10,	 /* shared, perhaps with another claim that comes with its value */
	CLAIM_CONTIGUOUS = 0x20, /* memory that should lie end to end with the rest in its area */
	CLAIM_KEPT = 0x40,	 /* contiguous, but not to be moved for that */
};

struct claim {
	uint32_t first;
	uint32_t last;
	uint32_t share; /* claims may overlap if this is the same, and not 0 */
	uint8_t space;
	uint8_t flags;
	uint32_t value;
	uint32_t next;	/* of the same value */
	uint32_t reach; /* the highest `last` so far in this space */
};

/* How far a value is from what its variable has now. */
enum distance {
	DISTANCE_NONE,
	DISTANCE_NEAR,
	DISTANCE_FAR,
};

struct value {
	uint32_t variable;
	uint32_t first_claim;
	uint32_t first_child;
	uint32_t child_count;
	uint32_t guard; /* a value that cannot be taken without this one, or PROBLEM_NONE */
	uint32_t cost[COST_COUNT];
	uint32_t avoids; /* bit n: it takes thing n of those to be avoided, of which 0 is the worst
			  */
	uint8_t distance;
	uint8_t spaces; /* in which it or its children have claims */
};

/* Its values are in order of preference. */
struct variable {
	uint32_t parent; /* a value, or PROBLEM_NONE for a root */
	uint32_t first_value;
	uint32_t end_value;
	uint64_t owner; /* one bit, or 0 if it is always there */
	bool truncated; /* it has more values than are listed */
};

/* Contiguous claims that start from `first` to `last` should run up, or down, from `edge`. */
struct contiguous_area {
	uint32_t first;
	uint32_t last;
	uint64_t edge;
};

struct problem {
	struct variable *variables;
	size_t variable_count;
	struct value *values;
	size_t value_count;
	struct claim *claims; /* once finished, by space and then by `first` */
	size_t claim_count;
	uint32_t *costly[COST_COUNT]; /* the variables that have a value with that cost */
	size_t costly_count[COST_COUNT];
	uint64_t current_limit;
	uint32_t harmful; /* the things to be avoided that count for more than any cost */
	uint8_t avoid_spaces[PROBLEM_MAX_AVOIDED]; /* where each of the others lies */
	struct contiguous_area areas[PROBLEM_AREAS];

	/* Worked out by problem_finish. */
	uint32_t avoids; /* of all values together */
	bool has_aliases;
	bool has_contiguous;
};

/* A variable's values, and a value's children, are added one after the other. */
uint32_t problem_add_variable(struct problem *problem, uint32_t parent, uint64_t owner);
uint32_t problem_add_value(struct problem *problem, enum distance distance);
void problem_add_claim(struct problem *problem, uint32_t value, struct claim claim);
void problem_finish(struct problem *problem);
void problem_free(struct problem *problem);

/* `solution` has a value for each root. */
uint64_t problem_cost(const struct problem *problem, const uint32_t *solution, enum cost cost);

/* Whether two claims that overlap may not. */
static inline bool claims_exclude(const struct claim *a, const struct claim *b)
{
	if ((a->share != 0 && a->share == b->share) || (a->flags & b->flags & CLAIM_SETTLED))
		return false;
	return !((a->flags & CLAIM_RESERVED) && (b->flags & CLAIM_EXEMPT)) &&
	       !((b->flags & CLAIM_RESERVED) && (a->flags & CLAIM_EXEMPT));
}

static inline bool claims_overlap(const struct claim *a, const struct claim *b)
{
	return a->space == b->space && a->first <= b->last && b->first <= a->last;
}

/* Whether one's ports are above 3FFh, and the other's board may take them for its own. */
bool claims_alias(const struct claim *a, const struct claim *b);

/*
 * Walks down through the claims that overlap `claim`, itself included. Start with `after` NULL; the
 * result is NULL at the end. Each claim looked at is counted in `effort`.
 */
const struct claim *problem_overlap(const struct problem *problem, const struct claim *claim,
				    const struct claim *after, uint64_t *effort);

#endif
