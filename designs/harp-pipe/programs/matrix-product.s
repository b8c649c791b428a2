// The product of two square matrices of signed words, stored by rows.
// There is no multiply instruction, so each term is made by shifting and adding.

        .equ SIZE, 5
        .equ ROW, 4 * SIZE

        .data
left:   .word   3, -14,  15,   9, -26
        .word   5,  35,  -8,   0,   7
        .word  -9,  32,   3, -38,   4
        .word   6,  -2,  64,  33,  -8
        .word  32,   7,  -9,   5,   1
right:  .word   2,  -7,  18,  28,  -1
        .word  -8,  28,   4,  -5,   9
        .word   0,   4, -52,   3,   5
        .word  36,  -2,   8,  -7,  47
        .word -13,   5,  26,   6, -24
product:
        .fill SIZE * SIZE, 4, 0

        .text
        .serial
        MOV R1,#left                        // the start of a row
        MOV R2,#product
row:    ADD R3,R1,#ROW                      // and its end
        MOV R4,#right                       // the top of a column
column: MOV R5,R1
        MOV R6,R4
        MOV R7,#0                           // the sum
term:   LD R8,(R5)
        LD R9,(R6)
        GES B1,R9,#0
        BT B1,multiply
        SUB R8,R0,R8                        // negate both, so that R9 shifts down to 0
        SUB R9,R0,R9
multiply:
        AND R10,R9,#1
        NE B2,R10,#0
        TB2 ADD R7,R7,R8
        ASL R8,R8,#1
        ASR R9,R9,#1
        NE B3,R9,#0
        BT B3,multiply
        ADD R5,R5,#4
        ADD R6,R6,#ROW
        LTU B4,R5,R3
        BT B4,term

        ST (R2),R7
        ADD R2,R2,#4
        ADD R4,R4,#4
        LTU B5,R4,#right + ROW
        BT B5,column
        MOV R1,R3
        LTU B6,R3,#left + SIZE * ROW
        BT B6,row
        HALT
