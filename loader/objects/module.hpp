// An object module: what the cards from the first ESD to END say. Each item keeps its card number.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "loader/records/records.hpp"

namespace s370::loader {

inline constexpr std::uint32_t address_limit = 1U << 24;
inline constexpr std::size_t max_esd_items = 1'000'000;
inline constexpr std::size_t max_rld_items = 4'500'000;  // storage holds 4,194,304 fullwords

/// The values are those of the ESD's type byte.
enum class EsdType : std::uint8_t {
  section = 0x00,
  label = 0x01,
  external = 0x02,
  private_code = 0x04,
  common = 0x05,
  pseudoregister = 0x06,
  weak_external = 0x0A,
};

/// "SD", "LD" and so on.
std::string_view abbreviation(EsdType type);

struct EsdItem {
  std::string name;
  EsdType type = EsdType::section;
  std::uint32_t address = 0;  ///< as assembled
  std::uint32_t length = 0;
  std::uint32_t alignment = 8;
  std::uint16_t owner = 0;  ///< the ESDID of a label's section
  int card = 0;

  bool is_control_section() const {
    return type == EsdType::section || type == EsdType::private_code;
  }
  bool has_storage() const { return is_control_section() || type == EsdType::common; }
  bool holds(std::uint32_t first, std::size_t count) const {
    return first >= address && first - address + count <= length;
  }
};

/// Turns a quadword type into its plain one, and drops private code's name. False if the type is
/// unknown.
bool settle_type(EsdItem& item);

struct Text {
  std::uint16_t esdid = 0;
  std::uint32_t address = 0;
  std::vector<std::uint8_t> bytes;
  int card = 0;
};

struct Relocation {
  enum class Type : std::uint8_t { a, v, q, cxd };

  std::uint16_t target = 0;    ///< the ESDID whose address is added
  std::uint16_t position = 0;  ///< the ESDID of the section that holds the constant
  std::uint32_t address = 0;
  std::uint8_t length = 4;
  Type type = Type::a;
  bool subtract = false;
  int card = 0;
};

/// Gives `take` each item of an RLD's data, with its flag byte. False if the data ends inside one.
bool read_rld_items(Bytes data,
                    const std::function<void(Relocation item, std::uint8_t flag)>& take);

/// By name, or else by ESDID and address.
struct EntryPoint {
  std::string name;
  std::uint16_t esdid = 0;
  std::uint32_t address = 0;
  int card = 0;
};

struct Module {
  std::string file;
  std::map<std::uint16_t, EsdItem> items;  ///< by ESDID
  std::vector<EsdItem> labels;
  std::vector<Text> text;
  std::vector<Text> patches;  ///< from REP cards; they go on after all the text
  std::vector<Relocation> relocations;
  std::optional<EntryPoint> entry;
  /// z390 counts addresses outside the ESD from the start of each section. Reading corrects them,
  /// but not the values of address constants: this tells the linker to.
  bool constants_from_section_start = false;
  /// In a load module, addresses count from its start and each `card` is a record's number. Labels
  /// are among the items too, and a constant holds its target's address already.
  bool is_load_module = false;
};

/// Such as "a.obj: card 3".
std::string place_in(const Module& module, int card);
Error module_error(const Module& module, int card, const std::string& cause);

struct Deck {
  std::vector<Module> modules;
  std::optional<EntryPoint> entry_statement;  ///< a linkage editor ENTRY between modules
};

/// Takes a deck or a load module. Every ESDID and address in the result is valid. Throws Error.
Deck read_deck(const File& file);

/// As much of a file as can be read, so that a library's sound modules can still be used. A module
/// with a fault comes last.
struct PartialDeck {
  Deck deck;
  std::optional<Error> fault;
  bool last_is_faulty = false;
  bool unsupported = false;  ///< the module is sound, but of a kind that cannot be linked
};
PartialDeck read_until_fault(const File& file);

/// A load module's records are simply joined, or each has a descriptor word. In the second form,
/// its directory entry may come first.
bool is_load_module(Bytes bytes);

/// Whether a directory entry is long enough to hold an entry point and a storage size.
bool describes_load_module(Bytes directory);
std::uint32_t entry_point_of(Bytes directory);
std::uint32_t storage_needed(Bytes directory);

/// Adds a load module to `result`, as far as it can be read. Throws Error.
void read_load_module(const File& file, PartialDeck& result);

/// Takes a module without pseudoregisters or patches, whose ESDIDs count from 1.
std::vector<std::uint8_t> write_deck(const Module& module);

/// At END: fills in the lengths and ESDIDs that were left out, and checks every reference. Throws
/// Error.
void complete_module(Module& module, std::uint32_t length_on_end, bool z390_layout);

}  // namespace s370::loader
