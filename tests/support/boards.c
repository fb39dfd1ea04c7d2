#include "tests/support/boards.h"

#include <string.h>

#include "tests/support/unit.h"

static struct cfg_board **kept;
static size_t kept_count;
static struct buffer held;

static const struct cfg_board *keep(struct cfg_board *board, const struct error *err)
{
	assert_ok(board != NULL, err);
	*ARRAY_APPEND(kept, kept_count) = board;
	assert_int_equal(board->error_count, 0);
	return board;
}

const struct cfg_board *boards_parse(const char *text)
{
	struct error err;

	return keep(cfg_parse_valid((const uint8_t *)text, strlen(text), "test.cfg", &err), &err);
}

const struct cfg_board *boards_read(const char *path)
{
	struct error err;

	return keep(cfg_read(path, &err), &err);
}

struct plan_board *boards_add(struct plan *plan, unsigned slot, const char *text)
{
	char *whole = mem_printf(TEST_BOARD "%s", text);
	const struct cfg_board *cfg = boards_parse(whole);

	free(whole);
	return plan_add(plan, slot, cfg->id, cfg, NULL, NULL);
}

void boards_solve(struct plan *plan)
{
	struct plan_outcome outcome;

	if (!plan_solve(plan, &outcome))
		fail_msg("%s", outcome.message);
	plan_outcome_free(&outcome);
}

const char *boards_held(const struct plan *plan, unsigned slot, enum cfg_resource_kind kind)
{
	struct plan_view view;

	buffer_free(&held);
	plan_view(plan, slot, &view);
	for (size_t i = 0; i < view.function_count; i++) {
		for (size_t j = 0; j < view.functions[i].resource_count; j++) {
			const struct plan_resource *resource = &view.functions[i].resources[j];

			if (resource->kind == kind)
				buffer_printf(&held, "%s%s", held.size ? " " : "",
					      plan_range_text(kind, resource->first, resource->last)
						      .text);
		}
	}
	plan_view_free(&view);
	return buffer_text(&held);
}

struct plan *boards_stored(const struct plan *plan)
{
	struct plan *stored = plan_new();

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];
		struct nvram_record record;
		struct buffer packed = { 0 };
		struct error err;

		if (!plan_has_record(plan, slot))
			continue;
		assert_ok(plan_record(plan, slot, &record, &err), &err);
		nvram_record_pack(&record, &packed);
		nvram_record_free(&record);
		assert_ok(nvram_record_unpack(&record, slot, packed.data, packed.size, &err), &err);
		plan_add(stored, slot, board->id, board->cfg, board->overlay, &record);
		nvram_record_free(&record);
		buffer_free(&packed);
	}
	return stored;
}

int boards_teardown(void **state)
{
	(void)state;
	while (kept_count > 0)
		cfg_board_free(kept[--kept_count]);
	free(kept);
	kept = NULL;
	buffer_free(&held);
	return 0;
}
