// One file of HTML, with its style, its script and the recording.
#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tools/view/recording.hpp"

namespace s370::tools::view {
namespace {

using Json = nlohmann::json;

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

/// What comes by the thousand is written as tuples, and a step leaves out its empty lists.
Json step_json(const ShownStep& step) {
  Json json{{"code", step.code},
            {"next", step.next},
            {"issue", step.issue},
            {"cycles", step.cycles},
            {"writes", step.writes}};
  json["changes"] = array_of(step.changes, [](const RegisterValue& each) {
    return Json::array({each.number, each.parts});
  });
  for (const auto& [place, length, before, after, meaning] : step.storage)
    json["storage"].push_back(Json::array({place, length, before, after, meaning}));
  for (const BoardRow& row : step.board) {
    json["board"].push_back(row.sign.empty()
                                ? Json::array({row.label, row.note})
                                : Json::array({row.label, row.note, row.sign, row.characteristic,
                                               row.carry, row.fraction, row.guard, row.lost}));
  }
  if (!step.notes.empty()) json["notes"] = step.notes;
  if (!step.output.empty()) json["output"] = step.output;
  return json;
}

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

/// With no "<" in it, nothing in the recording can end its element or open a comment.
std::string recording_json(const Recording& recording) {
  const Json json{
      {"title", recording.title},
      {"model", recording.model ? model_json(*recording.model) : Json{}},
      {"first", recording.first},
      {"rows",
       array_of(recording.rows,
                [](const Row& row) {
                  return Json::array({row.place, row.text, row.heading, row.count, row.cycles});
                })},
      {"codes", array_of(recording.codes,
                         [](const Code& code) {
                           return Json::array({fmt::format("{:06X}", code.instruction.address),
                                               code.place, hex(code.instruction), code.text,
                                               index_or_null(code.row)});
                         })},
      {"steps", array_of(recording.steps, step_json)},
      {"passages", array_of(recording.passages, passage_json)},
      {"endCycle", recording.end_cycle},
      {"ending", recording.ending},
      {"abend", recording.abend}};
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

std::string page_of(const Recording& recording) {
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
  fill("\"recording goes here\"", recording_json(recording));  // last, as it may hold any mark
  return page;
}

}  // namespace s370::tools::view
