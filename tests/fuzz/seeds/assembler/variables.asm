 GBLA &G(9)
&G(1) SETA K'&G(1)*3,2
&C SETC 'ABC'(1,2).(2)'X'
&C DC F'&G(2)'
 END
