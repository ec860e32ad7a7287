// AWS and HET tapes: chunks, blocks, files and labels.
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <bzlib.h>
#include <fmt/format.h>
#include <zlib.h>

#include "loader/containers/container.hpp"
#include "loader/objects/module.hpp"

namespace s370::loader {
namespace {

class TapeReader {
 public:
  static constexpr std::size_t header_size = 6;
  static constexpr std::uint8_t starts_block = 0x80;
  static constexpr std::uint8_t tape_mark = 0x40;
  static constexpr std::uint8_t ends_block = 0x20;
  static constexpr std::uint8_t with_bzip2 = 0x02;
  static constexpr std::uint8_t with_zlib = 0x01;
  static constexpr std::uint8_t with_bus_tech_zlib = 0x80;  ///< in the sixth byte

  static bool is_header(Bytes header, bool in_block) {
    const std::uint8_t flags = header[4];
    if ((flags & tape_mark) != 0)
      return !in_block && (flags & 0x1F) == 0 && number_at(header, 0, 2) == 0;
    return ((flags & starts_block) == 0) == in_block && (flags & 0x1F) <= with_bzip2;
  }

  TapeReader(Bytes bytes, Member& tape, Budget& budget)
      : bytes_(bytes), padding_(unpadded_size(bytes)), tape_(tape), budget_(budget) {}

  void read() {
    bool labelled = false;
    for (int number = 1; !at_end(); ++number) {
      Records blocks = read_tape_file();
      const auto header = label(blocks, "HDR1");
      const bool has_labels = header || label(blocks, "VOL1");
      // A tape that has only been initialised has a dummy HDR1.
      if (blocks.damage() ? labelled || has_labels || label(blocks, "HDR2")
                          : header && !has_text(*header, 4, "00000000000000000")) {
        labelled = true;
        if (header || !at_end()) read_labelled(blocks, add(number));
      } else if (has_labels) {
        --number;
        if (blocks.bytes().size() != blocks.size() * card_size)
          tape_.doubt =
              fmt::format("tape file {} has data among its labels, which is not read", file_);
      } else if (!blocks.empty()) {
        read_unlabelled(std::move(blocks), add(number));
      } else if (number > 1 && !tape_.members.empty() && !sound_header_at(at_, false)) {
        return;  // what lies beyond two tape marks is left from earlier use
      }
    }
    if (!marked_ && !tape_.fault) tape_.doubt = "it ends with no tape mark, so it may be cut off";
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { throw Error(placed(cause)); }
  std::string placed(std::string_view cause) const {
    return fmt::format("byte {} (tape file {}, block {}): {}", error_offset_, file_, block_, cause);
  }
  bool at_end() const { return at_ >= padding_ && !sound_header_at(at_, false); }
  bool sound_header_at(std::size_t at, bool in_block) const {
    return at + header_size <= bytes_.size() && is_header(bytes_.subspan(at), in_block);
  }
  /// A header has the lengths of its own chunk and of the one before, each with its low byte first.
  std::size_t length_at(std::size_t at) const { return bytes_[at] | bytes_[at + 1] << 8; }

  Member& add(int number) {
    budget_.spend(Budget::overhead);
    return tape_.members.emplace_back(Member{{{std::to_string(number)}}});
  }

  static std::optional<Bytes> label(const Records& blocks, std::string_view name) {
    for (std::size_t i = 0; i != blocks.size(); ++i) {
      if (blocks[i].empty() && blocks.damage()) continue;
      if (blocks[i].size() != card_size) break;
      if (has_text(blocks[i], 0, name)) return blocks[i];
      if (!has_text(blocks[i], 0, "VOL") && !has_text(blocks[i], 0, "UVL") &&
          !has_text(blocks[i], 0, "HDR")) {
        break;
      }
    }
    return {};
  }

  static std::size_t decimal(Bytes digits) {
    std::size_t value = 0;
    for (const std::uint8_t digit : digits) value = value * 10 + (digit & 15);
    return value;
  }

  void read_unlabelled(Records blocks, Member& data_set) {
    if (!marked_ && !tape_.whole) blocks.add_gap(tape_.fault.value_or(""), budget_);
    set_records(data_set, std::move(blocks), 0, 0);
  }

  void read_labelled(const Records& labels, Member& data_set) {
    if (const auto header = label(labels, "HDR1"))
      data_set.names.push_back({name_at(*header, 4, 17)});
    Records blocks = read_tape_file();
    const Records trailer = read_tape_file();
    const Bytes last = !trailer.empty() && trailer[0].size() == card_size ? trailer[0] : Bytes{};
    // Without HDR2, the records cannot be told.
    if (labels.damage() && !label(labels, "HDR2")) return data_set.note(labels.damage());
    if (has_text(last, 0, "EOV1")) {
      blocks.add_gap("the data set goes on to another tape", budget_);
    } else if (!has_text(last, 0, "EOF1")) {
      const std::string cause = trailer.damage().value_or(
          placed(fmt::format("data set {} has no EOF1 label after it", data_set.names[0].text)));
      blocks.add_gap(cause, budget_);
      tape_.note(cause);
      if (!trailer.damage()) at_ = bytes_.size();  // the files are out of step with the labels
    } else if (const std::size_t count = decimal(last.subspan(54, 6));
               count != 0 && count != blocks.size() % 1'000'000 && !blocks.damage()) {
      return data_set.note(fmt::format("its EOF1 label counts {} blocks, and the tape has {}",
                                       count, blocks.size()));
    }
    const Bytes second = label(labels, "HDR2").value_or(Bytes{});
    const std::uint8_t format = has_text(second, 4, "F")   ? recfm::fixed
                                : has_text(second, 4, "V") ? recfm::variable
                                                           : 0;
    set_records(data_set, std::move(blocks), format,
                second.empty() ? 0 : decimal(second.subspan(10, 5)));
  }

  static std::uint8_t likely_format(const Records& blocks) {
    if (blocks.empty() || is_load_module(blocks[0])) return recfm::undefined;
    bool variable = true;
    bool cards = true;
    for (std::size_t i = 0; i != blocks.size(); ++i) {
      variable = variable && is_variable_block(blocks[i]);
      cards = cards && blocks[i].size() % card_size == 0;
    }
    if (variable ||
        (is_variable_block(blocks[0]) && is_unload_header(blocks[0].subspan(2 * Descriptor::size))))
      return recfm::variable;
    return cards ? recfm::fixed : recfm::undefined;
  }

  /// With a `format` of zero, the blocks themselves tell it.
  void set_records(Member& data_set, Records blocks, std::uint8_t format, std::size_t length) {
    if (format == 0) {
      format = likely_format(blocks);
      length = card_size;
    }
    data_set.records = deblock(std::move(blocks), format, length, budget_);
  }

  /// The blocks up to a tape mark, or the end. A damaged one leaves a gap.
  Records read_tape_file() {
    Records blocks;
    if (!at_end()) ++file_;
    marked_ = false;
    for (std::size_t number = 1; !marked_ && !at_end(); ++number) {
      block_ = number;
      try {
        read_block(blocks);
      } catch (const Error& fault) {
        blocks.add_gap(fault.what(), budget_);
        tape_.note(fault.what());
      }
    }
    return blocks;
  }

  /// The header that gives the length of the chunk at `at_` as that of the one before it.
  std::optional<std::size_t> header_after_chunk() {
    budget_.spend(32 * Budget::overhead);
    const bool may_be_mark = length_at(at_) == 0 || bytes_[at_ + 4] == tape_mark;
    for (std::size_t length = may_be_mark ? 0 : 1; length <= 0xFFFF; ++length) {
      const std::size_t at = at_ + header_size + length;
      if ((sound_header_at(at, false) || sound_header_at(at, true)) &&
          length_at(at + 2) == length && (bytes_[at + 5] & ~with_bus_tech_zlib) == 0 &&
          (bytes_[at + 4] & (starts_block | tape_mark | ends_block)) != 0)
        return at;
    }
    return {};
  }

  /// Throws Error if the header is bad, with `at_` past the chunk, or else at the end of the tape.
  Bytes take_chunk(bool in_block) {
    error_offset_ = at_;
    const Bytes rest = bytes_.subspan(at_);
    if (rest.size() < header_size) {
      at_ = bytes_.size();
      fail("the file is cut off inside this block");
    }
    const std::size_t length = length_at(at_);
    const std::size_t end = at_ + header_size + length;
    const bool sound = is_header(rest, in_block);
    const bool fits = end <= bytes_.size();
    const bool followed = length == 0 || (fits && end >= padding_) ||
                          sound_header_at(end, (rest[4] & ends_block) == 0);
    const auto next = sound && followed ? end : header_after_chunk();
    if (sound && fits && next.value_or(end) == end) {
      at_ = end;
      return rest.subspan(header_size, length);
    }
    marked_ = next == at_ + header_size;
    at_ = next.value_or(bytes_.size());
    if (!sound) {
      fail(fmt::format("a chunk's header has the flags X'{:02X}', which cannot be here{}", rest[4],
                       next ? "" : "; the rest of the tape cannot be read"));
    }
    if (next) fail(fmt::format("a chunk's header gives the wrong length, {}", length));
    fail(fmt::format("the file is cut off: a chunk has {} of its {} bytes",
                     rest.size() - header_size, length));
  }

  void read_block(Records& blocks) {
    joined_.clear();
    const std::size_t start = at_;
    std::uint8_t flags = 0;
    do {
      const Bytes data = take_chunk(at_ != start);
      flags = bytes_[at_ - data.size() - 2];
      marked_ = (flags & tape_mark) != 0;
      if (marked_) return;
      joined_.insert(joined_.end(), data.begin(), data.end());
    } while ((flags & ends_block) == 0);
    error_offset_ = start;
    if ((bytes_[start + 4] & with_bzip2) != 0) {
      expand_bzip2(blocks);
    } else if ((bytes_[start + 4] & with_zlib) != 0 || bytes_[start + 5] == with_bus_tech_zlib) {
      expand_zlib(blocks);
    } else {
      blocks.append(joined_, budget_);
    }
    blocks.end(budget_);
  }

  /// Calls `step` while it fills the buffer, and returns its last status.
  template <class Stream>
  int decompress(Stream& stream, int unfinished, auto step, Records& blocks) {
    budget_.spend(Budget::overhead);
    buffer_.resize(1 << 16);
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(joined_.data());
    stream.avail_in = static_cast<unsigned>(joined_.size());
    int status = unfinished;
    while (status == unfinished && stream.avail_out == 0) {
      stream.next_out = reinterpret_cast<decltype(stream.next_out)>(buffer_.data());
      stream.avail_out = static_cast<unsigned>(buffer_.size());
      status = step();
      blocks.append(Bytes{buffer_}.first(buffer_.size() - stream.avail_out), budget_);
    }
    return status;
  }

  void expand_zlib(Records& blocks) {
    z_stream stream{};
    if (inflateInit(&stream) != Z_OK) fail("zlib cannot start");
    const std::unique_ptr<z_stream, int (*)(z_stream*)> end{&stream, inflateEnd};
    const auto step = [&] { return inflate(&stream, Z_NO_FLUSH); };
    if (decompress(stream, Z_OK, step, blocks) != Z_STREAM_END) {
      fail(fmt::format("the zlib data is damaged: {}",
                       stream.msg != nullptr ? stream.msg : "it ends too soon"));
    }
  }

  void expand_bzip2(Records& blocks) {
    bz_stream stream{};
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) fail("libbz2 cannot start");
    const std::unique_ptr<bz_stream, int (*)(bz_stream*)> end{&stream, BZ2_bzDecompressEnd};
    const auto step = [&] { return BZ2_bzDecompress(&stream); };
    if (decompress(stream, BZ_OK, step, blocks) != BZ_STREAM_END) fail("the bzip2 data is damaged");
  }

  Bytes bytes_;
  std::size_t padding_;
  Member& tape_;
  Budget& budget_;
  bool marked_ = false;  ///< a tape mark ended the last file
  std::size_t at_ = 0;
  std::size_t error_offset_ = 0;
  std::size_t file_ = 0;
  std::size_t block_ = 0;
  std::vector<std::uint8_t> joined_;
  std::vector<std::uint8_t> buffer_;
};

bool is_tape(Bytes bytes) {
  return bytes.size() >= TapeReader::header_size && number_at(bytes, 2, 2) == 0 &&
         (bytes[5] & ~TapeReader::with_bus_tech_zlib) == 0 && TapeReader::is_header(bytes, false);
}

void read_tape(Bytes bytes, Member& tape, Budget& budget) {
  TapeReader{bytes, tape, budget}.read();
}

}  // namespace

const ContainerForm tape_form{"tape", "a tape", is_tape, read_tape};

}  // namespace s370::loader
