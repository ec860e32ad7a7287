// Arbitrary storage, under an engine and in single steps. The first byte chooses the machine and
// whether the code is made a loop; the second, tallies and how the run is cut into budgets.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/timing/model.hpp"
#include "s370/core/timing.hpp"
#include "tests/fuzz/twins.hpp"
#include "tests/support/bytes.hpp"

namespace s370::fuzz {
namespace {

/// An interruption goes straight back, and the registers point at the code and at awkward places.
void enter_as_code(Twins& twins, Input code, std::uint32_t origin) {
  static const test::Bytes new_psws = test::from_hex("00000000 00000210 00000000 00000214");
  static const test::Bytes handlers = test::from_hex("82000020 82000028");
  twins.write(0x60, new_psws);
  twins.write(0x210, handlers);
  twins.write(origin, code);
  core::Registers registers{.gpr = {0, 1, 8, 40, 0x1800, 0x100, 0x7FFFFFFF, 0xFFFFF8},
                            .fpr = {0x4110000000000000, 0xC2123456789ABCDE, 0x7FFFFFFFFFFFFFFF, 1},
                            .psw = {origin}};
  std::fill(registers.gpr.begin() + 8, registers.gpr.end(), origin);
  twins.stepped.set_registers(registers);
  twins.run.set_registers(registers);
}

/// Ends the code with branches back to its start, whatever length its last instruction has.
void close_loop(Twins& twins, std::uint32_t origin, std::size_t size) {
  static const test::Bytes back = test::from_hex("0700 0700 58F00218 07FF");
  test::Bytes address;
  test::put(address, 0, origin, 4);
  twins.write(0x218, address);
  twins.write(origin + static_cast<std::uint32_t>(size + 1) / 2 * 2, back);
}

}  // namespace

void try_input(Input input) {
  static const std::shared_ptr<const core::Profile> profiles[] = {
      nullptr, core::built_in_profile("360-91"), core::built_in_profile("370-195"),
      core::built_in_profile("360-50")};
  if (input.size() < 4) return;
  const unsigned choice = input[0];
  const bool looping = (choice & 0x80) != 0;
  const bool tallies = (input[1] & 1) != 0;
  const Input storage = input.subspan(2);
  const core::Engine engine = (choice & 0x10) != 0  ? core::Engine::interpret
                              : (input[1] & 2) != 0 ? core::Engine::automatic
                                                    : core::Engine::translate;
  Twins twins{{.strict_alignment = (choice & 4) != 0,
               .host_supervisor = (choice & 8) != 0,
               .profile = profiles[choice & 3],
               .engine = engine}};
  if (tallies) {
    start_tallies(twins.stepped);
    start_tallies(twins.run);
  }
  if ((choice & 0x20) != 0) {
    twins.write(0, storage);
    twins.stepped.restart();
    twins.run.restart();
  } else {
    const std::uint32_t origin = (choice & 0x40) != 0 ? core::storage_size - 32 : 0x1000;
    if (looping) close_loop(twins, origin, storage.size());
    enter_as_code(twins, storage, origin);
  }
  // Translated code runs only if the budget covers a whole block.
  const unsigned budget = 1 + input[1] / 4U * (looping ? 9 : 1);
  for (int turn = 0; turn < 8 && twins.advance(budget);) ++turn;
  twins.require_equal_cycles();
  twins.require_equal_history();
  require(!tallies || tallies_of(twins.run) == tallies_of(twins.stepped), "both tally alike");
}

}  // namespace s370::fuzz
