# Counts, by backtracking, the ways to place n queens on a board of n by n so that none attacks another.
# For n from 1 to 8 there are 1 + 0 + 0 + 2 + 10 + 4 + 40 + 92 = 149.
        .equ EXPECTED, 149
        .equ SIZE, 8

        .data
result: .word 0
_size:  .word 0
_rows:  .space SIZE               # a byte is 1 while a queen holds that line
_ups:   .space 2 * SIZE
_downs: .space 2 * SIZE

        .text
        .set noreorder
main:   move  $s0, $zero
        move  $s1, $zero
board:  addiu $s0, $s0, 1
        sw    $s0, _size
        jal   place
        move  $a0, $zero
        slti  $t0, $s0, SIZE
        bnez  $t0, board
        addu  $s1, $s1, $v0
        move  $v0, $s1
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# int place(int column): the ways to fill this column and the later ones
place:  lw    $t0, _size
        bne   $a0, $t0, search
        li    $v0, 1
        jr    $ra
        nop
search: addiu $sp, $sp, -16
        sw    $ra, 12($sp)
        sw    $s2, 8($sp)
        sw    $s1, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0
        move  $s1, $zero          # the row
        move  $s2, $zero          # the ways so far
try:    lbu   $t0, _rows($s1)
        bnez  $t0, next
        addu  $t1, $s1, $s0
        lbu   $t0, _ups($t1)
        bnez  $t0, next
        subu  $t2, $s1, $s0
        lbu   $t0, _downs+SIZE($t2)
        bnez  $t0, next
        li    $t0, 1
        sb    $t0, _rows($s1)
        sb    $t0, _ups($t1)
        sb    $t0, _downs+SIZE($t2)
        jal   place
        addiu $a0, $s0, 1
        addu  $s2, $s2, $v0
        addu  $t1, $s1, $s0
        subu  $t2, $s1, $s0
        sb    $zero, _rows($s1)
        sb    $zero, _ups($t1)
        sb    $zero, _downs+SIZE($t2)
next:   lw    $t0, _size
        addiu $s1, $s1, 1
        slt   $t0, $s1, $t0
        bnez  $t0, try
        move  $v0, $s2
        lw    $ra, 12($sp)
        lw    $s2, 8($sp)
        lw    $s1, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 16
