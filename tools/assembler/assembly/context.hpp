// The state of ordinary assembly.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/assembler/assembly/listing_rows.hpp"
#include "tools/assembler/assembly/literal_pool.hpp"
#include "tools/assembler/assembly/object_code.hpp"
#include "tools/assembler/assembly/pass.hpp"
#include "tools/assembler/assembly/sections.hpp"
#include "tools/assembler/assembly/symbols.hpp"
#include "tools/assembler/assembly/usings.hpp"
#include "tools/assembler/operand/expression.hpp"
#include "tools/assembler/source/diagnostics.hpp"
#include "tools/assembler/source/statement.hpp"

namespace s370::tools::assembler {

/// The tables that statements work on, and the few steps that take several of them.
struct Context {
  Context(Diagnostics& diagnostics, bool wants_listing)
      : pass(diagnostics), listing(sections, wants_listing) {
    start_pass(false);
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  void start_pass(bool final);

  /// Gives a value to the statement's name, if it has one.
  void define(const Statement& statement, const Attributes& attributes, bool weak = false);
  /// Defines the current statement's name as the location counter.
  void define_here(std::uint32_t length, char type) { define_here({{.length = length}, type}); }
  void define_here(Attributes attributes);
  /// With `fill`, the gap is zeros, which the listing does not show, unless `gaps_unset`.
  void align(std::uint32_t boundary, bool fill);
  /// Adds text at the location counter, which the caller then advances.
  void emit(const std::vector<std::uint8_t>& bytes);
  std::uint16_t base_and_displacement(const Value& address, const char* at);

  Statements statements;  ///< as the preprocessor gave them, for the later passes
  Pass pass;
  SymbolTable symbols;
  Sections sections{pass};
  Usings usings;
  LiteralPool literals;
  PendingEquates equates;
  ObjectCode code{pass, sections};
  ListingRows listing;
  bool ended = false;
  bool gaps_unset = false;
};

/// The values of names and of * in a statement. A name that this pass has yet to define has the
/// value that the pass before gave it.
class ProgramScope : public Scope {
 public:
  /// A forward reference in a value that decides the layout, such as a length, needs more passes.
  enum class Use { operand, layout };

  explicit ProgramScope(Context& context, Use use = Use::operand) : context_(context), use_(use) {}

  Value symbol(const std::string& name, const char* at) override;
  std::optional<Attributes> attributes(const std::string& name) override;
  Value location(const char* at) override;

  std::optional<Value> star;  ///< the value of *, if it is not the location counter

 protected:
  Context& context_;

 private:
  Use use_;
};

}  // namespace s370::tools::assembler
