# Sorts 3,000 pseudo-random numbers of 16 bits by quicksort. The checksum of the sorted list is 0xaabcd0f0.
# A checksum starts at 0 and takes in each x as 33 * sum + x, in 32 bits.
        .equ EXPECTED, 0xaabcd0f0
        .equ COUNT, 3000

        .data
result: .word 0
_seed:  .word 1
_list:  .space 4 * COUNT

        .text
        .set noreorder
main:   la    $s0, _list
        la    $s1, _list + 4 * COUNT
fill:   jal   random
        addiu $s0, $s0, 4
        srl   $v0, $v0, 16
        bne   $s0, $s1, fill
        sw    $v0, -4($s0)
        la    $a0, _list
        jal   sort
        addiu $a1, $s1, -4
        la    $s0, _list
        move  $v0, $zero
total:  lw    $t1, 0($s0)
        sll   $t0, $v0, 5
        addu  $v0, $v0, $t0
        addiu $s0, $s0, 4
        bne   $s0, $s1, total
        addu  $v0, $v0, $t1
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# void sort(int *first, int *last): calls itself for the lower part, and loops for the upper
sort:   addiu $sp, $sp, -16
        sw    $ra, 8($sp)
        sw    $s1, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0            # goes up
        move  $s1, $a1
split:  move  $a0, $s0
        move  $a1, $s1            # goes down
        addu  $t0, $s0, $s1
        srl   $t0, $t0, 3
        sll   $t0, $t0, 2
        lw    $t3, 0($t0)         # the pivot, from the middle
up:     lw    $t1, 0($s0)
        slt   $t0, $t1, $t3
        bnez  $t0, up
        addiu $s0, $s0, 4
        addiu $s0, $s0, -4
down:   lw    $t2, 0($a1)
        slt   $t0, $t3, $t2
        bnez  $t0, down
        addiu $a1, $a1, -4
        addiu $a1, $a1, 4
        sltu  $t0, $a1, $s0
        bnez  $t0, parted
        nop
        sw    $t2, 0($s0)
        sw    $t1, 0($a1)
        addiu $s0, $s0, 4
        addiu $a1, $a1, -4
        sltu  $t0, $a1, $s0
        beqz  $t0, up
        nop
parted: sltu  $t0, $a0, $a1
        beqz  $t0, upper
        nop
        jal   sort
        nop
upper:  sltu  $t0, $s0, $s1
        bnez  $t0, split
        nop
        lw    $ra, 8($sp)
        lw    $s1, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 16

# unsigned random(void): xorshift, with shifts of 13, 17 and 5
random: lw    $v0, _seed
        sll   $t0, $v0, 13
        xor   $v0, $v0, $t0
        srl   $t0, $v0, 17
        xor   $v0, $v0, $t0
        sll   $t0, $v0, 5
        xor   $v0, $v0, $t0
        jr    $ra
        sw    $v0, _seed
