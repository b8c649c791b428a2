# Multiplies two 18 by 18 matrices of pseudo-random bytes, with a routine of shifts and adds for each product.
# The checksum of the result, row by row, is 0xeca3e220.
# A checksum starts at 0 and takes in each x as 33 * sum + x, in 32 bits.
        .equ EXPECTED, 0xeca3e220
        .equ SIZE, 18
        .equ ROW, 4 * SIZE
        .equ MATRIX, ROW * SIZE

        .data
result: .word 0
_seed:  .word 1
_left:  .space MATRIX
_right: .space MATRIX
_product: .space MATRIX

        .text
        .set noreorder
main:   la    $s0, _left
        la    $s1, _right + MATRIX
fill:   jal   random
        addiu $s0, $s0, 4
        srl   $v0, $v0, 24
        bne   $s0, $s1, fill
        sw    $v0, -4($s0)
        la    $s2, _product
        move  $s0, $zero          # the row and the column, as offsets in bytes
rows:   move  $s1, $zero
columns:
        addiu $a0, $s0, _left
        jal   inner
        addiu $a1, $s1, _right
        sw    $v0, 0($s2)
        addiu $s1, $s1, 4
        slti  $t0, $s1, ROW
        bnez  $t0, columns
        addiu $s2, $s2, 4
        addiu $s0, $s0, ROW
        slti  $t0, $s0, MATRIX
        bnez  $t0, rows
        move  $v0, $zero
        la    $s0, _product
total:  lw    $t1, 0($s0)
        sll   $t0, $v0, 5
        addu  $v0, $v0, $t0
        addiu $s0, $s0, 4
        bne   $s0, $s2, total
        addu  $v0, $v0, $t1
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# int inner(int *row, int *column)
inner:  addiu $sp, $sp, -24
        sw    $ra, 16($sp)
        sw    $s3, 12($sp)
        sw    $s2, 8($sp)
        sw    $s1, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0
        move  $s1, $a1
        addiu $s2, $a0, ROW
        move  $s3, $zero
term:   lw    $a0, 0($s0)
        jal   times
        lw    $a1, 0($s1)
        addu  $s3, $s3, $v0
        addiu $s0, $s0, 4
        bne   $s0, $s2, term
        addiu $s1, $s1, ROW
        move  $v0, $s3
        lw    $ra, 16($sp)
        lw    $s3, 12($sp)
        lw    $s2, 8($sp)
        lw    $s1, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 24

# unsigned times(unsigned a, unsigned b)
times:  beqz  $a0, done
        move  $v0, $zero
bit:    andi  $t0, $a0, 1
        beqz  $t0, even
        srl   $a0, $a0, 1
        addu  $v0, $v0, $a1
even:   bnez  $a0, bit
        sll   $a1, $a1, 1
done:   jr    $ra
        nop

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
