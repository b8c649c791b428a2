// Bubble sort of signed words, in place.
// Each pass carries the largest unsorted word to the end.

        .equ COUNT, 10

        .data
values: .word 31, -4, 159, 26, -53, 58, 97, 9, -32, 26

        .text
        .serial
        MOV R1,#values + 4 * (COUNT - 1)    // the last unsorted word
pass:   MOV R2,#values
compare:
        LD R3,(R2)
        ADD R4,R2,#4                        // 4(R2) would OR the 4 in, not add it
        LD R5,(R4)
        LES B1,R3,R5
        BT B1,inOrder
        ST (R2),R5
        ST (R4),R3
inOrder:
        MOV R2,R4
        LTU B2,R4,R1
        BT B2,compare
        SUB R1,R1,#4
        GTU B3,R1,#values
        BT B3,pass
        HALT
