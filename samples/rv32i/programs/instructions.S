# Checks the RV32I instructions on corner cases, against values that the assembler works out or that are written here.
# On a failure it prints the address just after the check, and exits with 1.
# `ecall`, `ebreak` and the other reasons to stop are tested in core.hdl.

        .option norelax
        .equ    PORTS, 0x10000000
        .equ    MIN, -0x80000000
        .equ    MAX, 0x7fffffff

        .set    checks, 0

# s0 counts the checks that ran, so a jump that skips some is noticed too.
.macro  passed
        addi    s0, s0, 1
        .set    checks, checks + 1
.endm

.macro  same    got, wanted
        beq     \got, \wanted, 9f
        jal     fail
9:      passed
.endm

.macro  expect  got, value
        li      t6, \value
        same    \got, t6
.endm

# An address, built without `auipc`.
.macro  address register, label
        lui     \register, %hi(\label)
        addi    \register, \register, %lo(\label)
.endm

.macro  with_registers op, a, b, result
        li      a1, \a
        li      a2, \b
        \op     a0, a1, a2
        expect  a0, \result
.endm

.macro  with_immediate op, a, b, result
        li      a1, \a
        \op     a0, a1, \b
        expect  a0, \result
.endm

# Both forms of one operation.
.macro  both    op, op_immediate, a, b, result
        with_registers \op, \a, \b, \result
        with_immediate \op_immediate, \a, \b, \result
.endm

.macro  taken   op, a, b
        li      a1, \a
        li      a2, \b
        \op     a1, a2, 1f
        jal     fail
1:      passed
.endm

.macro  untaken op, a, b
        li      a1, \a
        li      a2, \b
        \op     a1, a2, 1f
        j       2f
1:      jal     fail
2:      passed
.endm

# All six branches on one pair, each given as `taken` or `untaken`.
.macro  branches a, b, eq, ne, lt, ge, ltu, geu
        \eq     beq, \a, \b
        \ne     bne, \a, \b
        \lt     blt, \a, \b
        \ge     bge, \a, \b
        \ltu    bltu, \a, \b
        \geu    bgeu, \a, \b
.endm

.macro  loads   op, offset, result
        \op     a0, \offset(s1)
        expect  a0, \result
.endm

# Stores 0x89abcdef over a word of 0x11223344, and looks at the whole word.
.macro  stores  op, offset, result
        li      a1, 0x11223344
        sw      a1, (\offset & ~3)(s1)
        li      a1, 0x89abcdef
        \op     a1, \offset(s1)
        lw      a0, (\offset & ~3)(s1)
        expect  a0, \result
.endm

        .section .text.start
        .globl  _start
_start:
# Every register holds a value of its own, and can be either operand.
        .irp    n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        addi    x\n, zero, \n
        .endr
        .irp    n, 2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        addi    x1, x1, 1
        bne     x1, x\n, 1f
        bne     x\n, x1, 1f
        .endr
        j       2f
1:      jal     fail
2:      li      s0, 0

# Branches come first, since every other check relies on them.
        branches 5, 5,           taken, untaken, untaken, taken, untaken, taken
        branches 0, 1,           untaken, taken, taken, untaken, taken, untaken
        branches 1, 0,           untaken, taken, untaken, taken, untaken, taken
        branches -1, 1,          untaken, taken, taken, untaken, untaken, taken
        branches MAX, MIN,       untaken, taken, untaken, taken, taken, untaken
        branches MIN, 0,         untaken, taken, taken, untaken, untaken, taken
        branches -2, -1,         untaken, taken, taken, untaken, taken, untaken

# x0 ignores writes.
        addi    zero, zero, 5
        lui     zero, 1
        sub     a0, s0, s0
        same    zero, a0
        same    a0, zero

# `li` is made of lui and addi, so these two are compared with words in memory.
        address s1, constants
        lui     a0, 0xfffff
        lw      a1, 0(s1)
        same    a0, a1
        lui     a0, 0x12345
        addi    a0, a0, 0x678
        lw      a1, 4(s1)
        same    a0, a1
        addi    a0, zero, -2048
        lw      a1, 8(s1)
        same    a0, a1

1:      auipc   a0, 0
        address a1, 1b
        same    a0, a1
1:      auipc   a0, 0x80001
        address a1, 1b
        sub     a0, a0, a1
        expect  a0, 0x80001000

        both    add, addi, 3, 7, 10
        both    add, addi, MAX, 1, MIN
        both    add, addi, -1, 1, 0
        both    add, addi, 0, -2048, -2048
        both    add, addi, 1, 1024, 1025        # Bit 30 of this addi is set, and must not subtract.
        with_registers add, MIN, MIN, 0
        with_registers sub, 3, 7, -4
        with_registers sub, MIN, 1, MAX
        with_registers sub, 0, MIN, MIN
        with_registers sub, -1, -1, 0

        both    slt, slti, -1, 0, 1
        both    slt, slti, 0, -1, 0
        both    slt, slti, 7, 7, 0
        both    slt, slti, MIN, 1, 1
        both    slt, slti, MAX, -1, 0
        both    sltu, sltiu, -1, 0, 0
        both    sltu, sltiu, 0x10000, -1, 1     # The immediate is sign-extended first.
        both    sltu, sltiu, 7, 7, 0
        both    sltu, sltiu, MIN, 1, 0

        both    and, andi, 0xff00ff0c, 0x70a, 0x00000708
        both    and, andi, 0xff00ff0c, -0x0f6, 0xff00ff08
        both    or, ori, 0x0f00f00c, 0x70a, 0x0f00f70e
        both    or, ori, 0x0f00f00c, -0x0f6, 0xffffff0e
        both    xor, xori, 0xff00ff0c, 0x70a, 0xff00f806
        both    xor, xori, 0xff00ff0c, -1, 0x00ff00f3

        both    sll, slli, 0x87654321, 0, 0x87654321
        both    sll, slli, 0x87654321, 4, 0x76543210
        both    sll, slli, 3, 31, MIN
        both    srl, srli, 0x87654321, 0, 0x87654321
        both    srl, srli, 0x87654321, 4, 0x08765432
        both    srl, srli, MIN, 31, 1
        both    sra, srai, 0x87654321, 0, 0x87654321
        both    sra, srai, 0x87654321, 4, 0xf8765432
        both    sra, srai, MIN, 31, -1
        both    sra, srai, MAX, 30, 1
        with_registers sll, 1, 33, 2            # Only the low five bits of an amount count.
        with_registers srl, MIN, -31, 0x40000000
        with_registers sra, MIN, 32, MIN

# One register as both operands and the result.
        li      a0, 21
        add     a0, a0, a0
        expect  a0, 42

        address s1, bytes
        loads   lb, 0, 0x01
        loads   lb, 1, -0x7e
        loads   lb, 2, -0x0d
        loads   lb, 3, 0x74
        loads   lbu, 0, 0x01
        loads   lbu, 1, 0x82
        loads   lbu, 2, 0xf3
        loads   lbu, 3, 0x74
        loads   lh, 0, 0xffff8201
        loads   lh, 2, 0x74f3
        loads   lh, 6, 0xffff9807
        loads   lhu, 0, 0x8201
        loads   lhu, 2, 0x74f3
        loads   lhu, 6, 0x9807
        loads   lw, 0, 0x74f38201
        loads   lw, 4, 0x98076655
        loads   lw, -4, -2048
        addi    s1, s1, 1                       # The byte lane comes from the sum, not from either part.
        loads   lbu, 1, 0xf3
        lw      s1, -1(s1)                      # A load may replace its own base.
        expect  s1, 0x74f38201

        address s1, scratch
        stores  sb, 0, 0x112233ef
        stores  sb, 1, 0x1122ef44
        stores  sb, 2, 0x11ef3344
        stores  sb, 3, 0xef223344
        stores  sh, 0, 0x1122cdef
        stores  sh, 2, 0xcdef3344
        stores  sw, 0, 0x89abcdef
        addi    s1, s1, -2044
        stores  sb, 2047, 0xef223344
        addi    s1, s1, 2044
        addi    s1, s1, 2047
        addi    s1, s1, 1
        stores  sh, -2048, 0x1122cdef

# Stores, branches and fences have no result, though their bits 11 to 7 name a register: a2 here.
        li      a2, 77
        address s1, scratch - 12
        sw      s1, 12(s1)
        beq     zero, zero, . + 12
        jal     fail
        jal     fail
        .word   0x0ff0060f
        fence
        expect  a2, 77

# Jumps link to the next instruction. jalr drops bit 0 of its target, and may link into its own base.
        jal     a0, 2f
1:      jal     fail
2:      address a1, 1b
        same    a0, a1
        address a0, 2f + 9
        jalr    a0, -8(a0)
1:      jal     fail
2:      auipc   a2, 0
        address a1, 1b
        same    a0, a1
        address a1, 2b
        same    a2, a1

# Far enough, forward and back, to use every bit of a branch's offset and the low bits of a jump's.
# What they pass over is zeros, which would stop the core.
        beq     zero, zero, 3f
1:      passed
        j       4f
2:      passed
        j       5f
        .skip   4092 - 20
3:      passed
        beq     zero, zero, 1b
4:      passed
        j       2b

# A jump of 4 KB leaves the program, so first put a `ret` where it lands. core.hdl tries the longer ones.
5:      address a0, 1f + 4096
        li      a1, 0x00008067
        sw      a1, 0(a0)
1:      jal     . + 4096
        passed

        li      t6, checks
        beq     s0, t6, 1f
        jal     fail
1:      address a0, good
        jal     print
        li      a0, 0
        j       exit

fail:   mv      s2, ra
        address a0, bad
        jal     print
        li      t2, 8
1:      srli    t1, s2, 28
        address t3, digits
        add     t3, t3, t1
        lbu     t1, 0(t3)
        sb      t1, 0(t0)
        slli    s2, s2, 4
        addi    t2, t2, -1
        bnez    t2, 1b
        li      t1, '\n'
        sb      t1, 0(t0)
        li      a0, 1
exit:   li      t0, PORTS
        sb      a0, 4(t0)
        j       exit

print:  li      t0, PORTS
1:      lbu     t1, 0(a0)
        beqz    t1, 2f
        sb      t1, 0(t0)
        addi    a0, a0, 1
        j       1b
2:      ret

        .data
        .balign 4
constants:
        .word   0xfffff000, 0x12345678, 0xfffff800
bytes:  .byte   0x01, 0x82, 0xf3, 0x74, 0x55, 0x66, 0x07, 0x98
scratch:
        .word   0
digits: .ascii  "0123456789abcdef"
good:   .asciz  "All instructions passed.\n"
bad:    .asciz  "FAILED just before "
