#include "tools/assembler/macro/structured.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::assembler {
namespace {

std::optional<unsigned> condition_mask(std::string_view word) {
  constexpr std::pair<std::string_view, unsigned> masks[] = {
      {"O", 1},   {"H", 2},   {"GT", 2},  {"P", 2},   {"L", 4},  {"LT", 4},  {"M", 4},
      {"NE", 7},  {"NZ", 7},  {"E", 8},   {"EQ", 8},  {"Z", 8},  {"NL", 11}, {"GE", 11},
      {"NM", 11}, {"NH", 13}, {"LE", 13}, {"NP", 13}, {"NO", 14}};
  const std::string name = upper_case(word);
  for (const auto& [each, mask] : masks) {
    if (each == name) return mask;
  }
  return {};
}

}  // namespace

bool StructuredMacros::knows(std::string_view operation) {
  return is_one_of(operation, "IF ELSEIF ELSE ENDIF DO ENDDO DOEXIT LEAVE ITERATE");
}

/// Words such as C,R2,GT,X or LTR,R1,R1,Z, or a condition alone.
void StructuredMacros::branch_on_test(Words words, bool when, const std::string& target) {
  const std::string operation = upper_case(words[0]);
  std::size_t place = words.size() - 1;
  // The condition may stand before or after the last operand. In doubt, a comparison has it before.
  if (words.size() >= 4 && condition_mask(words[place - 1]) &&
      (operation.starts_with('C') || !condition_mask(words[place])))
    --place;
  auto mask = condition_mask(words[place]);
  if (const auto number = parse_count(words[place]); number && *number < 16 && words.size() == 1)
    mask = *number;
  if (!mask || words.size() == 2 || knows(operation)) {
    throw Problem{words[0].data(),
                  "expected a test such as C,R2,GT,X or LTR,R1,R1,Z, with a condition such as EQ, "
                  "NE, LT, GT, Z, M or O"};
  }
  std::string operands;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (i != place) operands.append(operands.empty() ? "" : ",").append(words[i]);
  }
  if (words.size() > 1) generate("", operation, operands);
  generate("", "BC", fmt::format("{},{}", when ? *mask : 15 - *mask, target));
}

/// Branches if the condition's truth is `when`. As in IBM's macros, connectives group to the right,
/// so A AND B OR C is A AND (B OR C); ANDIF and ORIF bind less tightly than AND and OR.
void StructuredMacros::branch(Words condition, bool when, const std::string& target, int depth) {
  if (condition.empty() || condition[0].empty()) throw Problem{nullptr, "a condition is missing"};
  if (depth > max_expression_depth)
    throw Problem{nullptr, fmt::format("the condition has more than {} parts or levels",
                                       max_expression_depth)};
  auto joint = std::ranges::find_if(
      condition, [](auto word) { return is_one_of(upper_case(word), "ANDIF ORIF"); });
  if (joint == condition.end()) {
    // OR is also a mnemonic, where it starts a test.
    joint = std::find_if(condition.begin() + 1, condition.end(),
                         [](auto word) { return is_one_of(upper_case(word), "AND OR"); });
  }
  if (joint == condition.end()) {
    const auto inside = condition.size() == 1 ? inside_parentheses(condition[0]) : std::nullopt;
    return inside ? branch(split_operands(*inside), when, target, depth + 1)
                  : branch_on_test(condition, when, target);
  }
  // The left part decides alone if it is true before OR, or false before AND.
  const bool decides = upper(joint->front()) == 'O';
  const std::string skip = decides == when ? target : new_label();
  branch({condition.begin(), joint}, decides, skip, depth + 1);
  branch({joint + 1, condition.end()}, when, target, depth + 1);
  if (skip != target) place(skip);
}

StructuredMacros::Block& StructuredMacros::innermost(std::string_view opening,
                                                     const Statement& statement) {
  if (!blocks_.empty() && blocks_.back().opening->operation == opening) return blocks_.back();
  if (blocks_.empty())
    throw Problem{nullptr, fmt::format("{} has no {} before it", statement.operation, opening)};
  const Statement& open = *blocks_.back().opening;
  throw Problem{nullptr, fmt::format("{} comes while the {} of line {} is still open",
                                     statement.operation, open.operation, open.lines[0].number)};
}

/// Takes (register) or (register,value), and returns the register.
std::string StructuredMacros::load(std::string_view keyword, std::string_view operand) {
  const auto parts = split_operands(inside_parentheses(operand).value_or(operand));
  if (parts.empty() || parts.size() > 2)
    throw Problem{operand.data(), fmt::format("expected {}=(register,value)", keyword)};
  std::string r{parts[0]};
  if (parts.size() == 1) return r;
  const std::string value{parts[1]};
  const auto symbol = look_ahead_.find(upper_case(value));
  if (const auto other = inside_parentheses(value)) {
    generate("", "LR", fmt::format("{},{}", r, *other));
  } else if (parse_count(value).value_or(4096) < 4096) {
    generate("", "LA", r + "," + value + "(0,0)");
  } else if (value.starts_with('=') ||
             (symbol && (symbol->type == 'F' || symbol->type == 'H' || symbol->type == 'A'))) {
    generate("",
             upper_case(value).starts_with("=H") || (symbol && symbol->type == 'H') ? "LH" : "L",
             r + "," + value);
  } else {
    generate("", "L", r + ",=A(" + value + ")");
  }
  return r;
}

void StructuredMacros::start_do(const Statement& statement) {
  Block& block = blocks_.emplace_back(Block{&statement, new_label(), new_label(), new_label()});
  std::map<std::string, std::string_view> given;
  for (const std::string_view operand : split_operands(statement.operands)) {
    const std::size_t equals = std::min(operand.find('='), operand.size());
    const std::string keyword = upper_case(operand.substr(0, equals));
    if (!keyword.empty() && !is_one_of(keyword, "WHILE UNTIL FROM TO BY INF BCT BXLE BXH"))
      throw Problem{operand.data(), "expected WHILE=, UNTIL=, FROM=, TO=, BY= or INF"};
    if (!keyword.empty()) given[keyword] = operand.substr(std::min(equals + 1, operand.size()));
  }
  if ((given.contains("TO") || given.contains("BY")) && !given.contains("FROM"))
    throw Problem{nullptr, "TO and BY need FROM"};
  block.repeats = !given.empty();
  block.until = given["UNTIL"];
  if (given.contains("FROM")) {
    const std::string index = load("FROM", given["FROM"]);
    const std::string limit = given.contains("TO") ? load("TO", given["TO"]) : "";
    if (given.contains("BY")) {
      const bool down = given.contains("BXH") || (!given.contains("BXLE") &&
                                                  given["BY"].find(",-") != std::string_view::npos);
      block.closing = {
          {down ? "BXH" : "BXLE", index + "," + load("BY", given["BY"]) + "," + block.top}};
    } else if (!limit.empty()) {
      block.closing = {{"AH", index + ",=H'1'"}, {"CR", index + "," + limit}, {"BNH", block.top}};
    } else {
      block.closing = {{"BCT", index + "," + block.top}};
    }
  }
  place(block.top);
  if (given.contains("WHILE")) branch({&given["WHILE"], 1}, false, block.end, 0);
}

void StructuredMacros::end_do(const Block& block) {
  place(block.next);
  const std::string_view until = block.until;
  if (!until.empty())
    branch({&until, 1}, !block.closing.empty(), block.closing.empty() ? block.top : block.end, 0);
  for (const auto& [operation, operands] : block.closing) generate("", operation, operands);
  if (block.repeats && until.empty() && block.closing.empty()) generate("", "B", block.top);
  place(block.end);
}

void StructuredMacros::expand(const Statement& statement) {
  const std::string& operation = statement.operation;
  if (!statement.name().empty()) place(statement.label);
  auto words = split_operands(statement.operands);
  if (!words.empty() && upper_case(words.back()) == "THEN") words.pop_back();
  if ((operation == "DO" || operation == "IF") && blocks_.size() == max_stack)
    throw Problem{nullptr, fmt::format("IF and DO are nested more than {} deep", max_stack)};
  if (operation == "DO") return start_do(statement);
  if (operation == "IF") {
    blocks_.push_back({&statement, new_label(), new_label()});
    return branch(words, false, blocks_.back().next, 0);
  }
  if (operation == "ELSE" || operation == "ELSEIF") {
    Block& block = innermost("IF", statement);
    if (block.next.empty()) throw Problem{nullptr, "this IF has had its ELSE"};
    generate("", "B", block.end);
    place(std::exchange(block.next, operation == "ELSE" ? "" : new_label()));
    if (operation == "ELSEIF") branch(words, false, block.next, 0);
    return;
  }
  if (operation == "ENDIF" || operation == "ENDDO") {
    const Block block = innermost(operation.substr(3), statement);
    blocks_.pop_back();
    if (operation == "ENDDO") return end_do(block);
    if (!block.next.empty()) place(block.next);
    return place(block.end);
  }
  const auto loop = std::find_if(blocks_.rbegin(), blocks_.rend(),
                                 [](const Block& each) { return each.opening->operation == "DO"; });
  if (loop == blocks_.rend()) throw Problem{nullptr, operation + " is not inside a DO"};
  if (operation == "DOEXIT") return branch(words, true, loop->end, 0);
  generate("", "B", operation == "LEAVE" ? loop->end : loop->next);
}

void StructuredMacros::report_unclosed(Diagnostics& diagnostics) {
  for (const Block& block : blocks_) {
    diagnostics.report(*block.opening,
                       {nullptr, fmt::format("this {0} has no END{0}", block.opening->operation)});
    // Its labels are defined all the same, so that no branch is reported as well.
    for (const std::string& label : {block.next, block.end}) {
      if (!label.empty()) place(label);
    }
  }
  blocks_.clear();
}

}  // namespace s370::tools::assembler
