// s370 bench
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tools/bench/kernels.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/loading.hpp"
#include "tools/report/report.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

/// Runs a program under one model, and drops what it writes. Adds the run to `runs`, and returns
/// its row of the table. Nothing after an abend.
std::optional<std::string> measure(LoadOptions load, const std::string& model, std::uint64_t limit,
                                   Json& runs) {
  load.model = model;
  Console console;
  console.sink = [](std::string_view) {};
  Session session{load, console};
  const auto start = std::chrono::steady_clock::now();
  const RunResult result = session.run({.count = limit, .stretch = unlimited});
  const std::chrono::duration<double> host = std::chrono::steady_clock::now() - start;
  if (result.abend()) {
    report(ending_report(session, result.ending, report_width()));
    return {};
  }
  const std::uint64_t instructions = session.machine().instructions();
  const double speed = static_cast<double>(instructions) / host.count();
  Json& run = runs.emplace_back();
  run["model"] = session.model_name();
  run["instructions"] = instructions;
  run["host_instructions_per_second"] = speed;
  const std::string row = fmt::format("{:9} {:>13} {:10.1f}", session.model_name(),
                                      with_commas(instructions), speed / 1e6);
  if (session.model() == nullptr) return fmt::format("{} {:>15} {:>8}", row, "-", "-");
  const core::Totals totals = totals_of(session.machine());
  run["cycles"] = totals.cycles;
  run["rests_on"] = session.model()->rests_on();
  run["mflops"] = simulated_mflops(session);
  run["defaulted"] = totals.defaulted;
  return fmt::format("{} {:>15} {:8.3f}  {}{}", row, with_commas(totals.cycles),
                     simulated_mflops(session), session.model()->rests_on(),
                     totals.defaulted != 0 ? " *" : "");
}

/// `--json` may stand alone, so what follows it may be a program rather than a name for the report.
bool names_a_program(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored) || path.extension() == ".json") return false;
  const auto bytes = loader::read_file(path).bytes;
  return !bytes.empty() && bytes[0] != '{';
}

struct BenchOptions {
  std::vector<std::filesystem::path> programs;
  std::vector<std::filesystem::path> libraries;
  std::vector<std::string> models;
  std::string engine = "auto";
  std::uint64_t max_instructions = unlimited;
  std::filesystem::path json;

  void declare(CommandLine& line) {
    line.paths("FILE", programs, "Programs, one to a file; with none, built-in kernels");
    line.paths("--library", libraries, "As for run");
    line.texts("--model", models, "Repeatable; the default is every built-in model", "NAME");
    line.text("--engine", engine, "As for run", "NAME");
    line.count("--max-instructions", max_instructions, "Measure only the first N");
    line.optional_path("--json", json, "Write JSON; with no FILE, to standard output");
  }
};

int measure_programs(CommandLine& line) {
  BenchOptions options;
  options.declare(line);
  line.parse();
  if (names_a_program(options.json))
    options.programs.insert(options.programs.begin(), std::exchange(options.json, "-"));
  std::vector<std::filesystem::path> in_use = options.programs;
  if (options.models.empty()) {
    for (const auto& each : core::built_in_profiles()) options.models.emplace_back(each.name);
  }
  std::erase(options.models, "none");
  options.models.insert(options.models.begin(), "none");
  for (const std::string& model : options.models) load_model(model, in_use);
  const auto json = OutputFile::if_named(options.json, in_use);

  std::vector<std::pair<std::string, LoadOptions>> programs;
  for (const auto& path : options.programs) {
    programs.emplace_back(
        one_line(path.filename().string()),
        LoadOptions{.program = {.files = {path}, .link = {.libraries = options.libraries}},
                    .engine = options.engine});
    Console console;
    const Session check{programs.back().second, console};
  }
  for (const Kernel& kernel : options.programs.empty() ? kernels() : std::span<const Kernel>{}) {
    programs.emplace_back(kernel.name,
                          LoadOptions{.engine = options.engine, .linked = image_of(kernel)});
  }

  catch_signals();
  std::string table =
      "Program          Model      Instructions  Host MIPS          Cycles   MFLOPS  Rests on\n";
  Json all;
  for (const auto& [name, load] : programs) {
    Json& runs = all["programs"].emplace_back(Json{{"name", name}})["runs"];
    for (const std::string& model : options.models) {
      const auto row = measure(load, model, options.max_instructions, runs);
      if (interrupted()) return exit_interrupted;
      if (!row) return exit_abend;
      table += fmt::format("{:16} {}\n", runs.size() == 1 ? name : "", *row);
    }
    if (options.json != "-") print(std::exchange(table, {}));
  }
  if (options.json != "-")
    print(
        "Host MIPS: millions of simulated instructions a second on this computer.\n"
        "* The model has no figure for some of the instructions.\n");
  if (json) json->write_whole(json_text(all, 2));
  return exit_success;
}

}  // namespace

const Command bench_command{"bench", "Measure floating-point throughput, real and simulated",
                            "  s370 bench\n"
                            "  s370 bench prog.obj --model 360-50 --model my.toml --json",
                            measure_programs};

}  // namespace s370::tools
