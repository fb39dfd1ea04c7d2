#include "cam/node.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <linux/major.h>
#include <scsi/sg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "cam/holders.h"
#include "cam/sysfs.h"

#define KERNEL_SECTOR 512
#define OPEN_FLAGS (O_NONBLOCK | O_CLOEXEC | O_NOCTTY)

enum {
	NAME_HOST,
	NAME_CHANNEL,
	NAME_TARGET,
	NAME_LUN,
	NAME_PARTS
};

static const char *only_entry(struct arena *arena, const char *name, const char *folder)
{
	const struct sysfs_list list =
		sysfs_list(arena, arena_printf(arena, NODE_DEVICES "/%s/device/%s", name, folder));

	return list.count ? list.names[0] : NULL;
}

bool node_identify(struct arena *arena, const char *name, struct node_identity *identity)
{
	char *rest = arena_strdup(arena, name);
	uint64_t parts[NAME_PARTS];

	for (size_t i = 0; i < NAME_PARTS; i++)
		if (!rest || !text_parse_number(strsep(&rest, ":"), UINT32_MAX, &parts[i]))
			return false;
	*identity = (struct node_identity){
		.name = arena_strdup(arena, name),
		.host = arena_printf(arena, "host%u", (unsigned)parts[NAME_HOST]),
		.target = (unsigned)parts[NAME_TARGET],
		.lun = (unsigned)parts[NAME_LUN],
		.generic = only_entry(arena, name, "scsi_generic"),
		.block = only_entry(arena, name, "block"),
	};
	return true;
}

bool node_trace_back(struct arena *arena, const char *path, const struct stat *status,
		     struct node_identity *identity, struct error *err)
{
	const bool is_block = S_ISBLK(status->st_mode);

	/* A tape's own node is a SCSI device too, but to open that is to rewind the tape. */
	if (!is_block && major(status->st_rdev) != SCSI_GENERIC_MAJOR)
		return error_set(
			err, ERROR_INPUT,
			"%s is not a SCSI disk or generic node; name a /dev/sg* or /dev/sd*", path);

	const char *folder = arena_printf(arena, "/sys/dev/%s/%u:%u", is_block ? "block" : "char",
					  major(status->st_rdev), minor(status->st_rdev));

	if (!file_exists(folder))
		return error_set(err, ERROR_FAILED,
				 "%s: the kernel lists no such device; check that it is connected, "
				 "and that /sys is mounted",
				 path);
	if (*sysfs_read(arena, folder, "partition"))
		return error_set(
			err, ERROR_INPUT,
			"%s is a partition, and SCSI commands act on the whole disk; name the "
			"disk if you mean that",
			path);

	const struct sysfs_list names =
		sysfs_list(arena, arena_printf(arena, "%s/device/scsi_device", folder));

	return (names.count && node_identify(arena, names.names[0], identity)) ||
	       error_set(err, ERROR_INPUT, "%s is not a SCSI device; `adl inventory` lists those",
			 path);
}

static bool cannot_open(struct arena *arena, const char *path, const struct node_identity *identity,
			struct error *err)
{
	if (errno == EACCES || errno == EPERM)
		return error_set(err, ERROR_FAILED,
				 "%s: %s; run as root, or join the group that owns it", path,
				 strerror(errno));
	if (errno == EROFS)
		return error_set(err, ERROR_REFUSED, "%s is write-protected", path);
	if (errno != EBUSY)
		return error_errno(err, ERROR_FAILED, "%s", path);

	const char *point = identity->block ? holders_mount_point(arena, identity->block) : NULL;

	if (point)
		return error_set(err, ERROR_REFUSED, "%s is mounted on %s; unmount it first", path,
				 point);
	return error_set(err, ERROR_REFUSED,
			 "%s is in use: mounted, or held by swap, RAID, LVM or another program; "
			 "release it first",
			 path);
}

/*
 * An exclusive open of a block node fails while anything claims the disk or a partition of it, and
 * keeps such claims off. One of a generic node does the same for programs like this one.
 */
static bool hold_twin(struct node *node, struct arena *arena, const char *path,
		      const struct node_identity *identity, struct error *err)
{
	const char *name = node->is_block ? identity->generic : identity->block;
	struct node_identity twin;
	struct stat status;

	if (!name)
		return true;

	const char *twin_path = arena_printf(arena, "/dev/%s", name);

	errno = 0;
	if (stat(twin_path, &status) == 0 &&
	    node_trace_back(arena, twin_path, &status, &twin, NULL) &&
	    strcmp(twin.name, identity->name) == 0)
		node->twin_fd =
			open(twin_path, (node->is_block ? O_RDWR : O_RDONLY) | O_EXCL | OPEN_FLAGS);
	if (node->twin_fd < 0 && errno == EBUSY)
		return cannot_open(arena, path, identity, err);
	/* What has no medium cannot be mounted. */
	return node->twin_fd >= 0 || node->is_block || errno == ENOMEDIUM ||
	       error_set(
		       err, ERROR_REFUSED,
		       "cannot tell whether %s is mounted, since %s cannot be opened; run as root",
		       path, twin_path);
}

/* -1 if the device has no block node. */
static int block_fd(const struct node *node)
{
	return node->is_block ? node->fd : node->twin_fd;
}

/* Writes out what the kernel has cached of the disk, and drops it. */
static void empty_cache(const struct node *node)
{
	if (block_fd(node) >= 0 && ioctl(block_fd(node), BLKFLSBUF) != 0)
		(void)fsync(block_fd(node));
}

bool node_open(struct node *node, struct arena *arena, const char *path, bool is_block,
	       const struct node_identity *identity, bool writing, struct error *err)
{
	*node = (struct node){
		.fd = -1, .twin_fd = -1, .is_block = is_block, .identity = *identity
	};
	node->lock = lock_take_named(arena_printf(arena, "scsi %s", identity->name), path, err);
	if (!node->lock)
		return false;
	/* A generic node that is open only to read refuses MODE SELECT to all but root. */
	if (writing || !is_block)
		node->fd = open(path, O_RDWR | (writing ? O_EXCL : 0) | OPEN_FLAGS);
	if (node->fd < 0 && !writing)
		node->fd = open(path, O_RDONLY | OPEN_FLAGS);
	if (node->fd < 0)
		return cannot_open(arena, path, identity, err);
	if (!writing)
		return true;
	if (!hold_twin(node, arena, path, identity, err))
		return false;
	/* Another program's cached writes would otherwise land on top of ours. */
	empty_cache(node);
	return true;
}

static bool rescan(const struct node *node, struct error *err)
{
	char *path = mem_printf(NODE_DEVICES "/%s/device/rescan", node->identity.name);
	const int fd = open(path, O_WRONLY | O_CLOEXEC);
	const bool ok =
		(fd >= 0 && write(fd, "1", 1) == 1) ||
		error_set(err, ERROR_FAILED,
			  "Linux may still have the old size and partitions of /dev/%s (%s); "
			  "as root, run `echo 1 >%s` and `blockdev --rereadpt /dev/%s`",
			  node->identity.block, strerror(errno), path, node->identity.block);

	if (fd >= 0)
		close(fd);
	free(path);
	return ok;
}

bool node_reread(const struct node *node, struct error *err)
{
	if (block_fd(node) < 0)
		return true;
	/* The size comes first: partitions are cut off at the end that the kernel knows. */
	if (!rescan(node, err))
		return false;
	empty_cache(node);
	/* EINVAL: the kernel keeps no partitions for this kind of device. */
	return ioctl(block_fd(node), BLKRRPART) == 0 || errno == EINVAL ||
	       error_set(err, ERROR_FAILED,
			 "Linux may still have the old partitions of /dev/%s (%s); close whatever "
			 "has one open, and run `blockdev --rereadpt /dev/%s`",
			 node->identity.block, strerror(errno), node->identity.block);
}

void node_close(struct node *node, bool written)
{
	/* What the kernel has cached of the disk is stale now. */
	if (written)
		empty_cache(node);
	if (node->twin_fd >= 0)
		close(node->twin_fd);
	if (node->fd >= 0)
		close(node->fd);
	lock_release(node->lock);
}

uint32_t node_max_transfer(const struct node *node, uint32_t wanted)
{
	unsigned short sectors = 0;
	int bytes = (int)wanted;

	if (node->is_block)
		return ioctl(node->fd, BLKSECTGET, &sectors) == 0 && sectors
			       ? MIN(wanted, (uint32_t)sectors * KERNEL_SECTOR)
			       : wanted;
	/* The driver keeps a buffer of this size, or of what the adapter can take if that is less.
	 */
	if (ioctl(node->fd, SG_SET_RESERVED_SIZE, &bytes) != 0 ||
	    ioctl(node->fd, SG_GET_RESERVED_SIZE, &bytes) != 0 || bytes <= 0)
		return MIN(wanted, SG_DEF_RESERVED_SIZE);
	return MIN(wanted, (uint32_t)bytes);
}
