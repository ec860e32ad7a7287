// s370 hfp
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/assembler/assembler.hpp"
#include "tools/commands/commands.hpp"
#include "tools/hfp/explain.hpp"
#include "tools/hfp/operands.hpp"
#include "tools/hfp/pasted.hpp"
#include "tools/hfp/vectors.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

/// A plain decimal number is long.
std::string encoded_hex(const std::string& operand) {
  const auto number = decimal_number(plain_line(operand));
  return hex(assembler::encode_constant(number ? "D'" + *number + "'" : operand).bytes);
}

/// On standard input a bad operand is an answer like any other, so that lines stay paired.
int encode_operands(CommandLine& command) {
  std::vector<std::string> operands;
  command.texts("OPERAND", operands,
                "A DC operand, or a decimal number, which is long. With -, one on each line of "
                "standard input");
  command.require("OPERAND");
  command.parse();
  for (const std::string& operand : pasted_numbers(operands)) {
    if (operand != "-") {
      print(encoded_hex(operand) + '\n');
      continue;
    }
    while (const auto line = read_standard_input_line()) {
      std::string answer;
      try {
        answer = encoded_hex(*line);
      } catch (const Failure& failure) {
        answer = fmt::format("error: {}", failure.what());
      }
      print(answer + '\n');
    }
  }
  return exit_success;
}

int decode_number(CommandLine& line) {
  std::vector<std::string> words;
  line.texts("HEX", words, "2 to 8 bytes, or 16");
  line.require("HEX");
  line.parse();
  const Pasted pasted = pasted_format(fmt::format("{}", fmt::join(words, " ")));
  print(pasted.note + describe(pasted.number()));
  return exit_success;
}

int explain_operation(CommandLine& line) {
  std::vector<std::string> words;
  unsigned mask = 0;
  line.texts("WORDS", words,
             "The mnemonic, then each operand: hex of 8, 16 or 32 digits, or decimal");
  line.hex("--mask", mask, "The program mask (0)", 15);
  line.parse();
  if (words.empty())
    throw Failure("give a mnemonic and its operands, as in: s370 hfp explain AER 1 -0.1");
  print(explain(words, mask));
  return exit_success;
}

int write_vectors(CommandLine& line) {
  struct {
    std::vector<std::string> mnemonics;
    std::uint64_t seed = 1;
    std::uint64_t count = 400;
    std::filesystem::path output = "-";
  } options;
  line.texts("MNEMONIC", options.mnemonics, "The default is all 51");
  line.count("--seed", options.seed, "Chooses the cases (1)");
  line.count("--count", options.count, "Cases for each instruction (400)");
  line.path("-o,--output", options.output, "The default is standard output");
  line.parse();

  std::vector<const core::Opcode*> chosen;
  for (const std::string& name : options.mnemonics)
    chosen.push_back(&require_floating_point_opcode(name));
  for (const core::Opcode& row : core::opcodes()) {
    if (options.mnemonics.empty() && row.floating_point()) chosen.push_back(&row);
  }
  std::vector<std::filesystem::path> in_use;
  OutputFile file{options.output, in_use};
  file.write(fmt::format("{}\n", fmt::join(vector_columns, "\t")));
  Workbench bench;
  for (const core::Opcode* opcode : chosen) {
    Random random{options.seed * 256 + opcode->code};
    for (std::uint64_t i = 0; i < options.count; ++i) {
      const auto operands = boundary_operands(random, opcode->operand_size);
      file.write(
          fmt::format("{}\n", fmt::join(answered_row(bench, *opcode, operands, i % 4), "\t")));
    }
  }
  file.commit();
  return exit_success;
}

int verify_vectors(CommandLine& line) {
  std::filesystem::path path;
  line.path("FILE", path, "- is standard input");
  line.require("FILE");
  line.parse();
  const loader::File file = loader::read_file(path == "-" ? "/dev/stdin" : path);
  const auto rows = read_vectors(decode_text(file.bytes), file.name);
  Workbench bench;
  std::size_t differing = 0;
  for (const NumberedRow& row : rows) {
    const VectorRow right = answered_row(bench, *row.opcode, row.fpr, row.mask);
    std::string faults;
    for (std::size_t column = 4; column < right.size(); ++column) {
      if (row.cells[column] == right[column]) continue;
      faults += fmt::format("  {} is {}, and should be {}\n", vector_columns[column],
                            row.cells[column], right[column]);
    }
    if (faults.empty()) continue;
    ++differing;
    print(fmt::format("{}: {} mask {} first {} second {}\n{}", to_string({file.name, row.line}),
                      right[0], right[1], right[2], right[3], faults));
  }
  print(fmt::format("{} of {} rows differ\n", differing, rows.size()));
  return differing == 0 ? exit_success : exit_nonzero_result;
}

constexpr Command hfp_commands[] = {
    {"encode", "Show the bytes of DC operands", R"(  s370 hfp encode "E'0.1'" "DH'0.1R5'")",
     encode_operands},
    {"decode", "Show a number's fields, value, neighbours and IEEE equivalents",
     "  s370 hfp decode 427B7333", decode_number},
    {"explain", "Work through one instruction, digit by digit",
     "  s370 hfp explain SER 41100000 40FFFFFF\n  s370 hfp explain MDR 1E-40 -1E-40 --mask 2",
     explain_operation},
    {"vectors", "Write seeded boundary cases with their answers",
     "  s370 hfp vectors --seed 7 --count 1000 ADR MDR -o cases.tsv", write_vectors},
    {"verify", "Report each row of a vector file that is wrong", "  s370 hfp verify answers.tsv",
     verify_vectors},
};

}  // namespace

const Command hfp_command{"hfp", "Work with floating-point numbers and single operations", "",
                          [](CommandLine& line) { return line.choose(hfp_commands); }};

}  // namespace s370::tools
