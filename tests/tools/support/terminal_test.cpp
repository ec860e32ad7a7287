// Control characters on their way out, and line ends on their way in.
#include <string>
#include <string_view>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/deck_builder.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/process.hpp"
#include "tools/support/text.hpp"

namespace s370::test {
namespace {

TEST(Output, TextStaysText) {
  const Scratch folder;
  // The section's name and the message hold ESC, a C1 control, and the marks of XML and JSON.
  const std::string name = "<&\"\\\x1B\u009B";
  folder.write("\x1B.obj",
               DeckBuilder{}
                   .esd(1, {{name, sd, 0, 20}})
                   .txt(1, 0, "4510F00E 000A0000" + to_hex(ebcdic(name)) + "0A23 1BFF 07FE")
                   .end()
                   .bytes());
  folder.write("\x1B.asm", fmt::format(R"( MNOTE 8,'{0}[2J{1}'
{0} LR 1,2 {0}[2J
 END
)",
                                       "\x1B", "\u009B"));
  const Finished result = folder.shell(
      "\"$S370\" run *.obj --map --trace --trace-json t; \"$S370\" dump *.obj; "
      "\"$S370\" timeline *.obj --svg s; \"$S370\" asm *.asm --listing -; "
      "\"$S370\" models 360-50 | sed 's/^name = \"/&\\\\u009B/' >p; \"$S370\" models p");
  for (const std::string& text : {result.out, result.err, folder.text("s")}) {
    for (const std::string_view line : split_lines(text)) EXPECT_EQ(tools::one_line(line), line);
  }
  EXPECT_TRUE(holds(result.out, {"<&\"\\..\n", "?360-50", "MNOTE: ?[2J?"}));
  EXPECT_TRUE(holds(folder.text("s"), {">&lt;&amp;\"\\..+0<"}));
  const std::string trace = folder.text("t");
  EXPECT_EQ(nlohmann::json::parse(split_lines(trace).at(0))["location"], "<&\"\\..+0");
}

TEST(StandardInput, TakesAnyLineEnd) {
  const Scratch folder;
  for (const char* end : {"\n", "\r\n", "\r", "\r\r\n"}) {
    EXPECT_EQ(folder.s370("hfp encode -", fmt::format("X'1'{0}X'2'{0}X'3'{0}", end)).out,
              "01\n02\n03\n");
  }
}

}  // namespace
}  // namespace s370::test
