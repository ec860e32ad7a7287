// ASSIST makes what a program has not set easy to see: F4 in registers, and F5 in storage.
#pragma once

#include <cstdint>

#include "s370/core/machine.hpp"
#include "s370/loader/link.hpp"

namespace s370::tools {

/// Lays text of F5 under all the text of a deck that the assembler wrote.
void fill_sections(loader::File& deck);

/// Fills COMMON, the gaps between sections, and some storage after the last, below `storage`.
void fill_around_sections(core::Machine& machine, const loader::Image& image,
                          std::uint32_t storage);

/// R0-R12 and the floating-point registers.
void fill_registers(core::Machine& machine);

}  // namespace s370::tools
