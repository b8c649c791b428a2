// Binary search of a sorted table, for each of several keys.
// A key's position is its index in the table, or -1 if it is not there.

        .equ ENTRIES, 13
        .equ KEYS, 8

        .data
        .align 64                           // so that ORing an offset in adds it
table:  .word -90, -41, -7, 0, 3, 12, 25, 38, 64, 101, 230, 415, 777
        .align 32
keys:   .word 25, -90, 777, 13, -100, 101, 800, -7
        .align 32
positions:
        .fill KEYS, 4, 0

        .text
        .serial
        MOV R1,#0                           // the key's offset
search: LD R2,keys(R1)
        MOV R3,#0                           // the lowest index that it may have
        MOV R4,#ENTRIES - 1                 // and the highest
probe:  ADD R5,R3,R4
        ASR R6,R5,#1
        ASL R7,R6,#2
        LD R8,table(R7)
        EQ B1,R8,R2
        BT B1,record
        LTS B2,R8,R2
        TB2 ADD R3,R6,#1
        FB2 SUB R4,R6,#1
        LES B3,R3,R4
        BT B3,probe
        MOV R6,#-1
record: ST positions(R1),R6
        ADD R1,R1,#4
        LTU B4,R1,#4 * KEYS
        BT B4,search
        HALT
