/* MODE SENSE and MODE SELECT, in their 6-byte forms, which every drive that has either knows. */
#ifndef DISK_MODE_H
#define DISK_MODE_H

#include "disk/disk.h"

#define MODE_REPLY_SIZE 252
#define MODE_PAGE_HEADER_SIZE 2

enum mode_page_code {
	MODE_PAGE_VENDOR = 0x00, /* in SCSI-1, the only one */
	MODE_PAGE_RECOVERY = 0x01,
	MODE_PAGE_DISCONNECT = 0x02,
	MODE_PAGE_FORMAT = 0x03,
	MODE_PAGE_GEOMETRY = 0x04,
	MODE_PAGE_VERIFY = 0x07,
	MODE_PAGE_CACHING = 0x08,
	MODE_PAGE_CONTROL = 0x0A,
	MODE_PAGE_DEC = 0x25,
	MODE_PAGE_ALL = 0x3F,
};

enum mode_control {
	MODE_CURRENT,
	MODE_CHANGEABLE,
	MODE_DEFAULT,
	MODE_SAVED,
	MODE_CONTROL_COUNT,
};

struct mode_descriptor {
	uint8_t density;     /* a disk has none: that byte is the top of its count (SBC) */
	uint32_t blocks;     /* 0 means all of them, not none */
	uint32_t block_size; /* 0 if the drive gave no descriptor */
};

struct mode_reply {
	bool write_protected;
	bool cut_short; /* the drive had more pages than fit */
	struct mode_descriptor descriptor;
	uint8_t pages[MODE_REPLY_SIZE];
	size_t pages_size;
};

struct mode_page {
	uint8_t code;
	bool savable;
	uint8_t bytes[MODE_REPLY_SIZE]; /* from the page's own header on */
	size_t size;			/* 0 if the drive has no such page */
};

bool mode_sense(struct disk *disk, uint8_t code, enum mode_control control,
		struct mode_reply *reply);

/* For the header and the block descriptor alone, by whichever page code the drive takes. */
bool mode_sense_header(struct disk *disk, struct mode_reply *reply);

/* Walks a reply's whole pages, and passes over zeros that pad it. *offset starts at 0. */
bool mode_next_page(const struct mode_reply *reply, size_t *offset, struct mode_page *page);

/* False if the drive refuses, or sends another page. */
bool mode_get_page(struct disk *disk, uint8_t code, enum mode_control control,
		   struct mode_page *page);

/*
 * After a failure of these two, disk->verdict has the reason. A page goes with no block descriptor,
 * so that it cannot change the capacity.
 */
bool mode_put_page(struct disk *disk, const struct mode_page *page, bool save);

/*
 * A new block size takes effect at the next format, and a count of 0 then gives as many blocks as
 * fit. A new count alone may take effect at once, and the drive keeps it for good.
 */
bool mode_put_descriptor(struct disk *disk, const struct mode_descriptor *descriptor);

/* The largest count that this device's descriptor holds. It stands for "as many as fit". */
uint32_t mode_most_blocks(const struct disk_identity *id);

#endif
