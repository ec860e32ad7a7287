// Ordinary assembly: statements become sections, symbols and text.
#pragma once

#include <string>
#include <vector>

#include "tools/assembler/assembly/context.hpp"
#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// Keeps the statements, and drives the passes over them.
class OrdinaryAssembly {
 public:
  OrdinaryAssembly(Diagnostics& diagnostics, bool listing);

  static bool is_operation(const std::string& name);

  /// Runs the first pass on a statement from the preprocessor, which must not move it afterwards.
  void add(const Statement& statement);
  /// Runs the other passes. The last one reports the errors and makes the text.
  void finish();

  Context& context() { return context_; }
  const Statement& last_statement() const { return *statements_.back(); }

  // What conditional assembly may ask.
  const Symbol* symbol_so_far(const std::string& name) const {
    return context_.symbols.current(name);
  }
  std::string section_name() const;
  std::string section_type() const;
  bool r15_is_base() const { return context_.usings.r15_is_base; }
  bool wants_listing() const { return context_.listing.wanted(); }
  bool ended() const { return context_.ended; }

 private:
  void run_pass(bool final);
  void process(const Statement& statement);
  void end_pass();
  void report_unstable(const SymbolTable& before);

  Context context_;
  std::vector<const Statement*> statements_;
};

}  // namespace s370::tools::assembler
