# Inserts 1,000 pseudo-random keys of 12 bits into a binary search tree, looks for 2,000 more, and walks the tree in order.
# It finds 430, and the checksum of that number and then the 875 different keys is 0xf1dfa24f.
# A checksum starts at 0 and takes in each x as 33 * sum + x, in 32 bits.
        .equ EXPECTED, 0xf1dfa24f
        .equ KEYS, 1000
        .equ SEARCHES, 2000
        .equ KEY, 0               # the fields of a node
        .equ LEFT, 4
        .equ RIGHT, 8
        .equ NODE, 12

        .data
result: .word 0
_seed:  .word 1
_root:  .word 0
_free:  .word _nodes
_nodes: .space NODE * KEYS

        .text
        .set noreorder
main:   li    $s0, KEYS
grow:   jal   random
        addiu $s0, $s0, -1
        la    $a0, _root
        jal   insert
        srl   $a1, $v0, 20
        bnez  $s0, grow
        move  $s1, $zero          # the keys found
        li    $s0, SEARCHES
seek:   jal   random
        addiu $s0, $s0, -1
        lw    $a0, _root
        jal   has
        srl   $a1, $v0, 20
        bnez  $s0, seek
        addu  $s1, $s1, $v0
        lw    $a0, _root
        jal   walk
        move  $a1, $s1
        sw    $v0, result
        li    $t0, EXPECTED
        bne   $v0, $t0, wrong
        nop
        break
wrong:  li    $v0, 1              # no such service, so the run fails
        syscall

# void insert(node **link, int key)
insert: lw    $t1, 0($a0)
        beqz  $t1, attach
        nop
step:   lw    $t2, KEY($t1)
        beq   $a1, $t2, known
        slt   $t0, $a1, $t2
        bnez  $t0, follow
        addiu $a0, $t1, LEFT
        addiu $a0, $t1, RIGHT
follow: lw    $t1, 0($a0)
        bnez  $t1, step
        nop
attach: lw    $t1, _free
        sw    $a1, KEY($t1)
        sw    $t1, 0($a0)
        addiu $t1, $t1, NODE
        sw    $t1, _free
known:  jr    $ra
        nop

# int has(node *tree, int key)
has:    beqz  $a0, absent
        nop
probe:  lw    $t2, KEY($a0)
        beq   $a1, $t2, found
        slt   $t0, $a1, $t2
        beqz  $t0, above
        nop
        lw    $a0, LEFT($a0)
        bnez  $a0, probe
        nop
absent: jr    $ra
        move  $v0, $zero
above:  lw    $a0, RIGHT($a0)
        bnez  $a0, probe
        nop
        jr    $ra
        move  $v0, $zero
found:  jr    $ra
        li    $v0, 1

# unsigned walk(node *tree, unsigned sum)
walk:   bnez  $a0, visit
        move  $v0, $a1
        jr    $ra
        nop
visit:  addiu $sp, $sp, -8
        sw    $ra, 4($sp)
        sw    $s0, 0($sp)
        move  $s0, $a0
        jal   walk
        lw    $a0, LEFT($s0)
        lw    $t1, KEY($s0)
        sll   $t0, $v0, 5
        addu  $v0, $v0, $t0
        addu  $a1, $v0, $t1
        jal   walk
        lw    $a0, RIGHT($s0)
        lw    $ra, 4($sp)
        lw    $s0, 0($sp)
        jr    $ra
        addiu $sp, $sp, 8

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
