// s370 extract
#include <filesystem>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/console.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

int extract_member(CommandLine& line) {
  std::filesystem::path pick;
  std::filesystem::path output;
  bool raw = false;
  bool text = false;
  line.path("MEMBER", pick, "A container and one of its members, as 'FILE(MEMBER)'");
  line.require("MEMBER");
  line.path("-o,--output", output, "The file to write; - is standard output");
  line.require("--output");
  line.flag("--raw", raw, "Join the records' bytes as they are");
  line.flag("--text", text, "Write each record as a line of UTF-8, whatever it holds");
  line.exclude("--raw", "--text");
  line.parse();

  if (loader::host_path(pick) == pick) {
    const loader::File whole = loader::read_file(pick);
    loader::refuse_wrong_kind(whole);
    throw Failure(
        fmt::format("{0}: name a member, as '{0}(MEMBER)'; s370 dump lists them", whole.name));
  }
  const loader::Member member = loader::read_member(pick);
  for (const std::string& damage : damage_in(member)) Console{}.warn(damage);
  std::vector in_use{pick};
  OutputFile file{output, in_use};
  if (raw) {
    file.write_whole(member.records.bytes());
  } else if (text) {
    file.write_whole(text_of(member.records));
  } else {
    file.write_whole(file_of(member).bytes);
  }
  return exit_success;
}

}  // namespace

const Command extract_command{"extract", "Copy a member out of a tape, XMIT file or VMARC archive",
                              "  s370 extract 'lib.xmi(PROG)' -o prog.f", extract_member};

}  // namespace s370::tools
