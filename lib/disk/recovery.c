#include "disk/recovery.h"

/* SCSI-2, 9.3.3.6 and 9.3.3.8 */
enum {
	FLAGS = 2,
	REALLOCATE_ON_WRITE = 0x80,
	REALLOCATE_ON_READ = 0x40,
	READ_CONTINUOUS = 0x10,
	POST_ERRORS = 0x04,
	STOP_ON_ERROR = 0x02,
	UNWANTED = REALLOCATE_ON_WRITE | REALLOCATE_ON_READ | READ_CONTINUOUS | STOP_ON_ERROR,
};

static const uint8_t page_codes[RECOVERY_PAGES] = { MODE_PAGE_RECOVERY, MODE_PAGE_VERIFY };

static bool get_page(struct disk *disk, uint8_t code, enum mode_control control,
		     struct mode_page *page)
{
	return mode_get_page(disk, code, control, page) && page->size > FLAGS;
}

/* Returns the flags that are in force afterwards. */
static uint8_t adjust(struct disk *disk, uint8_t code, struct mode_page *before,
		      struct mode_page *wanted)
{
	struct mode_page changeable, now;
	uint8_t flags, changes;

	if (!get_page(disk, code, MODE_CURRENT, before))
		return 0;
	flags = before->bytes[FLAGS];
	changes = (uint8_t)((flags & UNWANTED) | (~flags & POST_ERRORS));
	if (changes && get_page(disk, code, MODE_CHANGEABLE, &changeable))
		changes &= changeable.bytes[FLAGS];
	if (!changes)
		return flags;
	*wanted = *before;
	wanted->bytes[FLAGS] ^= changes;
	if (!mode_put_page(disk, wanted, false))
		wanted->size = 0;
	return get_page(disk, code, MODE_CURRENT, &now) ? now.bytes[FLAGS] : flags;
}

void recovery_begin(struct recovery *recovery, struct disk *disk)
{
	*recovery = (struct recovery){ .disk = disk };
	for (size_t i = 0; i < RECOVERY_PAGES; i++)
		if (adjust(disk, page_codes[i], &recovery->before[i], &recovery->wanted[i]) &
		    REALLOCATE_ON_READ)
			recovery->reallocates = true;
	recovery->attentions = disk->attentions;
}

static void put_pages(struct recovery *recovery, const struct mode_page pages[RECOVERY_PAGES])
{
	for (size_t i = 0; i < RECOVERY_PAGES; i++)
		if (recovery->wanted[i].size)
			mode_put_page(recovery->disk, &pages[i], false);
	recovery->attentions = recovery->disk->attentions;
}

void recovery_renew(struct recovery *recovery)
{
	if (recovery && recovery->attentions != recovery->disk->attentions)
		put_pages(recovery, recovery->wanted);
}

void recovery_end(struct recovery *recovery)
{
	put_pages(recovery, recovery->before);
}
