/* escd_copy IN OUT: decodes an ESCD and encodes it again, which should change no byte. */
#include <stdio.h>

#include "base/file.h"
#include "nvram/escd.h"

int main(int argc, char **argv)
{
	struct nvram_store store = { 0 };
	struct buffer in = { 0 };
	struct buffer out = { 0 };
	struct error err = { ERROR_INPUT, "usage: escd_copy IN OUT" };
	bool ok = argc == 3 && file_read(argv[1], NVRAM_ESCD_MAX_SIZE, &in, &err) &&
		  nvram_escd_decode(&store, in.data, in.size, &err) &&
		  nvram_escd_encode(&store, &out, &err) &&
		  file_write(argv[2], out.data, out.size, &err);

	nvram_store_free(&store);
	buffer_free(&in);
	buffer_free(&out);
	if (!ok)
		fprintf(stderr, "%s\n", err.message);
	return ok ? 0 : 1;
}
