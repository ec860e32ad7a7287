// Writing x86-64 code for a block.
//
// The machine's registers stay in the state, so any instruction can be left to its ordinary
// handler. Each writes its common case, and jumps to rare() before it has changed anything.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <asmjit/x86.h>

#include "core/timing/timer.hpp"
#include "core/translate/block.hpp"
#include "core/translate/frame.hpp"

namespace s370::core::translate {

using namespace asmjit::x86::regs;
using asmjit::Label;
using asmjit::x86::CondCode;
using asmjit::x86::Gp;
using asmjit::x86::Mem;

// These last through all translated code. ESI and EDI hold an instruction's operand addresses, EAX
// holds the address that a block is entered for, R8 to R10 are for floating point, and the rest are
// free.
inline constexpr auto state_base = rbx;
inline constexpr auto budget_word = ebp;  ///< as BlockExit::word, when the block began
inline constexpr auto frame_base = r12;
inline constexpr auto code_base = r13;
inline constexpr std::array base_holders{r14, r15};

/// The end of a segment, at which the timer looks: the sites from `last->segment` to `last`.
struct SegmentEnd {
  const Site* last;
  bool taken;
};

/// Offsets in the arena of the code that all blocks share. Offset 0 leaves.
struct Gateways {
  u32 enter = 0;      ///< a C++ function from BlockExit to BlockExit
  u32 fall_back = 0;  ///< takes a Site in RDX
  u32 miss = 0;       ///< takes a key of the transition cache in RDX and RCX
};

/// What stays the same from block to block.
struct EmitContext {
  const State& state;
  const Frame& frame;
  const u8* code;
  Gateways gateways{};
  std::vector<SegmentEnd> segment_ends{};  ///< numbered from 1
};

class Emitter : public asmjit::x86::Assembler {
 public:
  Emitter(asmjit::CodeHolder& holder, EmitContext& context)
      : Assembler(&holder), context_(context) {}

  /// `fall_back` and `miss` are C++ functions, whose first argument is `owner`.
  Gateways write_gateways(void* owner, void* fall_back, void* miss);
  void write_block(const Block& block);

  // For the instructions.
  const Site& site() const { return *site_; }
  std::span<const Site> later_sites() const { return {site_ + 1, end_}; }
  const State& state() const { return context_.state; }
  const Frame& frame() const { return context_.frame; }
  Mem in_state(const auto& member, u32 size = 0) const {
    return place(state_base, &state(), &member, size != 0 ? size : sizeof member);
  }
  Mem in_frame(const auto& member) const {
    return place(frame_base, &frame(), &member, sizeof member);
  }
  Mem gpr(unsigned r) const { return in_state(state().gpr[r]); }
  /// One register, or for a size of 4 its left half.
  Mem fpr(unsigned r, u32 size) const {
    return in_state(state().fpr[r], size == 4 ? 4 : 8).cloneAdjusted(size == 4 ? 4 : 0);
  }
  Mem condition() const { return in_state(state().condition); }

  /// Puts the first, or only, address into ESI, and the second into EDI.
  void form_addresses();
  /// Makes the operands known to storage(), often with no code at all.
  void locate_operands();
  Mem storage(int operand, u32 size, u32 offset = 0) const;

  /// Writes code after the block, where it is out of the way of the usual case.
  void later(std::function<void()> write) { later_.push_back(std::move(write)); }
  /// Where to jump to leave the instruction to its handler.
  Label rare();
  /// Where out-of-line code goes when it has done the whole instruction.
  Label rejoin();
  void rare_if_guarded(u32 length);
  /// Leaves the block for the address in ESI.
  void take_branch();

  /// The floating-point register whose value is unpacked in R8 to R10.
  struct Held {
    unsigned number;
    u32 size;
  };
  std::optional<Held> held;

 private:
  static Mem place(const Gp& base, const void* whole, const void* part, u32 size);
  void form_address(const Gp& into, unsigned base, unsigned index, unsigned displacement);
  std::optional<Gp> holder_of(unsigned base);
  Mem at_operand(const u8& first_byte, int operand, u32 size) const;
  void note_patch(u32 index, u32 offset);
  void write_site(const Site& site);
  void call_gateway(u32 offset);
  void fall_back(const Site& site);
  void dispatch();

  // timing.cpp
  const Timer* timer() const { return timer_of(state()); }
  bool tracks_stores() const;
  void look_up_cost();
  void note_accesses();
  void end_segment(const Site& last, bool taken);

  EmitContext& context_;
  const Site* site_ = nullptr;
  const Site* end_ = nullptr;
  Label top_;
  std::optional<Label> rare_;
  std::optional<Label> rejoin_;
  std::vector<std::function<void()>> later_;

  struct Located {
    Gp base;
    u32 displacement = 0;
  };
  std::array<Located, 2> operands_;
  std::array<unsigned, 2> bases_{no_register,
                                 no_register};  ///< whose 24 bits are in the base holders
  std::array<u32, 2> derived_lengths_{};  ///< the fetch lengths that Frame::derived is ready for
};

// Each is false, and has written nothing, if the instruction is not one of its own.
bool write_branch(Emitter& a);
bool write_fixed_point(Emitter& a);
bool write_storage_operation(Emitter& a);
bool write_floating_point(Emitter& a);
bool write_extended(Emitter& a);

void reload_held(Emitter& a);

}  // namespace s370::core::translate
