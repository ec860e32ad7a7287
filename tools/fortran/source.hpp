// From FORTRAN source as people save it to the cards that IBM's compiler reads.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "s370/loader/link.hpp"
#include "tools/support/diagnostic.hpp"

namespace s370::tools::fortran {

/// Whether a file of source is FORTRAN rather than assembler. Its name decides only in doubt.
bool is_fortran(const loader::File& file);

/// Whether it starts with a name, perhaps with subscripts, and then an equals sign.
bool is_assignment(std::string_view statement);

struct SourceCard {
  std::size_t line = 0;  ///< in the file, from 1
  std::string text;      ///< 80 columns of Latin-1, in capitals outside comments and literals
  std::string written;   ///< the line with its tabs expanded, in Latin-1
  bool comment = false;

  /// Columns 7 to 72.
  std::string_view statement() const { return std::string_view{text}.substr(6, 66); }
  /// As written, without the sequence field.
  std::string cited() const;
};

struct Source {
  std::string file;
  std::vector<SourceCard> cards;
  std::vector<Diagnostic> errors;
  std::vector<Diagnostic> warnings;
};

Source read_source(const loader::File& file);

}  // namespace s370::tools::fortran
