// Without the translator, a test of it would only compare the interpreter with itself.
#pragma once

#include <cstdlib>

#include <gtest/gtest.h>

#include "core/cpu/control.hpp"

namespace s370::test {

/// If there is none, the test goes on, but fails under CI and elsewhere ends as skipped.
inline bool expect_translator() {
  if (translation_counts(core::Machine{}).available) return true;
  if (std::getenv("CI") != nullptr) {
    ADD_FAILURE() << "this build or host has no translator, and CI is set";
  } else {
    [] { GTEST_SKIP() << "this build or host has no translator"; }();
  }
  return false;
}

}  // namespace s370::test
