// Counts the words and lines of a text. R1 points into it, R2 and R3 are the counts, and R4 is 1 between words.
        .data
words:  .word 0
lines:  .word 0
text:   .ascii "An instruction names no sources.\n"
        .ascii "  It names the queue\tthat gets its result,\n\n"
        .asciz "and each value is used once.\n"

        .text
        MOV text -> regd; WRITE 1
        MOV 0 -> regd; WRITE 2; MOV 0 -> regd; WRITE 3; MOV 1 -> regd; WRITE 4
fetch:  READ 1 -> mema; LOAD.B -> movea; DUP.B -> regd, alua; WRITE.B 5
        CMPLTEQ.B ' ' -> CBRAN; BRT blank
        READ 4 -> alua; READ 2 -> alub; ADD -> regd; WRITE 2
        MOV 0 -> regd; WRITE 4
step:   READ 1 -> alua; ADD 1 -> regd; WRITE 1
        BR fetch

blank:  MOV 1 -> regd; WRITE 4
        READ.B 5 -> alua; CMPEQ.B '\n' -> CMOVE
        READ 3 -> alua; ADD 1 -> movea; READ 3 -> moveb; CMOVE -> regd; WRITE 3
        READ.B 5 -> alua; CMPEQ.B 0 -> CBRAN; BRF step

        MOV words -> mema; READ 2 -> memd; STORE
        MOV lines -> mema; READ 3 -> memd; STORE
        HALT
