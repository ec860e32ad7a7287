// OPEN, CLOSE, GET and PUT, with TIME, SNAP and ASSIST's files.
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"

namespace s370::test {
namespace {

constexpr const char* copy_records =
    R"(
 OPEN (IN,,OUT,OUTPUT)
NEXT GET IN,AREA
 PUT OUT,AREA
 B NEXT
DONE CLOSE (IN,,OUT))";

class DataSets : public testing::Test {
 protected:
  /// The DCBs IN and OUT have those DD names, and the operands that are given.
  Finished run(const std::string& body, const std::string& in, const std::string& out,
               const std::string& options = "--dd IN=in --dd OUT=out",
               std::string_view input = {}) {
    folder.write("p.asm", fmt::format(R"(MAIN PROLOG
{}
 EPILOG
 LTORG
IN DCB {}
OUT DCB {}
AREA DC CL100' '
{}
 END
)",
                                      body, named(in, "IN"), named(out, "OUT"), more));
    return folder.s370(command + " p.asm " + options, input);
  }

  static std::string named(const std::string& operands, const std::string& name) {
    if (operands.find("DDNAME") != std::string::npos) return operands;
    return "DDNAME=" + name + (operands.empty() ? "" : ",") + operands;
  }

  Scratch folder;
  std::string more;
  std::string command = "run";
};

TEST_F(DataSets, TheStandardNamesAreTheStandardStreams) {
  const std::string in = "DDNAME=SYSIN,EODAD=DONE";
  EXPECT_EQ(run(copy_records, in, "DDNAME=SYSPRINT", "", "1 a\n0 b\n").out, "1 a\n0 b\n");
  EXPECT_EQ(run(copy_records, in, "DDNAME=SYSOUT,RECFM=FBA", "", " a\n0b\n-c\n7d\n").out,
            "a\n\nb\n\n\nc\nd\n");
}

TEST_F(DataSets, ADcbGoesOnAfterACommaAsInPc370) {
  EXPECT_EQ(run(copy_records, "DDNAME=SYSIN,\n               EODAD=DONE",
                "LRECL=2, remark\n  DDNAME=SYSPRINT", "", "abc\n")
                .out,
            "ab\n");
}

TEST_F(DataSets, StandardOutputIsNotReadWhenItIsBound) {
  EXPECT_EQ(run(R"(
 OPEN (OUT,OUTPUT)
 PUT OUT,=C'a')",
                "", "LRECL=1", "--dd OUT=/dev/stdout | cat")
                .out,
            "a\n");
}

TEST_F(DataSets, EodadReturnsAfterTheGetExceptForText) {
  more = "ENDED BR 14";
  const std::string body = R"(
 OPEN IN
 LA 14,PAST
 GET IN,AREA
 WTO 'back'
PAST DS 0H)";
  EXPECT_EQ(run(body, "DDNAME=SYSIN,EODAD=ENDED", "", "").out, "back\n");
  EXPECT_EQ(run(body + "\n WTO 'past'", "DDNAME=SYSIN,EODAD=ENDED,RECFM=FT", "", "").out, "past\n");
}

TEST_F(DataSets, LocateModeWritesTheLastRecordWithOrWithoutClose) {
  folder.write("in", "\xEF\xBB\xBFleft right\r\ncafé thé\r\n");
  const std::string swap =
      R"(
 OPEN (IN,(INPUT),OUT,(OUTPUT))
NEXT GET IN
 LR 2,1
 PUT OUT
 MVC 0(5,1),5(2)
 MVC 5(5,1),0(2)
 B NEXT
DONE DS 0H)";
  for (const char* end : {"", R"(
 CLOSE (IN,,OUT)
 FREEPOOL IN
 FREEPOOL IN)"}) {
    folder.write("out", "old\nold\nold\n");
    EXPECT_EQ(run(swap + end, "MACRF=GL,LRECL=10,EODAD=DONE", "MACRF=(PL),LRECL=10").status, 0);
    EXPECT_EQ(folder.text("out"), "rightleft\nthé  café\n");
  }
}

TEST_F(DataSets, VariableAndUndefinedRecordsHaveTheirOwnLengths) {
  folder.write("in", "oak\n\nhorn\n");
  const std::string format = "RECFM=VB,LRECL=8";
  run(copy_records, format + ",EODAD=DONE", format, "--dd IN=in --dd OUT=raw,binary");
  EXPECT_EQ(folder.bytes("raw"), from_hex("00070000 968192 00040000 00080000 88969995"));
  run(copy_records, format + ",EODAD=DONE", format, "--dd IN=raw,binary --dd OUT=out");
  EXPECT_EQ(folder.text("out"), "oak\n\nhorn\n");
  EXPECT_TRUE(holds(run(copy_records, format + ",EODAD=DONE", "RECFM=V,LRECL=7").err,
                    {"S002", "OUT: record 3 has a length of 8"}));
  run(R"(
 OPEN (IN,,OUT,OUTPUT)
 GET IN,AREA
 MVC OUT+82(2),IN+82
 PUT OUT,=C'beech')",
      "RECFM=U,BLKSIZE=20", "RECFM=U,BLKSIZE=20");
  EXPECT_EQ(folder.text("out"), "bee\n");
}

TEST_F(DataSets, RawRecordsAreNotTranslated) {
  folder.write("in", from_hex("41180000 0D0A1A00 C110"));
  EXPECT_TRUE(
      holds(run(copy_records, "LRECL=4", "LRECL=4", "--dd IN=in,binary --dd OUT=out,binary").err +
                run(copy_records, "LRECL=4", "LRECL=4", "--dd IN=in,binary --dd OUT=text").err,
            {"in: the file ends within the record at byte 8", "text: line 1 has bytes that"}));
  EXPECT_EQ(folder.bytes("out"), from_hex("41180000 0D0A1A00"));
}

TEST_F(DataSets, EveryFormOfListOpensAndCloses) {
  more = R"(
LIST OPEN (,,OUT,OUTPUT),MF=L
ONE CLOSE (,),MF=L
 DCBD DSORG=PS)";
  const std::pair<std::string, std::string> forms[] = {
      {" OPEN ((1),INPUT,(3),(OUTPUT,LEAVE))", " CLOSE ((2),,(3),REREAD)"},
      {" OPEN (IN),MF=(E,LIST)", " CLOSE MF=(E,LIST)"},
      {R"(
 open in
 open ((3),output),mf=(e,one))",
       R"(
 CLOSE IN
 CLOSE ((3)),MF=(E,ONE))"},
  };
  folder.write("in", "pear\n");
  for (const auto& [open, close] : forms) {
    folder.write("out", "");
    const Finished result = run(fmt::format(R"(
 LA 1,IN
 LR 2,1
 LA 3,OUT
 LA 4,AREA
 USING IHADCB,3
{}
 LTR 15,15
 BNZ *+1
 TM DCBOFLGS,DCBOFOPN
 BZ *+1
 CLC DCBLRECL,=H'80'
 BNE *+1
 GET (2),(4)
 PUT (3),0(4)
{}
 TM DCBOFLGS,DCBOFOPN
 BO *+1
 TM IN+48,16
 BO *+1)",
                                            open, close),
                                "", "");
    EXPECT_EQ(result.status, 0) << open << result.err;
    EXPECT_EQ(folder.text("out"), "pear\n") << open;
  }
}

TEST_F(DataSets, AFileCanBeExtendedAndReadBack) {
  folder.write("out", "one");
  const Finished result = run(R"(
 OPEN (OUT,EXTEND)
 PUT OUT,=C'two'
 CLOSE OUT
 OPEN OUT
 GET OUT,AREA
 GET OUT,AREA+3
 XPRNT AREA,6
 GET OUT,AREA)",
                              "", "LRECL=3", "--dd OUT=out");
  EXPECT_EQ(result.out, "onetwo\n");
  EXPECT_TRUE(holds(result.err, {"S337", "end of OUT"}));
  EXPECT_EQ(folder.text("out"), "one\ntwo\n");
}

TEST_F(DataSets, TwoDcbsShareANameOnlyForOutput) {
  run(R"(
 OPEN (IN,OUTPUT)
 PUT IN,=C'a'
 OPEN (OUT,OUTPUT)
 PUT OUT,=C'b')",
      "DDNAME=OUT,LRECL=1", "LRECL=1", "--dd OUT=out");
  EXPECT_TRUE(holds(run(copy_records, "DDNAME=OUT", "").err, {"S013", "has it open"}));
  EXPECT_EQ(folder.text("out"), "a\nb\n");
}

// As IBM's macros and compilers do it: the routine's address is at 49, and the pool is freed.
TEST_F(DataSets, TheDcbExitSetsTheFormatAndTheRoutinesCanBeCalled) {
  more = R"(
EXITS DC 0F'0',A(0),X'85',AL3(EXIT)
EXIT MVI 83(1),2
 SR 13,13
 BR 14)";
  folder.write("in", "ab\n");
  const Finished result =
      run(R"(
 OPEN (OUT,OUTPUT,IN)
 LA 1,IN
 L 15,48(,1)
 BALR 14,15
 LR 0,1
 LA 1,OUT
 L 15,48(,1)
 BALR 14,15
 LA 1,IN
 L 15,48(,1)
 BALR 14,15
 CLOSE (IN,,OUT)
 FREEPOOL OUT
 B *+6
DONE BR 14)",
          "MACRF=GL,EODAD=DONE,EXLST=EXITS", "EXLST=EXITS", "--dd IN=in --dd OUT=out,binary");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(folder.bytes("out"), from_hex("8182"));
}

TEST_F(DataSets, AFaultyRecordIsNamedAndGoesToSynad) {
  folder.write("in", "abc   \nabcd\n€\nxyz\n");
  const Finished ended = run(copy_records, "LRECL=3", "LRECL=3");
  EXPECT_EQ(ended.status, 3);
  EXPECT_TRUE(holds(ended.err, {"S001", "in: line 2 has 4 characters", "LRECL=3"}));

  more = R"(
BAD LR 2,14
 WTO 'bad'
 BR 2)";
  const std::string in = "LRECL=3,EODAD=DONE,SYNAD=BAD";
  const Finished skipped = run(copy_records, in + ",EROPT=SKP", "LRECL=3");
  EXPECT_EQ(skipped.out, "bad\nbad\n");
  EXPECT_TRUE(holds(skipped.err, {"in: line 2 has 4", "in: line 3 has a character that is not"}));
  EXPECT_EQ(folder.text("out"), "abc\nxyz\n");
  run(copy_records, in + ",EROPT=ACC", "LRECL=3");
  EXPECT_EQ(folder.text("out"), "abc\nabc\n\nxyz\n");
  EXPECT_EQ(run(copy_records, in, "LRECL=3").status, 3);
}

TEST_F(DataSets, OnlyBoundFilesAreReached) {
  folder.write("PARTS.DAT", "bolt\n");
  const std::string in = "DDNAME='PARTS.DAT',MACRF=G,EODAD=DONE";
  const Finished unbound = run(copy_records, in, "", "--dd OUT=out");
  EXPECT_TRUE(holds(unbound.err, {"--dd PARTS=FILE", "is not open for input"}));
  for (const std::string name : {"PARTS", "parts.dat", "ANY"}) {
    EXPECT_EQ(run(R"(
 OPEN IN
 OPEN OUT
 GET IN,AREA
 PUT OUT,AREA
DONE DS 0H)",
                  in, "DDNAME=SYSOUT,MACRF=P,RECFM=T", "--dd " + name + "=PARTS.DAT")
                  .out,
              "bolt\n");
  }
  EXPECT_TRUE(holds(run(copy_records, "", "").err, {"in: there is no such file"}));
  const Finished over = run(copy_records, "", "", "--dd IN=PARTS.DAT --dd OUT=PARTS.DAT");
  EXPECT_TRUE(holds(over.err, {"will not write over"}));
  EXPECT_EQ(folder.text("PARTS.DAT"), "bolt\n");
  for (const char* bad : {"--dd IN", "--dd IN=,binary", "--dd NINELETTS=a", "--dd A=a --dd a=b",
                          "--unit 8=a --dd FT08F001=b"})
    EXPECT_TRUE(holds(run("", "", "", bad).err, {"--dd "})) << bad;
}

TEST_F(DataSets, GoingBackUndoesOpenAndPut) {
  folder.write("in", "a\nb\n");
  command = "debug";
  const auto debug = [&](std::string_view script) {
    folder.shell("rm -f out");  // leaving the debugger would keep an old file
    run(copy_records, "EODAD=DONE", "", "--dd IN=in --dd OUT=out", script);
    return folder.has("out") ? folder.text("out") : "no file";
  };
  EXPECT_EQ(debug(R"(break DONE
continue
back 1000
)"),
            "no file");
  EXPECT_EQ(debug(R"(break DONE
continue
back 7
)"),
            "a\n");
  EXPECT_EQ(debug(R"(break DONE
continue
back 1000
continue
)"),
            "a\nb\n");
}

TEST_F(DataSets, AnOperandThatIsNotUnderstoodIsAnError) {
  for (const char* line :
       {" OPEN (IN,OUPTUT)", " OPEN IN,OUTPUT", " OPEN (IN),TYPE=J", " CLOSE (IN,OUT)",
        " CLOSE (IN),MF=E", " GET IN,AREA,AREA", " PUT ,AREA", " DCB RECFM=FX", " DCB MACRF=E",
        " DCB DSORG=IS", " DCB LERCL=80", " DCB DDNAME=NINELETTS", " TIME NOW", " TIME MIC",
        " SNAP PDATA=X", " SNAP STORAGE=AREA"})
    EXPECT_EQ(run(line, "", "").status, 2) << line;
}

TEST_F(DataSets, AssistsFilesAndUnitsAreDdNames) {
  folder.write("in", "bolt\nnut\n");
  const std::string copy =
      R"(
NEXT LA 1,=CL8'IN'
 XGET AREA,4
 BNZ DONE
 LA 1,=CL8'OUT'
 XPUT AREA,3
 B NEXT
DONE XGET AREA,0
 XGET AREA,4
 XPRNT AREA,4
 LA 1,=CL8'NONE'
 XGET AREA,4
 BNO *+1
 XLIMD AREA,4)";
  EXPECT_EQ(run(copy, "", "").out, "bolt\n");
  EXPECT_EQ(folder.text("out"), "bol\nnut\n");
  EXPECT_EQ(run(R"(
 SR 1,1
 XGET AREA,4
 XPRNT AREA,4)",
                "", "", "--dd XGET=in")
                .out,
            "bolt\n");
  for (const std::string name : {"FT05F001", "SYSIN"}) {
    folder.write("out", "");
    run(R"(
 XREAD AREA+1,4
 LA 0,3
 XPRNT AREA,(0))",
        "", "", "--dd FT06F001=out --dd " + name + "=in");
    EXPECT_EQ(folder.text("out"), " bo\n");
  }
}

TEST_F(DataSets, DataInTheFirstByteNamesTheOption) {
  const auto warns = [&](const std::string& body) {
    return run(body, "", "", "").err.find("--no-carriage-control") != std::string::npos;
  };
  EXPECT_TRUE(warns(" XPRNT =C'10',2"));
  EXPECT_TRUE(warns(R"(
 XPRNT =C'2 ',2
 XPRNT =C'- ',2)"));
  EXPECT_FALSE(warns(R"(
 XPRNT =C'1A',2
 XPRNT =C' B',2
 XPRNT =C'07',2)"));
  EXPECT_FALSE(warns(" XPRNT =C'AB',2"));
}

// With no model an instruction takes a microsecond, from the start of 1976.
TEST_F(DataSets, TimeIsSimulated) {
  const std::string show = R"(
 XHEXO 0,AREA+1
 XHEXO 1,AREA+10
 XPRNT AREA,18
)";
  EXPECT_EQ(run(R"(
 L 2,=F'1230000'
 BCT 2,*
 TIME ,)" + show + " TIME BIN" +
                    show + " TIME TU\n" + " SRL 0,4" + show + R"(
 TIME MIC,AREA+24
 L 0,AREA+24)" + show,
                "", "", "--model none")
                .out,
            "00000123 0076001F\n0000007B 0076001F\n00000B88 0076001F\n00000001 0076001F\n");
}

TEST_F(DataSets, SnapShowsRegistersAndStorage) {
  more = R"(
FIRST DC E'100.5',C'Word'
LAST DC F'-2',F'99')";
  const Finished result = run(R"(
 OPEN (OUT,OUTPUT)
 LA 2,LAST
 LA 0,7
 SNAP DCB=OUT,ID=9,PDATA=REGS,STORAGE=(FIRST,(2))
 WTO 'on')",
                              "", "DDNAME=SYSPRINT,MACRF=(W),RECFM=VBA,LRECL=125", "");
  EXPECT_TRUE(holds(result.out, {"SNAP ID 9\nREGS 0-7  00000007", " 42648000 E6969984 FFFFFFFE  ",
                                 "Word....*\non\n"}));
}

}  // namespace
}  // namespace s370::test
