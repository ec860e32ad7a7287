// From a file as people save it to lines of Latin-1.
#pragma once

#include "s370/loader/link.hpp"
#include "tools/assembler/syntax.hpp"

namespace s370::tools::assembler {

struct SourceText {
  std::string text;  ///< UTF-8 with LF line ends
  /// For a file that was read as Windows-1252, the first line (from 0) that is not UTF-8.
  std::optional<std::size_t> legacy_line{};
};
SourceText decode_source(const loader::File& file);

/// One line of UTF-8, with tabs expanded and typographic characters made plain.
std::string plain_line(std::string_view utf8);

}  // namespace s370::tools::assembler
