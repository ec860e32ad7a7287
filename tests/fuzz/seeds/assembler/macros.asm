         MACRO
&L       M     &A,&B,&K=(1,2)
         GBLA  &G(9)
         LCLC  &C
&G(1)    SETA  &G(1)+N'&K*K'&A,2
&C       SETC  '&A'(1,2).(2)'X'
&T       SETB  (T'&A EQ 'N' AND NOT D'X OR L'X GT 2)
         AIF   (&T).E
         AGO   (&G(2)).A,.B
.A       MNOTE 4,'&C&SYSLIST(1,1)'
.B       ANOP
&L       DC    A(&K(2)),C'&SYSNDX&SYSECT'
.E       MEXIT
         MEND
         ACTR  50
N        M     AB,K=(3,4)
         OWN   X
X        DS    CL3
         END
