#include "tools/fortran/compiler.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/text/ebcdic.hpp"
#include "tools/fortran/listing.hpp"
#include "tools/fortran/results.hpp"
#include "tools/jcl/parm.hpp"
#include "tools/support/address_names.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/source_text.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

const std::string compiler_name = "IEYFORT";

/// The compiler's data sets, all in memory.
class CompilerFiles : public core::Devices {
 public:
  /// If `numbered`, each card has its index in columns 73-80, which the listing repeats.
  CompilerFiles(const fortran::Source& source, bool numbered)
      : source_(source), numbered_(numbered) {}

  std::optional<core::DataDefinition> open_data_set(const std::string& name,
                                                    core::Access access) override {
    if (name == "SYSLIN") return core::DataDefinition{syslin};
    return Devices::open_data_set(name, access);
  }

  core::Transfer get_record(const core::DataDefinition& /*data_set*/,
                            std::vector<std::uint8_t>& record) override {
    // A long run of comments would bring the message IEY033I.
    while (numbered_ && cards_read < source_.cards.size() && source_.cards[cards_read].comment)
      ++cards_read;
    if (cards_read == source_.cards.size()) return {core::Transfer::Status::end_of_file};
    const std::string& card = source_.cards[cards_read].text;
    record.clear();
    for (const char c : numbered_ ? fortran::numbered(card, cards_read) : card)
      record.push_back(*loader::to_ebcdic(static_cast<std::uint8_t>(c)));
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
  const fortran::Source& source_;
  bool numbered_;
};

/// The compiler's phases are members of their own, or else were link-edited into its root.
class CompilerPhases : public core::ProgramLibrary {
 public:
  CompilerPhases(Libraries& libraries, const loader::Image& root)
      : libraries_(libraries), root_(root) {}

  bool holds(const std::string& name) override {
    return libraries_.holds(name) || section(name) != root_.sections.end();
  }
  Fetched fetch(const std::string& name, std::uint32_t origin) override {
    return libraries_.holds(name) ? libraries_.fetch(name, origin)
                                  : Fetched{{}, section(name)->address};
  }
  void placed(const std::string& /*name*/, std::uint32_t /*origin*/) override {}

 private:
  std::vector<loader::Section>::const_iterator section(const std::string& name) const {
    return std::ranges::find(root_.sections, name, &loader::Section::name);
  }

  Libraries& libraries_;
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

/// The compiler passes over an option that it does not know, so they are checked here. Those in
/// the list `left_out` are dropped, also with NO.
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
std::int32_t run_compiler(const fortran::Source& source, CompilerFiles& files,
                          const std::string& parm, Libraries& libraries, const Frontend& frontend) {
  const loader::Image image = libraries.link_member(compiler_name, 0x10000);
  core::Machine machine{{.host_supervisor = true}};
  machine.write(image.origin, image.bytes);
  const auto end = static_cast<std::uint32_t>(image.origin + image.bytes.size());
  core::Supervisor supervisor{machine, {image.origin, end, image.entry}, files};
  CompilerPhases phases{libraries, image};
  core::use_library(supervisor, phases);
  core::pass_arguments(supervisor, std::array{parm_field(parm + "LOAD,NODECK")});

  // The bound is only there to end a compiler that loops.
  constexpr std::uint64_t stretch = 50'000'000;
  const std::uint64_t most = 10 * stretch + 1'000'000 * std::uint64_t{source.cards.size()};
  core::Ending ending;
  do {
    ending = supervisor.run(stretch);
  } while (ending.status == core::Ending::Status::limit && machine.instructions() < most &&
           !frontend.wants_to_stop());
  if (ending.status == core::Ending::Status::returned) return ending.return_code;
  throw Failure(fmt::format(
      "{}:{}: the compiler {} at {}{}{}", source.file,
      source.cards[std::max<std::size_t>(files.cards_read, 1) - 1].line,
      ending.abend.empty() ? "did not finish, and was stopped" : "ended with abend " + ending.abend,
      address_and_location(image, machine.registers().psw.address()),
      ending.cause.empty() ? "" : ": ", ending.cause));
}

}  // namespace

Compilation compile(const loader::File& file, const CompileOptions& options, Libraries& libraries,
                    const Frontend& frontend) {
  const std::string parm = checked_options(options.parm, "LOAD DECK");
  if (!libraries.holds(compiler_name)) {
    throw Failure(fmt::format(
        "{}: FORTRAN source needs IBM's FORTRAN G compiler, and no library has it. Give --library "
        "with its load module {} or its IEY decks, and --library with IBM's FORTRAN library",
        file.name, compiler_name));
  }
  const fortran::Source source = fortran::read_source(file);
  if (source.cards.empty()) throw Failure(file.name + ": the source has no statements");

  // Lines and names come from a full listing, whatever the user's own is to hold.
  CompilerFiles files{source, true};
  const std::string full = checked_options(parm, "SOURCE LIST MAP LINECNT=*") + "SOURCE,LIST,MAP,";
  const std::int32_t code = run_compiler(source, files, full, libraries, frontend);
  const auto units = fortran::read_listing(files.listing, source.cards.size());
  Compilation result;
  fortran::add_messages(units, source, result);
  if (result.errors.empty() && (code > 4 || files.deck.empty())) {
    result.errors.push_back(
        fmt::format("{}:1: the compiler returned {}, and made no sound deck", source.file, code));
  }
  if (result.errors.empty()) {
    result.deck = std::move(files.deck);
    fortran::add_marks(units, source, result);
  }
  if (options.listing) {
    CompilerFiles kept{source, false};
    run_compiler(source, kept, "SOURCE," + parm, libraries, frontend);
    result.listing = fortran::printed(kept.listing);
  }
  return result;
}

}  // namespace s370::tools
