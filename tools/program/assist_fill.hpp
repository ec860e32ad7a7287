// ASSIST makes what a program has not set easy to see: F4 in registers, and F5 in storage.
#pragma once

#include <cstdint>

#include "s370/core/machine.hpp"
#include "s370/loader/link.hpp"

namespace s370::tools {

/// Makes a deck that the assembler wrote fill each section with F5 before its own text is loaded.
void fill_sections(loader::File& deck);

/// Fills COMMON, the gaps between sections, and some storage after the last, below `storage`.
void fill_around_sections(core::Machine& machine, const loader::Image& image,
                          std::uint32_t storage);

/// Fills R0-R12 and the floating-point registers.
void fill_registers(core::Machine& machine);

}  // namespace s370::tools
