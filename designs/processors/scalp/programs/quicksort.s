// Sorts unsigned words by recursive quicksort. R30 is the stack pointer.
        .data
_stack: .space 12 * 16
array:  .word 42445, 19772, 51750, 85319, 6328, 9494, 70239, 12337
        .word 47931, 76387, 7602, 66510, 28140, 4914, 11265, 56838
end:

        .text
        MOV array -> regd; WRITE 30
        MOV array -> regd; WRITE 1
        MOV end - 4 -> regd; WRITE 2
        BRL sort
        HALT

// Sorts the words from R1 to R2. R3 is the pivot, R4 the end of the smaller words, and R5 the next to look at.
sort:   READ 1 -> alua; READ 2 -> alub; CMPLT -> CBRAN; BRT split
        MVLINK -> brc; BRC
split:  MVLINK -> regd; WRITE 6
        READ 2 -> mema; LOAD -> regd; WRITE 3
        READ 1 -> regd; READ 1 -> regd; WRITE 4; WRITE 5
scan:   READ 5 -> mema; LOAD -> alua; READ 3 -> alub; CMPLT -> CBRAN; BRF next
        READ 4 -> mema; LOAD -> memd; READ 5 -> mema; LOAD -> memd
        READ 5 -> mema; STORE; READ 4 -> mema; STORE
        READ 4 -> alua; ADD 4 -> regd; WRITE 4
next:   READ 5 -> alua; ADD 4 -> movea; DUP -> regd, alua; WRITE 5
        READ 2 -> alub; CMPLT -> CBRAN; BRT scan

        // This swap goes through a register, which puts the READs to memd after the LOADs above.
        READ 4 -> mema; LOAD -> regd; WRITE 7
        READ 2 -> mema; READ 7 -> memd; STORE
        READ 4 -> mema; READ 3 -> memd; STORE

        READ 30 -> alua; SUB 12 -> regd; WRITE 30
        READ 30 -> mema; READ 6 -> memd; STORE
        READ 30 -> mema; READ 4 -> memd; STORE 4
        READ 30 -> mema; READ 2 -> memd; STORE 8
        READ 4 -> alua; SUB 4 -> regd; WRITE 2
        BRL sort
        READ 30 -> mema; LOAD 4 -> alua; ADD 4 -> regd; WRITE 1
        READ 30 -> mema; LOAD 8 -> regd; WRITE 2
        BRL sort
        READ 30 -> mema; LOAD -> brc
        READ 30 -> alua; ADD 12 -> regd; WRITE 30
        BRC
