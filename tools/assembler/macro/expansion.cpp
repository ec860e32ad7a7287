#include "tools/assembler/macro/expansion.hpp"

#include <utility>

#include <fmt/format.h>

#include "tools/assembler/assembly/ordinary_assembly.hpp"

namespace s370::tools::assembler {

Expansion::Expansion(const Statements& open_code, const std::string& sysparm,
                     OrdinaryAssembly& ordinary, Diagnostics& diagnostics)
    : system(sysparm), ordinary_(ordinary), diagnostics_(diagnostics) {
  for (const Statement* each : open_code) work_left_ += each->cost();
}

void Expansion::charge(std::size_t characters) {
  if (work_left_ < characters) {
    abandon(
        fmt::format("macros and conditional assembly have run for more than {} statements, "
                    "or as much text; is there an endless loop?",
                    max_statements));
  }
  work_left_ -= characters;
}

const Statement& Expansion::generate(std::string label, std::string operation,
                                     std::string operands) {
  charge(label.size() + operation.size() + operands.size() + statement_cost / 2);
  return generated_.emplace_back(Statement{.label = std::move(label),
                                           .operation = std::move(operation),
                                           .operands = std::move(operands),
                                           .lines = origin->lines,
                                           .operation_column = origin->operation_column,
                                           .generated = true});
}

void Expansion::list(const Statement& statement) {
  if (!ordinary_.wants_listing()) return;
  Statement& copy = generated_.emplace_back(statement);
  copy.listed_only = true;
  ordinary_.add(copy);
}

}  // namespace s370::tools::assembler
