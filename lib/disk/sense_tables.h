/* Look-ups in the tables of sense codes, for sense.c alone. */
#ifndef DISK_SENSE_TABLES_H
#define DISK_SENSE_TABLES_H

#include "disk/sense.h"

enum outcome sense_outcome(const struct sense *sense, bool scsi2);

/* The sense key that a class and code of non-extended sense amount to. */
uint8_t sense_old_key(uint8_t code);

const char *sense_key_words(uint8_t key);

/* NULL if the code is not known to mean anything on such a device. */
const char *sense_code_words(const struct sense *sense, bool scsi2);

/* NULL for a command that we do not send. */
const char *sense_opcode_name(uint8_t opcode);

#endif
