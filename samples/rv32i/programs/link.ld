/* One RAM at address 0: the program, then its data, then the stack growing down from the top. */
ENTRY(_start)
PROVIDE(ram_size = 4096);

SECTIONS {
  . = 0;
  .text : { *(.text.start) *(.text*) }
  .data : { *(.rodata* .srodata* .data* .sdata*) . = ALIGN(4); }
  .bss : { bss_start = .; *(.sbss* .bss* COMMON) . = ALIGN(4); bss_end = .; }
  /DISCARD/ : { *(.eh_frame*) }
  ASSERT(bss_end + 512 <= ram_size, "the program leaves no room for a stack")
}
