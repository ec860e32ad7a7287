* FORTRAN's FIOCS#. The supervisor moves the records (fiocs.cpp).
* What depends on IBM's library runs here, on the simulated machine:
* the END= exit, and the call of the error monitor.
*
* Called by BALR 0,1, with two bytes of request after it. Returns 6
* past R0, or 2 past it after an error, with R2 and R3 the buffer and
* its length. R1 is the only other register that changes.
FIOCS#   CSECT
         ENTRY FIOCSBEP
         WXTRN IBCOM#,IHCERRM
         USING FIOCS#,1
         STM   0,15,MAIN
         LA    11,MAIN
         LR    12,1
         SR    10,10
         B     COMMON
* The error monitor's entry. It may come in the middle of a record.
         USING FIOCSBEP,1
FIOCSBEP STM   0,15,MONITOR
         LA    11,MONITOR
         L     12,=A(FIOCS#)
         LA    10,1
         DROP  1
         USING FIOCS#,12
         USING AREA,11
COMMON   L     9,=A(IBCOM#)
         USING IBCOM,9
         LR    8,0
         CLI   0(8),0             select a unit?
         BE    UNIT
         CLI   0(8),3             or move one?
         BNE   SERVE
* R2 addresses a word: flag 1 for the address of the unit's number,
* flag 4 for the error unit, reader, printer or punch.
UNIT     LR    7,2
         L     2,0(,7)
         IF    TM,0(7),1,O
         L     2,0(,2)
         ELSE
         LA    2,0(,2)
         ENDIF
         IF    TM,0(7),4,O
         N     2,=F'3'
         IC    2,STANDARD(2)
         ENDIF
         ST    2,NUMBER
         IF    LTR,9,9,NZ,AND,LTR,10,10,Z
         ST    2,LASTUNIT
         ENDIF
SERVE    LR    1,10
         SVC   254
         LTR   15,15
         BNZ   ENDED
         STM   2,3,SAVED+8
         LA    1,6(,8)
BACK     L     0,SAVED
         LM    2,15,SAVED+8
         BR    1
* The end of a file. With END=, the READ is over.
ENDED    LTR   9,9
         BZ    FAILED
         L     14,ENDEXIT
         LA    14,0(,14)
         LTR   14,14
         BZ    REPORT
         MVI   CALLER,X'FF'       no input or output is under way
         LM    0,13,CALLER+8
         L     14,0(,14)
         BR    14
* Without it, the error monitor counts error 217 and decides.
REPORT   L     15,=A(IHCERRM)
         LTR   15,15
         BZ    FAILED
         L     2,NUMBER
         CVD   2,DIGITS
         UNPK  WHICH,DIGITS
         OI    WHICH+1,X'F0'
         L     13,USERSAVE
         MVC   12(16,13),CALLER
         ST    13,OWNSAVE+4
         LA    13,OWNSAVE
         LA    1,ERROR
         BALR  14,15
FAILED   XC    SAVED+12(4),SAVED+12
         LA    1,2(,8)
         B     BACK
STANDARD DC    AL1(6,5,6,7)
ERROR    DC    A(MESSAGE,FIXUP,CODE),X'80',AL3(MAIN+NUMBER-AREA)
FIXUP    DC    F'0'
CODE     DC    F'217'
MESSAGE  DC    A(WHICH+2-*-4)
         DC    C'IHC217I FIOCS - END OF DATA SET ON UNIT '
WHICH    DC    CL2' '
DIGITS   DC    D'0'
MAIN     DC    17F'0'
MONITOR  DC    17F'0'
AREA     DSECT
SAVED    DS    16F
NUMBER   DS    F
* The fields of IBCOM# that its callees share.
IBCOM    DSECT
         ORG   IBCOM+60
LASTUNIT DS    F
         ORG   IBCOM+124
CALLER   DS    15F                R14 to R12 of the READ or WRITE
USERSAVE DS    F                  and its R13
         ORG   IBCOM+196
OWNSAVE  DS    18F
ENDEXIT  DS    F                  the address of END='s address
         END
