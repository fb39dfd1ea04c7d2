/* main() for a fuzz target built without libFuzzer: feeds it each file named. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "tests/support/fuzz.h"

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		struct buffer input = { 0 };
		struct error err;

		if (!file_read(argv[i], 64 << 20, &input, &err)) {
			fprintf(stderr, "%s\n", err.message);
			return 1;
		}
		/* An exact copy, so that a sanitizer sees a read past the end. */
		uint8_t *exact = mem_dup(input.data, input.size);

		LLVMFuzzerTestOneInput(exact, input.size);
		free(exact);
		buffer_free(&input);
	}
	printf("%d inputs\n", argc - 1);
	return argc < 2;
}
