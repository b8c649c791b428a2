// Evaluates a polynomial at several points by Horner's rule, in which each multiply and sum waits for the last.
        .data
terms:  .word 3, -7, 0, 12, 5, -1, 40 // the highest power first
points: .word -9, -4, -1, 0, 1, 2, 5, 11
values: .fill 8, 4

        .text
        mov r10, 0
point:  bsr r31, horner, 2
          ld r1, points(r10)
          lt b2, r10, values - points - 4
        bt b2, point, 2
          st values(r10), r2
          add r10, r10, 4
        trap

// Sets r2 to the value at r1. The chain goes through two registers in turn, since a locked destination stalls the issue.
horner: ld r2, terms
        la r3, terms + 4
term:   mul r4, r2, r1
        lt b1, r3, points - 4
        bt b1, term, 3
          ld r5, (r3)
          add r2, r4, r5
          add r3, r3, 4
        jr r31, 1
          nop
