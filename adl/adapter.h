/* What the commands about adapters share: finding the one that was named, and presenting it. */
#ifndef ADL_ADAPTER_H
#define ADL_ADAPTER_H

#include "aha/firmware.h"
#include "aha/microcode.h"
#include "ui/cli.h"

/* Locates the first argument, and puts the board into cli->json. Returns its machine. */
struct host *adapter_named(struct cli *cli, struct aha_board *board, struct error *err);

/* Warns of each port that was named with the machine, and that aha_find leaves out. */
void adapter_warn_empty_ports(struct cli *cli, struct host *host);

void adapter_put_json(json_t *object, const struct aha_board *board);

/* "Adapter 3 of bench (simulated): AHA-1740, enhanced mode" */
void adapter_print_heading(struct cli *cli, const struct aha_board *board);

/* Four upper-case hex digits, as on a label. */
void adapter_put_checksum(json_t *object, const char *key, uint16_t checksum);

/* Prints a file's size, range, sums and identity, and puts them into cli->json. */
void adapter_show_microcode(struct cli *cli, const char *path, const struct microcode *code);

/* To follow a warning before a write: "" on a simulated machine. */
const char *adapter_untried(const struct host *host);

#endif
