#include "tools/accuracy/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace s370::tools::accuracy {

std::uint32_t Ledger::site_of(const core::Instruction& instruction) {
  const auto [entry, fresh] = by_address_.try_emplace(instruction.address, sites_.size());
  if (fresh) sites_.push_back({instruction});
  ++sites_[entry->second].executions;
  return entry->second;
}

void Ledger::note_beyond_ieee(std::uint32_t site, const Instance& instance, const Shadow& result) {
  Site& entry = beyond_ieee_[site];
  if (entry.count++ != 0) return;
  entry.instance = instance;
  entry.expected = result.ieee.text(result.bits.size);
}

/// A result counts for more with each digit that it has lost. A cancellation shares the blame for a
/// term that it has raised by a hex digit or more, to well above one truncation.
void Ledger::charge(const Shadow& result, double weight) {
  constexpr unsigned exposing_gain = 4;
  const double digits = digits_of(result);
  if (digits == all_digits) return;
  const double unit = truncation_unit(result.bits.size);
  weight *= 1 + std::max(-std::log10(unit) - std::max(digits, 0.0), 0.0);
  double sum = 0;
  for (const Term& term : result.error.terms()) sum += std::abs(term.amount);
  if (sum == 0) return;
  const double noticeable = 2 * unit * static_cast<double>(std::abs(approximately(result.precise)));
  charged_ += weight;
  for (const Term& term : result.error.terms()) {
    const double part = weight * std::abs(term.amount) / sum;
    charges_[key_of(term.site, term.cause)] += part;
    if (term.gain >= exposing_gain && std::abs(term.amount) > noticeable &&
        std::abs(result.error.total()) > noticeable)
      charges_[key_of(term.exposer, Cause::cancellation)] += part;
  }
}

void Ledger::report(Findings& findings) const {
  constexpr double least_share = 0.02;
  const auto placed = [&](auto entry, std::uint32_t site) {
    entry.instruction = sites_[site].instruction;
    entry.executions = sites_[site].executions;
    return entry;
  };
  // One entry for a site, under its greatest cause. A cancellation's share is also in its origins'.
  std::map<std::uint32_t, Blame> by_site;
  std::map<std::uint32_t, double> greatest;
  std::map<std::uint32_t, double> own;
  for (const auto& [key, charge] : charges_) {
    const auto worst = worst_.find(key);
    if (worst == worst_.end()) continue;
    const std::uint32_t site = key >> 3;
    const auto cause = static_cast<Cause>(key & 7);
    const double share = charge / charged_;
    if (cause != Cause::cancellation) own[site] += share;
    Blame& blame = by_site[site];
    blame.share = std::max({blame.share, share, own[site]});
    if (share < greatest[site] * (1 - 1e-9)) continue;
    greatest[site] = share;
    blame.cause = cause;
    blame.count = worst->second.count;
    blame.instance = worst->second.instance;
    blame.expected =
        decimal_text(worst->second.expected, worked_digits(blame.instance.result.size));
  }
  for (const auto& [site, blame] : by_site) {
    if (blame.share >= least_share) findings.blame.push_back(placed(blame, site));
  }
  // On a tie, a cancellation comes before the plain truncation that it exposes, but after a worse
  // origin.
  std::ranges::stable_sort(findings.blame, std::greater{}, [](const Blame& each) {
    const bool plain = each.cause == Cause::truncation || each.cause == Cause::library;
    const int rank = plain ? 0 : each.cause == Cause::cancellation ? 1 : 2;
    return std::tuple{std::lround(100 * each.share), rank, each.share};
  });
  for (const auto& [site, decision] : decisions_)
    findings.decisions.push_back(placed(decision, site));
  for (const auto& [site, entry] : beyond_ieee_)
    findings.beyond_ieee.push_back(placed(entry, site));
  std::ranges::stable_sort(findings.decisions, std::greater{}, &Site::count);
  std::ranges::stable_sort(findings.beyond_ieee, std::greater{}, &Site::count);
}

}  // namespace s370::tools::accuracy
