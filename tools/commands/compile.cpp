// s370 compile
#include <filesystem>
#include <vector>

#include "loader/objects/wrong_kind.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/console.hpp"
#include "tools/fortran/compiler.hpp"
#include "tools/program/inputs.hpp"
#include "tools/program/libraries.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {
namespace {

int compile_file(CommandLine& line) {
  std::filesystem::path path;
  std::filesystem::path deck;
  std::filesystem::path listing;
  std::vector<std::filesystem::path> in_use;
  fortran::CompileOptions options;
  line.path("SOURCE", path, "FORTRAN IV source");
  line.require("SOURCE");
  line.paths("--library", in_use, "Where IBM's FORTRAN G compiler is; repeatable");
  line.path("-o,--output", deck, "The deck; the default is the source's name with .obj");
  line.path("--listing", listing, "Write the compiler's listing; - is standard output");
  line.text("--fortran-options", options.parm, "The compiler's options, such as LIST,MAP,ID",
            "LIST");
  line.parse();
  if (deck.empty()) deck = default_deck(path);
  options.listing = !listing.empty();

  Console console;
  const loader::File source = read_input(path, console);
  if (!is_source(source)) {
    loader::refuse_wrong_kind(source);
    throw Failure({source.name, 1}, "this is not FORTRAN source");
  }
  Libraries libraries;
  libraries.read(in_use, console);
  const auto compiled = compile_source_or_job(source, console, [&](const loader::File& each) {
    return fortran::compile(each, options, libraries.index(), console);
  });

  // The libraries have been read, so a deck may go into a folder of them.
  std::erase_if(in_use, [](const auto& each) { return is_directory(each); });
  in_use.push_back(path);
  const auto listing_file = OutputFile::if_named(listing, in_use);
  const auto deck_file = OutputFile::if_named(compiled.errors.empty() ? deck : "", in_use);
  if (listing_file) listing_file->write_whole(compiled.listing);
  console.has_compiled(compiled);
  require_no_errors(compiled, source.name);
  deck_file->write_whole(compiled.deck);
  return exit_success;
}

}  // namespace

const Command compile_command{
    "compile", "Compile FORTRAN into an object deck, with IBM's compiler",
    "  s370 compile prog.f --library compiler -o prog.obj\n"
    "  s370 compile prog.f --library compiler --listing prog.lst --fortran-options LIST,MAP",
    compile_file};

}  // namespace s370::tools
