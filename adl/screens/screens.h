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

/* What can be done to these devices, of which there is at least one. NULL ends the list. */
void screen_drive(const struct cli *cli, const char *title, const char *const *addresses);

/* Shows what a command lists for `target`, and hands the same command each line that is typed. */
void screen_settings(const struct cli *cli, const char *title, const char *command,
		     const char *target, const char *example);

void screen_history(const struct cli *cli);

#endif
