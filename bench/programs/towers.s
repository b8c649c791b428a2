# The towers of Hanoi: moves 13 discs from peg 0 to peg 2, on stacks that refuse an illegal move.
# The checksum of 4 * disc + new peg over the 8,191 moves is 0x9de1f330. The smallest disc is 1.
# A checksum starts at 0 and takes in each x as 33 * sum + x, in 32 bits.
        .equ EXPECTED, 0x9de1f330
        .equ DISCS, 13

        .data
result: .word 0
_sum:   .word 0
_heights: .word 0, 0, 0
_pegs:  .space 3 * 16             # a byte for each disc, from the bottom up

        .text
        .set noreorder
main:   li    $s0, DISCS
stack:  move  $a0, $zero
        jal   push
        move  $a1, $s0
        addiu $s0, $s0, -1
        bgtz  $s0, stack
        move  $a0, $zero
        li    $a1, 2
        jal   tower
        li    $a2, DISCS
        lw    $v0, _sum
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# void tower(int from, int to, int discs)
tower:  li    $t0, 1
        beq   $a2, $t0, shift     # a tail call
        li    $t0, 3
        addiu $sp, $sp, -24
        sw    $ra, 16($sp)
        sw    $s3, 12($sp)
        sw    $s2, 8($sp)
        sw    $s1, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0
        move  $s1, $a1
        addiu $s2, $a2, -1
        subu  $t0, $t0, $a0
        subu  $s3, $t0, $a1       # the third peg
        move  $a1, $s3
        jal   tower
        move  $a2, $s2
        move  $a0, $s0
        jal   shift
        move  $a1, $s1
        move  $a0, $s3
        move  $a1, $s1
        jal   tower
        move  $a2, $s2
        lw    $ra, 16($sp)
        lw    $s3, 12($sp)
        lw    $s2, 8($sp)
        lw    $s1, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 24

# void shift(int from, int to): moves one disc
shift:  sll   $t1, $a0, 2
        lw    $t2, _heights($t1)
        blez  $t2, wrong
        addiu $t2, $t2, -1
        sw    $t2, _heights($t1)
        sll   $t0, $a0, 4
        addu  $t0, $t0, $t2
        move  $a0, $a1
        lbu   $a1, _pegs($t0)
        lw    $t1, _sum
        sll   $t0, $t1, 5
        addu  $t1, $t1, $t0
        sll   $t0, $a1, 2
        addu  $t0, $t0, $a0
        addu  $t1, $t1, $t0
        j     push
        sw    $t1, _sum

# void push(int peg, int disc)
push:   sll   $t1, $a0, 2
        lw    $t2, _heights($t1)
        sll   $t3, $a0, 4
        beqz  $t2, put
        addu  $t3, $t3, $t2
        lbu   $t0, _pegs-1($t3)
        slt   $t0, $a1, $t0
        beqz  $t0, wrong
        nop
put:    addiu $t2, $t2, 1
        sb    $a1, _pegs($t3)
        jr    $ra
        sw    $t2, _heights($t1)
