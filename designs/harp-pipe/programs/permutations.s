// Every permutation of some words, made by recursive swapping.
// It counts them, and folds each word of each into a checksum: 17 times the old one, plus the word.

        .equ COUNT, 5
        .equ LAST, items + 4 * (COUNT - 1)
        .equ FRAME, 8
        .equ STACK, FRAME * COUNT

        .data
items:  .word 2, 3, 5, 7, 11
count:  .word 0
checksum:
        .word 0
        .align FRAME                        // frames of one size then stay aligned
_stack: .space STACK

        .text
        .serial
        MOV SP,#_stack + STACK
        MOV R10,#0                          // the count
        MOV R11,#0                          // the checksum
        MOV R1,#items
        BSR RA,permute
        ST count,R10
        ST checksum,R11
        HALT

// Visits every order of the words from address R1 on. It leaves them, and R1, as they were.
permute:
        EQ B1,R1,#LAST
        BT B1,visit
        SUB SP,SP,#FRAME
        ST 0(SP),RA
        MOV R2,R1                           // the word to put first
choose: LD R3,(R1)
        LD R4,(R2)
        ST (R1),R4
        ST (R2),R3
        ST 4(SP),R2
        ADD R1,R1,#4
        BSR RA,permute
        SUB R1,R1,#4
        LD R2,4(SP)
        LD R5,(R1)                          // swap them back
        LD R6,(R2)
        ST (R1),R6
        ST (R2),R5
        ADD R2,R2,#4
        LEU B2,R2,#LAST
        BT B2,choose
        LD RA,0(SP)
        ADD SP,SP,#FRAME
        MOV PC,RA

visit:  ADD R10,R10,#1
        MOV R7,#items
fold:   LD R8,(R7)
        ADD R9,R11(ASL #4),R11
        ADD R11,R9,R8
        ADD R7,R7,#4
        LEU B3,R7,#LAST
        BT B3,fold
        MOV PC,RA
