// Macros and conditional assembly. What they generate goes straight to the program's first pass.
#pragma once

#include "tools/assembler/program.hpp"
#include "tools/assembler/sources.hpp"
#include "tools/assembler/structured.hpp"

namespace s370::tools::assembler {

class Preprocessor {
 public:
  Preprocessor(Sources& sources, Program& program, Diagnostics& diagnostics);

  void run(const Sources::Statements& open_code);

 private:
  /// Statements, and where their sequence symbols are.
  struct Body {
    Sources::Statements statements;
    std::unordered_map<std::string, std::size_t> targets{};
  };
  struct Macro {
    Body body;
    std::string label_parameter;
    std::vector<std::string> positional;
    std::unordered_map<std::string, std::string> keywords;  ///< with their defaults
  };
  using Macros = std::unordered_map<std::string, std::shared_ptr<const Macro>>;
  struct Activation {
    const Body& body;
    Frame frame{};
    std::size_t next = 0;
    std::int32_t branches_left = most_branches;
  };

  // preprocessor.cpp
  void execute(Activation& activation);
  void interpret(const Statement& statement, Activation& activation);
  bool control(const Statement& statement, Activation& activation);
  void jump(Cursor& cursor, Activation& activation, bool taken);
  void declare(const Statement& statement, Frame& frame);
  void set(const Statement& statement, Frame& frame);
  void note(const Statement& statement, const Frame& frame);
  void dispatch(const Statement& statement);
  void dispatch_structured();
  const Statement& keep(std::string label, std::string operation, std::string operands);
  void list(const Statement& statement);
  void spend(std::size_t characters);
  std::optional<Symbol> find_symbol(const std::string& name, bool look_ahead);

  // macros.cpp
  Body body_of(Sources::Statements statements);
  std::size_t define_macro(const Sources::Statements& statements, std::size_t first, Macros& into);
  void define_all(const Sources::Statements& statements, Macros& into);
  std::shared_ptr<const Macro> library_macro(const std::string& name);
  void call(const Macro& macro, const Statement& statement);

  Sources& sources_;
  Program& program_;
  Diagnostics& diagnostics_;
  FindSymbol find_symbol_;
  Spend spend_;
  Structured structured_;
  Macros macros_;
  std::unordered_map<std::string, std::shared_ptr<Variable>> globals_;
  std::deque<Statement> generated_;
  const Sources::Statements* open_code_ = nullptr;
  std::unordered_map<std::string, const Statement*> later_labels_;
  const Statement* origin_ = nullptr;  ///< the statement of open code that is being expanded
  int depth_ = 0;
  std::size_t calls_ = 0;
  std::size_t work_left_ = 0;
};

/// The definition of SAVE, WTO or the like. Empty if there is none.
std::string_view built_in_macro(std::string_view name);

}  // namespace s370::tools::assembler
