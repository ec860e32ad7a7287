// From cards to modules.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "loader/objects/cards.hpp"
#include "loader/objects/module.hpp"
#include "loader/objects/wrong_kind.hpp"
#include "loader/text/ebcdic.hpp"
#include "loader/text/encoding.hpp"

namespace s370::loader {
namespace {

constexpr std::size_t data_column = 17;
constexpr std::size_t data_capacity = 56;

/// A CMS library has a header or separators, and a directory whose cards may hold anything.
bool marks_cms_library(const Card& card) {
  const std::string start = card.text(1, 6);
  return card.binary(1, 4) == 0x61FFFF61 || card.type() == "LDT" || card.text(1, 4) == " LDT" ||
         start == "DMSLIB" || start == "LIBPDS";
}

class DeckReader {
 public:
  DeckReader(const File& file, PartialDeck& result) : file_(file), result_(result) {}

  void read() {
    if (is_load_module(file_.bytes)) return read_load_module(file_, result_);
    if (!has_object_records(file_.bytes)) {
      throw card_error(file_.name, 1,
                       file_.bytes.empty() ? "the file is empty"
                                           : "not an object deck: no card has X'02' in column 1 "
                                             "and ESD, TXT, RLD or END after it");
    }
    const std::vector<Card> cards = read_cards(file_);
    cms_library_ = std::ranges::any_of(cards, marks_cms_library);
    for (const Card& card : cards) {
      card_ = &card;
      read_card();
    }
    if (in_module()) fail("the deck ends here, and the module has no END card");
    if (result_.deck.modules.empty()) throw card_error(file_.name, 1, "the deck has no module");
  }

 private:
  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
    throw card_error(file_.name, card_->number, fmt::format(cause, std::forward<Args>(args)...));
  }
  bool in_module() const { return result_.last_is_faulty; }
  std::uint16_t halfword(std::size_t column) const {
    return static_cast<std::uint16_t>(card_->binary(column, column + 1));
  }

  Module& module() {
    if (!in_module())
      fail("{} card outside a module: no ESD card comes before it", card_->text(2, 4));
    return result_.deck.modules.back();
  }

  std::size_t byte_count(std::size_t limit) const {
    const std::size_t count = halfword(11);
    if (count > limit)
      fail("the {} byte count is {}, and a card holds {}", card_->type(), count, limit);
    return count;
  }

  void count_item(std::size_t& count, std::size_t limit) const {
    if (++count > limit)
      fail("the file has more than the limit of {} {} items", limit, card_->type());
  }

  void read_card() {
    const std::string type = card_->type();
    if (type == "ESD") return read_esd();
    if (type == "TXT") return read_txt();
    if (type == "RLD") return read_rld();
    if (type == "END") return read_end();
    if (type == "REP" || card_->text(1, 5) == " REP") return read_rep();
    if (type == "SYM" || type == "XSD" || card_->text(1, 1) == "*") return;
    if (in_module() && marks_cms_library(*card_))
      fail("the library member ends here, and has no END card");
    if (!in_module() && (read_control_statement() || cms_library_)) return;
    if (!type.empty()) fail("unknown record type '{}'", type);
    fail("not an object record: column 1 is X'{:02X}', not X'02'", card_->bytes[0]);
  }

  /// Of the linkage editor's statements, ENTRY counts; those that name or mark the output do not.
  bool read_control_statement() {
    std::string line = card_->text(1, 71);
    if (line == "/*" || line.starts_with("/* ")) return true;
    if (!line.starts_with(' ')) return false;
    const auto take_word = [&] {
      line.erase(0, line.find_first_not_of(' '));
      std::string word = line.substr(0, line.find(' '));
      line.erase(0, word.size());
      return word;
    };
    const std::string verb = take_word();
    if (verb == "ENTRY" && !result_.deck.entry_statement) {
      result_.deck.entry_statement = EntryPoint{.name = take_word(), .card = card_->number};
    }
    constexpr std::string_view layout[] = {"CHANGE",  "EXPAND", "INSERT", "ORDER",
                                           "OVERLAY", "PAGE",   "REPLACE"};
    if (!cms_library_ && std::ranges::count(layout, verb) != 0)
      fail("the linkage editor's {} statement is not supported", verb);
    if (verb == "INCLUDE" || verb == "LIBRARY")
      fail("{} is not supported: name the file on the command line, or with --library", verb);
    return verb == "ENTRY" || verb == "NAME" || verb == "ALIAS" || verb == "SETSSI" ||
           verb == "IDENTIFY" || verb == "SETCODE" || verb == "MODE";
  }

  void read_esd() {
    if (!in_module()) {
      result_.deck.modules.push_back({file_.name});
      result_.last_is_faulty = true;
      z390_layout_ = true;
    }
    const std::size_t count = byte_count(48);
    z390_layout_ = z390_layout_ && count <= 16;
    std::uint16_t esdid = halfword(15);
    for (std::size_t column = data_column; column < data_column + count; column += 16) {
      count_item(esd_items_, max_esd_items);
      EsdItem item = read_esd_item(column);
      if (item.type == EsdType::label) {
        module().labels.push_back(std::move(item));
      } else if (esdid == 0 || card_->blank(15, 16)) {
        fail("ESD item '{}' has no ESDID in columns 15-16", item.name);
      } else if (!module().items.try_emplace(esdid++, std::move(item)).second) {
        fail("ESDID {} is defined twice; an END card may be missing before this one", esdid - 1);
      }
    }
  }

  EsdItem read_esd_item(std::size_t column) {
    const std::uint32_t code = card_->binary(column + 8, column + 8);
    const std::uint32_t flag = card_->binary(column + 12, column + 12);
    const auto field = [&](std::size_t first) {
      return card_->blank(first, first + 2) ? 0 : card_->binary(first, first + 2);
    };
    const bool unnamed = card_->binary(column, column + 3) == 0;
    EsdItem item{.name = unnamed ? "" : card_->text(column, column + 7),
                 .type = static_cast<EsdType>(code),
                 .address = field(column + 9),
                 .length = field(column + 13),
                 .card = card_->number};
    if (!settle_type(item)) fail("ESD item '{}' has the unknown type X'{:02X}'", item.name, code);
    if (item.type == EsdType::label) item.owner = halfword(column + 14);
    if (item.type == EsdType::pseudoregister) item.alignment = std::bit_ceil((flag & 15) + 1);
    if (!item.has_storage() && item.type != EsdType::pseudoregister) item.length = 0;
    if (item.is_control_section() && flag != 0x07) z390_layout_ = false;
    return item;
  }

  void read_txt() {
    const std::size_t count = byte_count(data_capacity);
    z390_layout_ = z390_layout_ && count <= 16;
    const auto data = card_->columns(data_column, card_size).first(count);
    module().text.push_back(
        {halfword(15), card_->binary(6, 8), {data.begin(), data.end()}, card_->number});
  }

  void read_rld() {
    const auto add = [this](Relocation item, std::uint8_t flag) {
      item.card = card_->number;
      if (z390_layout_ && flag == 0x30 && item.target != 0) {  // how z390 subtracts a fullword
        item.type = Relocation::Type::a;
        item.length = 4;
        item.subtract = true;
      }
      count_item(rld_items_, max_rld_items);
      module().relocations.push_back(item);
    };
    if (!read_rld_items(card_->columns(data_column, card_size).first(byte_count(64)), add))
      fail("the RLD byte count ends inside an item");
  }

  void read_end() {
    Module& current = module();
    if (!card_->blank(17, 24) && card_->bytes[16] != 0) {
      current.entry = EntryPoint{.name = card_->text(17, 24), .card = card_->number};
    } else if (!card_->blank(6, 8)) {
      const std::uint16_t esdid = card_->blank(15, 16) ? 0 : halfword(15);
      current.entry = EntryPoint{"", esdid, card_->binary(6, 8), card_->number};
    }
    complete_module(current, card_->bytes[28] == 0 ? card_->binary(30, 32) : 0, z390_layout_);
    result_.last_is_faulty = false;
  }

  std::uint32_t hex_field(std::size_t first, std::size_t last, bool may_be_blank) const {
    std::uint32_t value = 0;
    for (const std::uint8_t byte : card_->columns(first, last)) {
      if (may_be_blank && byte == ebcdic_blank) continue;
      const int digit = hex_digit(from_ebcdic(byte));
      if (digit < 0) {
        fail("REP columns {}-{} should be hex digits, and hold '{}'", first, last,
             card_->text(first, last));
      }
      value = value << 4 | static_cast<std::uint32_t>(digit);
    }
    return value;
  }

  void read_rep() {
    Text patch{static_cast<std::uint16_t>(hex_field(14, 16, true)),
               hex_field(7, 12, false),
               {},
               card_->number};
    for (std::size_t column = data_column;; column += 5) {
      if (column + 3 > 72) fail("the REP data runs past column 72");
      const std::uint32_t group = hex_field(column, column + 3, false);
      patch.bytes.push_back(static_cast<std::uint8_t>(group >> 8));
      patch.bytes.push_back(static_cast<std::uint8_t>(group));
      const std::string separator = card_->text(column + 4, column + 4);
      if (separator.empty()) break;
      if (separator != ",") fail("REP column {} should be a comma or a blank", column + 4);
    }
    module().patches.push_back(std::move(patch));
  }

  const File& file_;
  PartialDeck& result_;
  const Card* card_ = nullptr;
  std::size_t esd_items_ = 0;
  std::size_t rld_items_ = 0;
  bool cms_library_ = false;
  bool z390_layout_ = false;  ///< one item an ESD card, flag X'07', at most 16 bytes of text a card
};

}  // namespace

std::string_view abbreviation(EsdType type) {
  switch (type) {
    case EsdType::section: return "SD";
    case EsdType::label: return "LD";
    case EsdType::external: return "ER";
    case EsdType::private_code: return "PC";
    case EsdType::common: return "CM";
    case EsdType::pseudoregister: return "PR";
    case EsdType::weak_external: return "WX";
  }
  return {};
}

bool settle_type(EsdItem& item) {
  if (const int code = static_cast<int>(item.type); code >= 0x0D && code <= 0x0F) {
    constexpr EsdType on_quadword[] = {EsdType::section, EsdType::private_code, EsdType::common};
    item.type = on_quadword[code - 0x0D];
    item.alignment = 16;
  }
  if (item.type == EsdType::private_code) item.name.clear();
  return !abbreviation(item.type).empty();
}

bool read_rld_items(Bytes data, const std::function<void(Relocation, std::uint8_t)>& take) {
  Bytes esdids;  // an item whose flag has its last bit on shares them with the next
  for (; !data.empty(); data = data.subspan(4)) {
    if (data.size() < (esdids.empty() ? 8U : 4U)) return false;
    if (esdids.empty()) esdids = std::exchange(data, data.subspan(4));
    const std::uint8_t flag = data[0];
    take({.target = static_cast<std::uint16_t>(number_at(esdids, 0, 2)),
          .position = static_cast<std::uint16_t>(number_at(esdids, 2, 2)),
          .address = number_at(data, 1, 3),
          .length = static_cast<std::uint8_t>((flag >> 2 & 3) + 1 + (flag >> 4 & 4)),
          .type = static_cast<Relocation::Type>(flag >> 4 & 3),
          .subtract = (flag & 2) != 0},
         flag);
    if ((flag & 1) == 0) esdids = {};
  }
  return true;
}

std::string place_in(const Module& module, int card) {
  return fmt::format("{}: {} {}", module.file, module.is_load_module ? "record" : "card", card);
}

Error module_error(const Module& module, int card, const std::string& cause) {
  return Error{fmt::format("{}: {}", place_in(module, card), cause)};
}

PartialDeck read_until_fault(const File& file) {
  PartialDeck result;
  try {
    DeckReader{file, result}.read();
  } catch (const Error& fault) {
    const WrongKind* kind = wrong_kind(file.bytes);
    result.fault = kind != nullptr ? kind->error(file.name) : fault;
  }
  return result;
}

Deck read_deck(const File& file) {
  PartialDeck result = read_until_fault(file);
  if (result.fault) throw Error(*result.fault);
  return std::move(result.deck);
}

}  // namespace s370::loader
