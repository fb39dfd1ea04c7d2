#include "ecu/workspace/census.h"

#include "base/text.h"

static bool read_ids(struct census *census, struct host *host, struct error *err)
{
	for (unsigned slot = 0; slot < HOST_SLOTS; slot++) {
		uint8_t id[EISA_ID_BYTES];

		if (!host_slot_id(host, slot, id, &census->answers[slot], err))
			return error_prefix(err, "reading the ID of slot %u", slot);
		if (census->answers[slot])
			eisa_id_format(id, census->present[slot]);
	}
	return true;
}

bool census_take(struct census *census, struct host *host, struct error *err)
{
	const struct host_info *info = host_info(host);

	*census = (struct census){ .state = NVRAM_BLANK };
	if (!info->eisa)
		return error_set(err, ERROR_FAILED,
				 "%s has no EISA bus; name another machine with -M, or try -M demo",
				 info->name);
	for (size_t i = 0; i < info->board_count; i++)
		text_copy(census->present[info->boards[i].slot], EISA_ID_TEXT_SIZE,
			  info->boards[i].id);
	return read_ids(census, host, err) &&
	       (!info->has_bios || nvram_read(host, &census->store, &census->state, err));
}

void census_free(struct census *census)
{
	nvram_store_free(&census->store);
}
