# Makes every order of seven items by recursive exchange, and counts those that leave no item in its own place.
# There are 1854.
        .equ EXPECTED, 1854
        .equ COUNT, 7

        .data
result: .word 0
_items: .word 0, 1, 2, 3, 4, 5, 6

        .text
        .set noreorder
main:   jal   permute
        li    $a0, COUNT - 1
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# int permute(int last): how many of the orders of items 0 to last count
permute:
        beqz  $a0, deranged       # a tail call
        nop
        addiu $sp, $sp, -16
        sw    $ra, 12($sp)
        sw    $s2, 8($sp)
        sw    $s1, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0
        jal   permute
        addiu $a0, $s0, -1
        move  $s2, $v0
        addiu $s1, $s0, -1
each:   move  $a0, $s0
        jal   swap
        move  $a1, $s1
        jal   permute
        addiu $a0, $s0, -1
        addu  $s2, $s2, $v0
        move  $a0, $s0
        jal   swap
        move  $a1, $s1
        addiu $s1, $s1, -1
        bgez  $s1, each
        move  $v0, $s2
        lw    $ra, 12($sp)
        lw    $s2, 8($sp)
        lw    $s1, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 16

# void swap(int i, int j)
swap:   sll   $a0, $a0, 2
        sll   $a1, $a1, 2
        lw    $t0, _items($a0)
        lw    $t1, _items($a1)
        sw    $t0, _items($a1)
        jr    $ra
        sw    $t1, _items($a0)

# int deranged(void): 1 if no item is in its own place
deranged:
        la    $t1, _items
        move  $t2, $zero
        li    $t3, COUNT
look:   lw    $t0, 0($t1)
        beq   $t0, $t2, fixed
        addiu $t2, $t2, 1
        bne   $t2, $t3, look
        addiu $t1, $t1, 4
        jr    $ra
        li    $v0, 1
fixed:  jr    $ra
        move  $v0, $zero
