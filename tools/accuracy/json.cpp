// The findings as JSON. docs/accuracy.md lists the fields.
#include <cmath>
#include <cstdint>
#include <string>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tools/accuracy/follower.hpp"
#include "tools/support/address_names.hpp"

namespace s370::tools::accuracy {
namespace {

Json reading_json(const Reading& reading) {
  const auto tenths = [](double digits) { return std::round(10 * digits) / 10 + 0.0; };
  return {{"precise", reading.precise},
          {"ieee", reading.ieee},
          {"correct_digits", tenths(reading.correct_digits)},
          {"ieee_digits", tenths(reading.ieee_digits)},
          {"bits", reading.machine.hex()}};
}

Json place_json(const Session& session, std::uint32_t address) {
  const auto* line = session.source_map().line_at(address);
  return {{"address", fmt::format("{:06X}", address)},
          {"location", text_or_null(location(session.image(), address))},
          {"source", text_or_null(line != nullptr ? cited(*line) : "")}};
}

}  // namespace

void add_json(Json& report, const Session& session, const Findings& findings) {
  Json& json = report["accuracy"];
  for (const auto& reading : findings.registers)
    json["fpr"].push_back(reading ? reading_json(*reading) : Json{});
  for (const char* list : {"sites", "storage", "printed", "comparisons", "beyond_ieee"})
    json[list] = Json::array();
  const auto add_site = [&](const char* list, const Site& site, const Json& more) {
    Json& item = json[list].emplace_back(place_json(session, site.instruction.address));
    item["mnemonic"] = core::mnemonic(site.instruction);
    item["count"] = site.count;
    item.update(more);
  };
  for (const auto& each : findings.blame) {
    add_site("sites", each,
             {{"kind", cause_names[static_cast<std::size_t>(each.cause)]},
              {"share", std::round(1000 * each.share) / 1000}});
  }
  for (const auto& each : findings.decisions)
    add_site("comparisons", each, {{"precise", each.by_precise}, {"ieee", each.by_ieee}});
  for (const auto& each : findings.beyond_ieee)
    add_site("beyond_ieee", each, {{"ieee", each.expected}});
  for (const auto& [name, address, reading] : findings.storage) {
    json["storage"]
        .emplace_back(Json{{"name", name}, {"address", fmt::format("{:06X}", address)}})
        .update(reading_json(reading));
  }
  for (const auto& [address, count, from, reading] : findings.printed) {
    Json& item = json["printed"].emplace_back(place_json(session, address));
    item["count"] = count;
    item["name"] = text_or_null(std::string{session.source_map().label_at(from)});
    item.update(reading_json(reading));
  }
}

}  // namespace s370::tools::accuracy
