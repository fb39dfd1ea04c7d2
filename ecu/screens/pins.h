/* Pinning resources, from a row of the resource map. */
#ifndef ECU_SCREENS_PINS_H
#define ECU_SCREENS_PINS_H

#include "ecu/screens/screens.h"
#include "plan/map.h"

/* For a held resource, offers its function's values; for a free one, the functions that can use it.
 */
void screen_pin(struct editor *editor, struct plan_map_row row);

/* Takes away the pin that holds this resource. */
void screen_unpin(struct editor *editor, struct plan_map_row row);

#endif
