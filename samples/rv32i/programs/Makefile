# Rebuilds the memory images. On Debian: apt-get install gcc-riscv64-unknown-elf
#
#   make               every image
#   make hello.host    the same C program for this computer, which prints the same text

CROSS = riscv64-unknown-elf-
TARGET = -march=rv32i -mabi=ilp32 -ffreestanding -nostdlib -T link.ld -Wl,--no-warn-rwx-segments
CFLAGS = -std=c11 -O2 -Wall -Wextra -Werror

all: $(patsubst %.c,%.hex,$(wildcard *.c)) instructions.hex

# libgcc multiplies and divides, which RV32I cannot.
%.elf: %.c console.h start.S link.ld
	$(CROSS)gcc $(TARGET) $(CFLAGS) -o $@ start.S $< -lgcc

instructions.elf: instructions.S link.ld
	$(CROSS)gcc $(TARGET) -Wl,--defsym=ram_size=16384 -o $@ $<

%.bin: %.elf
	$(CROSS)objcopy -O binary $< $@

%.hex: %.bin
	od -An -v -tx4 -w32 $< | sed 's/^ //' > $@

%.host: %.c console.h
	$(CC) $(CFLAGS) -o $@ $<

.INTERMEDIATE: instructions.elf
.DELETE_ON_ERROR:
