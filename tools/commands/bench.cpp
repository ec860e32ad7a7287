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
#include <unistd.h>

#include "tools/bench/kernels.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/loading.hpp"
#include "tools/report/registers.hpp"
#include "tools/report/report.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/terminal.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

/// One run of a program under one model. What it writes is dropped. Nothing after an abend.
std::optional<Measurement> measure(LoadOptions load, const std::string& model,
                                   std::uint64_t limit) {
  load.model = model;
  Console console;
  console.sink = [](std::string_view) {};
  Session session{load, console};
  const auto start = std::chrono::steady_clock::now();
  const RunResult run = session.run({.count = limit, .stretch = unlimited});
  const std::chrono::duration<double> host = std::chrono::steady_clock::now() - start;
  if (run.abend()) {
    report(abend_report(session, run.ending, LineWidth{STDERR_FILENO}()));
    return {};
  }
  const std::uint64_t instructions = session.machine().instructions();
  Measurement result{session.model_name(), instructions,
                     static_cast<double>(instructions) / host.count()};
  if (session.model() != nullptr) {
    result.totals = totals_of(session.machine());
    result.rests_on = session.model()->rests_on();
    result.mflops = simulated_mflops(session);
  }
  return result;
}

std::string bench_row(std::string_view name, const Measurement& run) {
  return fmt::format("{:16} {:9} {:>13} {:10.1f} {:>15} {:>8}{}{}{}\n", name, run.model,
                     with_commas(run.instructions), run.host_instructions_per_second / 1e6,
                     run.totals ? with_commas(run.totals->cycles) : "-",
                     run.totals ? fmt::format("{:.3f}", run.mflops) : "-", run.totals ? "  " : "",
                     run.rests_on, run.totals && run.totals->defaulted != 0 ? " *" : "");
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

  catch_interrupts();
  std::string table =
      "Program          Model      Instructions  Host MIPS          Cycles   MFLOPS  Rests on\n";
  std::vector<Measured> all;
  for (const auto& [name, load] : programs) {
    std::vector<Measurement> runs;
    for (const std::string& model : options.models) {
      const auto run = measure(load, model, options.max_instructions);
      if (interrupted()) return exit_interrupted;
      if (!run) return exit_abend;
      runs.push_back(*run);
      table += bench_row(runs.size() == 1 ? name : "", runs.back());
    }
    if (options.json != "-") print(std::exchange(table, {}));
    all.push_back({name, runs});
  }
  if (options.json != "-")
    print(
        "Host MIPS: millions of simulated instructions a second on this computer.\n"
        "* The model has no figure for some of the instructions.\n");
  if (json) json->write_whole(bench_json(all));
  return exit_success;
}

}  // namespace

const Command bench_command{"bench", "Measure floating-point throughput, real and simulated",
                            "  s370 bench\n"
                            "  s370 bench prog.obj --model 360-50 --model my.toml --json",
                            measure_programs};

}  // namespace s370::tools
