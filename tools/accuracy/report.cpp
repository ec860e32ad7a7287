// The findings as text.
#include <algorithm>
#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "tools/accuracy/follower.hpp"
#include "tools/report/step_layout.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/text.hpp"

namespace s370::tools::accuracy {
namespace {

constexpr std::size_t max_entries = 5;

constexpr std::array<std::string_view, cause_names.size()> cause_words = {
    "Truncation",
    "Cancellation exposes earlier error",
    "An addend is lost",
    "Underflow",
    "Exponent overflow",
    "A stale right half, left from before a short result",
    "The library function's own error"};

std::string three_ways(const std::string& name, const Reading& reading) {
  const std::string title = fmt::format("{}, {}", name, reading.machine.precision());
  if (reading.correct_digits == all_digits && reading.ieee_digits == all_digits)
    return fmt::format("{}: {}, exact\n", title, reading.precise);
  return fmt::format("{0}\n  machine  {1:{5}}  {2}\n  IEEE     {3:{5}}  {4}\n  precise  {6}\n",
                     title, reading.machine.decimal(), digits_in_words(reading.correct_digits),
                     reading.ieee, digits_in_words(reading.ieee_digits),
                     std::max(reading.machine.decimal().size(), reading.ieee.size()),
                     reading.precise);
}

std::string worked(const Instance& instance) {
  const auto& [operation, first, second, result] = instance;
  const std::string gave = result.size != 0 ? " gave " + worked_text(result) : "";
  if (!operation.empty() && operation[0] >= 'A' && operation[0] <= 'Z') {
    return fmt::format("{}({}{}){}", operation, worked_text(first),
                       second.size != 0 ? ", " + worked_text(second) : "", gave);
  }
  if (second.size != 0)
    return fmt::format("{} {} {}{}", worked_text(first), operation, worked_text(second), gave);
  if (result.size != 0) return fmt::format("{} {}{}", worked_text(first), operation, gave);
  return std::string{trimmed(fmt::format("{} {}", operation, worked_text(first)))};
}

std::string times(const Site& site) {
  if (site.count == 1 && site.executions <= 1) return "once";
  // A library routine may do several operations for one call.
  return site.count >= site.executions
             ? counted(site.count, "time")
             : fmt::format("{} of {}", with_commas(site.count), counted(site.executions, "time"));
}

class AccuracyText {
 public:
  AccuracyText(const Session& session, std::size_t width)
      : session_(session), layout_(session, width), width_(width) {}

  void results(const Findings& findings) {
    for (unsigned i = 0; i < 4; ++i) {
      const auto& reading = findings.registers[i];
      if (reading && (reading->machine.size != 16 || i % 2 == 0))
        text += three_ways(fmt::format("F{}", 2 * i), *reading);
    }
    if (text.size() == 1) text += "No floating-point register was set.\n";
    for (const Stored& each : findings.storage)
      text += three_ways(fmt::format("{} at {:06X}", each.name, each.address), each.reading);
    list("Printed values, the least accurate first", std::span{findings.printed},
         [&](const Printed& each) {
           const auto* line = session_.source_map().line_at(each.address);
           const std::string_view name = session_.source_map().label_at(each.from);
           std::string title = fmt::format(
               "{} at {}", name.empty() ? "A value" : name,
               line != nullptr ? to_string({std::filesystem::path{line->file}.filename().string(),
                                            line->number})
                               : location_or_address(session_.image(), each.address));
           if (each.count > 1) title += ", the worst of " + with_commas(each.count);
           text += three_ways(title, each.reading);
         });
  }

  template <class Entry>
  void list(std::string_view title, std::span<const Entry> entries, auto show) {
    if (entries.empty()) return;
    text += fmt::format("\n{}\n", title);
    for (const Entry& entry : entries.first(std::min(entries.size(), max_entries))) show(entry);
    if (entries.size() > max_entries)
      text += fmt::format("and {} more, which --json lists\n", entries.size() - max_entries);
  }

  void site(const Site& site, const std::string& what, const std::string& instead) {
    text += layout_.alone("", site.instruction);
    text += filled("   ", std::array{what}, width_);
    text += filled(
        "   ",
        std::array{fmt::format("{}{};", site.count > 1 ? "For one, " : "", worked(site.instance)),
                   instead},
        width_);
  }

  std::string text = "\n";

 private:
  const Session& session_;
  StepLayout layout_;
  std::size_t width_;
};

}  // namespace

std::string digits_in_words(double digits) {
  return digits == all_digits ? "exact"
         : digits < 0.05      ? "no correct digit"
                              : fmt::format("{:.1f} correct digits", digits);
}

std::string accuracy_report(const Session& session, const Findings& findings, std::size_t width) {
  AccuracyText out{session, width};
  out.results(findings);
  out.list("Most to blame", std::span{findings.blame}, [&](const Blame& each) {
    const bool piles_up = each.cause == Cause::truncation && each.count > 1;
    const bool to_zero = each.cause == Cause::underflow && each.instance.result.bits == 0;
    out.site(
        each,
        fmt::format("{}{}, {}: {:.0f}% of the error",
                    cause_words[static_cast<std::size_t>(each.cause)],
                    piles_up  ? " that piles up"
                    : to_zero ? " to zero"
                              : "",
                    times(each), 100 * each.share),
        fmt::format("{} {}",
                    each.cause == Cause::cancellation ? "the precise shadow has" : "it should be",
                    each.expected));
  });
  out.list("Comparisons that a shadow decides the other way", std::span{findings.decisions},
           [&](const Decision& each) {
             out.site(each,
                      fmt::format("{}: {} by the precise shadow, {} by IEEE", times(each),
                                  with_commas(each.by_precise), with_commas(each.by_ieee)),
                      each.expected);
           });
  out.list("Values beyond IEEE's normal range", std::span{findings.beyond_ieee},
           [&](const Site& each) { out.site(each, times(each), "IEEE has " + each.expected); });
  return out.text;
}

}  // namespace s370::tools::accuracy
