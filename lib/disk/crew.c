#include "disk/crew.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

#include "base/clock.h"

#define REPORT_US 20000U
#define MEETING_POLL_US 500000U

struct crew {
	struct crew_member *members;
	size_t count;
	crew_work *work;
	void *context;
	const struct progress *outer;
	struct progress_picture *pictures;
	uint64_t report_due_us;
	bool stop_wanted;
};

struct crew_member {
	struct crew *crew;
	struct disk *disk;
	const bool *awaited; /* NULL until it first waits */
	uint64_t until_us;
	unsigned meetings;
	bool active;
	bool has_thread;
	pthread_t thread;
	sem_t turn;
};

static uint64_t time_to_wait(const struct crew_member *member)
{
	uint64_t now;

	if (!member->awaited || *member->awaited)
		return 0;
	now = disk_now(member->disk);
	return member->until_us > now ? member->until_us - now : 0;
}

/* Collects finished requests until a member can go on. NULL if all have left. */
static struct crew_member *next_turn(const struct crew_member *last)
{
	const struct crew *crew = last->crew;
	size_t after = (size_t)(last - crew->members) + 1;

	for (;;) {
		uint64_t shortest = UINT64_MAX;
		struct ccb *ccb;

		for (size_t i = 0; i < crew->count; i++) {
			struct crew_member *member = &crew->members[(after + i) % crew->count];
			uint64_t wait = member->active ? time_to_wait(member) : UINT64_MAX;

			if (wait == 0)
				return member;
			shortest = MIN(shortest, wait);
		}
		if (shortest == UINT64_MAX)
			return NULL;
		ccb = cam_wait(last->disk->cam, shortest);
		if (ccb)
			((struct disk_request *)ccb->owner)->back = true;
	}
}

static void await_turn(struct crew_member *member)
{
	while (sem_wait(&member->turn) != 0 && errno == EINTR)
		;
}

void crew_wait(struct disk *disk, const bool *flag, uint64_t limit_us)
{
	struct crew_member alone = { .disk = disk, .active = true };
	struct crew crew = { .members = &alone, .count = 1 };
	struct crew_member *self = disk->member ? disk->member : &alone;
	struct crew_member *next;

	alone.crew = &crew;
	self->awaited = flag;
	self->until_us = disk_now(disk) + limit_us;
	next = next_turn(self);
	if (next && next != self) {
		sem_post(&next->turn);
		await_turn(self);
	}
}

static bool has_laggard(const struct crew_member *self)
{
	for (size_t i = 0; i < self->crew->count; i++) {
		const struct crew_member *other = &self->crew->members[i];

		if (other->active && other->meetings < self->meetings &&
		    other->disk->info->path == self->disk->info->path)
			return true;
	}
	return false;
}

void crew_meet(struct disk *disk)
{
	if (!disk->member)
		return;
	disk->member->meetings++;
	while (has_laggard(disk->member))
		disk_sleep(disk, MEETING_POLL_US);
}

static void serve(struct crew_member *member)
{
	const struct crew *crew = member->crew;
	struct crew_member *next;

	member->active = true;
	crew->work(crew->context, (size_t)(member - crew->members));
	member->active = false;
	next = next_turn(member);
	if (next)
		sem_post(&next->turn);
}

static void *serve_in_turn(void *member)
{
	await_turn(member);
	serve(member);
	return NULL;
}

static double share_done(const struct progress_state *state)
{
	return state->total ? (double)state->done / (double)state->total : 0;
}

/* One report stands for all: that of the disk with the furthest to go, and everyone's picture. */
static bool report_for_all(void *context, const struct progress_state *latest)
{
	struct crew *crew = context;
	struct progress_state state = *latest;
	bool must_finish = false;
	size_t pictured = 0;

	if (clock_now_us() < crew->report_due_us)
		return !crew->stop_wanted;
	crew->report_due_us = clock_now_us() + REPORT_US;
	for (size_t i = 0; i < crew->count; i++) {
		const struct disk *disk = crew->members[i].disk;

		if (disk->picture.address)
			crew->pictures[pictured++] = disk->picture;
		if (!crew->members[i].active)
			continue;
		must_finish |= disk->state.must_finish;
		if (share_done(&disk->state) <= share_done(&state))
			state = disk->state;
	}
	state.must_finish = must_finish;
	state.pictures = crew->pictures;
	state.picture_count = pictured;
	crew->stop_wanted |= !progress_report(crew->outer, &state);
	return !crew->stop_wanted;
}

void crew_run(struct disk *const *disks, size_t count, crew_work *work, void *context)
{
	struct crew crew = {
		.members = mem_alloc(count, sizeof(*crew.members)),
		.count = count,
		.work = work,
		.context = context,
		.outer = disks[0]->progress,
		.pictures = mem_alloc(count, sizeof(*crew.pictures)),
	};
	const struct progress for_all = { report_for_all, &crew };

	for (size_t i = 0; i < count; i++) {
		struct crew_member *member = &crew.members[i];

		member->crew = &crew;
		member->disk = disks[i];
		disks[i]->member = member;
		if (count > 1)
			disks[i]->progress = &for_all;
		sem_init(&member->turn, 0, 0);
		member->has_thread =
			i > 0 && pthread_create(&member->thread, NULL, serve_in_turn, member) == 0;
		member->active = member->has_thread;
	}
	/* The first works on the caller's stack; so, in the end, does any that got no thread. */
	for (size_t i = 0; i < count; i++) {
		struct crew_member *member = &crew.members[i];

		if (member->has_thread)
			pthread_join(member->thread, NULL);
		if (i == 0)
			serve(member);
	}
	for (size_t i = 0; i < count; i++) {
		if (i > 0 && !crew.members[i].has_thread)
			serve(&crew.members[i]);
		sem_destroy(&crew.members[i].turn);
		disks[i]->member = NULL;
		disks[i]->progress = crew.outer;
	}
	free(crew.pictures);
	free(crew.members);
}
