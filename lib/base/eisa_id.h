/* Board IDs: seven characters as people write them, four bytes as ports zC80h-zC83h give them. */
#ifndef BASE_EISA_ID_H
#define BASE_EISA_ID_H

#include <stdbool.h>
#include <stdint.h>

#define EISA_ID_BYTES 4
#define EISA_ID_TEXT_SIZE 8

/* Three letters and four hex digits, in any case. */
bool eisa_id_parse(const char *text, uint8_t id[EISA_ID_BYTES]);

/* Letter codes outside 1-26 come out as '@' and "[\]^_". Bit 7 of the first byte is ignored. */
void eisa_id_format(const uint8_t id[EISA_ID_BYTES], char text[EISA_ID_TEXT_SIZE]);

#endif
