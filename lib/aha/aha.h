/*
 * SCSI through an Adaptec adapter, in either mode. Requests are queued, and run while the caller
 * waits. Data passes through bus-master memory that the driver owns, so a request and its buffer
 * are the caller's again as soon as aha_wait has returned it, whatever the board is doing.
 *
 * The driver keeps each request's time-out, and climbs from an abort through device and adapter
 * resets as far as it must; every request comes back exactly once, within a bound. It retries
 * nothing that reached a drive and freezes no queue: that policy is the caller's.
 *
 * A function here fails only if the machine or the adapter is lost. Requests not yet returned are
 * then forgotten, and every later call fails in the same way.
 */
#ifndef AHA_AHA_H
#define AHA_AHA_H

#include "aha/board.h"

struct aha;
struct ccb;

/* Bits in what aha_take_events returns. */
enum aha_event {
	AHA_EVENT_BUS_RESET = 1 << 0,	  /* by the adapter, asked or not */
	AHA_EVENT_FOREIGN_RESET = 1 << 1, /* by another device on the cable */
	AHA_EVENT_DEVICE_RESET = 1 << 2,
	AHA_EVENT_ADAPTER_RESET = 1 << 3,
	AHA_EVENT_SELECTED = 1 << 4, /* another initiator wants a SEND or RECEIVE served */
};

/*
 * Resets nothing if the board is ready. A board may be opened, closed and opened again on one host.
 * Close it before the host.
 */
struct aha *aha_open(struct host *host, const struct aha_board *board, struct error *err);

/* Aborts what is still queued, and puts the board's registers back. Accepts NULL. */
void aha_close(struct aha *aha);

const struct aha_board *aha_board(const struct aha *aha);

/* The most data that one request may carry. */
uint32_t aha_max_transfer(const struct aha *aha);

/* The same for a request with CCB_DISCARD. */
uint32_t aha_max_discard(const struct aha *aha);

/* By cable: how long the machine has waited for the board so far, by its own timer. */
uint64_t aha_waited(const struct aha *aha);

/*
 * Queues any number of requests. Those for one logical unit run in order; a time-out runs from when
 * the request's turn comes.
 */
bool aha_submit(struct aha *aha, struct ccb *ccb, struct error *err);

/*
 * Processor target mode, on LUN 0. Enable it while nothing is queued. aha_serve queues a buffer for
 * the next SEND (CCB_IN) or RECEIVE (CCB_OUT) from the initiator whose ID is ccb->target.
 */
bool aha_enable_target(struct aha *aha, bool *enabled, struct error *err);
bool aha_serve(struct aha *aha, struct ccb *ccb, struct error *err);

/* Waits up to `wait_us` for a request to end. *done is NULL if none did. */
bool aha_wait(struct aha *aha, uint64_t wait_us, struct ccb **done, struct error *err);

/* Asks for a request to be ended early. It still comes back through aha_wait. */
bool aha_abort(struct aha *aha, struct ccb *ccb, struct error *err);

/* These return when the reset is over. The requests that it ended come back through aha_wait. */
bool aha_reset_device(struct aha *aha, unsigned target, struct error *err);
bool aha_reset_bus(struct aha *aha, struct error *err);

/* What has happened since the last call. */
unsigned aha_take_events(struct aha *aha);

#endif
