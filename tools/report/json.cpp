#include <string>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tools/report/report.hpp"
#include "tools/support/address_names.hpp"

namespace s370::tools {

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json text_or_null(const std::string& text) { return text.empty() ? Json{} : Json(text); }

std::string final_state_json(const Session& session, const core::Ending& ending,
                             const MoreJson& more) {
  constexpr const char* statuses[] = {"returned", "wait", "abend", "limit"};
  const core::Registers registers = session.machine().registers();
  Json json;
  json["status"] = statuses[static_cast<int>(ending.status)];
  json["return_code"] =
      ending.status == core::Ending::Status::returned ? Json(session.return_code(ending)) : Json{};
  json["abend"] = text_or_null(ending.abend);
  json["cause"] = text_or_null(ending.cause);
  json["instructions"] = session.machine().instructions();
  json["model"] = session.model_name();
  json["cycles"] = session.model() != nullptr ? Json(session.machine().cycles()) : Json{};
  if (session.model() != nullptr) {
    json["rests_on"] = session.model()->rests_on();
    json["seconds"] = simulated_seconds(session);
    json["mflops"] = simulated_mflops(session);
    json["defaulted"] = totals_of(session.machine()).defaulted;
  }
  json["psw"] = fmt::format("{:016X}", registers.psw.bits);
  json["cc"] = registers.psw.condition_code();
  for (const auto value : registers.gpr) json["gpr"].push_back(fmt::format("{:08X}", value));
  for (const auto value : registers.fpr) json["fpr"].push_back(fmt::format("{:016X}", value));
  for (const Session::Argument& argument : session.arguments()) {
    json["arguments"].push_back(
        hex(session.machine().read(argument.address, argument.given.bytes.size())));
  }
  if (more) more(json);
  return json_text(json);
}

std::string trace_json(const Session& session, const StepRecord& step) {
  const core::Instruction& instruction = step.executed.instruction;
  Json json;
  json["address"] = fmt::format("{:06X}", instruction.address);
  json["location"] = text_or_null(location(session.image(), instruction.address));
  json["bytes"] = hex(instruction);
  json["mnemonic"] = core::mnemonic(instruction);
  json["text"] = core::disassemble(instruction);
  json["cc"] = step.after.psw.condition_code();
  if (session.model() != nullptr) json["cycles"] = step.cycles;
  for (unsigned r = 0; r < 16; ++r) {
    if (step.after.gpr[r] == step.before.gpr[r]) continue;
    json["gpr"][std::to_string(r)] = fmt::format("{:08X}", step.after.gpr[r]);
  }
  for (unsigned i = 0; i < 4; ++i) {
    if (step.after.fpr[i] == step.before.fpr[i]) continue;
    json["fpr"][std::to_string(2 * i)] = fmt::format("{:016X}", step.after.fpr[i]);
  }
  for (const auto& store : step.executed.stores) {
    json["stores"].push_back(
        {{"address", fmt::format("{:06X}", store.address)},
         {"bytes", hex(session.machine().read(store.address, store.before.size()))}});
  }
  if (step.executed.program_interruption != 0) {
    json["interruption"] = fmt::format("{:04X}", step.executed.program_interruption);
  }
  return json_text(json);
}

}  // namespace s370::tools
