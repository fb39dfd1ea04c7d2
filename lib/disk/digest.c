#include "disk/digest.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/file.h"

#define PIECE_SIZE (128U * 1024)

struct digest {
	int fd;
	struct sha256_ctx sha;
	uint64_t done;
	uint8_t *piece;

	/* The members above belong to the thread while it runs. */
	bool has_thread;
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	uint64_t allowed;
	bool stopping;
};

static bool take_piece(struct digest *digest, uint64_t limit)
{
	const size_t size = (size_t)MIN(limit - digest->done, PIECE_SIZE);

	if (!file_read_at(digest->fd, digest->piece, size, digest->done))
		return false;
	sha256_update(&digest->sha, size, digest->piece);
	digest->done += size;
	return true;
}

/* How far it may read; 0 when it is to stop. */
static uint64_t await_work(struct digest *digest)
{
	uint64_t limit;

	pthread_mutex_lock(&digest->lock);
	while (!digest->stopping && digest->allowed <= digest->done)
		pthread_cond_wait(&digest->changed, &digest->lock);
	limit = digest->stopping ? 0 : digest->allowed;
	pthread_mutex_unlock(&digest->lock);
	return limit;
}

/* A failure ends it in silence: digest_finish meets the same one, and reports it. */
static void *follow(void *digest)
{
	uint64_t limit;

	while ((limit = await_work(digest)) > 0 && take_piece(digest, limit))
		;
	return NULL;
}

struct digest *digest_start(int fd)
{
	struct digest *digest = mem_alloc(1, sizeof(*digest));

	digest->fd = fd;
	digest->piece = mem_alloc_pages(1, PIECE_SIZE);
	sha256_init(&digest->sha);
	pthread_mutex_init(&digest->lock, NULL);
	pthread_cond_init(&digest->changed, NULL);
	digest->has_thread = pthread_create(&digest->thread, NULL, follow, digest) == 0;
	return digest;
}

static void tell(struct digest *digest, uint64_t allowed, bool stopping)
{
	pthread_mutex_lock(&digest->lock);
	digest->allowed = allowed;
	digest->stopping = stopping;
	pthread_mutex_unlock(&digest->lock);
	pthread_cond_signal(&digest->changed);
}

void digest_allow(struct digest *digest, uint64_t size)
{
	if (digest)
		tell(digest, size, false);
}

static void stop_thread(struct digest *digest)
{
	tell(digest, 0, true);
	if (digest->has_thread)
		pthread_join(digest->thread, NULL);
	digest->has_thread = false;
}

bool digest_finish(struct digest *digest, uint64_t size, struct disk *disk,
		   char text[DIGEST_TEXT_SIZE], struct error *err)
{
	uint8_t sum[SHA256_DIGEST_SIZE];

	stop_thread(digest);
	disk_step(disk, "summing the image for", size, 0);
	while (digest->done < size) {
		if (!take_piece(digest, size))
			return error_errno(err, ERROR_FAILED, "the image cannot be read back");
		if (!disk_advance(disk, digest->done, err))
			return false;
	}
#if NETTLE_VERSION_MAJOR >= 4
	sha256_digest(&digest->sha, sum);
#else
	sha256_digest(&digest->sha, sizeof(sum), sum);
#endif
	base16_encode_update(text, sizeof(sum), sum);
	text[DIGEST_TEXT_SIZE - 1] = '\0';
	return true;
}

void digest_free(struct digest *digest)
{
	if (!digest)
		return;
	stop_thread(digest);
	pthread_cond_destroy(&digest->changed);
	pthread_mutex_destroy(&digest->lock);
	free(digest->piece);
	free(digest);
}
