/* The boot sector, where the BIOS loads it. */
OUTPUT_FORMAT(binary)
ENTRY(start)

SECTIONS
{
	. = 0x7C00;
	.text : { *(.text) }
	/DISCARD/ : { *(*) }
}
