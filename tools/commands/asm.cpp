// s370 asm
#include <filesystem>
#include <vector>

#include "loader/objects/wrong_kind.hpp"
#include "tools/assembler/assembler.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/console.hpp"
#include "tools/fortran/source.hpp"
#include "tools/program/inputs.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

int assemble_file(CommandLine& line) {
  std::filesystem::path path;
  std::filesystem::path deck_path;
  std::filesystem::path listing_path;
  std::filesystem::path image_path;
  assembler::Options options;
  line.path("SOURCE", path, "HLASM-style source");
  line.require("SOURCE");
  line.path("-o,--output", deck_path, "The deck; the default is the source's name with .obj");
  line.path("--listing", listing_path, "Write a listing; - is standard output");
  line.path("--image", image_path,
            "Write flat storage, with addresses as assembled; a deck only if -o is given");
  line.text("--sysparm", options.sysparm, "The value of &SYSPARM");
  line.paths("-I", options.folders, "A folder or container of COPY members and macros; repeatable");
  line.parse();
  options.listing = !listing_path.empty();

  Console console;
  const loader::File source = read_input(path, console);
  if (!is_source(source)) {
    loader::refuse_wrong_kind(source);
    throw Failure({source.name, 1, 1}, "this is not assembler source");
  }
  const auto assembly = compile_source_or_job(source, console, [&](const loader::File& each) {
    if (fortran::is_fortran(each))
      throw Failure({each.name, 1, 1}, "this is FORTRAN source, which s370 compile takes");
    return assembler::assemble(each, options);
  });
  std::vector<std::filesystem::path> in_use = assembly.files_read;
  in_use.push_back(path);

  // A listing is written even if there are errors, which it shows. A deck is not.
  const auto listing = OutputFile::if_named(assembly.listing.empty() ? "" : listing_path, in_use);
  if (deck_path.empty() && image_path.empty()) deck_path = default_deck(path);
  const auto deck = OutputFile::if_named(assembly.errors.empty() ? deck_path : "", in_use);
  const auto image = OutputFile::if_named(assembly.errors.empty() ? image_path : "", in_use);
  if (listing) listing->write_whole(assembly.listing);
  console.has_compiled(assembly);
  require_no_errors(assembly, source.name);
  if (image) image->write_whole(assembler::flat_image(assembly, source.name));
  if (deck) deck->write_whole(assembly.deck);
  return exit_success;
}

}  // namespace

const Command asm_command{"asm", "Assemble source into an object deck",
                          "  s370 asm prog.asm -o prog.obj --listing prog.lst -I macros",
                          assemble_file};

}  // namespace s370::tools
