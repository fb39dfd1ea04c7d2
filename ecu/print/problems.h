/* What is wrong with a draft, or worth knowing about it. */
#ifndef ECU_PRINT_PROBLEMS_H
#define ECU_PRINT_PROBLEMS_H

#include "ecu/workspace/workspace.h"
#include "ui/cli.h"

/* Adds `conflict`, if the outcome is one. */
void print_conflict_json(struct cli *cli, const struct plan_outcome *outcome);

/* Warns of what the solver had to switch off or move. */
void print_notes(struct cli *cli, const struct plan_outcome *outcome);

/* Warns of missing files, and of boards that are not where the draft has them. */
void print_slot_problems(struct cli *cli, const struct workspace *workspace, uint64_t slots);

/* Warns of where these slots' boards have been put. An edit tells by itself of what it changes. */
void print_placement(struct cli *cli, const struct workspace *workspace, uint64_t slots);

/* Ends a look at the draft: a conflict is printed as bad news, and the solver's limit is an error.
 */
bool print_verdict(struct cli *cli, const struct workspace *workspace, struct error *err);

#endif
