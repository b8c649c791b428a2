// Adds up a linked list. A node is a value and the next node's address, or 0.
        .data
total:  .word 0
_n0:    .word 1025, _n1
_n21:   .word -101, _n22
_n5:    .word 1743, _n6
_n14:   .word 2416, _n15
_n15:   .word -243, _n16
_n10:   .word 1811, _n11
_n9:    .word -256, _n10
_n11:   .word 2035, _n12
_n16:   .word 343, _n17
_n24:   .word 1533, _n25
_n25:   .word 2286, _n26
_n6:    .word 1677, _n7
_n4:    .word 1251, _n5
_n26:   .word 2683, _n27
_n8:    .word 786, _n9
_n20:   .word 1407, _n21
_n19:   .word 1898, _n20
_n12:   .word 1356, _n13
_n23:   .word 981, _n24
_n22:   .word 727, _n23
_n27:   .word 517, _n28
_n3:    .word 2753, _n4
_n18:   .word 236, _n19
_n1:    .word 2363, _n2
_n29:   .word 2694, 0
_n17:   .word 499, _n18
_n28:   .word -165, _n29
_n7:    .word 1852, _n8
_n2:    .word 729, _n3
_n13:   .word 1651, _n14

        .text
        la r1, _n0
        mov r2, 0
node:   ld r3, 4(r1)
        ld r4, (r1)
        ne b1, r3, 0
        bt b1, node, 2
          mov r1, r3
          add r2, r2, r4
        st total, r2
        trap
