/* One simulated machine at a time, for tests that work its registers by hand. */
#ifndef TESTS_SUPPORT_SIM_RIG_H
#define TESTS_SUPPORT_SIM_RIG_H

#include "sim/machine.h"
#include "tests/support/unit.h"

extern struct sim_machine *rig;

/* `content` is what stands inside <machine>. The first starts with no state; the second keeps it.
 */
void rig_new(const char *attributes, const char *content);
void rig_reopen(const char *attributes, const char *content);

/* A cmocka teardown, which fails after a violation that the test did not expect. */
int rig_close(void **state);
#define rig_test(name) cmocka_unit_test_teardown(name, rig_close)

/* The machine must have complained in these words. It is then switched off and on. */
void rig_expect_trouble(const char *words);

uint8_t rig_in(unsigned port);
void rig_out(unsigned port, unsigned value);

/* Waits up to two minutes for (port & mask) == value. */
bool rig_await(unsigned port, unsigned mask, unsigned value);

/* Memory, written and compared as hex. */
uint8_t *rig_memory(uint32_t address);
void rig_poke(uint32_t address, const char *hex);
void rig_assert_hex(const uint8_t *bytes, const char *hex);

#endif
