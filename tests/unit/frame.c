#include "host/frame.h"

#include <string.h>

#include "base/random.h"
#include "host/batch.h"
#include "tests/support/unit.h"

static void put(void *out, uint8_t byte)
{
	buffer_add_byte(out, byte);
}

static void stuffing_puts_each_run_behind_its_length(void **state)
{
	static const uint8_t plain[] = { 0x11, 0x22, 0x00, 0x33, 0x00 };
	static const uint8_t coded[] = { 0x03, 0x11, 0x22, 0x02, 0x33, 0x01 };
	struct buffer out = { 0 };

	(void)state;
	cobs_encode(plain, sizeof(plain), put, &out);
	assert_int_equal(out.size, sizeof(coded));
	assert_memory_equal(out.data, coded, sizeof(coded));
	buffer_free(&out);
}

/* Reads all but the byte at `skip`, and counts the frames, each of which must be `sent`. */
static unsigned frames_in(const struct buffer *line, size_t skip, const struct frame *sent)
{
	static struct frame_reader reader;
	unsigned count = 0;

	for (size_t i = 0; i < line->size; i++) {
		struct frame frame;

		if (i == skip || frame_read(&reader, line->data[i], &frame) != COBS_FRAME)
			continue;
		require(frame.sequence == sent->sequence && frame.size == sent->size);
		require(memcmp(frame.body, sent->body, sent->size) == 0);
		count++;
	}
	return count;
}

static void a_frame_comes_whole_or_not_at_all(void **state)
{
	static uint8_t body[WIRE_MAX_BODY];
	uint64_t seed = 6;

	(void)state;
	for (unsigned round = 0; round < unit_rounds(600); round++) {
		const uint32_t zero_odds = 1U << random_below(&seed, 12);
		const struct frame sent = { WIRE_BATCH, .sequence = (uint16_t)round, .body = body,
					    .size = round ? round % WIRE_MAX_BODY : WIRE_MAX_BODY };
		struct buffer line = { 0 };

		for (size_t i = 0; i < sent.size; i++)
			body[i] = random_below(&seed, zero_odds) ? (uint8_t)(i | 1) : 0;
		frame_encode(&sent, &line);
		assert_in_range(line.size, sent.size, sent.size + sent.size / 254 + 25);
		assert_int_equal(frames_in(&line, SIZE_MAX, &sent), 1);

		const size_t place = 8 + random_below(&seed, (uint32_t)line.size - 11);

		assert_int_equal(frames_in(&line, place, &sent), 0);
		line.data[place] ^= 0x10;
		assert_int_equal(frames_in(&line, SIZE_MAX, &sent), 0);
		buffer_free(&line);
	}
}

static bool believed(const char *reply, size_t size, size_t *done)
{
	struct host_op ops[] = { { HOST_POLL_UNTIL, 1, .mask = 0x80, .value = 0x80 },
				 { HOST_IN, .width = 1 } };
	struct batch batch = { .ops = ops, .count = ARRAY_SIZE(ops) };
	struct buffer body = { 0 };

	batch_encode(&batch, WIRE_MAX_BODY, &body);
	buffer_free(&body);

	const bool ok = batch_decode(&batch, (const uint8_t *)reply, size);

	*done = batch.done;
	return ok;
}

static void a_reply_must_agree_with_its_batch(void **state)
{
	size_t done;

	(void)state;
	assert_true(believed("\2\0\0\0\0\0\x80\x33", 8, &done));
	assert_int_equal(done, 2);
	assert_true(believed("\0\0\0\0\0\0\x7F", 7, &done));
	assert_int_equal(done, 0);
	assert_false(believed("\2\0\0\0\0\0\x7F\x33", 8, &done));
	assert_false(believed("\0\0\0\0\0\0\x80", 7, &done));
	assert_false(believed("\1\0\0\0\0\0\x80\x33", 8, &done));
	assert_false(believed("\2\0\0\0\0\0\x80\x33\x44", 9, &done));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stuffing_puts_each_run_behind_its_length),
		cmocka_unit_test(a_frame_comes_whole_or_not_at_all),
		cmocka_unit_test(a_reply_must_agree_with_its_batch),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
