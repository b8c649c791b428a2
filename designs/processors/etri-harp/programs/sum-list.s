// Sums a linked list. A node is a value and the address of the next node, or 0.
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
        LDD   R1,R0,head
        MOV   R2,R0
next:   LDD   R3,R1,0
        LDD   R1,R1,4
        BR.D  R1,R0,NE,next
        ADDS  R2,R2,R3
        STD   R2,R0,total
        HALT
