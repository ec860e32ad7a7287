#include "tools/assembler/source/diagnostics.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace s370::tools::assembler {
namespace {

bool points_into(const std::string& field, const char* at) {
  return !field.empty() && !std::less{}(at, field.data()) &&
         !std::less{}(field.data() + field.size(), at);
}

}  // namespace

void Diagnostics::report(const Statement& statement, const Problem& problem, Severity severity) {
  const Line* line = statement.lines.data();
  std::size_t column = statement.operation_column;
  if (statement.generated) {
    return report(*line, column, problem.cause, severity,
                  "\nwhich generates\n" + displayed(statement.text().substr(0, 200)));
  }
  if (points_into(statement.label, problem.at))
    column = statement.label_column + (problem.at - statement.label.data());
  if (points_into(statement.operands, problem.at)) {
    const std::size_t offset = problem.at - statement.operands.data();
    for (std::size_t i = 0;
         i < statement.operand_parts.size() && statement.operand_parts[i].offset <= offset; ++i) {
      line = &statement.lines[i];
      column = statement.operand_parts[i].column + offset - statement.operand_parts[i].offset;
    }
  }
  report(*line, column, problem.cause, severity);
}

void Diagnostics::report(const Line& line, std::size_t column, const std::string& cause,
                         Severity severity, const std::string& more) {
  const bool error = severity == Severity::error;
  if ((error ? errors_ : messages_.size() - errors_) >= max_messages) {
    if (!error) return;
    messages_.back().diagnostic.excerpt += fmt::format("\nStopped after {} errors.", max_messages);
    throw Abandoned{};
  }
  const std::size_t first = column > 120 ? column - 60 : 0;
  const std::string source =
      displayed(std::string_view{line.text}.substr(std::min(first, line.text.size()), 160));
  Diagnostic diagnostic{severity, line.location(column + 1), displayed(cause.substr(0, 400)),
                        fmt::format("{}\n{:>{}}{}", source, '^', column - first + 1, more)};
  if (!messages_.empty() && messages_.back().diagnostic == diagnostic) {
    if (error && ++repeats_ > 10 * max_messages) throw Abandoned{};
    return;
  }
  errors_ += std::size_t{error};
  messages_.push_back({&line, std::move(diagnostic)});
}

void Diagnostics::abandon(const Statement& statement, const std::string& cause) {
  report(statement, {nullptr, cause});
  throw Abandoned{};
}

void Diagnostics::abandon(const Line& line, const std::string& cause) {
  report(line, 0, cause);
  throw Abandoned{};
}

std::vector<Diagnostics::Message> Diagnostics::sorted() const {
  std::map<const std::string*, std::size_t> file_order;
  for (const Message& message : messages_)
    file_order.emplace(message.line->file, file_order.size());
  auto all = messages_;
  std::ranges::stable_sort(all, {}, [&](const Message& m) {
    return std::pair{file_order[m.line->file], m.line->number};
  });
  return all;
}

}  // namespace s370::tools::assembler
