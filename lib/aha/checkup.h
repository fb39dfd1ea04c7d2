/*
 * Tests of an adapter, each with its own result and, if it fails, the likely causes and what to do
 * (manual, chapter 10). A zeroed checkup is empty; end it with checkup_free. The functions return
 * false only if the machine was lost or the board may not be touched. Boards must not be open.
 */
#ifndef AHA_CHECKUP_H
#define AHA_CHECKUP_H

#include "aha/board.h"
#include "base/mem.h"

enum checkup_result {
	CHECKUP_PASS,
	CHECKUP_SKIP,
	CHECKUP_WARN,
	CHECKUP_FAIL,
};

struct checkup_step {
	const char *name;
	enum checkup_result result;
	const char *detail;
	const char *advice; /* or NULL */
};

struct checkup {
	struct checkup_step *steps;
	size_t count;
	bool stopped;	  /* a failure has made further steps pointless */
	bool board_fault; /* the LED is worth a look */
	struct arena arena;
};

/* `advice` must outlive the checkup. */
void checkup_add(struct checkup *checkup, const char *name, enum checkup_result result,
		 const char *advice, const char *format, ...) PRINTF_LIKE(5, 6);

/* If the checkup has stopped, adds the step as skipped and returns true. */
bool checkup_skips(struct checkup *checkup, const char *name);
size_t checkup_count(const struct checkup *checkup, enum checkup_result result);
void checkup_free(struct checkup *checkup);

/* ID, enable and mode, from what aha_locate found. */
void checkup_identity(struct checkup *checkup, const struct aha_board *board);

/* Self-test, echo, FIFO, buffer, firmware and termination. */
bool checkup_hardware(struct checkup *checkup, struct host *host, const struct aha_board *board,
		      struct error *err);

/* SEND and RECEIVE between two adapters on one cable, with each as the target in turn. */
bool checkup_link(struct checkup *checkup, struct host *host, const struct aha_board *a,
		  const struct aha_board *b, struct error *err);

/* Test data that shows up stuck, shorted and noisy lines, and swapped or dropped bytes. */
#define CHECKUP_PATTERNS 4
void checkup_fill(uint8_t *data, size_t size, unsigned pattern);

/* Adds a failed step, which names the data lines at fault, unless the two are the same. */
bool checkup_compare(struct checkup *checkup, const char *name, const char *advice,
		     const uint8_t *sent, const uint8_t *got, size_t size);

/* A driver's message, cut short of its advice to run these very tests. */
const char *checkup_cause(struct error *problem);

/* A failed step, for a driver that has given the board up. */
void checkup_add_loss(struct checkup *checkup, const char *name, struct error *problem);

extern const char checkup_cable_advice[];
extern const char checkup_needed_advice[]; /* for a rejected command that adl cannot do without */

struct checkup_led {
	const char *sign;
	const char *meaning;
};

/* The flash codes; ended by a NULL sign. */
extern const struct checkup_led checkup_leds[];

#endif
