// Insertion sort of signed words.
        .data
array:  .word 31, -4, 15, 92, 65, -35, 89, 79, 32, 38, -46, 26, 43, 0, 27, 9
array_end:

        .text
        LI    R1,array
        LI    R2,array_end
        ADDIU R3,R1,4             // the next to insert
outer:  LDD   R5,R3,0
        MOV   R4,R3               // the hole
inner:  LDD   R6,R4,-4
        BR    R6,R5,LE,place
        SUBIU R4,R4,4
        BR.D  R4,R1,NE,inner
        STD   R6,R4,4
place:  ADDIU R3,R3,4
        BR.D  R3,R2,NE,outer
        STD   R5,R4,0
        HALT
