#pragma once

#include <cstddef>
#include <string>

#include <nlohmann/json.hpp>

namespace s370::test {

/// The JSON inside the page that `s370 view` writes.
inline nlohmann::json recording_in(const std::string& page) {
  const std::size_t first = page.find('>', page.find("<script id=\"recording\"")) + 1;
  return nlohmann::json::parse(page.substr(first, page.find('<', first) - first));
}

}  // namespace s370::test
