// A user's program overflows in a delay slot, writes a protected register and makes a system call.
// The handler logs each address, and goes on from the instruction after it.
        .data
log:    .fill 3, 4

        .text
        JMP   start
        JMP   handler             // 1: overflow
        JMP   handler             // 2: address carry
        JMP   handler             // 3: privilege
        JMP   handler             // 4: illegal instruction
        JMP   handler             // TRAP 5

start:  LI    R20,log
        LI    R1,0x7fffffff
        WR    R0,SSW,0b111        // TE, U and OT
        JMP.D onward
        ADDIS R1,R1,1
        HALT
onward: WR    R0,PSW
        TRAP  R0,R0,EQ,5
        LI    R2,42
        HALT

handler:
        PUSHSR PC1                // PC2, PC3 and PC4 would run the instruction again
        PUSHSR PC2
        PUSHSR PC3
        RD    R21,FAULT
        STD   R21,R20,0
        ADDIS R20,R20,4
        POPSR SR13
        POPSR SR14
        POPSR SR15
        RTU   SR13
        RTU   SR14
        RTU   SR15
