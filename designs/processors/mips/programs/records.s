# Fills 100 records of quantity, price and discount, then totals those whose quantity is odd.
        .data
total:  .word 0
_records: .space 12 * 100

        .text
        .set noreorder
main:   la    $a0, _records
        la    $a1, _records + 12 * 100
        move  $t0, $a0
        li    $t1, 0
fill:   addiu $t1, $t1, 7
        srl   $t2, $t1, 3
        sw    $t2, 0($t0)
        sw    $t1, 4($t0)
        andi  $t2, $t1, 15
        sw    $t2, 8($t0)
        addiu $t0, $t0, 12
        bne   $t0, $a1, fill
        nop

        move  $v0, $zero
scan:   lw    $t0, 0($a0)
        andi  $t0, $t0, 1
        beqz  $t0, skip
        nop
        lw    $t1, 4($a0)
        lw    $t2, 8($a0)
        addu  $v0, $v0, $t1
        subu  $v0, $v0, $t2
skip:   addiu $a0, $a0, 12
        bne   $a0, $a1, scan
        nop
        sw    $v0, total
        break
