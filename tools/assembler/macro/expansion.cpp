#include "tools/assembler/macro/expansion.hpp"

#include <cstdlib>
#include <ctime>
#include <utility>

#include <fmt/format.h>

#include "tools/assembler/assembly/ordinary_assembly.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

/// SOURCE_DATE_EPOCH is the usual way to make a build repeat.
std::tm time_of_assembly() {
  std::tm parts{};
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  const auto seconds = parse_count(fixed != nullptr ? fixed : "");
  const std::time_t time = seconds ? static_cast<std::time_t>(*seconds) : std::time(nullptr);
  (seconds ? gmtime_r : localtime_r)(&time, &parts);
  return parts;
}

std::map<std::string, Variable> system_variables(const std::string& sysparm) {
  std::map<std::string, Variable> all;
  const std::tm now = time_of_assembly();
  const int month = now.tm_mon + 1;
  all["SYSDATE"].values = {fmt::format("{:02}/{:02}/{:02}", month, now.tm_mday, now.tm_year % 100)};
  all["SYSDATC"].values = {fmt::format("{:04}{:02}{:02}", now.tm_year + 1900L, month, now.tm_mday)};
  all["SYSTIME"].values = {fmt::format("{:02}.{:02}", now.tm_hour, now.tm_min)};
  all["SYSPARM"].values = {sysparm};
  all["SYSASM"].values = {"S370"};
  return all;
}

}  // namespace

Expansion::Expansion(const Statements& open_code, const std::string& sysparm, Context& assembly,
                     Diagnostics& messages)
    : context(assembly), diagnostics(messages), system(system_variables(sysparm)) {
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
  if (!context.listing.wanted()) return;
  Statement& copy = generated_.emplace_back(statement);
  copy.listed_only = true;
  add_statement(context, copy);
}

}  // namespace s370::tools::assembler
