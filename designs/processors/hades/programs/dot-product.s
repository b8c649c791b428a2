// The dot product of two vectors, two terms a pass. Loads and the loop's own sums can overtake the multiplies.
        .data
left:   .word 2695, -132, 1869, 1068, 1750, 737, -2437, -2234
        .word -789, 883, 2710, 2440, -2468, -2503, 2989, 2746
        .word -464, 2301, 1734, 2580, 650, -669, 2870, 160
        .word 2477, -158, -2816, 782, -89, -1624, 2004, -2041
right:  .word 1044, -2518, -1213, -646, -1941, -972, 259, 202
        .word 1067, -2340, -1638, 679, 290, 1501, -724, -1879
        .word 526, 1507, -720, 2786, 402, -61, 2592, 116
        .word -1110, -1764, -2321, -1557, -1761, -1100, 2394, -1089
total:  .word 0

        .text
        mov r1, 0
        mov r2, 0
pair:   ld r3, left(r1)
        ld r4, right(r1)
        mul r5, r3, r4
        ld r6, left + 4(r1)
        ld r7, right + 4(r1)
        lt b1, r1, right - left - 8
        mul r8, r6, r7
        bt b1, pair, 3
          add r1, r1, 8
          add r9, r2, r5
          add r2, r9, r8
        st total, r2
        trap
