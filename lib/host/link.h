/*
 * Requests and replies over a line that loses, repeats and damages bytes. One request is out at a
 * time, and is sent again under the same number until its reply comes; the agent performs each
 * number once. The caller owns the result of link_open.
 */
#ifndef HOST_LINK_H
#define HOST_LINK_H

#include "host/frame.h"

struct link;

/* Finds the agent, agrees the rate, and starts a session. `hello` is the reply to that. */
struct link *link_open(const char *spec, struct frame *hello, struct error *err);
void link_close(struct link *link); /* accepts NULL */
const char *link_key(const struct link *link);

/* The size of body that suits the line as it has been lately: at most WIRE_MAX_BODY. */
size_t link_body_size(const struct link *link);

struct link_request {
	enum wire_type type;
	const struct buffer *body;
	size_t reply_size; /* at most */
	uint64_t work_us;  /* how long the agent may take over it */
};

/*
 * `reply` has the status WIRE_OK, and lasts until the next call. Once a request has gone
 * unanswered, nobody knows what was done, and every later one fails in the same way.
 */
bool link_ask(struct link *link, const struct link_request *request, struct frame *reply,
	      struct error *err);

#endif
