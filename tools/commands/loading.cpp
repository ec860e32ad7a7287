#include "tools/commands/loading.hpp"

namespace s370::tools {

void Loading::declare(CommandLine& line) {
  line.paths(
      "FILE", options.program.files,
      "Object decks, load modules, assembler or FORTRAN source, a job, or CONTAINER(MEMBER)");
  line.path("--image", options.storage_image,
            "In place of decks: raw storage, started by a restart interruption");
  line.text("--entry", options.program.link.entry, "The entry point", "NAME");
  line.texts("--parm", options.parms, "The PARM field");
  declare_machine(line);
  for (const char* name : {"FILE", "--entry", "--library", "--origin", "--map", "--unit", "--dd",
                           "--parm", "--assist"})
    line.exclude("--image", name);
}

void Loading::declare_machine(CommandLine& line) {
  line.paths("--library", options.program.link.libraries,
             "A file, container or folder of decks or load modules to search by name, or source to "
             "link whole; repeatable");
  line.hex("--origin", options.program.link.origin, "The load address (10000)", core::address_mask);
  line.paths("-I", options.program.copy_folders,
             "A folder or container of COPY members and macros; repeatable");
  line.text("--fortran-options", options.program.fortran_options,
            "The compiler's options, such as ID,NAME=PROG", "LIST");
  line.texts("--unit", options.units, "Attach a file to a FORTRAN unit; repeatable", "N=FILE");
  line.texts("--dd", options.data_sets,
             "Bind a DD name to a text file, or with ,binary to raw records; repeatable",
             "NAME=FILE");
  line.flag("--assist", options.assist,
            "ASSIST's conventions: F4 and F5 in what is unset, aligned operands, no return code");
  line.text("--storage", options.storage, "The size of storage (16M), such as 64K", "SIZE");
  line.flag("--no-carriage-control", options.plain_output,
            "Print the first byte of every line as text");
  line.flag("--map", console.wants_map, "Print the link map");
  line.hex("--mask", options.program_mask,
           "The program mask at entry (0): 8 fixed-point overflow, 4 decimal overflow, 2 exponent "
           "underflow, 1 significance",
           15);
  line.flag("--strict-alignment", options.strict_alignment,
            "Require aligned operands, as System/360 does");
  line.text("--engine", options.engine,
            "auto translates hot code; interpret never does, and translate does at first sight",
            "NAME");
  line.text("--model", options.model,
            "The timing model (370-195), a profile file, or none; see s370 models", "NAME");
}

void Loading::declare_limit(CommandLine& line) {
  line.count("--max-instructions", options.max_instructions, "Stop after N instructions");
}

}  // namespace s370::tools
