// The findings of s370 accuracy, as text.
#pragma once

#include <cstddef>
#include <string>

#include "tools/accuracy/findings.hpp"
#include "tools/session/session.hpp"

namespace s370::tools {

/// Such as "2.9 correct digits", or "exact".
std::string digits_in_words(double digits);

std::string accuracy_report(const Session& session, const accuracy::Findings& findings,
                            std::size_t width);

}  // namespace s370::tools
