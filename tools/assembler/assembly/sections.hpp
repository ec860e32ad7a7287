// Sections and their location counters.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "loader/objects/module.hpp"
#include "tools/assembler/assembly/pass.hpp"
#include "tools/assembler/operand/expression.hpp"

namespace s370::tools::assembler {

/// A control section, a DSECT, a common area or an external name.
struct Section {
  std::string name;
  std::optional<loader::EsdType> type;  ///< nothing for a DSECT
  std::uint32_t origin = 0;
  std::uint32_t counter = 0;
  std::uint32_t length = 0;
  std::uint32_t whole_length = 0;  ///< its length at the end of the pass before
  bool quadword = false;

  bool holds_text() const {
    return type == loader::EsdType::section || type == loader::EsdType::private_code;
  }
  bool has_storage() const { return holds_text() || type == loader::EsdType::common; }
  /// The instruction that resumes it.
  const char* operation() const { return holds_text() ? "CSECT" : type ? "COM" : "DSECT"; }
};

/// The sections, numbered as they are first met, and which of them is being filled.
class Sections {
 public:
  explicit Sections(Pass& pass) : pass_(pass) {}

  void start_pass();
  /// Adds the section if it is new.
  int number_of(const std::string& name, std::optional<loader::EsdType> type);
  const Section& operator[](int number) const { return sections_[number]; }
  const std::vector<Section>& all() const { return sections_; }

  void resume(int number) { current_ = number; }
  /// Sets the location counter to the end of that section.
  void resume_first_control_section();
  /// -1 before the first.
  int current_number() const { return current_; }
  /// Starts private code if no section has been started.
  Section& current() {
    if (current_ < 0) current_ = number_of("", loader::EsdType::private_code);
    return sections_[current_];
  }

  /// The location counter.
  Value here();
  void check_room(std::uint64_t count, const char* at);
  void advance(std::uint64_t count);

  /// START must come before any text, and only once.
  bool may_start() const { return !any_text_ && !start_origin_; }
  void start_at(std::uint32_t origin) { start_origin_ = origin; }
  /// Control sections follow one another. Throws Problem if they do not fit.
  void assign_origins();
  std::int32_t address_of(const Value& value) const;

 private:
  Pass& pass_;
  std::vector<Section> sections_;
  std::map<std::pair<std::string, int>, int> numbers_;  ///< by name and type
  int current_ = -1;
  bool any_text_ = false;
  std::optional<std::uint32_t> start_origin_;
};

/// The message for a name that does not fit the deck.
std::string overlong_external_name(const std::string& name);

}  // namespace s370::tools::assembler
