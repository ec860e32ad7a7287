#include "tools/assembler/preprocessor.hpp"

namespace s370::tools::assembler {
namespace {

// A blank line parts two definitions.
// Names that start with @@ are internal. @@DEFAULT is an EQU that yields to the program's own.
constexpr std::string_view definitions = R"(
         MACRO
         @@NAMES &PREFIX
.NEXT    ANOP
&I       SETA  &I+1
&N       SETA  &I-1
&PREFIX&N @@DEFAULT &N
         AIF   (&I LT 16).NEXT
         MEND

         MACRO
         YREGS
         @@NAMES R
         MEND

         MACRO
         REGS
         @@NAMES R
         MEND

         MACRO
         REGEQU
         @@NAMES R
         @@NAMES F
         MEND

         MACRO
         YFPREGS
         @@NAMES F
         @@NAMES FR
         @@NAMES FP
         @@NAMES FPR
         MEND

         MACRO
         EQUREGS &REGS=,&TYPE=,&PREFIX=R
         @@NAMES &PREFIX
         AIF   ('&REGS' NE 'FPR' AND '&REGS' NE 'fpr').END
         YFPREGS
.END     MEND

.* Loads an address, or copies a register in parentheses.
         MACRO
         @@ADDRESS &R,&VALUE
         AIF   ('&VALUE'(1,1) EQ '(').REG
         LA    &R,&VALUE
         MEXIT
.REG     LR    &R,&VALUE(1)
         MEND

.* The same for a number of any size.
         MACRO
         @@NUMBER &R,&VALUE
         AIF   ('&VALUE'(1,1) NE '(' OR '&VALUE'(K'&VALUE,1) NE ')').N
         LR    &R,&VALUE(1)
         MEXIT
.N       CNOP  0,4
         B     *+8
         DC    A(&VALUE)
         L     &R,*-4
         MEND

.* A service sets R15, so where that is a base it is put back.
         MACRO
         @@SVC &N
         AIF   (&SYSBASE15).KEEP
         SVC   &N
         MEXIT
.KEEP    CNOP  0,4
         ST    15,*+16
         SVC   &N
         BALR  15,0
         L     15,8(,15)
         B     *+8
         DC    F'0'
         MEND

.* Register r is saved at 12+4*((r+2) mod 16).
         MACRO
         @@AREA &OP,&FIRST,&LAST
         &OP   &FIRST,&LAST,20+4*(&FIRST)-((&FIRST)+2)/16*64(13)
         MEND

         MACRO
&L       SAVE  &REGS,&T,&ID
&L       DS    0H
         AIF   ('&T' EQ '').REGS
         STM   14,15,12(13)
.REGS    AIF   (N'&REGS EQ 0).END
         @@AREA STM,&REGS(1),&REGS(N'&REGS)
.END     MEND

.* RC=(15) keeps R15 by putting it where it will be restored from.
         MACRO
&L       RETURN &REGS,&T,&RC=
&L       DS    0H
         AIF   ('&RC'(1,1) NE '(').REGS
         ST    &RC(1),16(,13)
         L     15,16(,13)
.REGS    AIF   (N'&REGS EQ 0).FLAG
         @@AREA LM,&REGS(1),&REGS(N'&REGS)
.FLAG    AIF   ('&T' EQ '').CODE
         MVI   12(13),X'FF'
.CODE    AIF   ('&RC' EQ '' OR '&RC'(1,1) EQ '(').GO
         LA    15,&RC.(0,0)
.GO      BR    14
         MEND

.* The list is filled in at run time, so any address will do.
         MACRO
&L       CALL  &NAME,&LIST,&VL,&ID=
&L       DS    0H
         AIF   (N'&LIST EQ 0).ENTRY
&N       SETA  N'&LIST
         CNOP  0,4
         B     *+4+4*&N
@@P&SYSNDX DC  &N.F'0'
.NEXT    ANOP
&I       SETA  &I+1
         AIF   ('&LIST(&I)' EQ '').SKIP
         AIF   ('&LIST(&I)'(1,1) EQ '(').REG
         LA    14,&LIST(&I)
         ST    14,@@P&SYSNDX+4*(&I-1)
         AGO   .SKIP
.REG     ST    &LIST(&I,1),@@P&SYSNDX+4*(&I-1)
.SKIP    AIF   (&I LT &N).NEXT
         AIF   ('&VL' EQ '').LIST
         OI    @@P&SYSNDX+4*(&N-1),X'80'
.LIST    LA    1,@@P&SYSNDX
.ENTRY   AIF   ('&NAME'(1,1) EQ '(').REG15
         CNOP  0,4
         B     *+8
         DC    V(&NAME)
         L     15,*-4
         AGO   .GO
.REG15   LR    15,&NAME(1)
.GO      BALR  14,15
         AIF   ('&ID' EQ '').END
         DC    X'4700',AL2(&ID)
.END     MEND

         MACRO
&L       WTO   &TEXT,&MF=,&ROUTCDE=,&DESC=
         AIF   (N'&MF GT 1).EXECUTE
         AIF   ('&TEXT'(1,1) EQ '''').TEXT
         MNOTE 8,'WTO needs a message in apostrophes, or MF=(E,list)'
         MEXIT
.TEXT    AIF   ('&MF' NE '').LIST
&L       CNOP  0,4
         BAL   1,@@W&SYSNDX
         DC    AL2(@@E&SYSNDX-*),AL2(0),C&TEXT
@@E&SYSNDX EQU *
@@W&SYSNDX DS  0H
         @@SVC 35
         MEXIT
.LIST    ANOP
&L       DS    0F
         DC    AL2(@@E&SYSNDX-*),AL2(0),C&TEXT
@@E&SYSNDX EQU *
         MEXIT
.EXECUTE ANOP
&L       DS    0H
         @@ADDRESS 1,&MF(2)
         @@SVC 35
         MEND

         MACRO
&L       ABEND &CODE,&DUMP,&STEP,&TYPE
&L       DS    0H
         AIF   (T'&CODE EQ 'N').NUMBER
         @@ADDRESS 1,&CODE
         AGO   .TYPE
.NUMBER  LA    1,&CODE.(0,0)
.TYPE    AIF   ('&TYPE' NE 'SYSTEM' AND '&TYPE' NE 'system').GO
         SLL   1,12
.GO      SVC   13
         MEND

.* R, RU, EU, RC or EC. The address comes back in R1, and goes to A=.
         MACRO
&L       GETMAIN &TYPE,&LV=,&A=,&SP=0,&LOC=,&BNDRY=
&L       DS    0H
         AIF   ('&LV' NE '').GO
         MNOTE 8,'GETMAIN needs LV=length'
         MEXIT
.GO      @@NUMBER 0,&LV
         AIF   ('&TYPE'(2,1) EQ 'C' OR '&TYPE'(2,1) EQ 'c').MAYBE
         @@SUBPOOL &SP
         BAL   1,*+4
         @@SVC 10
         AGO   .STORE
.MAYBE   LA    15,256*(&SP)(0,0)
         SVC   120
.STORE   AIF   ('&A' EQ '').END
         AIF   ('&A'(1,1) EQ '(').REG
         ST    1,&A
         MEXIT
.REG     ST    1,0(,&A(1))
.END     MEND

         MACRO
         @@SUBPOOL &SP
         AIF   ('&SP' EQ '0').END
         B     *+6
         DC    AL1(&SP,0)
         ICM   0,8,*-2
.END     MEND

.* A= is a register that holds the address, or a word that does.
         MACRO
&L       FREEMAIN &TYPE,&LV=0,&A=,&SP=0
&L       DS    0H
         @@NUMBER 0,&LV
         AIF   ('&A' EQ '').GO
         AIF   ('&A'(1,1) EQ '(').REG
         L     1,&A
         AGO   .GO
.REG     LR    1,&A(1)
.GO      LA    1,0(,1)
         AIF   ('&TYPE'(2,1) EQ 'C' OR '&TYPE'(2,1) EQ 'c').MAYBE
         @@SUBPOOL &SP
         @@SVC 10
         MEXIT
.MAYBE   LA    15,256*(&SP)+1(0,0)
         SVC   120
         MEND

.* R13 is both the save area and the base.
         MACRO
&L       PROLOG
&L       CSECT
@@S&SYSNDX B   76(,15)
         DC    18F'0'
         USING @@S&SYSNDX,13
         STM   14,12,12(13)
         ST    13,4(,15)
         ST    15,8(,13)
         LR    13,15
         MEND

         MACRO
&L       EPILOG
&L       L     13,4(,13)
         LM    14,12,12(13)
         SR    15,15
         BR    14
         MEND
)";

}  // namespace

std::string_view built_in_macro(std::string_view name) {
  constexpr std::string_view header = "         MACRO\n";
  constexpr std::size_t operation_column = 9;
  for (std::size_t at = definitions.find(header); at != std::string_view::npos;
       at = definitions.find(header, at + 1)) {
    const std::string_view rest = definitions.substr(at + header.size() + operation_column);
    if (rest.substr(0, rest.find_first_of(" \n")) == name)
      return definitions.substr(at, definitions.find("\n\n", at) - at);
  }
  return {};
}

}  // namespace s370::tools::assembler
