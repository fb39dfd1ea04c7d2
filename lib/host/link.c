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
#define HELLO_PATIENCE_US 2000000
#define MAX_DAMAGED_TRIES 60
#define MAX_HANDSHAKES 3

/*
 * A frame must get through whole and cannot be cut up once it has been sent, so its size follows
 * the run of bytes that have come through undamaged.
 */
#define SMALLEST_BODY 256
#define FIRST_BODY 1024
#define CLEAN_BYTES_PER_BYTE 4

struct link {
	struct line *line;
	uint32_t session;
	uint16_t sequence;
	size_t clean_bytes;
	bool heard; /* anything at all, for the present request */
	struct frame_reader reader;
	struct error failure;
};

enum attempt {
	ANSWERED,
	UNANSWERED,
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
static enum attempt await_reply(struct link *link, const struct frame *sent, uint64_t sending_us,
				uint64_t deadline, struct frame *reply, struct error *err)
{
	uint64_t now = clock_now_us();
	uint64_t silent_at = now + sending_us + SILENCE_US;
	bool damaged = false;

	for (; now < deadline; now = clock_now_us()) {
		uint8_t bytes[4096];
		size_t count = sizeof(bytes);

		if (!line_receive(link->line, bytes, &count, silent_at > now ? silent_at - now : 0,
				  err))
			return LINE_LOST;
		if (count == 0 && clock_now_us() >= silent_at)
			break;
		for (size_t i = 0; i < count; i++) {
			const enum sign sign = take_byte(link, bytes[i], sent, reply);

			if (sign == SIGN_ANSWER)
				return ANSWERED;
			damaged |= sign == SIGN_OF_DAMAGE;
		}
		if (count) {
			link->heard = true;
			silent_at = clock_now_us() + (damaged ? QUIET_US : SILENCE_US);
		}
	}
	return UNANSWERED;
}

static enum attempt exchange(struct link *link, const struct link_request *request,
			     uint64_t patience_us, struct frame *reply, struct error *err)
{
	const struct frame sent = { .type = (uint8_t)request->type,
				    .sequence = ++link->sequence,
				    .session = link->session,
				    .body = request->body->data,
				    .size = request->body->size };
	/* An emulator's clock may run slower than ours. */
	uint64_t deadline = clock_now_us() + 2 * request->work_us + patience_us;
	enum attempt attempt = UNANSWERED;
	struct buffer bytes = { 0 };
	unsigned damaged = 0;

	frame_encode(&sent, &bytes);

	const uint64_t line_us = line_time_for(link->line, bytes.size + request->reply_size);

	deadline += line_us;
	while (attempt == UNANSWERED && damaged < MAX_DAMAGED_TRIES &&
	       clock_now_us() < deadline) {
		link->heard = false;
		if (!line_send(link->line, bytes.data, bytes.size, err))
			attempt = LINE_LOST;
		else
			attempt = await_reply(link, &sent, line_time_for(link->line, bytes.size),
					      deadline, reply, err);
		if (attempt == ANSWERED)
			link->clean_bytes += sent.size + reply->size;
		else
			link->clean_bytes /= 2;
		if (attempt == UNANSWERED && link->heard) {
			damaged++;
			deadline += line_us;
		}
	}
	link->heard = damaged > 0;
	link->clean_bytes = MIN(link->clean_bytes, 2 * CLEAN_BYTES_PER_BYTE * WIRE_MAX_BODY);
	buffer_free(&bytes);
	return attempt;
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
		const enum attempt attempt =
			exchange(link, request, PATIENCE_US, reply, &link->failure);

		if (attempt == ANSWERED)
			return check_status(link, reply->status, err);
		if (attempt == UNANSWERED)
			error_format(&link->failure, ERROR_FAILED, "the agent on %s %s",
				     link_key(link),
				     link->heard ? "gives no sound answer; check the cable, or try "
						   "a lower rate, as in serial:DEVICE,19200"
						 : "has stopped answering; check the cable and the "
						   "machine's screen");
	}
	return error_set(err, link->failure.kind, "%s", link->failure.message);
}

/*
 * An agent that was left at another rate takes our first frame for a break, and goes back to the
 * starting rate. So it does too if we lose its answer to the change, and ask again.
 */
static enum attempt shake_hands(struct link *link, bool *found, struct frame *hello,
				struct error *err)
{
	const unsigned baud = line_wanted_baud(link->line);
	uint8_t divisor = (uint8_t)(WIRE_TOP_BAUD / baud);
	struct link_request request = { WIRE_SPEED, &(struct buffer){ &divisor, 1, 1 },
					.reply_size = WIRE_HELLO_SIZE };
	enum attempt attempt;

	if (!line_set_baud(link->line, WIRE_START_BAUD, err))
		return LINE_LOST;
	attempt = exchange(link, &request, PATIENCE_US, hello, err);
	*found = attempt == ANSWERED;
	if (!*found)
		return attempt;
	/* The agent changes when the delimiters that end its answer have gone out. */
	clock_sleep_us(line_time_for(link->line, WIRE_HEADER_SIZE));
	if (!line_set_baud(link->line, baud, err))
		return LINE_LOST;
	request.type = WIRE_HELLO;
	request.body = &(struct buffer){ 0 };
	return exchange(link, &request, HELLO_PATIENCE_US, hello, err);
}

static bool start_session(struct link *link, struct frame *hello, struct error *err)
{
	enum attempt attempt = UNANSWERED;
	bool found = true;

	if (getrandom(&link->session, sizeof(link->session), GRND_NONBLOCK) < 0)
		link->session = (uint32_t)clock_now_us();
	for (unsigned i = 0; i < MAX_HANDSHAKES && attempt == UNANSWERED && found; i++)
		attempt = shake_hands(link, &found, hello, err);
	if (attempt != UNANSWERED)
		return attempt == ANSWERED && check_status(link, hello->status, err);
	if (found)
		return error_set(err, ERROR_FAILED,
				 "the agent on %s answers at %u baud but not at %u; try a lower "
				 "rate, as in serial:DEVICE,19200",
				 link_key(link), WIRE_START_BAUD, line_wanted_baud(link->line));
	return error_set(err, ERROR_FAILED,
			 "%s on %s; boot the machine from the floppy that `ecu floppy` makes, and "
			 "join its COM1 or COM2 by a null-modem cable",
			 link->heard ? "what answers is not our agent" : "no agent answers",
			 link_key(link));
}

struct link *link_open(const char *spec, struct frame *hello, struct error *err)
{
	struct link *link = mem_alloc(1, sizeof(*link));

	link->line = line_open(spec, err);
	if (!link->line || !start_session(link, hello, err)) {
		link_close(link);
		return NULL;
	}
	link->clean_bytes = FIRST_BODY * CLEAN_BYTES_PER_BYTE;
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
