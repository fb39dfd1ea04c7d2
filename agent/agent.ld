/* One 64 KiB segment, laid out as a .COM file. */
OUTPUT_FORMAT(binary)
ENTRY(start)

SECTIONS
{
	. = 0x100;
	.text : { *(.start) *(.text*) *(.rodata*) *(.data*) }
	.bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) }
	bss_size = . - bss_start;
	/* One Compaq BIOS takes 1,300 bytes of stack for D801h, and interrupts come on top. */
	ASSERT(. <= 0x10000 - 0x2000, "less than 8 KiB is left for the stack")
	/DISCARD/ : { *(*) }
}
