/*
 * The kernel's SCSI devices: finding them in sysfs, and opening their nodes. Strings live in the
 * caller's arena.
 */
#ifndef CAM_NODE_H
#define CAM_NODE_H

#include <stdint.h>
#include <sys/stat.h>

#include "base/lock.h"
#include "base/mem.h"

#define NODE_DEVICES "/sys/class/scsi_device"
#define NODE_HOSTS "/sys/class/scsi_host"

struct node_identity {
	const char *name; /* host, channel, target and LUN: "2:0:1:0" */
	const char *host; /* "host2" */
	unsigned target;
	unsigned lun;
	const char *generic; /* "sg1", or NULL */
	const char *block;   /* "sda" or "sr0", or NULL */
};

/* By a name in NODE_DEVICES; and by a node that the user gave, without opening it. */
bool node_identify(struct arena *arena, const char *name, struct node_identity *identity);
bool node_trace_back(struct arena *arena, const char *path, const struct stat *status,
		     struct node_identity *identity, struct error *err);

struct node {
	int fd;
	int twin_fd; /* the device's other node, held to keep other programs out; or -1 */
	bool is_block;
	struct node_identity identity;
	struct lock *lock;
};

/* To write, it must be ours alone, or else it is an ERROR_REFUSED. Close it whatever the result. */
bool node_open(struct node *node, struct arena *arena, const char *path, bool is_block,
	       const struct node_identity *identity, bool writing, struct error *err);
void node_close(struct node *node, bool written);

/* Makes the kernel ask again for the size and partitions of a disk that is open to write. */
bool node_reread(const struct node *node, struct error *err);

/* The most bytes that the kernel takes in one command, up to `wanted`. */
uint32_t node_max_transfer(const struct node *node, uint32_t wanted);

#endif
