// Real instructions that this machine does not have.
#pragma once

#include <string>
#include <string_view>

namespace s370::tools::assembler {

/// Says which architecture introduced a mnemonic, given in upper case. Empty if none is known to.
std::string why_absent(std::string_view operation);

}  // namespace s370::tools::assembler
