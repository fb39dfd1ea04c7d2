#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/builtin.h"
#include "base/bytes.h"
#include "base/fat12.h"
#include "base/random.h"
#include "host/floppy.h"
#include "host/floppy_format.h"

static uint32_t random_number(void)
{
	struct timespec now;
	uint64_t seed;

	if (getentropy(&seed, sizeof(seed)) != 0) {
		clock_gettime(CLOCK_REALTIME, &now);
		seed = (uint64_t)now.tv_sec << 32 ^ (uint64_t)now.tv_nsec ^
		       (uint64_t)getpid() << 40;
	}
	return (uint32_t)random_next(&seed);
}

uint32_t floppy_new_job_number(void)
{
	uint32_t number;

	do
		number = random_number();
	while (number < FLOPPY_FIRST_UNIQUE_JOB);
	return number;
}

static void add_dos_text(struct buffer *out, const struct builtin *file)
{
	for (size_t i = 0; i < file->size; i++) {
		if (file->data[i] == '\n')
			buffer_add_byte(out, '\r');
		buffer_add_byte(out, file->data[i]);
	}
}

bool floppy_build(unsigned kib, struct buffer *image, struct error *err)
{
	const struct builtin *agent = builtin_find("agent/" AGENT_FILE);
	uint8_t boot[FAT12_SECTOR_SIZE];
	struct buffer readme = { 0 };

	add_dos_text(&readme, builtin_find("agent/README.TXT"));
	memcpy(boot, builtin_find("agent/boot.bin")->data, sizeof(boot));
	put_le(boot + BOOT_AGENT_SECTORS, 2,
	       (uint32_t)(agent->size + FAT12_SECTOR_SIZE - 1) / FAT12_SECTOR_SIZE);
	put_le(boot + BOOT_AGENT_SUM, 2, byte_sum(agent->data, agent->size));

	const struct fat12_new_file files[] = {
		{ AGENT_FILE, agent->data, agent->size, .read_only = true },
		{ RESULT_FILE, .size = RESULT_FILE_SIZE },
		{ PENDING_FILE, .size = JOB_FILE_SIZE },
		{ BACKUP_FILE, .size = JOB_FILE_SIZE },
		{ MACHINE_FILE, .size = MACHINE_FILE_SIZE },
		{ REPLACED_FILE, .size = JOB_FILE_SIZE },
		{ "README.TXT", readme.data, readme.size, .read_only = true },
	};
	const struct fat12_new_volume volume = { .kib = kib,
						 .boot_code = boot,
						 .label = "EISAUTILS",
						 .serial = random_number(),
						 .time = time(NULL),
						 .files = files,
						 .file_count = ARRAY_SIZE(files) };
	const bool ok = fat12_create(&volume, image, err);

	buffer_free(&readme);
	return ok;
}
