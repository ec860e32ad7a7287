#include "tests/core/translate/whole_program.hpp"

#include <array>
#include <cstddef>
#include <string_view>
#include <utility>

#include "core/isa/opcode.hpp"

namespace s370::test {
namespace {

/// Constants lie in low storage, where they need no base. So only two registers are kept from
/// harm, and they differ from program to program.
class ProgramWriter {
  using u32 = core::u32;
  using u64 = core::u64;
  using Syntax = core::Syntax;

 public:
  explicit ProgramWriter(Random& random) : random_(random) {}

  WholeProgram write() && {
    origin_ = random_.pick({0x1000U, 0x1000U, 0x7FFF80U, 0xFFE000U}) + 2 * random_.below(32);
    base_ = 3 + random_.below(13);
    do data_base_ = 3 + random_.below(13);
    while (data_base_ == base_);
    kept_[base_] = kept_[data_base_] = true;
    floating_ = random_.pick({0U, 2U, 6U});
    calm_ = random_.one_in(2);
    patching_ = random_.one_in(2);

    WholeProgram program;
    WholeProgram::Part top;
    if (random_.one_in(4)) top = routine_at_top();
    pieces(random_.pick({3, 8, 20, 40}), 0);
    rr(0x07, 15, base_);

    put(low_, 0x060, from_hex("00000000 00000210 00000000 00000220"));
    put(low_, 0x210, from_hex("82000020"));
    // Start again after an odd address, or an operation exception outside the code.
    put(low_, 0x220,
        from_hex(
            "9101002F 47100248 9501002B 47700244"                      // TM, BO; CLI, BNE
            "D502002D0261 47400248 D502002D0265 47200248 82000028"));  // CLC, BL; CLC, BH; LPSW
    put(low_, 0x248, 0x58000000 | base_ << 20 | constant(origin_), 4);
    put(low_, 0x24C, 0x58000000 | data_base_ << 20 | constant(data), 4);
    put(low_, 0x250, 0x07F0 | base_, 2);
    put(low_, 0x260, u64{origin_} << 32 | (origin_ + here()), 8);
    program.parts = {{0x60, {low_.begin() + 0x60, low_.end()}}, {origin_, code_}, {data, values()}};
    if (!top.bytes.empty()) program.parts.push_back(std::move(top));

    for (u32& value : program.start.gpr) value = word();
    program.start.gpr[base_] = noisy(origin_);
    program.start.gpr[data_base_] = noisy(data);
    program.start.fpr = boundary_operands(random_, 8);
    program.start.psw = core::Psw{origin_}
                            .with_field(15, 1, random_.below(2))
                            .with_program_mask(random_.pick({0U, 15U, random_.below(16)}));
    return program;
  }

 private:
  static constexpr u32 data = 0x8000;
  static constexpr u32 floats = data + 0x100, decimals = data + 0x300, scratch = data + 0x400;
  static constexpr u32 save_area = data + 0x700, counters = data + 0x800;

  u32 word() {
    const auto any = static_cast<u32>(random_.bits());
    return random_.pick<u32>({any, any >> random_.below(32), -(any >> random_.below(32)), 0, 1,
                              0xFFFFFFFF, 0x80000000, 0x7FFFFFFF, 0x8000, 1U << random_.below(32)});
  }
  u64 number() {
    if (random_.one_in(calm_ ? 12 : 2))
      return boundary_operands(random_, random_.pick({4U, 8U}))[0];
    const u64 head = random_.pick({0x400U, 0x410U, 0x420U, 0xC00U, 0xC10U}) + 1 + random_.below(15);
    return head << 52 | random_.bits() >> 12;
  }
  u32 noisy(u32 address) {
    return (address & core::address_mask) | (random_.one_in(2) ? u32{random_.byte()} << 24 : 0);
  }

  Bytes values() {
    Bytes bytes;
    while (bytes.size() < floats - data) put(bytes, bytes.size(), word(), 4);
    while (bytes.size() < decimals - data) put(bytes, bytes.size(), number(), 8);
    while (bytes.size() < scratch - data) {
      u64 digits = 0;
      for (unsigned i = random_.below(16); i > 0; --i) digits = digits << 4 | random_.below(10);
      put(bytes, bytes.size(), digits << 4 | random_.pick({12U, 13U, 15U}), 8);
    }
    bytes.resize(counters + 0x100 - data);
    return bytes;
  }

  u32 constant(u64 value, u32 size = 4) {
    const auto at = static_cast<u32>(low_.size() + size - 1) / size * size;
    if (at + size > 0x1000) return 0x400;
    put(low_, at, value, size);
    return at;
  }

  u32 here() const { return static_cast<u32>(code_.size()); }
  u32 in_code(u32 offset) const { return base_ << 12 | offset; }
  u32 in_data(u32 address) const { return data_base_ << 12 | (address - data); }
  void emit(u64 bytes, std::size_t length) { put(code_, here(), bytes, length); }
  void rr(u32 code, u32 r1, u32 r2) { emit(code << 8 | r1 << 4 | r2, 2); }
  /// `operand` is the X, B and D fields.
  void rx(u32 code, u32 r1, u32 operand) { emit(code << 24 | r1 << 20 | operand, 4); }
  void si(u32 code, u32 byte, u32 operand) { emit(code << 24 | byte << 16 | operand, 4); }
  void ss(u64 code, u64 byte, u64 first, u64 second) {
    emit(code << 40 | byte << 32 | first << 16 | second, 6);
  }
  void load(u32 r, u32 value) { rx(0x58, r, constant(value)); }
  /// A branch whose target `land` gives later.
  u32 forward(u32 code, u32 r1, u32 r3 = 0) {
    rx(code, r1, r3 << 16);
    return here() - 2;
  }
  void land(u32 branch) { put(code_, branch, in_code(here()), 2); }

  /// A register that may be changed; often the last one again.
  u32 spare() {
    while (kept_[last_] || random_.one_in(2)) last_ = random_.below(16);
    return last_;
  }
  u32 spare_base() {
    while (spare() == 0) continue;
    return last_;
  }
  u32 spare_pair() {
    while (kept_[spare() ^ 1]) continue;
    return last_ & 14;
  }
  u32 source() { return random_.one_in(3) ? last_ : random_.below(16); }

  /// Fields that lead to `address`, after any instruction that they need.
  u32 reach(u32 address, bool indexed) {
    const bool near = address - data < 0x1000;
    if (near && (straight_ || !random_.one_in(3)))
      return indexed && random_.one_in(4) ? data_base_ << 16 | (address - data) : in_data(address);
    const u32 r = spare_base();
    const u32 displacement = random_.pick({0U, 0xFFEU, random_.below(2048) * 2}) | (address & 1);
    const u32 rest = address - displacement;
    if (indexed && random_.one_in(3)) {
      load(r, noisy(rest / 2));
      return r << 16 | r << 12 | displacement;
    }
    if (indexed && random_.one_in(2)) {
      load(r, noisy(rest - data));
      return r << 16 | data_base_ << 12 | displacement;
    }
    load(r, noisy(rest));
    return r << 12 | displacement;
  }

  u32 place(u32 area) {
    if (!straight_ && random_.one_in(top_ != 0 ? 200 : 16))
      return random_.pick({core::storage_size - 1 - random_.below(12), random_.below(8)});
    return area + 8 * random_.below(32) + (random_.one_in(calm_ ? 30 : 4) ? random_.below(8) : 0);
  }

  const core::Opcode& any_row() {
    const bool floating = random_.below(10) < floating_;
    const bool simple = !random_.one_in(calm_ ? 10 : 3);
    while (true) {
      const core::Opcode& row = core::opcodes()[random_.below(core::opcodes().size())];
      if (row.is_branch() || row.code == core::execute_code) continue;
      if (row.privileged && (calm_ || row.mnemonic != "SSM")) continue;
      if (calm_ && row.assist != core::Assist::none) continue;
      if (floating ? row.floating_point() : !simple || (row.code >= 0x10 && row.code < 0x99))
        return row;
    }
  }

  /// Any instruction but a branch or EX, after those that set up its operands.
  void instruction(const core::Opcode& row) {
    const std::string_view name = row.mnemonic;
    const bool pair = (row.reserved & 0x10) != 0;
    u32 second = (row.floating_point() ? random_.below(16) : pair ? spare_pair() : spare()) << 4;
    second |= row.floating_point() && random_.one_in(4) ? second >> 4 : source();
    if (calm_ || !random_.one_in(40)) second &= ~u32{row.reserved};
    second = (second & ~u32{row.extension_mask}) | row.extension;
    const u32 r1 = second >> 4;
    const bool stores = name.starts_with("ST") || name == "CVD";
    const u32 area = stores && !random_.one_in(4) ? scratch
                     : row.floating_point()       ? floats
                     : name == "CVB"              ? decimals
                                                  : data;
    if (name == "MVCL" || name == "CLCL") {
      const u32 r2 = spare_pair();
      for (const u32 r : {r1 & 14, r2}) {
        load(r, noisy(place(scratch)));
        load(r + 1, noisy(random_.below(20)));
      }
      return rr(row.code, r1, r2);
    }
    if (name == "LM") {
      u32 r3 = r1;
      while (!kept_[(r3 + 1) % 16] && !random_.one_in(5)) r3 = (r3 + 1) % 16;
      return rx(row.code, r1, r3 << 16 | reach(place(data), false));
    }
    if ((name == "D" || name == "DR") && !random_.one_in(4)) rx(0x8E, r1 & 14, 32);
    switch (row.syntax) {
      case Syntax::none:
      case Syntax::r1:
      case Syntax::i:
      case Syntax::rr: return emit(row.code << 8 | second, 2);
      case Syntax::rx:
        if (name == "LA" || (!stores && random_.one_in(20)))  // from anywhere
          return rx(row.code, r1, source() << 16 | source() << 12 | random_.below(4096));
        return rx(row.code, r1, reach(place(area), true));
      case Syntax::shift:
        return si(row.code, second,
                  (random_.one_in(3) ? source() << 12 : 0) |
                      random_.pick({0U, 1U, 31U, 32U, 63U, random_.below(4096)}));
      case Syntax::si:
        return si(row.code, random_.pick<u32>({0, 0xFF, 0x80, random_.byte()}),
                  reach(place(area), false));
      case Syntax::ss_two:
      case Syntax::ss_round: {
        const u32 length = random_.pick({7U, 7U, random_.below(8)});
        const u32 shorter = random_.below(length + 1);
        return ss(row.code, length << 4 | shorter,
                  in_data(decimals + 8 * random_.below(32) + 7 - length),
                  in_data(decimals + 8 * random_.below(32) + 7 - shorter));
      }
      case Syntax::ss:
      case Syntax::assist: {
        const u32 to = place(random_.one_in(3) ? data : scratch);
        const u32 from = random_.one_in(3) ? to + random_.between(-8, 8) : place(data);
        const u32 length = to - data >= 0x1000
                               ? random_.below(24)
                               : random_.pick({0U, 3U, 7U, random_.below(20), random_.below(256)});
        const u32 first = reach(to, false);
        const bool base_taken = first >> 12 != data_base_;
        kept_[first >> 12] = true;
        const u32 other = reach(from, false);
        kept_[first >> 12] = !base_taken;
        return ss(row.code, row.syntax == Syntax::assist ? second & 0xF0 : length, first, other);
      }
      default: return si(row.code, second, reach(place(area), false));
    }
  }

  void fresh_value() {
    if (random_.below(8) >= floating_) return load(spare(), word());
    const u32 r = 2 * random_.below(4);
    rx(0x68, r, constant(number(), 8));
  }

  void condition(int depth) {
    if (random_.one_in(3)) {  // any code, and any mask
      const u32 r = spare();
      load(r, u32{random_.byte()} << 24);
      rr(0x04, r, 0);
    } else if (random_.one_in(2)) {
      instruction(any_row());
    }
    const u32 kind = random_.below(8);
    u32 branch = 0;
    if (kind == 0) {  // the link shows the condition code
      rr(random_.pick({0x05U, 0x05U, 0x0DU, 0x06U}), spare(), 0);
      return rr(0x07, random_.below(16), 0);
    }
    if (kind == 1) {  // through a register, which may be the first operand too
      const u32 r = spare_base();
      branch = forward(0x41, r);
      const u32 code = random_.pick({0x07U, 0x07U, 0x06U, 0x05U, 0x0DU});
      const u32 r1 = code == 0x07 ? random_.below(16) : spare();
      if (random_.one_in(2)) {
        rr(code, r1, r);
      } else {
        rx(code | 0x40, r1, r << random_.pick({12, 16}));
      }
    } else if (kind == 2) {  // as is the base here
      const u32 r = spare_base();
      branch = forward(0x41, r);
      const u32 r1 = spare();
      rx(random_.pick({0x86U, 0x87U}), r1, source() << 16 | r << 12);
    } else {
      branch = forward(0x47, random_.below(16));
    }
    pieces(random_.between(0, 3), depth + 1);
    land(branch);
  }

  void loop(int depth) {
    const u32 times = 1 + random_.below(depth == 0 ? random_.pick({4, 12, 400}) : 4);
    const auto before = kept_;
    const u32 r = spare();
    kept_[r] = true;
    const u32 code = random_.pick({0x46U, 0x46U, 0x86U, 0x87U});
    u32 r3 = 0;
    if (code == 0x46) {
      load(r, times);
    } else {
      r3 = spare_pair() + random_.below(2);
      kept_[r3] = kept_[r3 | 1] = true;
      const u32 step = code == 0x87 ? 8 : -8U;
      load(r3 | 1, 0);
      load(r3, step);
      load(r, -step * times);
    }
    const u32 top = here();
    if (r != 0 && times < 20 && random_.one_in(2))
      rx(random_.pick({0x6AU, 0x7CU, 0x68U, 0x60U}), 0, r << 16 | in_data(floats + 0x100));
    pieces(random_.between(0, 6), depth + 1);
    rx(code, r, r3 << 16 | in_code(top));
    kept_ = before;
  }

  /// A routine with two callers.
  void call(int depth) {
    const u32 link = spare_base();
    const u32 over = forward(0x47, 15);
    const u32 entry = here();
    const u32 saved = in_data(save_area + 0x40 * depth);
    rx(0x90, link, (link + 15) % 16 << 16 | saved);
    pieces(random_.between(1, 5), depth + 1);
    rx(0x98, link, (link + 15) % 16 << 16 | saved);
    rr(0x07, 15, link);
    land(over);
    const u32 r = spare_base();
    rx(0x41, r, in_code(entry));
    rr(0x05, link, r);
    rx(0x45, link, in_code(entry));
  }

  /// The next instructions run only once in a while, and perhaps not until the code is hot.
  u32 seldom() {
    const u32 r = spare_base();
    const u32 counter = in_data(counters + 4 * random_.below(64));
    rx(0x58, r, counter);
    rx(0x41, r, r << 12 | 1);
    rx(0x50, r, counter);
    rx(0x54, r, constant(random_.pick({3U, 63U, 511U, 1023U})));
    return forward(0x47, 7);
  }

  void execute() {
    const u32 over = forward(0x47, 15);
    const u32 subject = here();
    const u32 kind = random_.below(8);
    u32 branch = 0;
    if (kind == 0) {
      branch = random_.one_in(2) ? forward(0x47, random_.below(16)) : forward(0x45, spare());
    } else if (kind == 1) {
      emit(random_.pick({0x0A00U, 0x2A00U, 0x1900U}), 2);
    } else if (kind == 2 && !calm_) {
      rx(0x44, 0, in_code(subject));
    } else {
      ss(random_.pick({0xD2U, 0xD2U, 0xD5U, 0xD7U, 0xDCU}), 0, in_data(scratch + random_.below(64)),
         in_data(data + random_.below(256)));
    }
    land(over);
    const u32 r1 = kind == 0 ? 0 : source();
    rx(0x44, r1, in_code(subject + (random_.one_in(30) ? 1 : 0)));
    if (kind != 0) return;
    fresh_value();
    land(branch);
  }

  /// A store into an instruction that comes just after it, or just before.
  void patch() {
    const u32 r = spare();
    const u32 kind = random_.below(9);
    const bool behind = random_.one_in(3);
    const u32 victim = 0x41000700 | r << 20;  // LA; or with a short code, that and a NOPR
    u32 target = here();
    if (behind) emit(victim, 4);
    const u32 skip = random_.one_in(2) ? seldom() : 0;
    if (!behind) target = here() + (kind == 4 || kind == 5 || kind == 8 ? 6 : 4);
    const u32 at = in_code(target);
    switch (kind) {
      case 0: si(0x97, 0x41 ^ random_.pick({0x18U, 0x1EU, 0x13U}), at); break;
      case 1: si(0x97, 0x41 ^ random_.pick({0x58U, 0x48U, 0x89U, 0x5EU}), at); break;
      case 2: rx(0x42, source(), at + 3); break;
      case 3: rx(0x40, source(), at + 2); break;
      case 4: ss(0xD2, 3, at, constant(0x1E001300 | r << 20 | r << 4 | source())); break;
      case 5: ss(0xD7, 3, at, constant(victim ^ (0x2A021E00 | r << 4 | source()))); break;
      case 6: rx(0xBE, source(), 3 << 16 | (at + 2)); break;
      case 7: {
        const u32 subject = constant(0x92000000 | (at + 3));  // MVI
        rx(0x44, source(), subject);
        break;
      }
      default: ss(0xD2, 3, at, at);
    }
    if (skip != 0) land(skip);
    if (!behind) emit(victim, 4);
  }

  /// Wide stores that end in code, after data that lies right behind a branch.
  void data_in_code() {
    const u32 over = forward(0x47, 15);
    const u32 field = here();
    emit(number(), 8);
    land(over);
    const u32 r = spare();
    if (patching_ && random_.one_in(2)) {
      rx(0x41, r, 1);
      const u32 other = spare_pair();
      load(other + 1, 0x41000002 | r << 20);
      const u32 skip = random_.one_in(2) ? forward(0x47, random_.below(16)) : 0;
      rx(0x90, other, (other + 1) << 16 | in_code(field + 4));
      if (skip != 0) land(skip);
      return;
    }
    random_.one_in(2) ? rx(0x60, 2, in_code(field)) : rx(0x50, r, in_code(field + 4));
    rx(0x5E, r, in_code(field + 4));
  }

  /// It ends at the top of storage, or runs over it.
  WholeProgram::Part routine_at_top() {
    top_link_ = spare_base();
    kept_[top_link_] = straight_ = true;
    for (int i = 0; i < 4; ++i) instruction(any_row());
    rr(0x07, 15, top_link_);
    kept_[top_link_] = straight_ = false;
    top_ = core::storage_size - here() + 2 * random_.below(5);
    return {top_, std::exchange(code_, {})};
  }

  void pieces(int count, int depth) {
    for (; count > 0 && here() < 0xA00 && low_.size() < 0xE00; --count) {
      const u32 kind = random_.below(40);
      if (kind < 5 && depth < 3) {
        condition(depth);
      } else if (kind < 7 && depth < 2) {
        loop(depth);
      } else if (kind == 7 && depth < 2) {
        call(depth);
      } else if (kind == 8) {
        execute();
      } else if (kind == 9) {
        data_in_code();
      } else if (kind >= 10 && kind < 13 && patching_) {
        patch();
      } else if (kind >= 13 && kind < 16 && top_ != 0 && !kept_[top_link_]) {
        load(top_link_, noisy(top_));
        rr(0x05, top_link_, top_link_);
      } else if (kind == 16 && !calm_) {  // an odd address, no instruction, or an SVC
        const u32 skip = seldom();
        emit(random_.pick({0x47F00001 | in_code(0), 0x00000700U, 0x0A010700U}), 4);
        land(skip);
      } else if (kind >= 17 && kind < 22) {
        fresh_value();
      } else if (kind == 22 && depth == 0 && random_.one_in(4)) {  // longer than a block
        for (int i = 0; i < 60; ++i) instruction(any_row());
      } else {
        instruction(any_row());
      }
    }
  }

  Random& random_;
  Bytes low_ = Bytes(0x400);
  Bytes code_;
  u32 origin_ = 0, base_ = 0, data_base_ = 0, last_ = 0, top_ = 0, top_link_ = 0;
  std::array<bool, 16> kept_{};
  u32 floating_ = 0;       ///< tenths of the instructions
  bool calm_ = false;      ///< few interruptions
  bool patching_ = false;  ///< stores into its code
  bool straight_ = false;  ///< operands need no setting up
};

}  // namespace

WholeProgram whole_program(Random& random) { return ProgramWriter{random}.write(); }

}  // namespace s370::test
