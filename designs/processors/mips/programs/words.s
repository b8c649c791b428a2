# Counts the words of a string, and copies it in capitals.
        .data
count:  .word 0
text:   .asciiz "a load makes the next use wait in one pipe, and a base register makes a load wait in the other"
copy:   .space 96

        .text
        .set noreorder
main:   la    $a0, text
        la    $a1, copy
        move  $v0, $zero
        li    $t1, 1              # whether the last character was a space
next:   lbu   $t0, 0($a0)
        addiu $a0, $a0, 1
        beqz  $t0, done
        addiu $t2, $t0, -'a'
        sltiu $t2, $t2, 26
        beqz  $t2, store
        sltiu $t3, $t0, ' ' + 1
        addiu $t0, $t0, 'A' - 'a'
store:  sb    $t0, 0($a1)
        sltu  $t2, $t3, $t1       # a word starts
        addu  $v0, $v0, $t2
        move  $t1, $t3
        j     next
        addiu $a1, $a1, 1
done:   sw    $v0, count
        break
