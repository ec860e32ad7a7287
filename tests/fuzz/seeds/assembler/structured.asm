P        PROLOG
         DO    FROM=(R2,1),TO=(R5,9),BY=(R4,2),WHILE=(LTR,1,1,P)
         IF    (C,2,GT,=F'0'),OR,(TM,0(1),1,O),ANDIF,(NZ) THEN
         ITERATE
         ELSEIF CR,1,EQ,2
         DOEXIT (Z)
         ELSE
         CALL  P,(P,(3)),VL
         ENDIF
         ENDDO
         GETMAIN R,LV=8
         WTO   'HI'
         XDUMP P,(3)
         ABEND 1
         EPILOG
         YREGS
         END
