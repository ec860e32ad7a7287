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
    " OPEN (IN,,OUT,OUTPUT)\nNEXT GET IN,AREA\n PUT OUT,AREA\n B NEXT\nDONE CLOSE (IN,,OUT)";

class DataSets : public testing::Test {
 protected:
  /// The DCBs IN and OUT have those DD names, and the operands that are given.
  Finished run(const std::string& body, const std::string& in, const std::string& out,
               const std::string& options = "--dd IN=in --dd OUT=out",
               std::string_view input = {}) {
    folder.write("p.asm", "MAIN PROLOG\n" + body + "\n EPILOG\n LTORG\nIN DCB " + named(in, "IN") +
                              "\nOUT DCB " + named(out, "OUT") + "\nAREA DC CL100' '\n" + more +
                              "\n END\n");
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
  EXPECT_EQ(
      run(" OPEN (OUT,OUTPUT)\n PUT OUT,=C'a'", "", "LRECL=1", "--dd OUT=/dev/stdout | cat").out,
      "a\n");
}

TEST_F(DataSets, EodadReturnsAfterTheGetExceptForText) {
  more = "ENDED BR 14";
  const std::string body = " OPEN IN\n LA 14,PAST\n GET IN,AREA\n WTO 'back'\nPAST DS 0H";
  EXPECT_EQ(run(body, "DDNAME=SYSIN,EODAD=ENDED", "", "").out, "back\n");
  EXPECT_EQ(run(body + "\n WTO 'past'", "DDNAME=SYSIN,EODAD=ENDED,RECFM=FT", "", "").out, "past\n");
}

TEST_F(DataSets, LocateModeWritesTheLastRecordWithOrWithoutClose) {
  folder.write("in", "\xEF\xBB\xBFleft right\r\ncafé thé\r\n");
  const std::string swap =
      " OPEN (IN,(INPUT),OUT,(OUTPUT))\nNEXT GET IN\n LR 2,1\n PUT OUT\n MVC 0(5,1),5(2)\n"
      " MVC 5(5,1),0(2)\n B NEXT\nDONE DS 0H";
  for (const char* end : {"", "\n CLOSE (IN,,OUT)\n FREEPOOL IN\n FREEPOOL IN"}) {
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
  run(" OPEN (IN,,OUT,OUTPUT)\n GET IN,AREA\n MVC OUT+82(2),IN+82\n PUT OUT,=C'beech'",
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
  more = "LIST OPEN (,,OUT,OUTPUT),MF=L\nONE CLOSE (,),MF=L\n DCBD DSORG=PS";
  const std::pair<std::string, std::string> forms[] = {
      {" OPEN ((1),INPUT,(3),(OUTPUT,LEAVE))", " CLOSE ((2),,(3),REREAD)"},
      {" OPEN (IN),MF=(E,LIST)", " CLOSE MF=(E,LIST)"},
      {" open in\n open ((3),output),mf=(e,one)", " CLOSE IN\n CLOSE ((3)),MF=(E,ONE)"},
  };
  folder.write("in", "pear\n");
  for (const auto& [open, close] : forms) {
    folder.write("out", "");
    const Finished result = run(
        fmt::format(" LA 1,IN\n LR 2,1\n LA 3,OUT\n LA 4,AREA\n USING IHADCB,3\n{}"
                    "\n LTR 15,15\n BNZ *+1\n TM DCBOFLGS,DCBOFOPN\n BZ *+1\n CLC DCBLRECL,=H'80'\n"
                    " BNE *+1\n GET (2),(4)\n PUT (3),0(4)\n{}"
                    "\n TM DCBOFLGS,DCBOFOPN\n BO *+1\n TM IN+48,16\n BO *+1",
                    open, close),
        "", "");
    EXPECT_EQ(result.status, 0) << open << result.err;
    EXPECT_EQ(folder.text("out"), "pear\n") << open;
  }
}

TEST_F(DataSets, AFileCanBeExtendedAndReadBack) {
  folder.write("out", "one");
  const Finished result =
      run(" OPEN (OUT,EXTEND)\n PUT OUT,=C'two'\n CLOSE OUT\n OPEN OUT\n GET OUT,AREA\n"
          " GET OUT,AREA+3\n XPRNT AREA,6\n GET OUT,AREA",
          "", "LRECL=3", "--dd OUT=out");
  EXPECT_EQ(result.out, "onetwo\n");
  EXPECT_TRUE(holds(result.err, {"S337", "end of OUT"}));
  EXPECT_EQ(folder.text("out"), "one\ntwo\n");
}

TEST_F(DataSets, TwoDcbsShareANameOnlyForOutput) {
  run(" OPEN (IN,OUTPUT)\n PUT IN,=C'a'\n OPEN (OUT,OUTPUT)\n PUT OUT,=C'b'", "DDNAME=OUT,LRECL=1",
      "LRECL=1", "--dd OUT=out");
  EXPECT_TRUE(holds(run(copy_records, "DDNAME=OUT", "").err, {"S013", "has it open"}));
  EXPECT_EQ(folder.text("out"), "a\nb\n");
}

// As IBM's macros and compilers do it: the routine's address is at 49, and the pool is freed.
TEST_F(DataSets, TheDcbExitSetsTheFormatAndTheRoutinesCanBeCalled) {
  more = "EXITS DC 0F'0',A(0),X'85',AL3(EXIT)\nEXIT MVI 83(1),2\n SR 13,13\n BR 14";
  folder.write("in", "ab\n");
  const Finished result =
      run(" OPEN (OUT,OUTPUT,IN)\n LA 1,IN\n L 15,48(,1)\n BALR 14,15\n LR 0,1\n LA 1,OUT\n"
          " L 15,48(,1)\n BALR 14,15\n LA 1,IN\n L 15,48(,1)\n BALR 14,15\n CLOSE (IN,,OUT)\n"
          " FREEPOOL OUT\n B *+6\nDONE BR 14",
          "MACRF=GL,EODAD=DONE,EXLST=EXITS", "EXLST=EXITS", "--dd IN=in --dd OUT=out,binary");
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(folder.bytes("out"), from_hex("8182"));
}

TEST_F(DataSets, AFaultyRecordIsNamedAndGoesToSynad) {
  folder.write("in", "abc   \nabcd\n€\nxyz\n");
  const Finished ended = run(copy_records, "LRECL=3", "LRECL=3");
  EXPECT_EQ(ended.status, 3);
  EXPECT_TRUE(holds(ended.err, {"S001", "in: line 2 has 4 characters", "LRECL=3"}));

  more = "BAD LR 2,14\n WTO 'bad'\n BR 2";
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
    EXPECT_EQ(run(" OPEN IN\n OPEN OUT\n GET IN,AREA\n PUT OUT,AREA\nDONE DS 0H", in,
                  "DDNAME=SYSOUT,MACRF=P,RECFM=T", "--dd " + name + "=PARTS.DAT")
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
  folder.write("out", "old\n");
  command = "debug";
  const auto debug = [&](std::string_view script) {
    run(copy_records, "EODAD=DONE", "", "--dd IN=in --dd OUT=out", script);
    return folder.text("out");
  };
  EXPECT_EQ(debug("break DONE\ncontinue\nback 1000\n"), "old\n");
  EXPECT_EQ(debug("break DONE\ncontinue\nback 7\n"), "a\n");
  EXPECT_EQ(debug("break DONE\ncontinue\nback 1000\ncontinue\n"), "a\nb\n");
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
      "NEXT LA 1,=CL8'IN'\n XGET AREA,4\n BNZ DONE\n LA 1,=CL8'OUT'\n XPUT AREA,3\n B NEXT\n"
      "DONE XGET AREA,0\n XGET AREA,4\n XPRNT AREA,4\n LA 1,=CL8'NONE'\n XGET AREA,4\n BNO *+1\n"
      " XLIMD AREA,4";
  EXPECT_EQ(run(copy, "", "").out, "bolt\n");
  EXPECT_EQ(folder.text("out"), "bol\nnut\n");
  EXPECT_EQ(run(" SR 1,1\n XGET AREA,4\n XPRNT AREA,4", "", "", "--dd XGET=in").out, "bolt\n");
  for (const std::string name : {"FT05F001", "SYSIN"}) {
    folder.write("out", "");
    run(" XREAD AREA+1,4\n LA 0,3\n XPRNT AREA,(0)", "", "",
        "--dd FT06F001=out --dd " + name + "=in");
    EXPECT_EQ(folder.text("out"), " bo\n");
  }
}

TEST_F(DataSets, DataInTheFirstByteNamesTheOption) {
  const auto warns = [&](const std::string& body) {
    return run(body, "", "", "").err.find("--no-carriage-control") != std::string::npos;
  };
  EXPECT_TRUE(warns(" XPRNT =C'10',2"));
  EXPECT_TRUE(warns(" XPRNT =C'2 ',2\n XPRNT =C'- ',2"));
  EXPECT_FALSE(warns(" XPRNT =C'1A',2\n XPRNT =C' B',2\n XPRNT =C'07',2"));
  EXPECT_FALSE(warns(" XPRNT =C'AB',2"));
}

// With no model an instruction takes a microsecond, from the start of 1976.
TEST_F(DataSets, TimeIsSimulated) {
  const std::string show = "\n XHEXO 0,AREA+1\n XHEXO 1,AREA+10\n XPRNT AREA,18\n";
  EXPECT_EQ(run(" L 2,=F'1230000'\n BCT 2,*\n TIME ," + show + " TIME BIN" + show + " TIME TU\n" +
                    " SRL 0,4" + show + " TIME MIC,AREA+24\n L 0,AREA+24" + show,
                "", "", "--model none")
                .out,
            "00000123 0076001F\n0000007B 0076001F\n00000B88 0076001F\n00000001 0076001F\n");
}

TEST_F(DataSets, SnapShowsRegistersAndStorage) {
  more = "FIRST DC E'100.5',C'Word'\nLAST DC F'-2',F'99'";
  const Finished result =
      run(" OPEN (OUT,OUTPUT)\n LA 2,LAST\n LA 0,7\n SNAP DCB=OUT,ID=9,PDATA=REGS,"
          "STORAGE=(FIRST,(2))\n WTO 'on'",
          "", "DDNAME=SYSPRINT,MACRF=(W),RECFM=VBA,LRECL=125", "");
  EXPECT_TRUE(holds(result.out, {"SNAP ID 9\nREGS 0-7  00000007", " 42648000 E6969984 FFFFFFFE  ",
                                 "Word....*\non\n"}));
}

}  // namespace
}  // namespace s370::test
