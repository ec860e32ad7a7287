// The table of commands, and the reading of a line.
#include "tools/debugger/debugger.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "tools/program/locations.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {

constexpr std::size_t many = 1000;

struct Debugger::Command {
  std::string_view name;
  std::string_view alias;
  void (Debugger::*run)(Words);
  std::size_t max_words;
  std::string_view usage;
  std::string_view help;
};

std::span<const Debugger::Command> Debugger::commands() {
  using D = Debugger;
  static constexpr Command all[] = {
      {"step", "s", &D::step, 1, "[N]", "Run N instructions; Enter runs one"},
      {"next", "n", &D::next, 0, "", "Step, running a call to its return"},
      {"until", "", &D::until, 1, "[ADDR]", "Run to an address, or past this instruction"},
      {"g", "continue", &D::go, 0, "", "Go, to a breakpoint or the end"},
      {"back", "", &D::back, 1, "[N]", "Undo N instructions"},
      {"tick", "", &D::tick, 1, "[N]", "Advance N cycles, showing stations, buffers and bus"},
      {"t+", "", &D::trace_on, 0, "", "Show every instruction while running"},
      {"t-", "", &D::trace_off, 0, "", "Stop that"},
      {"b", "break", &D::add_stop<false>, 1, "[WHAT]",
       "Break at ADDR, LO-HI, a mnemonic, or on overflow, underflow,\n"
       "significance, divide or any exception; alone, list"},
      {"b-", "", &D::remove_stop<false>, 1, "[N|WHAT]", "Remove one breakpoint, or all"},
      {"watch", "", &D::add_stop<true>, 1, "[PLACE]",
       "Stop when r0-r15, f0-f6, cc or ADDR[.LEN] changes"},
      {"watch-", "", &D::remove_stop<true>, 1, "[N|PLACE]", "Remove one watch, or all"},
      {"regs", "", &D::regs, 0, "", "Show the PSW, all registers and the counts"},
      {"gpr", "", &D::gpr, many, "[N=HEX]", "Show or set general registers"},
      {"fpr", "", &D::fpr, many, "[N=VALUE]",
       "Show or set floating-point registers, in hex or decimal"},
      {"psw", "", &D::psw, many, "[HEX|F=HEX]",
       "Show or set the PSW, or its ia, cc, pm, sm, pk or cmwp"},
      {"r", "", &D::storage, many, "RANGE [E|D|L]",
       "Show ADDR, ADDR.LEN or LO-HI, in hex or as numbers;\nr ADDR=HEX changes storage"},
      {"u", "", &D::unassemble, 1, "[RANGE]", "Disassemble"},
      {"history", "", &D::history, 1, "[N]", "Show the last N instructions"},
      {"explain", "", &D::explain, many, "[next|OP A B]",
       "Work through the last floating-point operation"},
      {"assert", "", &D::check, many, "PLACE=HEX",
       "Check a register, cc or storage; a failure makes exit status 1"},
      {"help", "?", &D::help, 1, "[COMMAND]", "This list"},
      {"quit", "q", &D::quit, 0, "", "Leave"},
  };
  return all;
}

namespace {

/// Typographic blanks, quotes and dashes become plain, and characters of no width go. The FILE of
/// FILE:LINE stays as it is.
std::string plain_command(std::string_view line) {
  std::string plain;
  while (!line.empty()) {
    const std::string_view word = line.substr(0, std::min(line.find(' '), line.size() - 1) + 1);
    line.remove_prefix(word.size());
    const bool file = !trimmed(plain).empty() && word.find(':') < word.find('=');
    for (std::string_view rest = word; !rest.empty();) {
      std::string character;
      char32_t c = take_utf8(rest);
      if (!file && c >= U'！' && c <= U'～') c -= U'！' - '!';  // the full-width forms of ASCII
      append_utf8(character, c);
      std::string made = plain_line(character + '.');
      made.pop_back();
      const bool kept = file || (c < 0x80 && c != '\t') ||
                        (!made.empty() && (made[0] == foreign_character || (made[0] & 0x80) != 0));
      if (c != 0xAD) plain += kept ? character : made.substr(0, 1);  // a soft hyphen
    }
  }
  return plain;
}

/// A line that was copied from a terminal or a page may start with its prompt.
std::string_view without_prompt(std::string_view line) {
  for (const std::string_view prompt : {">>>", ">", "$", "(s370)"}) {
    line = trimmed(line);
    if (line.starts_with(prompt)) line.remove_prefix(prompt.size());
  }
  return line;
}

/// Blanks round an equals sign or between quotes do not count, and a # after a blank starts a
/// comment.
std::vector<std::string> words_of(std::string_view line) {
  constexpr std::string_view blanks = " \t\n\v\f\r";
  std::vector<std::string> words;
  while (words.size() <= many + 1) {
    line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
    const std::size_t quote = line.find_first_of("'\"");
    std::size_t end = line.find_first_of(blanks);
    // In Verilog's 32'h41100000 an apostrophe stands alone.
    if (quote < end && (quote == 0 || !is_digit(line[quote - 1]))) {
      if (const std::size_t close = line.find(line[quote], quote + 1); close < line.size())
        end = line.find_first_of(blanks, close);
    }
    const std::string_view word = line.substr(0, end);
    line.remove_prefix(word.size());
    if (word.empty() || word == "#" || (words.empty() && (word[0] == '#' || word[0] == '*'))) break;
    if (words.size() > 1 && (word.starts_with('=') || words.back().ends_with('='))) {
      words.back() += word;
    } else {
      words.emplace_back(word);
    }
  }
  return words;
}

/// Whether a line that could not be run has an `assert` anywhere in it.
bool mentions_assert(std::span<const std::string> words) {
  std::string letters;
  for (const std::string& word : words) {
    for (const char c : word) {
      if (starts_name(c)) letters += upper(c);
    }
  }
  return letters.find("ASSERT") != std::string::npos;
}

}  // namespace

Debugger::Debugger(Session& session, Write write, bool colour, const Pace& pace)
    : session_(session),
      write_(std::move(write)),
      layout_(session, max_line, colour),
      steps_first_(pace.steps_first),
      replayer_(session, pace),
      stops_(session) {}

void Debugger::execute(std::string_view line) {
  const std::string plain = plain_command(line);
  const auto words = words_of(trimmed(line).empty() ? "step" : without_prompt(plain));
  if (words.empty()) return;
  std::string name = words[0];
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  name = name == "c" || name == "go" ? "g" : name == "exit" ? "quit" : name;
  const auto command = std::ranges::find_if(
      commands(), [&](const Command& c) { return c.name == name || c.alias == name; });
  if (command == commands().end()) {
    std::vector<std::string> names;
    for (const Command& each : commands()) names.emplace_back(each.name);
    const std::string nearest = suggestion(name, names);
    // A check that was meant and did not run must not pass.
    assertion_failed_ =
        assertion_failed_ || nearest_word(name, names) == "assert" || mentions_assert(words);
    return write_(fmt::format("Unknown command {:?}{}\n", words[0],
                              nearest.empty() ? "; help lists them" : nearest));
  }
  try {
    if (words.size() - 1 > command->max_words)
      throw Failure(fmt::format("usage: {} {}", command->name, command->usage));
    (this->*command->run)(std::span{words}.subspan(1));
  } catch (const WriteFailure&) {
    throw;
  } catch (const Failure& failure) {
    assertion_failed_ = assertion_failed_ || mentions_assert(words);
    write_(fmt::format("{}: {}\n", command->name, one_line(failure.what())));
  }
}

std::vector<std::string> Debugger::completions(std::string_view line) const {
  const std::size_t blank = line.rfind(' ');
  std::vector<std::string> all;
  if (blank == std::string_view::npos || line.starts_with("help ")) {
    for (const Command& command : commands()) all.emplace_back(command.name);
  } else {
    for (const loader::Symbol& symbol : symbols(session_.program())) all.push_back(symbol.name);
    if (line.starts_with("b"))
      all.insert(all.end(), std::begin(exception_words), std::end(exception_words));
  }
  const std::string start = upper_case(line.substr(blank + 1));
  std::erase_if(all, [&](const std::string& word) { return !upper_case(word).starts_with(start); });
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

StepLayout& Debugger::layout() {
  layout_.set_width(width());
  return layout_;
}

std::uint64_t Debugger::count_in(Words words, std::uint64_t otherwise) {
  if (words.empty()) return otherwise;
  if (const auto count = parse_count(words[0]); count && *count != 0) return *count;
  throw Failure(fmt::format("{:?} is not a decimal count of 1 or more", words[0]));
}

template <bool IsWatch>
void Debugger::add_stop(Words words) {
  write_(words.empty() ? stops_.list() : stops_.add(words[0], IsWatch));
}

template <bool IsWatch>
void Debugger::remove_stop(Words words) {
  stops_.remove(words.empty() ? "" : words[0], IsWatch);
  write_(stops_.list());
}

void Debugger::help(Words words) {
  std::string text;
  for (const Command& command : commands()) {
    if (!words.empty() && words[0] != command.name && words[0] != command.alias) continue;
    std::string usage = fmt::format("{} {}", command.name, command.usage);
    for (std::string_view rest = command.help; !rest.empty();)
      text += fmt::format("{:22}{}\n", std::exchange(usage, {}), take_line(rest));
  }
  if (text.empty()) throw Failure(fmt::format("there is no command {:?}", words[0]));
  write_(text +
         "Addresses and lengths are hex, and counts decimal. An address may also be NAME+HEX, "
         "FILE:LINE\nor ROUTINE:VARIABLE.\n");
}

void Debugger::quit(Words /*words*/) { finished_ = true; }

}  // namespace s370::tools
