#include "tools/support/command_line.hpp"

#include <cstdio>
#include <string_view>
#include <utility>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "tools/support/failure.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

/// CLI11 gives meanings of its own to [a,b], {}, ++, %% and an empty value, and takes -.5 for an
/// option. This mark, after or before such a word, prevents that.
constexpr char literal_mark = '\x1F';

std::string escaped(std::string word) {
  const bool marked =
      word.empty() || std::string_view{"]}+%=\x1F"}.find(word.back()) != std::string::npos;
  if (word.starts_with("-.")) word.insert(0, 1, literal_mark);
  return marked ? word + literal_mark : word;
}

std::string unescaped(std::string word) {
  if (word.ends_with(literal_mark)) word.pop_back();
  return word.starts_with("\x1F-.") ? word.substr(1) : word;
}

}  // namespace

struct CommandLine::Parser {
  std::vector<std::string> words;
  CLI::App root;
  CLI::App* command = &root;

  CLI::Option* add(const std::string& name, const std::string& help, const std::string& type,
                   const std::function<void(const std::string&)>& take) const {
    const bool is_file = type == "FILE" || type == "[FILE]" || type == "PATH";
    const auto take_all = [take, name, is_file](const CLI::results_t& given) {
      for (const std::string& word : given) {
        if (is_file && word == std::string{literal_mark})
          throw Failure(name.substr(name.find(',') + 1) + ": the file's name is empty");
        take(unescaped(word));
      }
      return true;
    };
    return command->add_option(name, CLI::callback_t{take_all}, help)->type_name(type);
  }

  /// A positional list takes the remaining words; an option takes one each time it is given.
  void add_list(const std::string& name, const std::string& help, const std::string& type,
                const std::function<void(const std::string&)>& take) const {
    add(name, help, type, take)
        ->expected(1, CLI::detail::expected_max_vector_size)
        ->allow_extra_args(!name.starts_with('-'));
  }
};

CommandLine::CommandLine(std::vector<std::string> words, const std::string& purpose,
                         const std::string& footer)
    : parser_(new Parser{std::move(words), CLI::App{purpose, "s370"}}) {
  parser_->root.footer(footer)->fallthrough();
}

CommandLine::~CommandLine() = default;

void CommandLine::version(const std::string& text) {
  parser_->root.set_version_flag("--version", text);
}

void CommandLine::flag(const std::string& name, std::function<void()> action,
                       const std::string& help) {
  parser_->command->add_flag_callback(name, std::move(action), help);
}

void CommandLine::flag(const std::string& name, bool& value, const std::string& help) {
  parser_->command->add_flag(name, value, help);
}

void CommandLine::text(const std::string& name, std::string& value, const std::string& help,
                       const std::string& type) {
  parser_->add(name, help, type, [&value](const std::string& word) { value = word; });
}

void CommandLine::texts(const std::string& name, std::vector<std::string>& values,
                        const std::string& help, const std::string& type) {
  parser_->add_list(name, help, type,
                    [&values](const std::string& word) { values.push_back(word); });
}

void CommandLine::path(const std::string& name, std::filesystem::path& value,
                       const std::string& help) {
  parser_->add(name, help, "FILE", [&value](const std::string& word) { value = word; });
}

void CommandLine::optional_path(const std::string& name, std::filesystem::path& value,
                                const std::string& help) {
  parser_
      ->add(name, help, "[FILE]",
            [&value](const std::string& word) { value = word.empty() ? "-" : word; })
      ->expected(0, 1);
}

void CommandLine::paths(const std::string& name, std::vector<std::filesystem::path>& values,
                        const std::string& help) {
  parser_->add_list(name, help, "PATH",
                    [&values](const std::string& word) { values.emplace_back(word); });
}

/// CLI11 would read 010 as octal and -1 as a huge count.
void CommandLine::count(const std::string& name, std::uint64_t& value, const std::string& help,
                        std::uint64_t max) {
  parser_->add(name, help, "N", [&value, name, max](const std::string& word) {
    const auto parsed = parse_count(word);
    if (!parsed || *parsed > max)
      throw Failure(fmt::format("{} {}: give a whole number, at most {}", name, word, max));
    value = *parsed;
  });
}

void CommandLine::hex(const std::string& name, std::uint32_t& value, const std::string& help,
                      std::uint32_t max) {
  parser_->add(name, help, "HEX", [&value, name, max](const std::string& word) {
    const auto parsed = parse_hex(word);
    if (!parsed || *parsed > max)
      throw Failure(fmt::format("{} {}: give hex digits, at most {:X}", name, word, max));
    value = static_cast<std::uint32_t>(*parsed);
  });
}

void CommandLine::require(const std::string& name) {
  parser_->command->get_option(name)->required();
}

void CommandLine::exclude(const std::string& name, const std::string& other) {
  parser_->command->get_option(name)->excludes(parser_->command->get_option(other));
}

void CommandLine::parse() {
  std::vector<std::string> reversed(parser_->words.rbegin(), parser_->words.rend());
  for (std::string& word : reversed) word = escaped(word);
  try {
    parser_->root.parse(reversed);
  } catch (const CLI::Success& request) {
    parser_->root.exit(request);
    throw HelpShown{};
  } catch (const CLI::ParseError& error) {
    std::string message = error.what();
    std::erase(message, literal_mark);
    std::string words = "--help)";
    for (const CLI::App* each = parser_->command; each != &parser_->root; each = each->get_parent())
      words.insert(0, each->get_name() + ' ');
    throw Failure(message + " (see s370 " + words);
  }
}

int CommandLine::choose(std::span<const Command> commands) {
  CLI::App& parent = *parser_->command;
  parent.require_subcommand(&parent == &parser_->root ? 0 : 1, 1);
  for (const Command& command : commands) {
    parent.add_subcommand(command.name, command.purpose)
        ->footer(*command.examples != 0 ? std::string{"Examples:\n"} + command.examples : "");
  }
  for (const std::string& word : parser_->words) {
    for (const Command& command : commands) {
      if (word != command.name) continue;
      parser_->command = parent.get_subcommand(word);
      return command.run(*this);
    }
  }
  parse();
  std::fputs(parser_->root.help().c_str(), stderr);
  return exit_bad_input;
}

}  // namespace s370::tools
