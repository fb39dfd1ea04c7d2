/*
 * adl's full-screen interface. Its lists are the JSON of `list`, `inventory` and `history`, and its
 * work is done by the commands themselves (ui/screen/launch.h), with their refusals and questions.
 */
#ifndef ADL_SCREENS_SCREENS_H
#define ADL_SCREENS_SCREENS_H

#include "ui/cli.h"

/* The first screen, and so all of them. */
bool adl_screens(struct cli *cli, struct error *err);

/* `adapter` is one of the entries that `adl list` gives. */
void screen_adapter(const struct cli *cli, const json_t *adapter);

/* The devices of one adapter, or of all if `adapter` is NULL. */
void screen_devices(const struct cli *cli, const char *adapter);

/*
 * What can be done to these devices, of which there is at least one. NULL ends the list. True if a
 * format was chosen, after which their size and state may be others.
 */
bool screen_drive(const struct cli *cli, const char *title, const char *const *addresses);

void screen_modes(const struct cli *cli, const char *title, const char *address);
void screen_eeprom(const struct cli *cli, const char *address);
void screen_history(const struct cli *cli);

#endif
