#include "tools/debugger/call_stack.hpp"

#include <algorithm>
#include <utility>

#include "core/isa/opcode.hpp"

namespace s370::tools {
namespace {

constexpr std::size_t max_depth = 1 << 20;
/// A routine may return a little past its link, over parameters or to an error exit.
constexpr std::uint32_t reach_of_bcr = 16;
constexpr std::uint32_t reach_of_bc = 64;

/// BAL 1 and BAL 0 only skip over a macro's parameters.
bool is_call(const core::Instruction& instruction) {
  return core::flow_of(instruction) == core::Flow::link &&
         (core::r1_of(instruction) > 1 || instruction.length() == 2);
}

/// Of BC or BCR.
bool is_plain_branch(const core::Instruction& instruction, core::Syntax syntax) {
  const core::Opcode* opcode = core::find_opcode(instruction);
  return opcode != nullptr && opcode->flow == core::Flow::condition && opcode->syntax == syntax;
}

}  // namespace

void CallStack::note_branch(const core::Instruction& instruction) {
  const core::Registers registers = machine_.registers();
  if (is_call(instruction)) {
    const std::uint32_t link = registers.gpr[core::r1_of(instruction)] & core::address_mask;
    if (!links_.empty() && link == links_[0] && !std::exchange(recurs_, true)) {
      inside_.clear();
      core::reconsider(machine_);
    }
    if (links_.size() < max_depth) links_.push_back(link);
    return;
  }
  const std::uint32_t target = registers.psw.address();
  const auto uses = [&](unsigned r, std::uint32_t link) {
    return r != core::no_register && (registers.gpr[r] & core::address_mask) == link;
  };
  const core::Fields f = core::decode_fields(core::Syntax::rx, instruction.bytes.data());
  for (std::size_t i = links_.size(); i-- > 0 && links_.size() - i <= 16;) {
    const bool by_link = is_plain_branch(instruction, core::Syntax::rx) &&
                         (uses(f.b1, links_[i]) || uses(f.r2, links_[i]));
    const bool near = is_plain_branch(instruction, core::Syntax::rr)
                          ? target - links_[i] <= reach_of_bcr
                          : by_link && target - links_[i] <= reach_of_bc;
    if (near && (i != 0 || may_return_to(target))) return links_.resize(i);
  }
}

bool CallStack::may_return_to(std::uint32_t address) const {
  return address - links_[0] <= reach_of_bc && std::ranges::count(inside_, address) == 0;
}

bool CallStack::wants(const core::Instruction& instruction) const {
  if (!recurs_) {
    return may_return_to(instruction.address) ||
           instruction.address + instruction.length() == links_[0];
  }
  if (is_plain_branch(instruction, core::Syntax::rx)) {
    const core::Fields fields = core::decode_fields(core::Syntax::rx, instruction.bytes.data());
    return fields.d1 <= reach_of_bc || std::max(fields.b1, fields.r2) != core::no_register;
  }
  return is_call(instruction) || is_plain_branch(instruction, core::Syntax::rr) ||
         core::flow_of(instruction) == core::Flow::execute;
}

bool CallStack::stops_before(const core::Instruction& next) {
  if (recurs_) return false;
  // The returns from other calls are not all seen.
  std::erase_if(links_, [first = links_[0]](auto link) { return link - first > reach_of_bc; });
  links_.erase(std::unique(links_.begin(), links_.end()), links_.end());
  if (!may_return_to(next.address)) return false;
  if (std::exchange(noted_, machine_.instructions()) != machine_.instructions()) {
    const auto recent = core::recent_instructions(machine_);
    if (!recent.empty() && recent.back().address + recent.back().length() != next.address) {
      // A call from elsewhere that lands here is not one to follow.
      const core::Instruction branch = core::effective(machine_, recent.back());
      if (!is_call(branch)) note_branch(branch);
    }
  }
  if (links_.empty()) return true;
  if (next.address != links_[0]) {
    inside_.push_back(next.address);
    core::reconsider(machine_);
  }
  return false;
}

bool CallStack::stops_after(const core::Executed& executed) {
  if (executed.began && std::exchange(noted_, machine_.instructions()) != machine_.instructions() &&
      executed.branched)
    note_branch(executed.subject.value_or(executed.instruction));
  return links_.empty();
}

}  // namespace s370::tools
