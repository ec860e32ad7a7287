// XMIT files, in the NETDATA form of TSO's TRANSMIT.
#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "loader/containers/container.hpp"
#include "loader/text/ebcdic.hpp"

namespace s370::loader {
namespace {

class XmitReader {
 public:
  static constexpr std::uint8_t first_segment = 0x80;
  static constexpr std::uint8_t last_segment = 0x40;
  static constexpr std::uint8_t control_record = 0x20;

  XmitReader(Member& xmit, Budget& budget) : xmit_(xmit), members_(xmit.members), budget_(budget) {}

  void read(Bytes bytes) {
    std::vector<std::uint8_t> record;
    std::uint8_t first_flags = 0;
    for (std::size_t at = 0;; at += bytes[at]) {
      error_offset_ = at;
      if (bytes.size() - at < 2 || bytes[at] > bytes.size() - at)
        fail("the file is cut off before its INMR06 record");
      if (bytes[at] < 2) fail(fmt::format("a segment has a length of {}", bytes[at]));
      const std::uint8_t flags = bytes[at + 1];
      if (((flags & first_segment) != 0) != (first_flags == 0))
        fail(fmt::format("a segment with the flags X'{:02X}' is out of order", flags));
      if (first_flags == 0) first_flags = flags;
      const Bytes data = bytes.subspan(at + 2, bytes[at] - 2);
      record.insert(record.end(), data.begin(), data.end());
      if ((flags & last_segment) == 0) continue;
      if ((first_flags & control_record) == 0) {
        if (members_.empty()) fail("data comes before any INMR03 record");
        members_.back().records.add(record, budget_);
      } else if (has_text(record, 0, "INMR02")) {
        describe_file(record);
      } else if (has_text(record, 0, "INMR03")) {
        end_file();
        start_file();
      } else if (has_text(record, 0, "INMR06")) {
        end_file();
        return check_end(bytes.subspan(at));
      } else if (!has_text(record, 0, "INMR")) {
        fail("a control record does not start with INMR");
      }
      record.clear();
      first_flags = 0;
    }
  }

 private:
  /// The keys of text units: a message, the data set name, LRECL, RECFM, and the utility.
  enum Key { inmterm = 0x28, inmdsnam = 0x02, inmlrecl = 0x42, inmrecfm = 0x49, inmutiln = 0x1028 };

  struct Description {
    std::string name;
    std::size_t length = 0;
    std::uint8_t format = 0;
    bool unloaded = false;
  };

  [[noreturn]] void fail(std::string_view cause) const {
    const std::string fault = fmt::format("byte {}: {}", error_offset_, cause);
    if (!members_.empty()) members_.back().records.add_gap(fault, budget_);
    throw Error(fault);
  }

  void check_end(Bytes rest) {
    if (!files_.empty() && files_.rbegin()->first > members_.size()) {
      xmit_.doubt =
          fmt::format("it announces {} files, and has {}", files_.rbegin()->first, members_.size());
    }
    for (std::size_t at = 0; at < rest.size() && at < 1 << 16; ++at) {
      if (!has_text(rest, at + 2, "INMR01")) continue;
      xmit_.doubt =
          fmt::format("byte {}: another XMIT file follows, which is not read", error_offset_ + at);
      return;
    }
  }

  Bytes take(Bytes& rest, std::size_t count) const {
    if (count > rest.size()) fail("the INMR02 record ends inside a text unit");
    const Bytes taken = rest.first(count);
    rest = rest.subspan(count);
    return taken;
  }
  std::uint32_t take_number(Bytes& rest, std::size_t size) const {
    return number_at(take(rest, size), 0, size);
  }

  /// A file has an INMR02 for each utility that it went through; the first is of the original.
  void describe_file(Bytes rest) {
    budget_.spend(Budget::overhead);
    take(rest, 6);
    Description& file = files_[take_number(rest, 4)];
    std::vector<std::uint8_t> name;
    while (!rest.empty()) {
      const std::uint32_t key = take_number(rest, 2);
      if (key == inmterm && file.name.empty()) file.name = "MESSAGE";
      for (std::uint32_t count = take_number(rest, 2); count != 0; --count) {
        const std::size_t length = take_number(rest, 2);
        const Bytes value = take(rest, length);
        if (value.empty()) continue;
        if (key == inmdsnam) {
          if (!name.empty()) name.push_back(ebcdic_of('.'));
          name.insert(name.end(), value.begin(), value.end());
        }
        if (key == inmlrecl && file.length == 0) file.length = number_at(value, 0, value.size());
        if (key == inmrecfm && file.format == 0) file.format = value[0] & recfm::kind_bits;
        if (key == inmutiln && has_text(value, 0, "IEBCOPY")) file.unloaded = true;
      }
    }
    if (file.name.empty()) file.name = name_at(name, 0, std::min<std::size_t>(name.size(), 44));
  }

  void start_file() {
    budget_.spend(Budget::overhead);
    Member& file = members_.emplace_back(Member{{{std::to_string(members_.size() + 1)}}});
    if (const std::string& name = files_[members_.size()].name; !name.empty())
      file.names.push_back({name});
  }

  void end_file() {
    if (members_.empty()) return;
    Member& file = members_.back();
    const Description& said = files_[members_.size()];
    const bool unloaded = !file.records.empty() && is_unload_header(file.records[0]);
    file.records.variable = unloaded || said.format == recfm::variable;
    if (unloaded) return;
    if (said.unloaded) file.fault = "record 1: not the header of an IEBCOPY unload";
    if (said.format == recfm::fixed) file.records.split(said.length, budget_);
  }

  Member& xmit_;
  std::vector<Member>& members_;
  Budget& budget_;
  std::map<std::size_t, Description> files_;
  std::size_t error_offset_ = 0;
};

bool is_xmit(Bytes bytes) {
  constexpr std::uint8_t flags = XmitReader::first_segment | XmitReader::control_record;
  return has_text(bytes, 2, "INMR01") && (bytes[1] & ~XmitReader::last_segment) == flags;
}

void read_xmit(Bytes bytes, Member& xmit, Budget& budget) { XmitReader{xmit, budget}.read(bytes); }

}  // namespace

const ContainerForm xmit_form{"XMIT", "an XMIT file", is_xmit, read_xmit};

}  // namespace s370::loader
