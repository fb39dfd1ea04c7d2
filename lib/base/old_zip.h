/*
 * ZIP members that PKZIP 1 shrunk or imploded. Vendors' archives from before 1993 hold nothing
 * else, and libarchive, which reads the rest of such an archive, lacks both methods.
 */
#ifndef BASE_OLD_ZIP_H
#define BASE_OLD_ZIP_H

#include "base/buffer.h"

/*
 * Unpacks into the empty `out` the member whose packed bytes start at `offset`. False if it is
 * packed in another way, would pass `limit`, or fails its CRC.
 */
bool old_zip_unpack(const uint8_t *archive, size_t size, size_t offset, size_t limit,
		    struct buffer *out);

#endif
