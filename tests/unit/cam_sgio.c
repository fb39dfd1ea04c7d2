/* What SG_IO's answers become, also from the drivers that no emulated card can stand in for. */
#include <string.h>

#include "base/mem.h"
#include "cam/sgio.h"
#include "tests/support/unit.h"

static void statuses_follow_the_kernel(void **state)
{
	static const struct {
		const char *driver;
		struct sg_io_hdr header;
		enum ccb_status expected;
	} cases[] = {
		{ "sym53c8xx", { .duration = 999 }, CCB_OK },
		/* Three ways in which a time-out comes with a status byte of GOOD. */
		{ "sym53c8xx", { .host_status = 0x03 }, CCB_TIMEOUT },
		{ "sym53c8xx", { .driver_status = 0x06 }, CCB_TIMEOUT },
		{ "sym53c8xx", { .duration = 1000 }, CCB_TIMEOUT },
		{ "sym53c8xx", { .host_status = 0x01 }, CCB_SELECTION_TIMEOUT },
		{ "sym53c8xx", { .host_status = 0x06 }, CCB_PARITY_ERROR },
		{ "sym53c8xx", { .host_status = 0x08 }, CCB_BUS_RESET },
		{ "sym53c8xx", { .host_status = 0x07 }, CCB_PHASE_ERROR },
		{ "sym53c8xx", { .host_status = 0x13 }, CCB_PHASE_ERROR },
		{ "sym53c8xx",
		  { .host_status = 0x13, .status = 0x02, .sb_len_wr = 18 },
		  CCB_ERROR },
		{ "sym53c8xx", { .status = 0x02 }, CCB_AUTOSENSE_FAILED },
		{ "sym53c8xx", { .status = 0x08 }, CCB_ERROR },
		{ "sym53c8xx", { .driver_status = 0x08, .sb_len_wr = 18 }, CCB_ERROR },
		{ "aha1740", { .host_status = 0x03, .duration = 250 }, CCB_SELECTION_TIMEOUT },
		{ "aha1740", { .host_status = 0x03, .duration = 1010 }, CCB_TIMEOUT },
		{ "aha1542", { .host_status = 0x03, .duration = 250 }, CCB_SELECTION_TIMEOUT },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sg_io_hdr header = cases[i].header;
		struct ccb ccb = { 0 };

		header.timeout = 1000;
		sgio_decode(sgio_find_driver(cases[i].driver), &header, &ccb);
		if (ccb.status != cases[i].expected)
			fail_msg("case %zu is %s", i, ccb_status_name(ccb.status));
	}
}

static void adaptec_drivers_are_not_believed_past_what_they_fetch(void **state)
{
	const struct sg_io_hdr header = { .timeout = 1, .status = 2, .sb_len_wr = 18, .resid = 9 };
	struct ccb ccb = { 0 };

	(void)state;
	sgio_decode(sgio_find_driver("aha1740"), &header, &ccb);
	assert_int_equal(ccb.sense_length, 12);
	assert_int_equal(ccb.residual, 0);
	sgio_decode(sgio_find_driver("aha1542"), &header, &ccb);
	assert_int_equal(ccb.sense_length, 16);
	sgio_decode(sgio_find_driver("aic7xxx"), &header, &ccb);
	assert_int_equal(ccb.sense_length, 18);
	assert_int_equal(ccb.residual, 9);
}

static void a_short_reply_lands_on_zeros(void **state)
{
	uint8_t data[36];
	struct ccb ccb = { .cdb = { 0x12 }, .direction = CCB_IN, .data = data, .length = 36 };
	struct sg_io_hdr header;

	(void)state;
	memset(data, 0xEE, sizeof(data));
	sgio_encode(&ccb, &header);
	assert_int_equal(header.dxfer_direction, SG_DXFER_TO_FROM_DEV);
	assert_int_equal(data[35], 0);
}

/* With plain SG_DXFER_FROM_DEV, sg hands back whatever its own buffer held. */
static void the_mark_of_a_read_reaches_the_kernels_buffer(void **state)
{
	uint8_t data[512] = { [511] = 0xA5 };
	struct ccb ccb = { .cdb = { 0x28 },
			   .direction = CCB_IN,
			   .data = data,
			   .length = sizeof(data),
			   .marked = CCB_MARK_SIZE };
	struct sg_io_hdr header;

	(void)state;
	sgio_encode(&ccb, &header);
	assert_int_equal(header.dxfer_direction, SG_DXFER_TO_FROM_DEV);
	assert_int_equal(data[511], 0xA5);
}

/* Sends a long marked read, which ends so. Returns whether the mark went with it. */
static bool read_long(struct sgio_experience *experience, struct ccb *ccb, enum ccb_status status,
		      uint32_t residual)
{
	static uint8_t data[128 * 1024];
	struct sg_io_hdr header;

	*ccb = (struct ccb){ .cdb = { 0x28 },
			     .direction = CCB_IN,
			     .data = data,
			     .length = sizeof(data),
			     .marked = CCB_MARK_SIZE };
	sgio_encode(ccb, &header);
	sgio_spare_copy(experience, &header);
	ccb->status = status;
	ccb->residual = residual;
	sgio_learn(experience, &header, ccb);
	return header.dxfer_direction == SG_DXFER_TO_FROM_DEV;
}

static void a_read_goes_unmarked_only_while_the_driver_gives_residuals(void **state)
{
	struct sgio_experience experience = { 0 };
	struct ccb ccb;

	(void)state;
	assert_true(read_long(&experience, &ccb, CCB_OK, 0));
	assert_true(read_long(&experience, &ccb, CCB_OK, 512));
	assert_false(read_long(&experience, &ccb, CCB_OK, 0));
	assert_int_equal(ccb.residual, 0);
	assert_false(read_long(&experience, &ccb, CCB_ERROR, 0));
	assert_int_not_equal(ccb.residual, 0);
	assert_true(read_long(&experience, &ccb, CCB_ERROR, 0));
	assert_int_equal(ccb.residual, 0);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(statuses_follow_the_kernel),
		cmocka_unit_test(adaptec_drivers_are_not_believed_past_what_they_fetch),
		cmocka_unit_test(a_short_reply_lands_on_zeros),
		cmocka_unit_test(a_read_goes_unmarked_only_while_the_driver_gives_residuals),
		cmocka_unit_test(the_mark_of_a_read_reaches_the_kernels_buffer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
