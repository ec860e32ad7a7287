* The program that the debugger's fuzz target steps through.
MAIN     CSECT
         LR    12,15
         USING MAIN,12
         LR    11,14
         LA    3,2
LOOP     LE    0,X
         BAL   14,SUB
         EX    3,MOVE
         AP    COUNT,=P'1'
         BCT   3,LOOP
         GETMAIN R,LV=64
         XREAD TEXT,4
         XPRNT TEXT,8
         WTO   'DONE'
         SR    15,15
         BR    11
SUB      ADR   0,2
         MXD   4,X
         DD    0,X
         STD   0,X
         BR    14
MOVE     MVC   TEXT(1),X
         ENTRY X,LOOP,SUB
X        DC    D'0.1'
COUNT    DC    P'8'
TEXT     DC    CL8' TEXT'
         END
