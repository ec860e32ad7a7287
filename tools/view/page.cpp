// One file of HTML, with its style, its script and the recording.
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"
#include "tools/view/recording.hpp"

namespace s370::tools::view {
namespace {

template <class Items>
Json array_of(const Items& items, auto convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

Json index_or_null(const auto& index) { return index ? Json(*index) : Json{}; }

Json model_json(const core::Model& model) {
  Json resources = Json::array();
  for (std::size_t i = 0; i < std::size(core::resource_names); ++i)
    resources.push_back({{"name", core::resource_names[i]},
                         {"places", model.capacity(static_cast<core::Resource>(i))}});
  Json activities = Json::array();
  for (const core::ActivityName& name : core::activity_names) {
    activities.push_back({{"letter", std::string(1, name.letter)},
                          {"words", name.words},
                          {"waits", is_wait(static_cast<core::Activity>(activities.size()))}});
  }
  return {{"name", model.name},
          {"restsOn", model.rests_on()},
          {"overlapped", model.overlapped},
          {"resources", std::move(resources)},
          {"activities", std::move(activities)}};
}

/// What comes by the thousand is written as tuples.
Json passage_json(const Passage& passage) {
  return Json::array({passage.code,
                      array_of(passage.phases,
                               [](const Passage::Phase& phase) {
                                 return phase.awaited.empty()
                                            ? Json::array({phase.what, phase.begin, phase.end})
                                            : Json::array({phase.what, phase.begin, phase.end,
                                                           phase.awaited,
                                                           index_or_null(phase.source)});
                               }),
                      array_of(passage.holds, [](const Passage::Hold& hold) {
                        return Json::array({hold.what, hold.begin, hold.end, hold.slot});
                      })});
}

Json recording_json(Recording recording, const Session& session, const Sources& sources) {
  const auto row_json = [](const Row& row) {
    return Json::array({row.place, row.text, row.heading, row.count, row.cycles});
  };
  const auto code_json = [&](const Code& code) {
    const core::Instruction& each = code.instruction;
    return Json::array({fmt::format("{:06X}", each.address),
                        location(session.image(), each.address), hex(each), core::disassemble(each),
                        index_or_null(code.row)});
  };
  const std::vector<Row> rows = list_rows(recording.codes, session, sources);
  return {{"model", session.model() != nullptr ? model_json(*session.model()) : Json{}},
          {"first", recording.first},
          {"rows", array_of(rows, row_json)},
          {"codes", array_of(recording.codes, code_json)},
          {"steps", std::move(recording.steps)},
          {"passages", array_of(recording.passages, passage_json)},
          {"endCycle", session.machine().cycles()}};
}

/// With no "<" in it, nothing in the recording can end its element or open a comment.
std::string escaped_text(const Json& json) {
  std::string text;
  for (const char c : json.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (c == '<') {
      text += "\\u003c";
    } else {
      text += c;
    }
  }
  return text;
}

}  // namespace

std::string page_of(Recording recording, const Session& session, const RunResult& result,
                    const std::string& title, const Sources& sources) {
  Json json = recording_json(std::move(recording), session, sources);
  json["title"] = title;
  json["ending"] = result.ended() ? ending_report(session, result.ending, max_line) : "";
  json["abend"] = result.abend();

  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "embedded/page.inc"
  };
  std::string page;
  std::string style;
  std::string script;  // the other files, in the order in which they are embedded
  for (const auto& [name, text] : files)
    (name == "page" ? page : name == "style" ? style : script) += text;
  const auto fill = [&](std::string_view mark, std::string_view text) {
    page.replace(page.find(mark), mark.size(), text);
  };
  fill("/* style */", style);
  fill("/* script */", script);
  fill("\"recording goes here\"", escaped_text(json));  // last, as it may hold any mark
  return page;
}

}  // namespace s370::tools::view
