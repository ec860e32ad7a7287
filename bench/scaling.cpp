// Assembling and linking, at a usual size and at ten and a hundred times that.
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "tools/assembler/assembler.hpp"

namespace s370::bench {
namespace {

loader::File assembled(const std::string& source) {
  auto assembly = tools::assembler::assemble({"a.asm", {source.begin(), source.end()}}, {});
  if (!assembly.errors.empty()) throw std::runtime_error(to_string(assembly.errors[0]));
  return {"a.obj", std::move(assembly.deck)};
}

/// Ten lines, which call routine `callee`.
std::string routine(std::int64_t number, std::int64_t callee) {
  return fmt::format(
      R"(
R{0} CSECT
 SAVE (14,12)
 USING R{0},15
L{0} AD 0,=D'0.{0}'
 BCT 3,L{0}
 L 15,A{0}
 BR 15
A{0} DC V(R{1}),8A(L{0})
 LTORG
 DROP 15
)",
      number, callee);
}

void assemble_lines(benchmark::State& state) {
  std::string source;
  for (std::int64_t i = 0; i < state.range() / 10; ++i) source += routine(i, i / 2);
  source += " END\n";
  while (state.KeepRunning()) benchmark::DoNotOptimize(assembled(source));
}
BENCHMARK(assemble_lines)->RangeMultiplier(10)->Range(1000, 100'000)->Unit(benchmark::kMillisecond);

void link_modules(benchmark::State& state) {
  std::vector<loader::File> decks;
  for (std::int64_t i = 0; i < state.range(); ++i)
    decks.push_back(assembled(routine(i, (i + 1) % state.range()) + " END\n"));
  while (state.KeepRunning()) benchmark::DoNotOptimize(loader::link(decks));
}
BENCHMARK(link_modules)->RangeMultiplier(10)->Range(100, 10'000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace s370::bench
