// TRANSITIONAL: include tools/support/source_text.hpp.
#pragma once

#include "tools/support/source_text.hpp"

namespace s370::tools::assembler {

using tools::decode_source;
using tools::plain_line;
using tools::SourceText;

}  // namespace s370::tools::assembler
