// State that PUSH saves and POP restores.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/assembler/source/limits.hpp"
#include "tools/assembler/source/syntax.hpp"

namespace s370::tools::assembler {

template <typename State>
class Pushable {
 public:
  State now{};

  void push(const char* at) {
    if (saved_.size() >= max_stack)
      throw Problem{at, "PUSH is nested more than " + std::to_string(max_stack) + " deep"};
    saved_.push_back(now);
  }
  void pop(const char* at) {
    if (saved_.empty()) throw Problem{at, "POP has no PUSH to match"};
    now = std::move(saved_.back());
    saved_.pop_back();
  }

 private:
  std::vector<State> saved_;
};

}  // namespace s370::tools::assembler
