/* What the agent does for the other end of the cable (host/wire.h), once a frame is known good. */
#ifndef AGENT_REQUEST_H
#define AGENT_REQUEST_H

#include <stddef.h>
#include <stdint.h>

#include "host/wire.h"

struct request {
	uint8_t type;
	const uint8_t *body;
	size_t body_size;
	uint8_t *reply; /* has room for WIRE_MAX_BODY */
	size_t reply_size;
};

enum wire_status request_perform(struct request *request);

/* A batch is checked whole before any of it is performed. */
enum wire_status batch_perform(struct request *request);

#endif
