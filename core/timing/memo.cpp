#include "core/timing/memo.hpp"

#include <utility>

namespace s370::core {

/// Displacements and immediate bytes take no time, so code that patches those stays one piece.
Piece& Memo::piece_of(std::span<const Work> works, bool& fresh) {
  const auto row_of = [rows = opcodes().data()](const Opcode* opcode) {
    return opcode != nullptr ? static_cast<u32>(opcode - rows) + 1 : 0;
  };
  scratch_.clear();
  for (const Work& work : works) {
    const u32 row = row_of(work.opcode);
    const Fields& f = work.fields;
    const bool immediate = row != 0 && work.opcode->syntax == Syntax::si;
    const u32 registers = immediate ? 0 : f.r1 << 4 | f.r2 % no_register;
    scratch_.push_back(row << 24 | registers << 12 | f.b1 % no_register << 8 |
                       f.b2 % no_register << 4 | static_cast<u32>(work.part) << 1 |
                       u32{work.taken});
    scratch_.push_back(row_of(work.owner) << 24 | work.address());
    if (work.taken) scratch_.push_back(work.target);
    if (row != 0 && work.opcode->has_hidden_work())
      scratch_.insert(scratch_.end(), {work.bytes, work.lengths[0], work.lengths[1]});
  }
  const auto [item, added] = piece_numbers_.try_emplace(scratch_, static_cast<u32>(pieces_.size()));
  fresh = added;
  if (added) {
    pieces_.push_back({item->second, {works.begin(), works.end()}});
    bytes_ += 256 + works.size() * (sizeof(Work) + 32);
  }
  return pieces_[item->second];
}

u32 Memo::number_of(const Pipeline::Shape& shape) {
  const auto [item, added] = shape_numbers_.try_emplace(shape, static_cast<u32>(shapes_.size()));
  if (added) {
    shapes_.push_back({&item->first});
    bytes_ += 96 + 4 * shape.size();
  }
  return item->second;
}

Passage& Memo::add(const Passage& passage) {
  bytes_ += 4 * sizeof passage;
  if (2 * ++passages_used_ > passages_.size()) {
    for (const Passage& old :
         std::exchange(passages_, std::vector<Passage>(2 * passages_.size()))) {
      if (old.key != 0) find(old.key, old.signature) = old;
    }
  }
  return find(passage.key, passage.signature) = passage;
}

}  // namespace s370::core
