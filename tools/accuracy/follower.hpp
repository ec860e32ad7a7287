// Carries a precise and an IEEE shadow beside each floating-point value of a run, and reports
// what they find.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "tools/accuracy/findings.hpp"
#include "tools/report/report.hpp"

namespace s370::tools::accuracy {

/// Numbers in storage that the user asks about.
struct ShownStorage {
  std::string name;
  std::uint32_t address = 0;
  unsigned size = 0;  ///< 0 for that of the value which lies there
  std::uint32_t count = 1;
};

/// Takes ADDRESS or ADDRESS,TYPE, with a type such as D or 10E. Throws Failure.
ShownStorage parse_shown(const Session& session, const std::string& text);

class Follower : public StepObserver {
 public:
  /// Follows the session from now on, and must last as long as that runs.
  static std::unique_ptr<Follower> of(Session& session);

  /// Of F0 to F6; nothing for one that was never set.
  virtual std::array<std::optional<double>, 4> register_digits() = 0;
  /// Once, at the end.
  virtual Findings findings(std::span<const ShownStorage> fields) = 0;
};

// report.cpp
/// Such as "2.9 correct digits", or "exact".
std::string digits_in_words(double digits);
std::string accuracy_report(const Session& session, const Findings& findings, std::size_t width);

// json.cpp
void add_json(Json& report, const Session& session, const Findings& findings);

}  // namespace s370::tools::accuracy
