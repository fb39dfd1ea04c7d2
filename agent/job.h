/*
 * The floppy's work: copying the machine to it, applying what `ecu save` left, and restoring the
 * backup. Each call reads the floppy and the machine afresh, and says on the screen how it went.
 */
#ifndef AGENT_JOB_H
#define AGENT_JOB_H

#include <stdbool.h>

/* Returns whether the floppy holds records that have yet to be applied. */
bool job_copy_machine(void);

/* Without `confirmed`, these only check and show what they would do. False if they cannot. */
bool job_apply(bool confirmed);
bool job_restore(bool confirmed);

#endif
