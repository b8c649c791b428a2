// Sorts unsigned words by insertion. R1 points at the next one, R2 at the hole, and R3 is the word being placed.
        .data
array:  .word 42445, 19772, 51750, 85319, 6328, 9494, 70239, 12337
        .word 47931, 76387, 7602, 66510, 28140, 4914, 11265, 56838
end:

        .text
        MOV array + 4 -> regd; WRITE 1
take:   READ 1 -> mema; LOAD -> regd; WRITE 3
        READ 1 -> regd; WRITE 2
        // A value must be used whichever way the branch goes, so the word before the hole is always copied up.
shift:  READ 2 -> mema; LOAD -4 -> movea; DUP -> memd, alua
        READ 3 -> alub; READ 2 -> mema; STORE
        CMPLTEQ -> CBRAN; BRT place
        READ 2 -> alua; SUB 4 -> movea; DUP -> regd, alua; WRITE 2
        CMPEQ array -> CBRAN; BRF shift
place:  READ 2 -> mema; READ 3 -> memd; STORE
        READ 1 -> alua; ADD 4 -> movea; DUP -> regd, alua; WRITE 1
        CMPLT end -> CBRAN; BRT take
        HALT
