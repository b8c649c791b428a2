# Counts the primes below 15,000 with the sieve of Eratosthenes. There are 1754.
        .equ EXPECTED, 1754
        .equ LIMIT, 15000

        .data
result: .word 0
_flags: .space LIMIT

        .text
        .set noreorder
main:   la    $a0, _flags
        jal   sieve
        li    $a1, LIMIT
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# int sieve(char *flags, int limit)
sieve:  addu  $t3, $a0, $a1
        move  $t1, $a0
        li    $t0, 1
set:    addiu $t1, $t1, 1
        bne   $t1, $t3, set
        sb    $t0, -1($t1)
        move  $v0, $zero
        li    $t2, 2              # the candidate
scan:   addu  $t1, $a0, $t2
        lbu   $t0, 0($t1)
        beqz  $t0, next
        addu  $t1, $t1, $t2
        sltu  $t0, $t1, $t3
        beqz  $t0, next
        addiu $v0, $v0, 1
strike: sb    $zero, 0($t1)
        addu  $t1, $t1, $t2
        sltu  $t0, $t1, $t3
        bnez  $t0, strike
        nop
next:   addiu $t2, $t2, 1
        bne   $t2, $a1, scan
        nop
        jr    $ra
        nop
