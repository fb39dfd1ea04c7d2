/* Our overlay for the AHA-174x, against appendix D and figure 3-6 of the adapter's manual. */
#include <string.h>

#include "base/random.h"
#include "plan/overlay.h"
#include "tests/support/unit.h"

#define TABLE 12
#define ENHANCED 0
#define STANDARD 1

struct rig {
	struct overlay *overlay;
	struct cfg_board *board;
	uint8_t data[OVERLAY_MAX_DATA];
};

static int set_up(void **state)
{
	struct rig *rig = mem_alloc(1, sizeof(*rig));
	struct error err;

	setenv("XDG_DATA_HOME", unit_scratch("data"), 1);

	struct cfg_library *library = cfg_library_open(NULL, 0, &err);

	assert_ok(library && overlay_find(library, "adp0000.ovl", &rig->overlay, &err), &err);
	rig->board = cfg_library_load(library, "ADP0001", &err);
	assert_ok(rig->board && rig->overlay, &err);
	memcpy(rig->data, rig->overlay->defaults, sizeof(rig->data));
	cfg_library_close(library);
	*state = rig;
	return 0;
}

static int tear_down(void **state)
{
	struct rig *rig = *state;

	overlay_free(rig->overlay);
	cfg_board_free(rig->board);
	free(rig);
	return 0;
}

static const struct overlay_form *form(const struct rig *rig, unsigned mode)
{
	const unsigned choices[CFG_MAX_FUNCTIONS] = { mode };

	return overlay_form(rig->overlay, rig->board, choices);
}

static void a_new_block_has_the_manuals_defaults(void **state)
{
	const struct rig *rig = *state;

	assert_int_equal(rig->overlay->size, 0x3C);
	assert_memory_equal(rig->data, "AHA-174x\0\0\0\0/\0/\0/\0/\0/\0/\0/\0.\0", 28);
	assert_true(overlay_recognises(rig->overlay, "SCSIDEVS", rig->data, 28));
	assert_false(overlay_recognises(rig->overlay, "SCSIDEVS", rig->data, 27));
	assert_false(overlay_recognises(rig->overlay, "SCSIDEVS2", rig->data, 60));
	assert_false(overlay_recognises(rig->overlay, "SCSIDEVS", rig->data + 1, 60));
}

static void each_key_changes_its_own_bits(void **state)
{
	static const struct {
		const char *key;
		const char *value;
		uint8_t bytes[2];
	} steps[] = {
		{ "parity", "no", { 0x0F, 0 } },      { "sync", "NO", { 0x07, 0 } },
		{ "disconnect", "off", { 0x03, 0 } }, { "report-missing", "yes", { 0x01, 0 } },
		{ "start", "yes", { 0x11, 0 } },      { "luns", "yes", { 0x51, 0 } },
		{ "bios", "fr", { 0xD1, 0 } },	      { "bios", "no", { 0x50, 0 } },
		{ "rate", "3.33", { 0x50, 4 } },      { "Rate", "5.0", { 0x50, 2 } },
	};
	struct rig *rig = *state;
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		assert_ok(overlay_set(rig->overlay, form(rig, ENHANCED), rig->data, 2, steps[i].key,
				      steps[i].value, &err),
			  &err);
		assert_memory_equal(rig->data + TABLE + 4, steps[i].bytes, 2);
		assert_memory_equal(rig->data, rig->overlay->defaults, TABLE + 4);
	}
}

static void a_refusal_lists_what_is_allowed(void **state)
{
	struct rig *rig = *state;
	struct error err;

	assert_null(
		overlay_set(rig->overlay, form(rig, ENHANCED), rig->data, 0, "rate", "2.5", &err));
	assert_error(&err, ERROR_INPUT, "10, 6.67, 5, 4, 3.33");
	assert_null(
		overlay_set(rig->overlay, form(rig, ENHANCED), rig->data, 8, "sync", "no", &err));
	assert_error(&err, ERROR_INPUT, "0 to 7");
	assert_null(
		overlay_set(rig->overlay, form(rig, STANDARD), rig->data, 1, "sync", "no", &err));
	assert_error(&err, ERROR_INPUT, "`all`");
	assert_null(overlay_set(rig->overlay, form(rig, STANDARD), rig->data, OVERLAY_ALL_ROWS,
				"rate", "5", &err));
	assert_error(&err, ERROR_INPUT, "parity, sync, disconnect");
	assert_memory_equal(rig->data, rig->overlay->defaults, sizeof(rig->data));
}

static void standard_mode_follows_the_first_row(void **state)
{
	struct rig *rig = *state;

	rig->data[TABLE] = 0x1F;
	overlay_conform(rig->overlay, form(rig, ENHANCED), rig->data);
	assert_int_equal(rig->data[TABLE + 2], 0x2F);
	overlay_conform(rig->overlay, form(rig, STANDARD), rig->data);
	assert_int_equal(rig->data[TABLE + 2], 0x0F);
}

static void what_is_put_is_got(void **state)
{
	struct rig *rig = *state;
	const struct overlay *overlay = rig->overlay;
	uint64_t seed = 1;

	for (unsigned round = 0; round < unit_rounds(1000); round++) {
		const struct overlay_field *field =
			&overlay->fields[random_below(&seed, (uint32_t)overlay->field_count)];
		const struct overlay_value *value =
			&field->values[random_below(&seed, (uint32_t)field->value_count)];
		const unsigned row = random_below(&seed, overlay->row_count);

		overlay_put(overlay, field, rig->data, (int)row, value);
		assert_ptr_equal(overlay_get(overlay, field, rig->data, row), value);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(a_new_block_has_the_manuals_defaults, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(each_key_changes_its_own_bits, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_refusal_lists_what_is_allowed, set_up, tear_down),
		cmocka_unit_test_setup_teardown(standard_mode_follows_the_first_row, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(what_is_put_is_got, set_up, tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
