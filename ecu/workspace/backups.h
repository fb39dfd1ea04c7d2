/* Whether a boot floppy can be replaced without losing a backup. */
#ifndef ECU_WORKSPACE_BACKUPS_H
#define ECU_WORKSPACE_BACKUPS_H

#include "db/db.h"

/* True only if the file is a boot floppy, and a save in the database has each backup on it. */
bool backups_are_in_database(struct db *db, const char *path);

#endif
