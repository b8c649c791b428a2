# Sums a linked list. A node is a value and the address of the next node, or 0.
        .data
total:  .word 0
head:   .word first
third:  .word 4, fourth
first:  .word 3, second
eighth: .word 6, 0
fifth:  .word 5, sixth
second: .word 1, third
seventh: .word 2, eighth
fourth: .word -1, fifth
sixth:  .word 9, seventh

        .text
        .set noreorder
        .globl main
main:   lw    $t0, head
        move  $v0, $zero
next:   lw    $t1, 0($t0)
        lw    $t0, 4($t0)
        bnez  $t0, next
        addu  $v0, $v0, $t1
        sw    $v0, total
        break
