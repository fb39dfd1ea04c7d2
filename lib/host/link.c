#include "host/link.h"

#include <stdlib.h>
#include <sys/random.h>

#include "base/clock.h"
#include "host/line.h"

/* Silence after which a request is sent again. A working agent breaks it three times as often. */
#define SILENCE_US (3 * WIRE_ALIVE_US)
/* The same after a damaged frame: long enough for a USB adapter to hand over the rest. */
#define QUIET_US 30000
#define PATIENCE_US 10000000
#define MAX_DAMAGED_TRIES 60
/* After a pause, or when the plug was out for a moment, the agent is back at its starting rate. */
#define RATE_LASTS_US (WIRE_IDLE_US * 3 / 4)

/*
 * A frame must get through whole and cannot be cut up once it has been sent, so its size follows
 * the run of bytes that have come through undamaged.
 */
#define SMALLEST_BODY 256
#define FIRST_BODY 1024
#define CLEAN_BYTES_PER_BYTE 4
#define MAX_CLEAN_BYTES (2 * CLEAN_BYTES_PER_BYTE * WIRE_MAX_BODY)

struct link {
	struct line *line;
	uint32_t session;
	uint16_t sequence;
	size_t clean_bytes;
	uint64_t answered_at;
	struct frame_reader reader;
	struct error failure;
};

enum attempt {
	ANSWERED,
	DAMAGED,
	SILENT,
	LINE_LOST,
};

/* What one byte means for the request that is out. */
enum sign {
	SIGN_OF_LIFE,
	SIGN_OF_DAMAGE,
	SIGN_ANSWER,
};

static enum sign take_byte(struct link *link, uint8_t byte, const struct frame *sent,
			   struct frame *reply)
{
	const enum cobs_result result = frame_read(&link->reader, byte, reply);

	if (result != COBS_FRAME)
		return result == COBS_DAMAGED ? SIGN_OF_DAMAGE : SIGN_OF_LIFE;
	/* Anything else answers a repeat of an earlier request, and more is to come. */
	if (reply->sequence != sent->sequence || reply->session != sent->session)
		return SIGN_OF_LIFE;
	if (reply->type == WIRE_GARBLED)
		return SIGN_OF_DAMAGE;
	return reply->type == (sent->type | WIRE_REPLY) ? SIGN_ANSWER : SIGN_OF_LIFE;
}

/* The line is ours again only when it has fallen silent: the agent cannot hear while it sends. */
static enum attempt await_reply(struct link *link, const struct frame *sent, uint64_t sent_at,
				uint64_t deadline, struct frame *reply, struct error *err)
{
	uint64_t silent_at = sent_at + SILENCE_US;
	bool damaged = false;

	for (uint64_t now = clock_now_us(); now < deadline; now = clock_now_us()) {
		uint8_t bytes[4096];
		size_t count = sizeof(bytes);

		if (!line_receive(link->line, bytes, &count, silent_at - MIN(silent_at, now), err))
			return LINE_LOST;
		if (count == 0 && clock_now_us() >= silent_at)
			break;
		for (size_t i = 0; i < count; i++) {
			const enum sign sign = take_byte(link, bytes[i], sent, reply);

			if (sign == SIGN_ANSWER) {
				link->answered_at = clock_now_us();
				return ANSWERED;
			}
			damaged |= sign == SIGN_OF_DAMAGE;
		}
		if (count)
			silent_at =
				MAX(sent_at, clock_now_us()) + (damaged ? QUIET_US : SILENCE_US);
	}
	return damaged || link->reader.decoder.started ? DAMAGED : SILENT;
}

static enum attempt try_once(struct link *link, const struct frame *sent, uint64_t deadline,
			     struct frame *reply, struct error *err)
{
	struct buffer bytes = { 0 };

	frame_encode(sent, &bytes);

	const uint64_t sent_at = clock_now_us() + line_time_for(link->line, bytes.size);
	const bool ok = line_send(link->line, bytes.data, bytes.size, err);

	buffer_free(&bytes);
	link->reader.decoder.started = false;
	return ok ? await_reply(link, sent, sent_at, deadline, reply, err) : LINE_LOST;
}

/* An agent at any other rate takes this frame's first byte for a break, and falls back to ours. */
static enum attempt agree_rate(struct link *link, uint64_t deadline, struct error *err)
{
	const unsigned baud = line_wanted_baud(link->line);
	const uint8_t divisor = (uint8_t)(WIRE_TOP_BAUD / baud);
	const struct frame sent = { WIRE_SPEED, .session = link->session, .body = &divisor,
				    .size = 1 };
	struct frame reply;

	if (!line_set_baud(link->line, WIRE_START_BAUD, err))
		return LINE_LOST;

	const enum attempt attempt = try_once(link, &sent, deadline, &reply, err);

	/* The agent changes when the delimiters that end its answer have gone out. */
	if (attempt == ANSWERED)
		clock_sleep_us(line_time_for(link->line, WIRE_HEADER_SIZE));
	return attempt == LINE_LOST || !line_set_baud(link->line, baud, err) ? LINE_LOST : attempt;
}

static enum attempt exchange(struct link *link, const struct link_request *request,
			     struct frame *reply, struct error *err)
{
	const struct frame sent = { .type = (uint8_t)request->type,
				    .sequence = ++link->sequence,
				    .session = link->session,
				    .body = request->body->data,
				    .size = request->body->size };
	const uint64_t line_us = line_time_for(link->line, sent.size + request->reply_size);
	/* An emulator's clock may run slower than ours. */
	uint64_t deadline = clock_now_us() + line_us + 2 * request->work_us + PATIENCE_US;
	unsigned damaged = 0;
	unsigned silent = 0;

	while (damaged < MAX_DAMAGED_TRIES && clock_now_us() < deadline) {
		enum attempt attempt = ANSWERED;

		if (clock_now_us() - link->answered_at > RATE_LASTS_US)
			attempt = agree_rate(link, deadline, err);
		if (attempt == ANSWERED)
			attempt = try_once(link, &sent, deadline, reply, err);
		if (attempt == ANSWERED)
			link->clean_bytes =
				MIN(link->clean_bytes + sent.size + reply->size, MAX_CLEAN_BYTES);
		if (attempt == ANSWERED || attempt == LINE_LOST)
			return attempt;
		link->clean_bytes /= 2;
		if (attempt == DAMAGED) {
			damaged++;
			deadline += line_us;
		} else {
			silent++;
		}
	}
	return damaged > silent ? DAMAGED : SILENT;
}

static bool check_status(const struct link *link, uint8_t status, struct error *err)
{
	switch (status) {
	case WIRE_OK:
		return true;
	case WIRE_NO_SESSION:
		return error_set(err, ERROR_FAILED,
				 "the machine on %s has restarted, or another program has taken "
				 "it; run the command again",
				 link_key(link));
	case WIRE_NOT_EISA:
		return error_set(err, ERROR_REFUSED,
				 "the machine on %s is not EISA, so its agent touches no slot and "
				 "no NVRAM",
				 link_key(link));
	default:
		return error_set(err, ERROR_FAILED,
				 "the agent on %s rejected a request (status %u); make its floppy "
				 "again with `ecu floppy`",
				 link_key(link), status);
	}
}

bool link_ask(struct link *link, const struct link_request *request, struct frame *reply,
	      struct error *err)
{
	if (link->failure.kind == ERROR_NONE) {
		const enum attempt attempt = exchange(link, request, reply, &link->failure);

		if (attempt == ANSWERED)
			return check_status(link, reply->status, err);
		if (attempt != LINE_LOST)
			error_format(
				&link->failure, ERROR_FAILED,
				"the agent on %s %s; check the cable and the machine's screen, "
				"or try a lower rate, as in serial:DEVICE,19200",
				link_key(link),
				attempt == DAMAGED ? "gives no sound answer"
						   : "has stopped answering");
	}
	return error_set(err, link->failure.kind, "%s", link->failure.message);
}

static bool find_agent(struct link *link, struct error *err)
{
	const uint64_t deadline = clock_now_us() + PATIENCE_US;
	bool heard = false;

	while (clock_now_us() < deadline) {
		const enum attempt attempt = agree_rate(link, deadline, err);

		if (attempt == ANSWERED || attempt == LINE_LOST)
			return attempt == ANSWERED;
		heard |= attempt == DAMAGED;
	}
	return error_set(err, ERROR_FAILED,
			 "%s on %s; boot the machine from the floppy that `ecu floppy` makes, and "
			 "join its COM1 or COM2 by a null-modem cable",
			 heard ? "what answers is not our agent" : "no agent answers",
			 link_key(link));
}

static bool start_session(struct link *link, struct frame *hello, struct error *err)
{
	const struct link_request request = { WIRE_HELLO, &(struct buffer){ 0 },
					      .reply_size = WIRE_HELLO_SIZE };

	if (getrandom(&link->session, sizeof(link->session), GRND_NONBLOCK) < 0)
		link->session = (uint32_t)clock_now_us();
	link->clean_bytes = FIRST_BODY * CLEAN_BYTES_PER_BYTE;
	return find_agent(link, err) && link_ask(link, &request, hello, err);
}

struct link *link_open(const char *spec, struct frame *hello, struct error *err)
{
	struct link *link = mem_alloc(1, sizeof(*link));

	link->line = line_open(spec, err);
	if (!link->line || !start_session(link, hello, err)) {
		link_close(link);
		return NULL;
	}
	return link;
}

void link_close(struct link *link)
{
	if (link)
		line_close(link->line);
	free(link);
}

const char *link_key(const struct link *link)
{
	return line_key(link->line);
}

size_t link_body_size(const struct link *link)
{
	return MIN(MAX(link->clean_bytes / CLEAN_BYTES_PER_BYTE, SMALLEST_BODY), WIRE_MAX_BODY);
}
