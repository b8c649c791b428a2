// The first way to place `size` queens, at most 8, so that none attacks another, found by backtracking.
// `rows` gets the row of the queen in each column, counted from 0.

        .equ FRAME, 16
        .equ STACK, FRAME * 8

        .data
        .align 64                           // so that ORing an offset into an array adds it
sumTaken:                                   // a Boolean for each diagonal, by column + row
        .fill 16, 4, 0
differenceTaken:                            // and by column - row + size - 1
        .fill 16, 4, 0
rowTaken:
        .fill 8, 4, 0
rows:   .fill 8, 4, 0
size:   .word 8
solved: .word 0
        .align FRAME                        // frames of one size then stay aligned
_stack: .space STACK

        .text
        .serial
        MOV SP,#_stack + STACK
        LD R8,size
        SUB R8,R8,#1
        ASL R8,R8,#2                        // the last row or column; both count in fours
        MOV R9,#1
        MOV R1,#0
        BSR RA,place
        ST solved,B1
        HALT

// Fills the columns from R1 on, and sets B1 if it could. If not, R1 is as it was.
place:  SUB SP,SP,#FRAME
        ST 0(SP),RA
        MOV R2,#0                           // the row
try:    LD B2,rowTaken(R2)
        BT B2,nextRow
        ADD R3,R1,R2
        LD B3,sumTaken(R3)
        BT B3,nextRow
        SUB R4,R1,R2
        ADD R4,R4,R8
        LD B4,differenceTaken(R4)
        BT B4,nextRow

        ASR R5,R2,#2
        ST rows(R1),R5
        EQ B1,R1,R8
        BT B1,return
        ST rowTaken(R2),R9
        ST sumTaken(R3),R9
        ST differenceTaken(R4),R9
        ST 4(SP),R2
        ST 8(SP),R3
        ST 12(SP),R4
        ADD R1,R1,#4
        BSR RA,place
        BT B1,return

        SUB R1,R1,#4                        // take the queen back
        LD R2,4(SP)
        LD R3,8(SP)
        LD R4,12(SP)
        ST rowTaken(R2),R0
        ST sumTaken(R3),R0
        ST differenceTaken(R4),R0
nextRow:
        ADD R2,R2,#4
        LEU B1,R2,R8                        // false once every row has failed
        BT B1,try
return: LD RA,0(SP)
        ADD SP,SP,#FRAME
        MOV PC,RA
