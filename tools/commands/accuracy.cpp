// s370 accuracy
#include "tools/commands/running.hpp"

namespace s370::tools {
namespace {

int run_with_shadows(CommandLine& line) {
  Loading loading;
  RunOptions options;
  options.accuracy = true;
  loading.declare(line);
  loading.declare_limit(line);
  options.outputs.declare(line);
  line.texts("--show", options.shown, "Report on storage too, such as SUM or X,10D; repeatable",
             "ADDRESS[,TYPE]");
  line.parse();
  Session session{loading.options, loading.console};
  return run_session(session, options);
}

}  // namespace

const Command accuracy_command{
    "accuracy", "Run a program, and show where its digits went",
    "  s370 accuracy prog.asm --show SUM\n"
    "  s370 accuracy prog.f --library compiler --library fortlib --show X,10D",
    run_with_shadows};

}  // namespace s370::tools
