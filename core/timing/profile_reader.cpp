// From TOML to a Profile.
#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "core/timing/profile.hpp"

namespace s370::core {
namespace {

constexpr double max_cycles = 100'000;
constexpr double max_units = 64;

[[noreturn]] void fail_at(const std::string& file, std::size_t line, std::string_view cause) {
  throw ProfileError(fmt::format("{}:{}: {}", file, line, cause));
}

class ProfileReader {
 public:
  ProfileReader(const toml::table& root, const std::string& file) : root_(root), file_(file) {}

  Profile read() && {
    if (take("format").value<int>() != 1) fail(take("format"), "this s370 reads only format = 1");
    profile_.name = text("name");
    profile_.description = root_.contains("description") ? text("description") : "";
    const std::string engine = text("engine");
    if (engine != "serial" && engine != "overlapped") {
      fail(take("engine"), R"(engine must be "serial" or "overlapped")");
    }
    if (root_.contains("rests_on")) {
      const auto* evidence = std::ranges::find(evidence_names, text("rests_on"));
      if (evidence == evidence_names.end())
        fail(take("rests_on"), R"(rests_on must be "microcode", "measurement" or "assumptions")");
      profile_.evidence = static_cast<Evidence>(evidence - evidence_names.begin());
    }
    profile_.overlapped = engine == "overlapped";
    profile_.cycle_nanoseconds =
        number(figure("cycle_nanoseconds"), "cycle_nanoseconds", 0.25, 1e6);
    profile_.fallback.cycles = profile_.default_cycles = whole("default", 1, max_cycles);
    profile_.interruption = whole("interruption", 0, max_cycles);
    if (profile_.overlapped) {
      profile_.operation_stack = whole("operation_stack", 1, max_units);
      profile_.operand_buffers = whole("operand_buffers", 1, max_units);
      profile_.store_buffers = whole("store_buffers", 1, max_units);
      profile_.add_stations = whole("add_stations", 1, max_units);
      profile_.multiply_stations = whole("multiply_stations", 1, max_units);
      profile_.fetch = whole("fetch", 0, max_cycles);
      profile_.store = whole("store", 0, max_cycles);
      profile_.fixed_stack = whole_or(6, "fixed_stack", 1, max_units);
      profile_.instruction_stack = whole_or(0, "instruction_stack", 0, max_units);
      profile_.loop_branch = whole_or(3, "loop_branch", 1, max_cycles);
      profile_.conditional_issue = whole_or(0, "conditional_issue", 0, 1) != 0;
    } else {
      profile_.index = whole("index", 0, max_cycles);
    }
    read_instructions(take("instructions"));
    for (const auto& [key, node] : root_) {
      if (!taken_.contains(key.str())) {
        fail(node, fmt::format("{:?} is not a setting of the {} engine", key.str(), engine));
      }
    }
    return std::move(profile_);
  }

 private:
  [[noreturn]] void fail(const toml::node& node, const std::string& cause) const {
    fail_at(file_, std::max(node.source().begin.line, 1U), cause);
  }

  /// A missing key is most often a misspelt one, so the message points at the likeliest.
  const toml::node& take(std::string_view key) {
    taken_.insert(key);
    if (const toml::node* node = root_.get(key)) return *node;
    for (const auto& [other, node] : root_) {
      const bool alike = other.str().substr(0, 3) == key.substr(0, 3) ||
                         other.str().ends_with(key.substr(key.size() - 4));
      if (alike && std::abs(static_cast<int>(other.str().size() - key.size())) <= 2 &&
          !taken_.contains(other.str())) {
        fail(node, fmt::format("{} is missing; is {:?} meant for it?", key, other.str()));
      }
    }
    fail(root_, fmt::format("{} is missing", key));
  }

  std::string text(std::string_view key) {
    const auto* value = take(key).as_string();
    if (value == nullptr || std::ranges::any_of(value->get(), [](u8 c) { return c < 0x20; })) {
      fail(take(key), fmt::format("{} must be one line of text in quotes", key));
    }
    return value->get();
  }

  double number(const toml::node& node, std::string_view what, double min, double max) const {
    const double value = node.is_number() ? node.value_or(std::nan("")) : std::nan("");
    if (value >= min && value <= max) return value;
    fail(node, fmt::format("{} must be a number from {} to {}", what, min, max));
  }

  /// The number under the one key that names a basis.
  const toml::node& marked(const toml::node& node, std::string_view what) {
    const toml::table* table = node.as_table();
    const auto has = [&](std::string_view basis) {
      return table != nullptr && table->contains(basis);
    };
    if (std::ranges::count_if(basis_names, has) != 1) {
      fail(node,
           fmt::format(
               "{} needs just one mark: {{ sourced = N }}, {{ fitted = N }} or {{ assumed = N }}",
               what));
    }
    const auto* basis = std::ranges::find_if(basis_names, has);
    ++profile_.figures[basis - basis_names.begin()];
    return *table->get(*basis);
  }

  const toml::node& figure(std::string_view key) {
    const toml::node& value = marked(take(key), key);
    if (take(key).as_table()->size() != 1) fail(value, fmt::format("{} takes only its mark", key));
    return value;
  }

  unsigned whole(std::string_view key, double min, double max) {
    const toml::node& node = figure(key);
    const double value = number(node, key, min, max);
    if (value != std::floor(value)) fail(node, fmt::format("{} must be a whole number", key));
    return static_cast<unsigned>(value);
  }

  /// For the settings that older profiles lack.
  unsigned whole_or(unsigned absent, std::string_view key, double min, double max) {
    return root_.contains(key) ? whole(key, min, max) : absent;
  }

  void read_term(Cost& cost, std::string_view name, const toml::node& node) const {
    const Term* term = std::ranges::find(terms, name, &Term::name);
    if (term == std::end(terms) || (profile_.overlapped && term->scope != Term::both_engines))
      fail(node, fmt::format("{:?} is not a term of this engine", name));
    if (term->number != nullptr) {
      cost.*term->number = number(node, name, name.starts_with("per_") ? 0 : -max_cycles,
                                  name.starts_with("per_") ? 100 : max_cycles);
      return;
    }
    const toml::array* list = node.as_array();
    const std::size_t size = list != nullptr ? list->size() : 0;
    if (size == 0 || (term->size != 0 && size != term->size)) {
      fail(node, fmt::format("{} must be a list of {}numbers", name,
                             term->size == 0 ? "" : fmt::format("{} ", term->size)));
    }
    for (const toml::node& item : *list)
      (cost.*term->list).push_back(number(item, name, -max_cycles, max_cycles));
  }

  void read_instructions(const toml::node& section) {
    if (!section.is_table()) fail(section, "instructions must be a table");
    profile_.costs.assign(opcodes().size(), profile_.fallback);
    for (const auto& [names, node] : *section.as_table()) {
      const std::string what = fmt::format("{:?}", names.str());
      Cost cost{.listed = true, .cycles = number(marked(node, what), what, 0.5, max_cycles)};
      for (const auto& [term, value] : *node.as_table()) {
        if (std::ranges::count(basis_names, term.str()) == 0) read_term(cost, term.str(), value);
      }
      std::istringstream words{std::string{names.str()}};
      for (std::string name; words >> name;) {
        const Opcode* row = find_opcode(name);
        if (row == nullptr) fail(node, fmt::format("{:?} is not a machine mnemonic", name));
        Cost& entry = profile_.costs[row - opcodes().data()];
        if (entry.listed) fail(node, name + " is listed twice");
        entry = cost;
      }
    }
  }

  const toml::table& root_;
  const std::string& file_;
  std::set<std::string_view> taken_;
  Profile profile_;
};

/// The TOML parser recurses on each part of a dotted key.
void check_line_lengths(std::string_view text, const std::string& file) {
  constexpr std::size_t max_length = 1000;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    if (length > max_length)
      fail_at(file, line, fmt::format("the line is over {} bytes", max_length));
    if (line > 10 * max_length) fail_at(file, line, "too many lines for a profile");
    text.remove_prefix(std::min(length + 1, text.size()));
  }
}

}  // namespace

std::shared_ptr<const Profile> parse_profile(std::string_view text, const std::string& file) {
  check_line_lengths(text, file);
  try {
    const toml::table root = toml::parse(text);
    return std::make_shared<const Profile>(ProfileReader{root, file}.read());
  } catch (const toml::parse_error& error) {
    fail_at(file, error.source().begin.line, error.description());
  }
}

std::shared_ptr<const Profile> built_in_profile(std::string_view name) {
  for (const BuiltInProfile& each : built_in_profiles()) {
    if (each.name == name) return parse_profile(each.text, std::string{name});
  }
  return nullptr;
}

}  // namespace s370::core
