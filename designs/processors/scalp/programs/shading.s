// Shades a span of pixels from one level at a steady slope, as the inner loop of Gouraud shading does.
// With no shift to hand, the level is two bytes: R2 is its whole part, and R3 its fraction in 256ths.
        .equ FIRST, 16
        .equ SLOPE, 859 // in 256ths a pixel

        .data
pixels: .space 64
end:

        .text
        MOV pixels -> regd; WRITE 1; MOV FIRST -> regd; WRITE 2; MOV 0 -> regd; WRITE 3
pixel:  READ 1 -> mema; READ.B 2 -> memd; STORE.B
        READ.B 3 -> alua; ADD.B SLOPE % 256 -> movea; DUP.B -> alua, regd; WRITE.B 3
        // The fraction carried if it is now less than what was added.
        CMPLT.B SLOPE % 256 -> CMOVE
        MOV.B SLOPE / 256 + 1 -> movea; MOV.B SLOPE / 256 -> moveb; CMOVE.B -> alub
        READ.B 2 -> alua; ADD.B -> regd; WRITE.B 2
        READ 1 -> alua; ADD 1 -> movea; DUP -> regd, alua; WRITE 1
        CMPLT end -> CBRAN; BRT pixel
        HALT
