// Recursive quicksort of signed words, in place.
// It uses Hoare's partition, about the middle word.

        .equ COUNT, 16
        .equ FRAME, 16
        .equ STACK, FRAME * COUNT

        .data
values: .word 27, -18, 281, 82, -84, 59, 0, 45, 235, -36, 2, 87, 47, -135, 27, 66
        .align FRAME                        // frames of one size then stay aligned
_stack: .space STACK

        .text
        .serial
        MOV SP,#_stack + STACK
        MOV R1,#values
        MOV R2,#values + 4 * (COUNT - 1)
        BSR RA,sort
        HALT

// Sorts the words from address R1 to address R2.
sort:   GEU B1,R1,R2
        TB1 MOV PC,RA
        ADD R3,R1,R2
        ASR R3,R3,#3
        ASL R3,R3,#2
        LD R4,(R3)                          // the pivot
        SUB R5,R1,#4
        ADD R6,R2,#4
scanUp: ADD R5,R5,#4
        LD R7,(R5)
        LTS B2,R7,R4
        BT B2,scanUp
scanDown:
        SUB R6,R6,#4
        LD R8,(R6)
        GTS B3,R8,R4
        BT B3,scanDown
        GEU B4,R5,R6
        BT B4,split
        ST (R5),R8
        ST (R6),R7
        BRA scanUp

split:  SUB SP,SP,#FRAME                    // the lower part ends at R6
        ST 0(SP),RA
        ST 4(SP),R6
        ST 8(SP),R2
        MOV R2,R6
        BSR RA,sort
        LD RA,0(SP)
        LD R9,4(SP)
        LD R2,8(SP)
        ADD SP,SP,#FRAME
        ADD R1,R9,#4
        BRA sort                            // the upper part is a tail call
