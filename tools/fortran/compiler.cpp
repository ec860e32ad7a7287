#include "tools/fortran/compiler.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "core/cpu/control.hpp"
#include "core/supervisor/system.hpp"
#include "loader/link/linker.hpp"
#include "loader/text/ebcdic.hpp"
#include "tools/fortran/listing.hpp"
#include "tools/jcl/job.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools::fortran {
namespace {

const std::string compiler_name = "IEYFORT";

/// The compiler's data sets, all in memory.
class CompilerFiles : public core::Devices {
 public:
  /// If `numbered`, each card has its index in columns 73-80, which the listing repeats.
  CompilerFiles(const Source& source, bool numbered) : source_(source), numbered_(numbered) {}

  std::optional<core::DataDefinition> open_data_set(const std::string& name,
                                                    core::Access access) override {
    if (name == "SYSLIN") return core::DataDefinition{syslin};
    return Devices::open_data_set(name, access);
  }

  core::Transfer get_record(const core::DataDefinition& /*data_set*/,
                            std::vector<std::uint8_t>& record) override {
    // Comments are left out, as a long run of them causes the message IEY033I.
    while (numbered_ && cards_read < source_.cards.size() && source_.cards[cards_read].comment)
      ++cards_read;
    if (cards_read == source_.cards.size()) return {core::Transfer::Status::end_of_file};
    const std::string& card = source_.cards[cards_read].text;
    record = loader::ebcdic_of(numbered_ ? numbered(card, cards_read) : card);
    ++cards_read;
    return {};
  }

  core::Transfer put_record(const core::DataDefinition& data_set,
                            std::span<const std::uint8_t> record) override {
    constexpr std::size_t max_bytes = 512 << 20;
    if (data_set.unit == syslin) {
      deck.insert(deck.end(), record.begin(), record.end());
    } else {
      print_line(record);
    }
    if (deck.size() + listing.size() <= max_bytes) return {};
    return {core::Transfer::Status::failed, "its output passes the limit of 512 MiB"};
  }

  void write_to_operator(std::span<const std::uint8_t> message) override {
    listing += ' ';
    print_line(message);
  }

  std::size_t cards_read = 0;
  std::vector<std::uint8_t> deck;
  std::string listing;  ///< Latin-1; each line starts with its carriage control

 private:
  void print_line(std::span<const std::uint8_t> record) {
    for (const std::uint8_t byte : record) {
      const char32_t c = loader::from_ebcdic(byte);
      listing += is_control(c) ? ' ' : static_cast<char>(c);
    }
    listing.erase(listing.find_last_not_of(' ') + 1).push_back('\n');
  }

  static constexpr unsigned syslin = 1;
  const Source& source_;
  bool numbered_;
};

/// For the compiler's LOAD. Its phases are library members, or were link-edited into its root.
class CompilerPhases : public core::ProgramLibrary {
 public:
  CompilerPhases(const loader::Library& library, const loader::Image& root)
      : library_(library), root_(root) {}

  bool holds(const std::string& name) override {
    return library_.holds(name) || section(name) != root_.sections.end();
  }
  Fetched fetch(const std::string& name, std::uint32_t origin) override {
    if (!library_.holds(name)) return {{}, section(name)->address};
    try {
      loader::Image phase = loader::link_member(name, {.origin = origin}, library_);
      return {std::move(phase.bytes), phase.entry};
    } catch (const loader::Error& error) {
      return {.failure = error.what()};
    }
  }
  void placed(const std::string& /*name*/, std::uint32_t /*origin*/) override {}

 private:
  std::vector<loader::Section>::const_iterator section(const std::string& name) const {
    return std::ranges::find(root_.sections, name, &loader::Section::name);
  }

  const loader::Library& library_;
  const loader::Image& root_;
};

void check_value(std::string_view option) {
  const std::string_view value = option.substr(option.find('=') + 1);
  // G reads two digits, and prints headings for ever on a page that holds nothing else.
  const std::uint64_t lines = value.size() <= 2 ? parse_count(value).value_or(0) : 0;
  if (option.starts_with("LINECNT=") && lines < 5)
    throw Failure(fmt::format("--fortran-options: in {:?}, give from 5 to 99 lines", option));
  if (option.starts_with("NAME=") && (value.empty() || value.size() > 8 || is_digit(value[0]) ||
                                      !std::ranges::all_of(value, continues_name))) {
    throw Failure(
        fmt::format("--fortran-options: in {:?}, give a name of up to 8 characters", option));
  }
}

/// The compiler ignores an option that it does not know, so they are checked here. Those in the
/// list `left_out` are dropped, with or without NO in front.
std::string checked_options(const std::string& given, std::string_view left_out) {
  std::string parm = upper_case(given);
  std::ranges::replace(parm, ' ', ',');
  std::string checked;
  for (std::string_view rest = parm; !rest.empty();) {
    const std::string_view option = rest.substr(0, rest.find(','));
    rest.remove_prefix(std::min(rest.size(), option.size() + 1));
    const std::string_view plain = option.substr(option.starts_with("NO") ? 2 : 0);
    if (option.empty() || is_one_of(plain, left_out)) continue;
    if (!is_one_of(plain, "SOURCE LIST MAP ID") &&
        !is_one_of(option, "BCD EBCDIC NAME=* LINECNT=*")) {
      throw Failure(fmt::format(
          "--fortran-options: FORTRAN G has no option {:?}; it has SOURCE, LIST, MAP and ID, each "
          "also with NO, and BCD, EBCDIC, NAME= and LINECNT=",
          option));
    }
    check_value(option);
    checked.append(option).push_back(',');
  }
  return checked;
}

/// Returns the compiler's return code.
std::int32_t run_compiler(const Source& source, CompilerFiles& files, const std::string& parm,
                          const loader::Library& library, const Frontend& frontend) {
  const loader::Image image = loader::link_member(compiler_name, {}, library);
  core::Machine machine{{.host_supervisor = true}};
  machine.write(image.origin, image.bytes);
  const auto end = static_cast<std::uint32_t>(image.origin + image.bytes.size());
  core::Supervisor supervisor{machine, {image.origin, end, image.entry}, files};
  CompilerPhases phases{library, image};
  core::use_library(supervisor, phases);
  core::pass_arguments(supervisor, std::array{parm_field(parm + "LOAD,NODECK")});

  // The budget is only there to end a compiler that loops. It grows with each 50 cards.
  const std::uint64_t budget = 50'000'000 * (10 + (std::uint64_t{source.cards.size()} + 49) / 50);
  if (const auto* flag = frontend.stop_flag()) core::halt_when(machine, *flag);
  const core::Ending ending = supervisor.run(budget);
  if (ending.status == core::Ending::Status::returned) return ending.return_code;
  const SourceCard& last_read = source.cards[std::max<std::size_t>(files.cards_read, 1) - 1];
  throw Failure({source.file, last_read.line},
                fmt::format("the compiler {} at {}{}{}",
                            ending.abend.empty() ? "did not finish, and was stopped"
                                                 : "ended with abend " + ending.abend,
                            address_and_location(image, machine.registers().psw.address()),
                            ending.cause.empty() ? "" : ": ", ending.cause));
}

}  // namespace

Compilation compile(const loader::File& file, const CompileOptions& options,
                    const loader::Library& library, const Frontend& frontend) {
  const std::string parm = checked_options(options.parm, "LOAD DECK");
  if (!library.holds(compiler_name)) {
    throw Failure(
        {file.name},
        fmt::format(
            "FORTRAN source needs IBM's FORTRAN G compiler, and no library has it. Give --library "
            "with its load module {} or its IEY decks, and --library with IBM's FORTRAN library",
            compiler_name));
  }
  const Source source = read_source(file);
  if (source.cards.empty()) throw Failure({file.name}, "the source has no statements");

  // Lines and names come from a full listing, whatever the user's own is to hold.
  CompilerFiles files{source, true};
  const std::string full = checked_options(parm, "SOURCE LIST MAP LINECNT=*") + "SOURCE,LIST,MAP,";
  const std::int32_t code = run_compiler(source, files, full, library, frontend);
  auto units = read_listing(files.listing, source.cards.size());
  // If no unit owns up to the return code, any of the messages may be its cause.
  if (std::ranges::all_of(units, [](const ProgramUnit& unit) { return unit.severity <= 4; })) {
    for (ProgramUnit& unit : units) unit.severity = code;
  }
  Compilation result;
  add_messages(units, source, result);
  if (result.errors.empty() && (code > 4 || files.deck.empty())) {
    result.errors.push_back(
        {Severity::error,
         {source.file, 1},
         fmt::format("the compiler returned {}, and made no sound deck", code)});
  }
  if (result.errors.empty()) {
    result.deck = std::move(files.deck);
    add_marks(units, source, result);
  }
  if (options.listing) {
    CompilerFiles kept{source, false};
    run_compiler(source, kept, "SOURCE," + parm, library, frontend);
    result.listing = printed(kept.listing);
  }
  return result;
}

/// A link starts at the first END that names an entry point, or else at the first section. FORTRAN
/// G names one for a main program only, but an assembler subroutine may name one too.
void put_main_program_first(std::vector<loader::File>& decks, const std::vector<bool>& is_fortran) {
  const auto first_other = std::ranges::find(is_fortran, false) - is_fortran.begin();
  std::vector<std::pair<std::ptrdiff_t, loader::Module>> with_entry;
  std::set<std::string> called;
  for (std::ptrdiff_t i = 0; i < std::ssize(decks); ++i) {
    std::string no_entry;
    for (loader::Module& module : loader::read_program(decks[i], no_entry).modules) {
      for (const auto& [esdid, item] : module.items) {
        if (item.type == loader::EsdType::external) called.insert(item.name);
      }
      if (module.entry) with_entry.emplace_back(i, std::move(module));
    }
  }
  const auto move_up = [&](std::ptrdiff_t i) {
    std::rotate(decks.begin(), decks.begin() + i, decks.begin() + i + 1);
  };
  if (with_entry.empty()) {
    if (first_other < std::ssize(decks)) return move_up(first_other);
    throw Failure({decks[0].name},
                  "there is no main program; s370 call runs one subprogram, and --entry names one");
  }
  const auto is_called = [&](const loader::EsdItem& item) {
    return (item.type == loader::EsdType::section || item.type == loader::EsdType::label) &&
           called.contains(item.name);
  };
  for (const auto& [i, module] : with_entry) {
    if (std::ranges::any_of(module.labels, is_called) ||
        std::ranges::any_of(module.items, [&](auto& each) { return is_called(each.second); }))
      continue;
    if (i != with_entry[0].first) move_up(i);
    return;
  }
}

}  // namespace s370::tools::fortran
