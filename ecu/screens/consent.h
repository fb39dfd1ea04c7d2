/* The question that stands, on screen, for a command's --force and --make-way. */
#ifndef ECU_SCREENS_CONSENT_H
#define ECU_SCREENS_CONSENT_H

#include "ecu/workspace/edit.h"

/* Shows an edit's conflict and what could make way. Returns an enum edit_leave, or 0 to go back. */
unsigned consent_ask(const struct edit_result *refused);

#endif
