# Inserts 200 pseudo-random keys into a binary search tree, and sums the depths at which they land.
# A node is a key, a left child and a right child.
        .data
depths: .word 0
root:   .word 0
_nodes: .space 12 * 200

        .text
        .set noreorder
main:   la    $s0, _nodes
        la    $s1, _nodes + 12 * 200
        li    $s2, 1              # xorshift, with shifts of 13, 17 and 5
        move  $v0, $zero
insert: sll   $t0, $s2, 13
        xor   $s2, $s2, $t0
        srl   $t0, $s2, 17
        xor   $s2, $s2, $t0
        sll   $t0, $s2, 5
        xor   $s2, $s2, $t0
        lw    $t0, root
        beqz  $t0, attach
        la    $t1, root           # the link that led here
down:   lw    $t2, 0($t0)
        addiu $v0, $v0, 1
        slt   $t2, $s2, $t2
        bnez  $t2, follow
        addiu $t1, $t0, 4
        addiu $t1, $t0, 8
follow: lw    $t0, 0($t1)
        bnez  $t0, down
        nop
attach: sw    $s2, 0($s0)
        sw    $s0, 0($t1)
        addiu $s0, $s0, 12
        bne   $s0, $s1, insert
        nop
        sw    $v0, depths
        break
