#include "tests/core/cpu/case_generator.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

namespace s370::test {
namespace {

using core::Syntax;
using core::u32;
using core::u8;

class Generator {
 public:
  explicit Generator(Random& random) : random_(random) {}

  Case make(const core::Opcode& opcode) && {
    wrapping_ = random_.one_in(6);
    case_.area_address = wrapping_ ? core::storage_size - area_size + 0x18 : 0x800;
    const unsigned style = random_.below(4);
    for (u32 i = 0; i < area_size; ++i) {
      case_.area.push_back(style == 0   ? (random_.one_in(24) ? random_.byte() : 0)
                           : style == 1 ? random_.pick<u8>({0, 0xFF, 0x80, 0x7F, 1})
                                        : random_.byte());
    }
    for (u32& value : gpr()) value = word();
    case_.registers.fpr = boundary_operands(random_, std::max<unsigned>(opcode.operand_size, 4));
    case_.registers.psw =
        core::Psw{}.with_field(12, 1, random_.below(2)).with_field(15, 1, random_.below(2));
    case_.registers.psw = case_.registers.psw.with_condition_code(random_.below(4))
                              .with_program_mask(random_.below(16));
    if (opcode.privileged) case_.registers.psw = case_.registers.psw.with_field(15, 1, 1);
    if (opcode.code == core::execute_code) {
      // In a BC-mode old PSW, Hercules gives the subject's length. The architecture gives EX's.
      const core::Psw psw = case_.registers.psw;
      case_.registers.psw = core::Psw{psw.bits >> 32 << 32}
                                .with_field(12, 1, 1)
                                .with_condition_code(psw.condition_code())
                                .with_program_mask(psw.program_mask());
      make_execute();
    } else {
      fill(opcode, case_.instruction);
    }
    return std::move(case_);
  }

 private:
  std::array<u32, 16>& gpr() { return case_.registers.gpr; }

  u32 word() {
    const auto any = static_cast<u32>(random_.bits());
    return random_.pick<u32>({any, any, any >> random_.below(32), -(any >> random_.below(32)), 0, 1,
                              0xFFFFFFFF, 0x80000000, 0x7FFFFFFF, 1U << random_.below(32)});
  }

  /// Sets a register to an address or a length, with noise in the byte that does not count.
  void pin(unsigned r, u32 value) {
    gpr()[r] = (value & core::address_mask) | (random_.one_in(2) ? u32{random_.byte()} << 24 : 0);
    pinned_[r] = true;
  }

  /// Fills in a base and displacement, and sets the base register so that they lead to `address`.
  void aim(u8* field, u32 address, unsigned index = 0) {
    if (index != 0) {
      pinned_[index] = true;
      address -= gpr()[index];
    }
    while (true) {
      const unsigned base = random_.below(16);
      if (base != 0 && !pinned_[base]) pin(base, address - random_.below(4096));
      const u32 displacement = (address - (base == 0 ? 0 : gpr()[base])) & core::address_mask;
      if (displacement >= 4096) continue;
      field[0] = static_cast<u8>(base << 4 | displacement >> 8);
      field[1] = static_cast<u8>(displacement);
      return;
    }
  }

  /// An offset in the area with room for `length` bytes; in a wrapping area, often across the end.
  u32 place(u32 length) {
    const u32 last = area_size - length;
    return wrapping_ && random_.one_in(2) ? last - random_.below(std::min(last, 32U))
                                          : random_.below(last + 1);
  }
  u32 place_near(u32 other, u32 length) {
    if (!random_.one_in(3)) return place(length);
    return std::clamp(static_cast<int>(other) + random_.between(-9, 9), 0,
                      static_cast<int>(area_size - length));
  }
  u32 at(u32 offset) const { return case_.area_address + offset; }
  u32 branch_target() { return branch_address + (random_.one_in(20) ? 1 : 0); }

  void packed(u32 offset, u32 length, bool valid = false) {
    const unsigned digits = 2 * length - 1;
    const unsigned zeros = random_.pick({0U, random_.below(digits + 1), random_.below(digits + 1)});
    const bool nines = random_.one_in(5);
    Bytes halves(zeros, 0);
    while (halves.size() < digits) halves.push_back(static_cast<u8>(nines ? 9 : random_.below(10)));
    halves.push_back(static_cast<u8>(10 + random_.below(6)));
    if (!valid && random_.one_in(16)) halves[random_.below(halves.size())] = random_.byte() & 15;
    for (std::size_t i = 0; i < length; ++i)
      case_.area[offset + i] = static_cast<u8>(halves[2 * i] << 4 | halves[2 * i + 1]);
  }

  void make_execute() {
    const auto rows = core::opcodes();
    const core::Opcode* subject = nullptr;
    do {
      subject = &rows[random_.below(rows.size())];
    } while (subject->privileged || subject->mnemonic == "STCK" || subject->mnemonic == "SVC" ||
             subject->extension_mask != 0);
    fill(*subject, case_.subject);
    unsigned r1 = random_.below(16);
    if (pinned_[r1]) r1 = 0;
    if (r1 != 0) {  // part of the second byte comes from R1
      gpr()[r1] = (gpr()[r1] & ~0xFFU) | (case_.subject[1] & random_.byte());
      pinned_[r1] = true;
      case_.subject[1] &= static_cast<u8>(~gpr()[r1] | random_.byte());
    }
    case_.instruction = {core::execute_code, static_cast<u8>(r1 << 4)};
    aim(&case_.instruction[2], subject_address + (random_.one_in(30) ? 1 : 0));
  }

  void fill(const core::Opcode& opcode, std::array<u8, 6>& bytes) {
    name_ = opcode.mnemonic;
    bytes = {opcode.code, random_.byte()};
    if (!random_.one_in(12)) bytes[1] &= static_cast<u8>(~opcode.reserved);
    bytes[1] = static_cast<u8>((bytes[1] & ~opcode.extension_mask) | opcode.extension);
    const bool branch = opcode.is_branch();
    switch (opcode.syntax) {
      case Syntax::none:
      case Syntax::r1:
      case Syntax::i: return;
      case Syntax::rr:
        if (branch) pin(bytes[1] & 15, branch_target());
        if (opcode.lengths[0] == core::Length::pair)
          long_operands(bytes[1] >> 4 & 14, bytes[1] & 14);
        if (name_ == "DR") dividend(bytes[1] >> 4 & 14);
        return;
      case Syntax::shift: return aim(&bytes[2], random_.pick({word(), random_.below(34)}));
      case Syntax::ss: return characters(bytes);
      case Syntax::ss_two:
      case Syntax::ss_round: return decimal(bytes);
      default:
        if (!branch) return one_operand(opcode, bytes);
        return aim(&bytes[2], branch_target(), has_index(opcode.syntax) ? bytes[1] & 15 : 0);
    }
  }

  void dividend(unsigned r) {
    if (!random_.one_in(3))
      gpr()[r] = static_cast<u32>(static_cast<std::int32_t>(gpr()[r + 1]) >> 31);
  }

  void one_operand(const core::Opcode& opcode, std::array<u8, 6>& bytes) {
    const unsigned r1 = bytes[1] >> 4;
    u32 offset = place(name_ == "LM" || name_ == "STM" ? 64 : 24) +
                 (name_ == "LM" || name_ == "STM" ? 0 : 16 * random_.below(2));
    if (name_.ends_with("S") && name_.starts_with('C') && !random_.one_in(8)) offset &= ~7U;
    if (name_ == "D") dividend(r1 & 14);
    aim(&bytes[2], at(offset), has_index(opcode.syntax) ? bytes[1] & 15 : 0);
    if (opcode.syntax == Syntax::assist) bytes[5] = static_cast<u8>(random_.below(4) * 6);
    if (name_ == "CVB") return packed(offset, 8);
    if (opcode.floating_point()) return put(case_.area, offset, case_.registers.fpr[2], 8);
    if (random_.one_in(2)) put(case_.area, offset, word(), 4);
    if (random_.one_in(3))
      put(case_.area, offset, std::uint64_t{gpr()[r1]} << 32 | gpr()[(r1 + 1) & 15], 8);
    if (opcode.syntax == Syntax::si && random_.one_in(4)) case_.area[offset] = bytes[1];
  }

  /// Makes two fields alike but perhaps for one byte, so that comparisons go deep.
  void make_alike(u32 first, u32 second, u32 length) {
    for (u32 i = 0; i < length; ++i) case_.area[first + i] = case_.area[second + i];
    if (length != 0 && random_.one_in(2)) case_.area[first + random_.below(length)] ^= 0x81;
  }

  void long_operands(unsigned r1, unsigned r2) {
    const u32 lengths[] = {random_.pick({0U, random_.below(9), random_.below(200)}),
                           random_.pick({0U, random_.below(9), random_.below(200)})};
    const u32 first = place(200);
    const u32 second = place_near(first, 200);
    pin(r1, at(first));
    pin(r1 + 1, lengths[0]);
    pin(r2, at(second));
    pin(r2 + 1, lengths[1]);
    if (!random_.one_in(4)) make_alike(first, second, std::min(lengths[0], lengths[1]));
  }

  void characters(std::array<u8, 6>& bytes) {
    bytes[1] =
        static_cast<u8>(random_.pick({random_.below(9), random_.below(40), random_.below(256)}));
    const u32 length = bytes[1] + 1U;
    const u32 first = place(length);
    const u32 second = place_near(first, name_.starts_with("TR") ? 256 : length);
    // Results are unpredictable for MVCIN with overlap, and for ED after a bad digit. Hercules
    // keeps what ED had stored, as this machine does, unless an operand crosses a 2 KiB boundary.
    const bool edit_must_succeed = name_.starts_with("ED") && wrapping_;
    const bool overlap = first < second + length && second < first + length;
    if (overlap && (name_ == "MVCIN" || edit_must_succeed)) return characters(bytes);
    aim(&bytes[2], at(first));
    aim(&bytes[4], at(second) + (name_ == "MVCIN" ? length - 1 : 0));
    if (name_ == "CLC") make_alike(first, second, length);
    if (!name_.starts_with("ED")) return;
    for (u32 i = 0; i < length;) {
      const u32 field = std::min(length - i, 1 + random_.below(6));
      packed(second + i, field, edit_must_succeed);
      i += field;
    }
    for (u32 i = 0; i < length; ++i)
      case_.area[first + i] = random_.pick<u8>({0x20, 0x20, 0x20, 0x20, 0x21, 0x22, 0x40, 0x6B});
  }

  void decimal(std::array<u8, 6>& bytes) {
    if (name_ == "SRP" && !random_.one_in(10))
      bytes[1] = static_cast<u8>((bytes[1] & 0xF0) | random_.below(10));
    if ((name_ == "MP" || name_ == "DP") && !random_.one_in(6))
      bytes[1] &= static_cast<u8>(0xF0 | random_.pick({0, 1, 3, 7}));
    const u32 lengths[] = {(bytes[1] >> 4) + 1U, (bytes[1] & 15) + 1U};
    // Hercules crashes when these three wrap round the end of storage.
    const bool stay_clear = name_ == "PACK" || name_ == "UNPK" || name_ == "MVO";
    const u32 margin = stay_clear ? 64 : 0;
    const u32 first = place(lengths[0] + 16 + margin) + 16;
    const u32 second = random_.one_in(8) ? first + lengths[0] - lengths[1]
                                         : place_near(first, lengths[1] + margin);
    aim(&bytes[2], at(first));
    aim(&bytes[4], name_ == "SRP" ? word() + random_.below(64) : at(second));
    if (name_ != "SRP") packed(second, lengths[1]);
    packed(first, lengths[0]);
  }

  Random& random_;
  Case case_;
  std::string_view name_;
  bool wrapping_ = false;
  std::array<bool, 16> pinned_{};
};

}  // namespace

Case random_case(Random& random, const core::Opcode& opcode) {
  return Generator{random}.make(opcode);
}

}  // namespace s370::test
