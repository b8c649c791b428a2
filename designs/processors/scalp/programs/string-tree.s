// Looks names up in a binary tree, by recursion. A node is a name, its two subtrees or 0, and a value.
        .data
_stack: .space 32
asked:  .word _mutex, _fifo, _late, _token, _arbiter, _latches
found:  .fill 6, 4, -1
_root:  .word _latch, _left, _right, 40
_left:  .word _bus, _leaf1, _leaf2, 20
_right: .word _queue, _leaf3, _leaf4, 60
_leaf1: .word _arbiter, 0, 0, 10
_leaf2: .word _fifo, 0, 0, 30
_leaf3: .word _mutex, 0, 0, 50
_leaf4: .word _token, 0, 0, 70
_arbiter: .asciz "arbiter"
_bus:   .asciz "bus"
_fifo:  .asciz "fifo"
_latch: .asciz "latch"
_latches: .asciz "latches"
_late:  .asciz "late"
_mutex: .asciz "mutex"
_queue: .asciz "queue"
_token: .asciz "token"

        .text
        MOV asked -> regd; WRITE 30; MOV 0 -> regd; WRITE 10
ask:    MOV _root -> regd; WRITE 2
        READ 10 -> mema; LOAD asked -> regd; WRITE 1
        BRL find
        READ 10 -> mema; READ 3 -> memd; STORE found
        READ 10 -> alua; ADD 4 -> movea; DUP -> regd, alua; WRITE 10
        CMPLT found - asked -> CBRAN; BRT ask
        HALT

// Sets R3 to the value of the name R1 in the tree R2, or to 0. R30 is the stack pointer.
find:   READ 2 -> alua; CMPEQ 0 -> CBRAN; BRF visit
        MOV 0 -> regd; WRITE 3
        MVLINK -> brc; BRC
visit:  MVLINK -> regd; WRITE 6
        READ 30 -> mema; READ 6 -> memd; STORE -4
        READ 30 -> alua; SUB 4 -> regd; WRITE 30
        READ 1 -> regd; WRITE 4; READ 2 -> mema; LOAD -> regd; WRITE 5
letter: READ 4 -> mema; READ 5 -> mema; LOAD.B -> regd; LOAD.B -> regd; WRITE.B 6; WRITE.B 7
        READ 4 -> alua; READ 5 -> alua; ADD 1 -> regd; ADD 1 -> regd; WRITE 4; WRITE 5
        READ.B 6 -> alua; READ.B 7 -> alub; CMPEQ.B -> CBRAN; BRF differ
        READ.B 6 -> alua; CMPEQ.B 0 -> CBRAN; BRF letter
        READ 2 -> mema; LOAD 12 -> regd; WRITE 3
        BR return
differ: READ.B 6 -> alua; READ.B 7 -> alub; CMPLT.B -> CMOVE
        READ 2 -> mema; READ 2 -> mema; LOAD 4 -> movea; LOAD 8 -> moveb; CMOVE -> regd; WRITE 2
        BRL find
return: READ 30 -> mema; LOAD -> brc
        READ 30 -> alua; ADD 4 -> regd; WRITE 30
        BRC
