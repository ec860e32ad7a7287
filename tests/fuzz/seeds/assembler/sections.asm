A        START 8
         ENTRY B
         EXTRN E
         WXTRN W
         USING A,12,11
         USING D,B
         PUSH  USING,PRINT
         PRINT NOGEN
B        MVC   F(L'B),=C'AB'
         L     1,=A(*-B,E)
         SRP   0(2,1),3,5
         CNOP  2,8
         POP   USING
         ORG   *+Q
Q        EQU   Z-Y,2,C'F'
         LTORG
C        CSECT
Y        DC    V(O),AL3(B-C+W),C'A LONG CONSTANT THAT GOES ON TO THE NEX+
               T LINE'
Z        DS    0LQ
         DROP  12
K        COM
         DS    (Q)F
D        DSECT
F        DS    PL4
         END   B
