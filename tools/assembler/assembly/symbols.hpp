// The ordinary symbols, whose values may take several passes to converge.
#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

struct Symbol : Attributes {
  int pass = 0;  ///< the last pass that defined it
  /// From a built-in macro such as YREGS: the program's own definition replaces it.
  bool weak = false;
  const Statement* statement = nullptr;
};

/// The built-in macros' own names, which are not shown.
inline bool is_internal(const std::string& name) { return name.starts_with("@@"); }

/// A pass that has to look ahead uses the values of the pass before, until they stop changing.
class SymbolTable {
 public:
  void start_pass() {
    ++pass_;
    changed_ = looked_ahead_ = false;
  }
  /// The layout has used a name that this pass has yet to define.
  void note_look_ahead() { looked_ahead_ = true; }
  /// Whether another pass would give the same values.
  bool converged() const { return !looked_ahead_ || !changed_; }

  /// From this pass or the one before; null if there is none.
  const Symbol* find(const std::string& name) const {
    const auto found = symbols_.find(name);
    return found != symbols_.end() && found->second.pass + 1 >= pass_ ? &found->second : nullptr;
  }
  /// Null unless this pass has defined it.
  const Symbol* current(const std::string& name) const {
    const Symbol* symbol = find(name);
    return symbol != nullptr && symbol->pass == pass_ ? symbol : nullptr;
  }

  /// Returns the earlier definition if there is one, and then changes nothing.
  const Symbol* define(const std::string& name, Symbol symbol) {
    Symbol& old = symbols_[name];
    if (symbol.weak && old.pass != 0 && (!old.weak || old.pass == pass_)) return nullptr;
    if (old.pass == pass_ && !old.weak) return &old;
    changed_ = changed_ || old.pass == 0 || old.value != symbol.value || old.scale != symbol.scale;
    old = std::move(symbol);
    old.pass = pass_;
    return nullptr;
  }

  const std::unordered_map<std::string, Symbol>& all() const { return symbols_; }

 private:
  std::unordered_map<std::string, Symbol> symbols_;
  int pass_ = 0;
  bool changed_ = false;
  bool looked_ahead_ = false;
};

/// An EQU, with the value of * at its place.
struct Equate {
  const Statement* statement;
  Value star;
};

/// EQUs that use later names. Each waits for one, and is ready to be tried again once that is
/// defined.
class PendingEquates {
 public:
  using Waiting = std::map<std::string, std::vector<Equate>>;

  void wait_for(const std::string& name, const Equate& equate) { waiting_[name].push_back(equate); }
  void release(const std::string& name) {
    if (auto waiters = waiting_.extract(name))
      ready_.insert(ready_.end(), waiters.mapped().begin(), waiters.mapped().end());
  }

  bool any_ready() const { return !ready_.empty(); }
  Equate take_ready() {
    Equate equate = std::move(ready_.back());
    ready_.pop_back();
    return equate;
  }
  Waiting take_waiting() { return std::exchange(waiting_, {}); }

 private:
  Waiting waiting_;
  std::vector<Equate> ready_;
};

}  // namespace s370::tools::assembler
