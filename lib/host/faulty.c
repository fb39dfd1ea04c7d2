/*
 * Seeded faults round any other way of reaching a machine: "faulty:seed=7,lost=500:SPEC". Each
 * number but the seed says that the fault strikes once in that many occasions.
 */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "host/methods.h"

#define PREFIX "faulty:"
#define BIOS_WRITE_FAILED 0x8400

enum fault {
	LOST,	/* the machine is lost in the middle of a batch, or of a BIOS call */
	STALL,	/* a poll runs out of time unanswered */
	LATE,	/* a batch starts late */
	FLOAT,	/* a port reads as all ones */
	REFUSE, /* the BIOS fails a call without doing it */
	FAULT_COUNT
};

static const char *const names[FAULT_COUNT] = { "lost", "stall", "late", "float", "refuse" };

#define MAX_LATE_US 100000

struct faulty {
	struct host *inner;
	uint64_t random;
	uint64_t one_in[FAULT_COUNT]; /* 0 for never */
};

static bool matches(const char *spec)
{
	return strncmp(spec, PREFIX, strlen(PREFIX)) == 0;
}

static bool read_setting(struct faulty *faulty, char *setting)
{
	char *value = strchr(setting, '=');

	if (!value)
		return false;
	*value++ = '\0';
	for (size_t fault = 0; fault < FAULT_COUNT; fault++)
		if (text_equal(setting, names[fault]))
			return text_parse_number(value, UINT32_MAX, &faulty->one_in[fault]);
	return text_equal(setting, "seed") && text_parse_number(value, UINT64_MAX, &faulty->random);
}

static bool read_settings(struct faulty *faulty, const char *text, size_t length)
{
	char *copy = mem_strndup(text, length);
	char *rest = NULL;
	bool ok = true;

	for (char *setting = strtok_r(copy, ",", &rest); ok && setting;
	     setting = strtok_r(NULL, ",", &rest))
		ok = read_setting(faulty, setting);
	free(copy);
	return ok;
}

static bool can_wrap(const struct faulty *faulty, struct error *err)
{
	const struct host_info *info = host_info(faulty->inner);

	if (info->deferred)
		return error_set(
			err, ERROR_INPUT,
			"a floppy is no live machine, so it has no faults to inject; leave "
			"out \"" PREFIX "\"");
	/* A driver may write back what it read. */
	return info->simulated || !faulty->one_in[FLOAT] ||
	       error_set(err, ERROR_REFUSED, "float could harm a real machine; leave it out");
}

static bool open_faulty(struct host *host, const char *spec, struct error *err)
{
	const char *settings = spec + strlen(PREFIX);
	const char *colon = strchr(settings, ':');
	struct faulty faulty = { 0 };

	if (!colon || matches(colon + 1) ||
	    !read_settings(&faulty, settings, (size_t)(colon - settings)))
		return error_set(
			err, ERROR_INPUT,
			"cannot read \"%s\"; write faulty:NAME=NUMBER,...:MACHINE, with the "
			"names seed, lost, stall, late, float and refuse",
			spec);
	faulty.inner = host_open(colon + 1, err);
	if (!faulty.inner || !can_wrap(&faulty, err)) {
		host_close(faulty.inner);
		return false;
	}
	host->info = faulty.inner->info;
	memcpy(host->warnings, faulty.inner->warnings, sizeof(host->warnings));
	host->warning_count = faulty.inner->warning_count;
	host->state = mem_dup(&faulty, sizeof(faulty));
	return true;
}

static struct host *inner(const struct host *host)
{
	return ((const struct faulty *)host->state)->inner;
}

static void close_faulty(struct host *host)
{
	host_close(inner(host));
	free(host->state);
}

static uint32_t roll(struct host *host, uint64_t bound)
{
	return random_below(&((struct faulty *)host->state)->random, (uint32_t)bound);
}

static bool strikes(struct host *host, enum fault fault)
{
	uint64_t one_in = ((const struct faulty *)host->state)->one_in[fault];

	return one_in > 0 && roll(host, one_in) == 0;
}

static bool report_loss(const struct host *host, struct error *err)
{
	return error_set(err, ERROR_FAILED, "%s was lost, by an injected fault", host->info.name);
}

/* The index of the poll that is to stall, or `count`. One with no time cannot. */
static size_t choose_stall(struct host *host, const struct host_op *ops, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if ((ops[i].kind == HOST_POLL_UNTIL || ops[i].kind == HOST_POLL_WHILE) &&
		    ops[i].time_us > 0 && strikes(host, STALL))
			return i;
	return count;
}

static bool run(struct host *host, struct host_op *ops, size_t count, size_t *done,
		struct error *err)
{
	bool lost = strikes(host, LOST);
	size_t cut = lost ? roll(host, count + 1) : choose_stall(host, ops, count);

	if (strikes(host, LATE))
		host_sleep(inner(host), roll(host, MAX_LATE_US));
	if (!host_run(inner(host), ops, cut, done, err))
		return false;
	if (lost)
		return report_loss(host, err);
	for (size_t i = 0; i < *done; i++)
		if (ops[i].kind == HOST_IN && strikes(host, FLOAT))
			ops[i].result = UINT32_MAX >> (32 - 8 * ops[i].width);
	if (*done == cut && cut < count) {
		struct host_op *poll = &ops[cut];

		poll->result =
			poll->kind == HOST_POLL_WHILE ? poll->value : poll->value ^ poll->mask;
		host_sleep(inner(host), poll->time_us);
	}
	return true;
}

static bool bios(struct host *host, struct host_registers *registers, uint8_t *data, size_t size,
		 struct error *err)
{
	if (strikes(host, REFUSE)) {
		registers->ax = BIOS_WRITE_FAILED;
		registers->carry = true;
		return true;
	}
	return host_bios(inner(host), registers, data, size, err) &&
	       (!strikes(host, LOST) || report_loss(host, err));
}

static bool map_memory(struct host *host, struct error *err)
{
	return host_reserve(inner(host), 1, UINT32_MAX, &host->memory_address, &host->memory_size,
			    err);
}

static bool claim(struct host *host, uint16_t first, uint16_t count, struct error *err)
{
	return host_claim(inner(host), first, count, err);
}

static bool slot_id(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
		    struct error *err)
{
	return host_slot_id(inner(host), slot, id, present, err);
}

static uint64_t now(struct host *host)
{
	return host_now(inner(host));
}

static void pass_time(struct host *host, uint64_t microseconds)
{
	host_sleep(inner(host), microseconds);
}

const struct host_methods host_faulty_methods = {
	.matches = matches,
	.open = open_faulty,
	.close = close_faulty,
	.run = run,
	.bios = bios,
	.map_memory = map_memory,
	.claim = claim,
	.slot_id = slot_id,
	.now = now,
	.sleep = pass_time,
};
