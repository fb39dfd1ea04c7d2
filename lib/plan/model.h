/*
 * A plan as a problem for the search, and the way back. For lib/plan alone.
 *
 * Each setting is a root variable, whose values are its choices with each subchoice and TOTALMEM
 * split; a group with several candidates is a child. Pins and "this board stays as it is" are
 * variables too, tied to the others by tokens. A model borrows its plan, and ends with model_free.
 */
#ifndef PLAN_MODEL_H
#define PLAN_MODEL_H

#include "plan/builtin.h"
#include "plan/ram.h"
#include "plan/search/problem.h"

#define MODEL_MAX_VARIABLES 20000
#define MODEL_MAX_VALUES 262000
#define MODEL_MAX_CLAIMS 524000
#define MODEL_MAX_WORK 8000000

/* What values are to avoid, the worst first. */
enum model_avoided {
	AVOID_RAM_OVER_UPPER,
	AVOID_RAM_OVER_FITTED,
	AVOID_WINDOW_OVER_UPPER,
	AVOID_BUILT_IN, /* the first of BUILTIN_RESOURCES */
};

enum role_kind {
	ROLE_MACHINE, /* reserved resources and fitted RAM */
	ROLE_BOARD,   /* its current, and what its stored record settles */
	ROLE_STAY,
	ROLE_SETTING,
	ROLE_GROUP,
	ROLE_PIN,
};

struct role {
	enum role_kind kind;
	unsigned slot;
	size_t index; /* of the setting, the group in its variant, or the pin */
};

/* What a value stands for. */
struct meaning {
	uint32_t number; /* a setting's TOTALMEM entry, or a group's candidate */
	uint32_t pins;	 /* bit n: its own claims meet the board's pin n */
	uint16_t choice;
	uint16_t subchoice;
};

/* Who may share with whom. A claim's `share` is an index into these, plus 1. */
struct share {
	enum cfg_resource_kind kind;
	const char *tag;
	bool level;
};

struct model {
	const struct plan *plan;
	struct problem problem;
	struct role *roles;	  /* by variable */
	struct meaning *meanings; /* by value */
	struct share *shares;
	size_t share_count;
	uint32_t unlisted; /* builtin_unlisted */
	struct ram_fitted fitted;

	size_t width; /* a variable lists about this many values, and is then truncated */
	bool truncated;
	uint64_t work;
	uint32_t next_token;
};

/* False if the problem would pass one of the limits above. It is to be freed either way. */
bool model_build(struct model *model, const struct plan *plan, size_t width);
/* Only ROLE_MACHINE and ROLE_BOARD: what no solution can change. */
void model_build_settled(struct model *model, const struct plan *plan);
void model_free(struct model *model);

/* What a solution gives a ROLE_SETTING variable. Who chose what is left as it is. */
void model_read(const struct model *model, const uint32_t *solution, uint32_t variable,
		struct plan_selection *selection);

/* A claim that is not shared; and the flags that one gets from the board that makes it. */
struct claim model_claim(const struct plan_resource *resource, unsigned flags);
uint8_t model_claim_flags(const struct plan_board *board, enum cfg_resource_kind kind, bool ram);

/* The rest is for model*.c. */

bool model_is_full(const struct model *model);
uint32_t model_add_variable(struct model *model, uint32_t parent, struct role role);
uint32_t model_add_value(struct model *model, enum distance distance, struct meaning meaning);
uint32_t model_share(struct model *model, struct share share);

/* CLAIM_CONTIGUOUS, with CLAIM_KEPT if the range is built in or `stored`; or 0. */
uint8_t model_ram_flags(enum ram_kind kind, bool stored);

/* Adds the variable of a setting, followed by its children. */
void model_add_setting(struct model *model, const struct plan_board *board, size_t setting);

#endif
