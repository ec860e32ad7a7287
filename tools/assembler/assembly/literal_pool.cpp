#include "tools/assembler/assembly/literal_pool.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

namespace s370::tools::assembler {
namespace {

bool uses_location(const Constant& constant) {
  return constant.is_address() && std::ranges::any_of(constant.values, [](auto value) {
           return value.find('*') != std::string_view::npos;
         });
}

}  // namespace

Value LiteralPool::add(Literal literal) {
  const std::uint32_t length = literal.constant.length_attribute();
  const std::size_t index = uses_location(literal.constant)
                                ? pool_.size()
                                : index_.try_emplace(literal.text, pool_.size()).first->second;
  if (index == pool_.size()) {
    literal.number = count_++;
    pool_.push_back(std::move(literal));
  }
  if (addresses_.size() < count_) addresses_.resize(count_, {.known = false});
  Value address = addresses_[pool_[index].number];
  address.length = length;
  return address;
}

/// The order is by the largest power of two that divides the size.
std::vector<Literal> LiteralPool::take() {
  std::vector<Literal> pool = std::exchange(pool_, {});
  index_.clear();
  std::ranges::stable_sort(pool, {}, [](const Literal& each) {
    return each.constant.boundary == 16 ? -4 : -std::min(std::countr_zero(each.constant.size()), 3);
  });
  return pool;
}

}  // namespace s370::tools::assembler
