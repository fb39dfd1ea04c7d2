/* CFG text, and all that is done with a board that has no errors. */
#include <stdlib.h>

#include "cfg/draw.h"
#include "tests/support/fuzz.h"

static void try_candidate(const struct cfg_board *board, const struct cfg_group *group,
			  uint32_t candidate)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, 15, claims);
	static const uint32_t highest[] = { 15, 7, UINT16_MAX, UINT32_MAX };

	for (size_t i = 0; i < count; i++)
		if (claims[i].first > claims[i].last ||
		    claims[i].last > highest[claims[i].resource->kind])
			abort();
	for (size_t i = 0; i < group->init_count; i++) {
		const struct cfg_init *init = &group->inits[i];
		const struct cfg_bits bits = cfg_init_bits(init, candidate);
		const uint64_t all = bits.ones | bits.zeros | bits.kept;

		if (bits.ones & bits.zeros || !cfg_init_text(init, candidate) ||
		    (init->kind == CFG_INIT_IOPORT &&
		     all >> board->ioports[init->target].width * 8) ||
		    (init->kind == CFG_INIT_BLOCK && all >> board->blocks[init->target].positions))
			abort();
	}
}

static void try_choice(const struct cfg_board *board, const struct cfg_choice *choice)
{
	for (size_t i = 0; i < choice->group_count; i++) {
		try_candidate(board, &choice->groups[i], 0);
		try_candidate(board, &choice->groups[i], choice->groups[i].candidate_count - 1);
	}
	for (size_t i = 0; i < choice->subchoice_count; i++)
		try_choice(board, &choice->subchoices[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err;
	struct cfg_board *board = cfg_parse_valid(data, size, "!XYZ0101.CFG", &err);
	struct buffer out = { 0 };

	for (size_t i = 0; board && i < board->setting_count; i++)
		for (size_t j = 0; j < board->settings[i]->choice_count; j++)
			try_choice(board, &board->settings[i]->choices[j]);
	for (size_t i = 0; board && i < board->block_count; i++) {
		cfg_draw_block(&board->blocks[i], board->blocks[i].initial, size % 2, size % 80,
			       &out);
		cfg_block_describe(&board->blocks[i], board->blocks[i].initial, &out);
	}
	buffer_free(&out);
	cfg_board_free(board);
	return 0;
}
