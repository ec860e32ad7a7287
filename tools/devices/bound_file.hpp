// The records that a unit or a DD name is bound to.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/supervisor/io/data_set.hpp"
#include "tools/support/diagnostic.hpp"
#include "tools/support/input_stream.hpp"
#include "tools/support/output_file.hpp"

namespace s370::tools {

/// What a DD name stands for.
struct Binding {
  enum class Kind { file, binary_file, in_stream, sysout, dummy };

  std::string name;  ///< in capitals
  Kind kind = Kind::file;
  std::filesystem::path path{};  ///< for in-stream data, only to name the job in messages
  std::string text{};            ///< in-stream data, as lines
  std::size_t first_line = 1;    ///< of that data in the job

  // Of a DD statement.
  core::RecordFormat format{};
  SourceLocation location{};
  std::optional<Diagnostic> unopened{};  ///< the warning, if no file is bound to its data set

  bool is_file() const { return kind == Kind::file || kind == Kind::binary_file; }
};

/// A data set with its file. The file is read when its records are first needed, and save()
/// replaces it only if they have changed. A stream's records pass as the program reads and writes
/// them.
class BoundFile {
 public:
  /// `in_use` lists the files that a unit must not write over. This one joins it. Throws Failure or
  /// loader::Error.
  BoundFile(const Binding& given, std::vector<std::filesystem::path>& in_use);

  /// Goes to the start, or for `extend` to the end. Output empties the file.
  core::Transfer open(core::Access access);
  /// `format` says where a raw record ends. A line with a bad character fails, but is still
  /// delivered.
  core::Transfer read(core::Form form, const core::RecordFormat& format,
                      std::vector<std::uint8_t>& record);
  /// In a `replay`, a stream has had the record already.
  core::Transfer write(core::Form form, std::span<const std::uint8_t> record, bool replay);
  /// Returns what the user must be told, or nothing.
  std::string save(RunEnd end);

  /// Such as "cards.txt: line 3", for the record that was read or written last.
  std::string last_record() const;

  const Binding binding;
  core::DataSet records;
  std::vector<std::string> damage;  ///< in the container that it is a member of

 private:
  core::Transfer with_path(core::Transfer transfer) const;
  core::Transfer read_raw(const core::RecordFormat& format, std::string_view& bytes);
  std::vector<std::uint8_t> read_whole();
  void load();
  void limit_records_held();
  bool take_from_stream(core::Form form, const core::RecordFormat& format);
  void open_for_output();

  std::vector<std::filesystem::path>& in_use_;
  bool is_stream_;
  std::shared_ptr<std::string> original_;  ///< the file's bytes, once they have been read
  std::size_t original_size_ = 0;
  std::shared_ptr<InputStream> input_;  ///< opened at the first read
  std::size_t sent_ = 0;          ///< the offset after the last record that went to the stream
  bool taken_back_ = false;       ///< whether the program has written over a record of the stream
  std::filesystem::path listed_;  ///< the entry that it made in `in_use_`, until it writes
  std::unique_ptr<OutputFile> output_;  ///< opened at the first write
};

}  // namespace s370::tools
