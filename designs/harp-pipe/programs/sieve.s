// The sieve of Eratosthenes.
// It lists the primes below `limit`, which may be from 3 to 128, and counts them.

        .data
        .align 128                          // so that ORing an index in adds it
isPrime:
        .space 128
limit:  .word 100
count:  .word 0
primes: .fill 31, 4, 0

        .text
        .serial
        LD R1,limit
        MOV R2,#1
        MOV R3,#2
mark:   STB isPrime(R3),R2
        ADD R3,R3,#1
        LTU B1,R3,R1
        BT B1,mark

        MOV R4,#2                           // the candidate
        MOV R5,#primes
examine:
        LDB R6,isPrime(R4)
        EQ B2,R6,#0
        BT B2,next
        ST (R5),R4
        ADD R5,R5,#4
        ADD R7,R4,R4                        // its first multiple
        GEU B3,R7,R1
        BT B3,next
strike: STB isPrime(R7),R0
        ADD R7,R7,R4
        LTU B4,R7,R1
        BT B4,strike
next:   ADD R4,R4,#1
        LTU B5,R4,R1
        BT B5,examine

        SUB R8,R5,#primes
        ASR R8,R8,#2
        ST count,R8
        HALT
