#include "core/timing/usage.hpp"

namespace s370::core {
namespace {

ExecutionUnit floating_unit(const Opcode& opcode) {
  switch (opcode.arithmetic) {
    case Arithmetic::load:
      return opcode.syntax == Syntax::rr ? ExecutionUnit::copy : ExecutionUnit::load;
    case Arithmetic::store: return ExecutionUnit::store;
    case Arithmetic::multiply:
    case Arithmetic::divide: return ExecutionUnit::multiplier;
    default: return ExecutionUnit::adder;
  }
}

}  // namespace

Usage usage_of(const TimedInstruction& timed) {
  if (timed.opcode == nullptr) return {};
  const Opcode& opcode = *timed.opcode;
  const Effects effects = effects_of(opcode, timed.instruction);
  Usage usage{.drains = opcode.has(trait::drains), .at_issue = effects.address_reads};

  // The instruction unit does these alone. EX's subject and an interruption are timed separately.
  if (opcode.flow == Flow::execute) usage.at_issue |= effects.reads;
  if (opcode.syntax == Syntax::assist)  // the index is taken to be ready
    usage.at_issue = general_set(timed.fields.b1) | general_set(timed.fields.b2);
  if (usage.drains || opcode.flow == Flow::execute || opcode.assist != Assist::none ||
      opcode.traits == 0 || (opcode.flow == Flow::condition && timed.fields.r1 == 0))
    return usage;

  usage.unit = opcode.floating_point() ? floating_unit(opcode) : ExecutionUnit::fixed;
  usage.reads = effects.reads;
  usage.writes = effects.writes;
  for (const int i : {0, 1}) usage.fetches[i] = effects.storage[i].fetched && timed.lengths[i] != 0;
  usage.stores = effects.storage[0].stored && timed.lengths[0] != 0;
  if (!opcode.is_branch()) return usage;

  // The instruction unit counts and tests for a loop itself. A link may hold the condition code, so
  // the fixed-point unit makes it.
  usage.branches = true;
  if (opcode.flow != Flow::link) usage.unit = ExecutionUnit::instruction;
  usage.at_issue |= usage.reads & ~condition_code_set;
  usage.reads &= condition_code_set;
  return usage;
}

}  // namespace s370::core
