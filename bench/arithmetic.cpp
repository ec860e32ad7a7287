// The arithmetic alone: host time and cycles for one add, multiply or divide.
#include "s370/fpu/arithmetic.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <benchmark/benchmark.h>

#include "tests/support/bytes.hpp"

namespace s370::bench {
namespace {

using fpu::Hfp;

enum class Operands { ordinary, cancelling, unnormalized };

/// The number of operand pairs: too many for a branch predictor to learn, and few enough to stay
/// in cache.
constexpr std::size_t pair_count = 1 << 14;

template <fpu::Format F>
using Pairs = std::vector<std::pair<Hfp<F>, Hfp<F>>>;

template <fpu::Format F>
Pairs<F> make_pairs(Operands kind) {
  using Bits = typename F::Bits;
  test::Random random;
  const auto fraction = [&] {
    const fpu::Uint128 high = random.bits();
    const auto digits = static_cast<Bits>((high << 64 | random.bits()) >> (132 - 4 * F::digits));
    const Bits whole = Bits{1 + random.below(15)} << 4 * (F::digits - 1) | digits;
    return kind == Operands::unnormalized ? whole >> 4 * random.below(F::digits / 2) : whole;
  };
  const auto number = [&] {
    return Hfp<F>::pack(random.one_in(2), random.between(62, 66), fraction());
  };
  Pairs<F> pairs;
  while (pairs.size() < pair_count) {
    const Hfp<F> a = number();
    const Bits difference = fraction() >> 4 * random.between(1, F::digits - 1);
    const auto opposite =
        Hfp<F>::pack(!a.negative(), a.characteristic(), a.fraction() ^ difference);
    pairs.emplace_back(a, kind == Operands::cancelling ? opposite : number());
  }
  return pairs;
}

/// For latency, each first operand waits for the last result, by way of a zero that the compiler
/// cannot see through. That adds two host instructions to the chain.
template <fpu::Format F, bool Latency>
[[gnu::flatten]] void run_batch(const Pairs<F>& pairs, auto operation) {
  std::uint32_t zero = 0;
  benchmark::DoNotOptimize(zero);
  typename F::Bits link = 0;
  const typename F::Bits nothing = typename F::Bits{zero} << (Hfp<F>::width - 32) | zero;
  for (const auto& [a, b] : pairs) {
    const auto result = operation(Hfp<F>{a.bits | link}, b).value.bits;
    benchmark::DoNotOptimize(result);
    if constexpr (Latency) link = static_cast<typename F::Bits>(result) & nothing;
  }
}

/// A yardstick that takes one host cycle for each pair, as each add waits for the one before.
void run_cycles() {
  std::uint64_t sum = 0;
  const std::uint64_t one = fpu::detail::opaque(std::uint64_t{1});
#pragma GCC unroll 16
  for (std::size_t i = 0; i < pair_count; ++i) sum = fpu::detail::opaque(sum + one);
  benchmark::DoNotOptimize(sum);
}

double seconds_of(auto action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// A virtual machine may have no cycle counter, so cycles are the best batch over the best chain of
/// adds. The chains add one cycle to the time that Google Benchmark reports.
template <fpu::Format F, bool Latency>
void measure(benchmark::State& state, Operands kind, auto operation) {
  const auto pairs = make_pairs<F>(kind);
  const auto run = [&] { run_batch<F, Latency>(pairs, operation); };
  double batch = INFINITY;
  double chain = INFINITY;
  while (state.KeepRunningBatch(pair_count)) {
    batch = std::min(batch, seconds_of(run));
    chain = std::min(chain, seconds_of(run_cycles));
  }
  state.SetItemsProcessed(state.iterations());
  state.counters["host_cycles"] = batch / chain;
}

template <fpu::Format F>
void add_cases(const std::string& name, auto operation, bool cancels = false) {
  const auto both = [&](const std::string& label, Operands kind) {
    benchmark::RegisterBenchmark((name + "/" + label + "/latency").c_str(),
                                 [=](auto& state) { measure<F, true>(state, kind, operation); });
    benchmark::RegisterBenchmark((name + "/" + label + "/throughput").c_str(),
                                 [=](auto& state) { measure<F, false>(state, kind, operation); });
  };
  both("ordinary", Operands::ordinary);
  if (cancels) both("cancelling", Operands::cancelling);
  both("unnormalized", Operands::unnormalized);
}

[[maybe_unused]] const bool registered = [] {
  using fpu::Extended, fpu::Long, fpu::Short;
  const auto add = [](auto a, auto b) { return fpu::add(a, b, {}); };
  const auto to_long = [](auto a, auto b) { return fpu::multiply<Long>(a, b, {}); };
  const auto to_extended = [](auto a, auto b) { return fpu::multiply<Extended>(a, b, {}); };
  const auto divide = [](auto a, auto b) { return fpu::divide(a, b, {}); };
  add_cases<Short>("add/short", add, true);
  add_cases<Long>("add/long", add, true);
  add_cases<Extended>("add/extended", add, true);
  add_cases<Short>("multiply/short", to_long);
  add_cases<Long>("multiply/long", to_long);
  add_cases<Long>("multiply/long_to_extended", to_extended);
  add_cases<Extended>("multiply/extended", to_extended);
  add_cases<Short>("divide/short", divide);
  add_cases<Long>("divide/long", divide);
  return true;
}();

}  // namespace
}  // namespace s370::bench
