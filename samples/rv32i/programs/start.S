# Prepares for C, calls main, and halts with what it returns.

        .section .text.start
        .globl _start
_start: lui     sp, %hi(ram_size)
        addi    sp, sp, %lo(ram_size)
        la      t0, bss_start
        la      t1, bss_end
1:      beq     t0, t1, 2f
        sw      zero, 0(t0)
        addi    t0, t0, 4
        j       1b
2:      call    main
        li      t0, 0x10000004
        sb      a0, 0(t0)
3:      j       3b
