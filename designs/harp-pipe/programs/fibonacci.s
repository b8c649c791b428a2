// The nth Fibonacci number, by double recursion.
// It is mostly calls and returns, with little to do between them.

        .equ FRAME, 8
        .equ STACK, FRAME * 32

        .data
n:      .word 10
result: .word 0
        .align FRAME                        // frames of one size then stay aligned
_stack: .space STACK

        .text
        .serial
        MOV SP,#_stack + STACK
        LD R1,n
        BSR RA,fibonacci
        ST result,R1
        HALT

// Replaces R1 with its Fibonacci number.
fibonacci:
        LTS B1,R1,#2
        TB1 MOV PC,RA
        SUB SP,SP,#FRAME
        ST 0(SP),RA
        ST 4(SP),R1
        SUB R1,R1,#1
        BSR RA,fibonacci
        LD R2,4(SP)
        ST 4(SP),R1                         // the first result takes the argument's place
        SUB R1,R2,#2
        BSR RA,fibonacci
        LD R3,4(SP)
        ADD R1,R1,R3
        LD RA,0(SP)
        ADD SP,SP,#FRAME
        MOV PC,RA
