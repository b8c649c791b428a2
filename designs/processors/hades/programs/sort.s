// Sorts signed words by insertion. r1 points at the next one, r2 at the hole, and r3 is the word being placed.
        .data
array:  .word 6224, 1256, 4708, -564, 9955, -7601, -6131, 6776
        .word 3702, -4594, 1209, -5019, 6023, 3819, -8715, -7456
        .word 8288, 8777, 281, 1146
end:

        .text
        la r1, array + 4
take:   ld r3, (r1)
        mov r2, r1
shift:  ld r4, -4(r2)
        le b1, r4, r3
        bt b1, place, 2
          ne b2, r2, array + 4
          st (r2), r4           // harmless if the branch is taken, since the hole is filled next
        bt b2, shift, 1
          sub r2, r2, 4
place:  lt b1, r1, end - 4
        bt b1, take, 2
          st (r2), r3
          add r1, r1, 4
        trap
