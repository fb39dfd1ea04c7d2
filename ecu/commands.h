/* The commands of ecu, each defined in its own file under commands/. */
#ifndef ECU_COMMANDS_H
#define ECU_COMMANDS_H

#include "ui/command.h"

extern const struct command command_show;
extern const struct command command_resources;
extern const struct command command_set;
extern const struct command command_pin;
extern const struct command command_unpin;
extern const struct command command_scsi;
extern const struct command command_memory;
extern const struct command command_add;
extern const struct command command_move;
extern const struct command command_remove;
extern const struct command command_auto;
extern const struct command command_diff;
extern const struct command command_verify;
extern const struct command command_discard;
extern const struct command command_save;
extern const struct command command_history;
extern const struct command command_restore;
extern const struct command command_export;
extern const struct command command_import;
extern const struct command command_report;
extern const struct command command_check;
extern const struct command command_library_add;
extern const struct command command_library_list;
extern const struct command command_library_search;
extern const struct command command_library_describe;
extern const struct command command_dump;
extern const struct command command_new;
extern const struct command command_capture;
extern const struct command command_floppy;

#endif
