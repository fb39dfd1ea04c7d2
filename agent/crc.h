/* CRC-32, as in zlib and Ethernet. */
#ifndef AGENT_CRC_H
#define AGENT_CRC_H

#include <stddef.h>
#include <stdint.h>

void crc_init(void);
uint32_t crc_near(const uint8_t *data, size_t size);
uint32_t crc_far(uint32_t far, uint32_t size);

#endif
