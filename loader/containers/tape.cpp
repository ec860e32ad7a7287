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

  static bool is_header(Bytes header, bool in_block) {
    const std::uint8_t flags = header[4];
    if ((flags & tape_mark) != 0)
      return !in_block && (flags & 0x1F) == 0 && number_at(header, 0, 2) == 0;
    return ((flags & starts_block) == 0) == in_block && (flags & 0x1F) <= with_bzip2;
  }

  TapeReader(Bytes bytes, Budget& budget) : bytes_(bytes), budget_(budget) {}

  void read(std::vector<Member>& members) {
    for (int number = 1; !at_end(); ++number) {
      Records blocks = read_tape_file();
      if (label(blocks, "VOL1") || label(blocks, "HDR1")) {
        // A tape that has only been initialised has a dummy HDR1.
        const auto header = label(blocks, "HDR1");
        if (!header || has_text(*header, 4, "00000000000000000")) {
          --number;
          continue;
        }
        read_labelled(blocks, add(members, number));
      } else if (!blocks.empty()) {
        set_records(add(members, number), std::move(blocks), 0, 0);
      } else if (number > 1 && !members.empty() && !sound_header_follows()) {
        return;  // what lies beyond two tape marks is left from earlier use
      }
    }
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(
        fmt::format("byte {} (tape file {}, block {}): {}", error_offset_, file_, block_, cause));
  }
  bool at_end() const { return at_ == bytes_.size(); }
  bool sound_header_follows() const {
    return bytes_.size() - at_ >= header_size && is_header(bytes_.subspan(at_), false);
  }

  Member& add(std::vector<Member>& members, int number) {
    budget_.spend(Budget::overhead);
    return members.emplace_back(Member{{{std::to_string(number)}}});
  }

  static std::optional<Bytes> label(const Records& blocks, std::string_view name) {
    for (std::size_t i = 0; i != blocks.size() && blocks[i].size() == card_size; ++i) {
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

  void read_labelled(const Records& labels, Member& data_set) {
    data_set.names.push_back({name_at(label(labels, "HDR1").value_or(labels[0]), 4, 17)});
    data_set.fault = "the tape is damaged in this data set";
    Records blocks = read_tape_file();
    const Records trailer = read_tape_file();
    const Bytes last = !trailer.empty() && trailer[0].size() == card_size ? trailer[0] : Bytes{};
    if (has_text(last, 0, "EOV1")) {
      data_set.fault = "the data set goes on to another tape";
      return;
    }
    if (!has_text(last, 0, "EOF1"))
      fail(fmt::format("data set {} has no EOF1 label after it", data_set.names[0].text));
    const std::size_t count = decimal(last.subspan(54, 6));
    if (count != 0 && count != blocks.size() % 1'000'000) {
      data_set.fault =
          fmt::format("its EOF1 label counts {} blocks, and the tape has {}", count, blocks.size());
      return;
    }
    data_set.fault.reset();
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
    try {
      data_set.records = deblock(std::move(blocks), format, length, budget_);
    } catch (const Error& fault) {
      data_set.fault = fault.what();
    }
  }

  /// The blocks up to a tape mark, or the end.
  Records read_tape_file() {
    Records blocks;
    ++file_;
    for (block_ = 1; !at_end() && read_block(blocks);) ++block_;
    return blocks;
  }

  bool read_block(Records& blocks) {
    joined_.clear();
    const std::size_t start = at_;
    std::uint8_t flags = 0;
    do {
      error_offset_ = at_;
      const Bytes rest = bytes_.subspan(at_);
      if (rest.size() < header_size) fail("the file is cut off inside this block");
      flags = rest[4];
      if (!is_header(rest, at_ != start))
        fail(fmt::format("a chunk's header has the flags X'{:02X}', which cannot be here", flags));
      const std::size_t length = rest[0] | rest[1] << 8;
      if (length > rest.size() - header_size) {
        fail(fmt::format("the file is cut off: a chunk has {} of its {} bytes",
                         rest.size() - header_size, length));
      }
      at_ += header_size + length;
      if ((flags & tape_mark) != 0) return false;
      const Bytes data = rest.subspan(header_size, length);
      joined_.insert(joined_.end(), data.begin(), data.end());
    } while ((flags & ends_block) == 0);
    error_offset_ = start;
    if ((bytes_[start + 4] & with_zlib) != 0) {
      expand_zlib(blocks);
    } else if ((bytes_[start + 4] & with_bzip2) != 0) {
      expand_bzip2(blocks);
    } else {
      blocks.append(joined_, budget_);
    }
    blocks.end(budget_);
    return true;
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
  Budget& budget_;
  std::size_t at_ = 0;
  std::size_t error_offset_ = 0;
  std::size_t file_ = 0;
  std::size_t block_ = 0;
  std::vector<std::uint8_t> joined_;
  std::vector<std::uint8_t> buffer_;
};

bool is_tape(Bytes bytes) {
  return bytes.size() >= TapeReader::header_size && number_at(bytes, 2, 2) == 0 && bytes[5] == 0 &&
         TapeReader::is_header(bytes, false);
}

void read_tape(Bytes bytes, Member& tape, Budget& budget) {
  TapeReader{bytes, budget}.read(tape.members);
}

}  // namespace

const ContainerForm tape_form{"tape", "a tape", is_tape, read_tape};

}  // namespace s370::loader
