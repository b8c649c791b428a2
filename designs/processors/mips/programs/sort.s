# Insertion sort of signed words.
        .data
array:  .word 31, -4, 15, 92, 65, -35, 89, 79, 32, 38, -46, 26, 43, 0, 27, 9
array_end:

        .text
        .set noreorder
        .globl main
main:   la    $a0, array
        la    $a1, array_end
        addiu $t0, $a0, 4         # the next to insert
outer:  lw    $t2, 0($t0)
        move  $t1, $t0            # the hole
inner:  lw    $t3, -4($t1)
        slt   $t4, $t2, $t3
        beqz  $t4, place
        nop
        sw    $t3, 0($t1)
        addiu $t1, $t1, -4
        bne   $t1, $a0, inner
        nop
place:  addiu $t0, $t0, 4
        bne   $t0, $a1, outer
        sw    $t2, 0($t1)
        break
