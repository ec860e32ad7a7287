#include "tools/hfp/vectors.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

constexpr std::size_t max_line = 1 << 20;

/// No cell has a separator, a blank or a quote inside it.
std::vector<std::string> cells_of(std::string_view line) {
  const bool separated = line.find_first_of("\t,;") != std::string_view::npos;
  std::vector<std::string> cells(1);
  while (!line.empty()) {
    const char32_t c = take_utf8(line);
    if (c == '\t' || c == ',' || c == ';' || (c == ' ' && !separated && !cells.back().empty())) {
      cells.emplace_back();
    } else if (c == 0x2013 || c == 0x2212) {
      cells.back() += '-';
    } else if (std::u32string_view{U" \"'=\u00A0\u202F"}.find(c) == std::u32string_view::npos) {
      append_utf8(cells.back(), c);
    }
  }
  for (std::string& cell : cells) cell = upper_case(cell);
  return cells;
}

fpu::Uint128 hex_cell(const VectorRow& cells, std::size_t column, std::size_t least,
                      std::size_t most) {
  const std::size_t digits = hex_digits(cells[column]).size();
  if (const auto value = parse_hex(cells[column]); value && digits >= least && digits <= most)
    return *value;
  const bool mangled =
      least > 4 && cells[column].find_first_not_of("0123456789.E+") == std::string::npos;
  throw Failure(fmt::format("{} is {:?}, and should be {}{}{}", vector_columns[column],
                            cells[column], least == most ? "" : "up to ",
                            counted(most, "hex digit"),
                            mangled ? "; a spreadsheet may have read it as a number" : ""));
}

NumberedRow parse_row(std::size_t line, VectorRow cells) {
  const core::Opcode& opcode = require_floating_point_opcode(cells[0]);
  const auto mask = static_cast<unsigned>(hex_cell(cells, 1, 1, 1));
  core::Registers registers;
  Number{hex_cell(cells, 2, 32, 32), 16}.put(registers, 0);
  Number{hex_cell(cells, 3, 32, 32), 16}.put(registers, 4);
  const std::size_t digits = opcode.arithmetic == core::Arithmetic::store ? 16 : 32;
  cells[4] = fmt::format("{:0{}X}", hex_cell(cells, 4, digits, digits), digits);
  if (cells[5].size() != 1 || cells[5].find_first_of("0123-") != 0) {
    throw Failure(fmt::format("cc is {:?}, and should be 0, 1, 2, 3 or -", cells[5]));
  }
  cells[6] = fmt::format("{:04X}", hex_cell(cells, 6, 1, 4));
  return {line, &opcode, registers.fpr, mask, std::move(cells)};
}

}  // namespace

VectorRow answered_row(Workbench& bench, const core::Opcode& opcode,
                       const std::array<std::uint64_t, 4>& fpr, unsigned mask) {
  const Workbench::Result result = bench.run(opcode, fpr, mask);
  const core::Registers before{.fpr = fpr};
  return {std::string{opcode.mnemonic},
          fmt::format("{:X}", mask),
          Number::in_register(before, 0, 16).hex(),
          Number::in_register(before, 4, 16).hex(),
          opcode.arithmetic == core::Arithmetic::store
              ? Number{result.storage, 8}.hex()
              : Number::in_register(result.registers, 0, 16).hex(),
          result.set_condition_code() ? std::to_string(result.registers.psw.condition_code()) : "-",
          fmt::format("{:04X}", result.executed.program_interruption)};
}

std::vector<NumberedRow> read_vectors(std::string_view text, const std::string& file) {
  std::array<std::size_t, 7> places{};
  std::iota(places.begin(), places.end(), 0);
  std::vector<NumberedRow> rows;
  std::optional<Failure> fault;  // a header excuses the title lines above it
  bool header_seen = false;
  std::size_t number = 0;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    ++number;
    if (line.size() > max_line)
      throw Failure({file, number}, fmt::format("the line is over {} bytes", max_line));
    if (line.empty()) continue;
    const auto cells = cells_of(line);
    if (std::ranges::all_of(cells, &std::string::empty) || cells[0].starts_with('#')) continue;
    try {
      if (std::ranges::count(cells, "INSTRUCTION") != 0) {
        fault.reset();
        header_seen = true;
        for (std::size_t i = 0; i < places.size(); ++i) {
          places[i] = std::ranges::find(cells, upper_case(vector_columns[i])) - cells.begin();
          if (places[i] == cells.size())
            throw Failure(fmt::format("the header has no column {}", vector_columns[i]));
        }
        continue;
      }
      VectorRow row;
      for (std::size_t i = 0; i < row.size(); ++i) {
        if (places[i] >= cells.size())
          throw Failure(fmt::format("the row has no {}", vector_columns[i]));
        row[i] = cells[places[i]];
      }
      rows.push_back(parse_row(number, std::move(row)));
    } catch (const Failure& failure) {
      if (!fault) fault.emplace(located({file, number}, failure.what()));
    }
    if (fault && (header_seen || !rows.empty() || number > 20)) break;
  }
  if (fault) throw Failure(*fault);
  if (rows.empty()) throw Failure({file, 1}, "there are no vectors to check");
  return rows;
}

}  // namespace s370::tools
