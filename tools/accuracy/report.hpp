// The findings of s370 accuracy, as text and as JSON.
#pragma once

#include <cstddef>
#include <string>

#include "tools/accuracy/findings.hpp"
#include "tools/report/json.hpp"

namespace s370::tools {

/// Such as "2.9 correct digits", or "exact".
std::string digits_in_words(double digits);

std::string accuracy_report(const Session& session, const accuracy::Findings& findings,
                            std::size_t width);

namespace accuracy {
void add_json(Json& report, const Session& session, const Findings& findings);
}

}  // namespace s370::tools
