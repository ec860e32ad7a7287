// The fast loop's function for each row of the opcode table.
#include <array>
#include <utility>

#include "core/cpu/opcode_table.hpp"
#include "core/cpu/threaded.hpp"

namespace s370::core::threaded {
namespace {

/// `Body` is a template parameter so that the call is direct early enough to be flattened.
template <std::size_t Row, Execute Body = table::rows[Row].execute>
[[gnu::flatten]] void run_row(State& state, const Slot* slot, i64 budget) {
  constexpr Opcode row = table::rows[Row];
  constexpr unsigned length = instruction_length(row.code);
  const Cpu cpu = cpu_at(state, slot, length, true);
  const Fields& f = slot->fields;
  // The timer wants the addresses of the operands in storage.
  if constexpr (length > 2 && row.lengths[0] != Length::none)
    state.log.operands[budget][0] = f.addresses(row.syntax, state.gpr)[0];
  if constexpr (length > 2 && row.lengths[1] != Length::none)
    state.log.operands[budget][1] = cpu.second_address(f);
  advance(state, slot, budget, length, Body(cpu, f));
}

template <std::size_t... Row>
constexpr auto handlers_of(std::index_sequence<Row...> /*all*/) {
  return std::array<Threaded, sizeof...(Row)>{&run_row<Row>...};
}

}  // namespace

Threaded handler_of(const Opcode& row) {
  static constexpr auto all = handlers_of(std::make_index_sequence<std::size(table::rows)>{});
  return all[&row - opcodes().data()];
}

}  // namespace s370::core::threaded
