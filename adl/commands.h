/* The commands of adl, each defined in its own file under commands/. */
#ifndef ADL_COMMANDS_H
#define ADL_COMMANDS_H

#include "ui/command.h"

extern const struct command command_list;
extern const struct command command_inventory;
extern const struct command command_changes;
extern const struct command command_info;
extern const struct command command_modes;
extern const struct command command_defects;
extern const struct command command_format;
extern const struct command command_wipe;
extern const struct command command_scan;
extern const struct command command_remap;
extern const struct command command_image;
extern const struct command command_restore;
extern const struct command command_bench;
extern const struct command command_report;
extern const struct command command_firmware_checksum;
extern const struct command command_firmware_info;
extern const struct command command_firmware_download;
extern const struct command command_diagnose;
extern const struct command command_registers;
extern const struct command command_eeprom;
extern const struct command command_drives;
extern const struct command command_history;

#endif
