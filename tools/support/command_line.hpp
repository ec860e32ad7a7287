// Declaring and reading options. CLI11 is slow to compile, so only command_line.cpp sees it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace s370::tools {

class CommandLine;

struct Command {
  const char* name;
  const char* purpose;
  const char* examples;
  /// Declares its options, calls parse(), and returns the exit status. Throws for bad input.
  int (*run)(CommandLine& line);
};

/// Thrown by parse() once it has answered --help or --version.
struct HelpShown {};

/// A name without a dash is positional. Values are set by parse(), and must last until then.
class CommandLine {
 public:
  CommandLine(std::vector<std::string> words, const std::string& purpose,
              const std::string& footer);
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  void version(const std::string& text);
  void flag(const std::string& name, std::function<void()> action, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);
  void text(const std::string& name, std::string& value, const std::string& help,
            const std::string& type = "TEXT");
  void texts(const std::string& name, std::vector<std::string>& values, const std::string& help,
             const std::string& type = "TEXT");
  void path(const std::string& name, std::filesystem::path& value, const std::string& help);
  /// With no value, it is "-".
  void optional_path(const std::string& name, std::filesystem::path& value,
                     const std::string& help);
  void paths(const std::string& name, std::vector<std::filesystem::path>& values,
             const std::string& help);
  void count(const std::string& name, std::uint64_t& value, const std::string& help,
             std::uint64_t max = std::numeric_limits<std::uint64_t>::max());
  void hex(const std::string& name, std::uint32_t& value, const std::string& help,
           std::uint32_t max);

  void require(const std::string& name);
  void exclude(const std::string& name, const std::string& other);

  /// Throws Failure or HelpShown.
  void parse();

  /// Runs the command that is named. Only its options are declared, which keeps start-up short.
  int choose(std::span<const Command> commands);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace s370::tools
