# The twelfth Fibonacci number, by recursion. The stack grows down from 0, which wraps round to the top of the memory.
        .data
result: .word 0

        .text
        .set noreorder
main:   jal   fib
        li    $a0, 12
        sw    $v0, result
        break

fib:    slti  $t0, $a0, 2
        bnez  $t0, return
        move  $v0, $a0
        addiu $sp, $sp, -12
        sw    $ra, 8($sp)
        sw    $s0, 4($sp)
        sw    $s1, 0($sp)
        move  $s0, $a0
        jal   fib
        addiu $a0, $s0, -1
        move  $s1, $v0
        jal   fib
        addiu $a0, $s0, -2
        addu  $v0, $v0, $s1
        lw    $ra, 8($sp)
        lw    $s0, 4($sp)
        lw    $s1, 0($sp)
        addiu $sp, $sp, 12
return: jr    $ra
        nop
