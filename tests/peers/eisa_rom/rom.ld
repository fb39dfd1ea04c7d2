OUTPUT_FORMAT(binary)

SECTIONS
{
	. = 0x100;
	.text : { *(.start) *(.text*) *(.rodata*) *(.data*) }
	.bss 0x2000 (NOLOAD) : { *(.bss*) }
	/DISCARD/ : { *(*) }
}
