// s370 models
#include <filesystem>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "core/timing/model.hpp"
#include "tools/commands/commands.hpp"
#include "tools/session/session.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/output_file.hpp"
#include "tools/support/text.hpp"

namespace s370::tools {
namespace {

std::string listing(const core::Profile& profile) {
  const core::Model& model = core::model_of(profile);
  return fmt::format(
      "{:8} {}\n         {} engine, {} ns cycle; rests on {}; figures: {} sourced, {} fitted, {} "
      "assumed\n",
      one_line(model.name), one_line(model.description), model.overlapped ? "overlapped" : "serial",
      model.cycle_nanoseconds, model.rests_on(), model.figures[0], model.figures[1],
      model.figures[2]);
}

int show_models(CommandLine& line) {
  std::string name;
  line.text("NAME", name, "A model to print, or a profile file to check");
  line.parse();
  for (const core::BuiltInProfile& each : core::built_in_profiles()) {
    if (name.empty()) print(listing(*core::built_in_profile(each.name)));
    if (name != each.name) continue;
    print(each.text);
    return exit_success;
  }
  if (name.empty() || name == "none") {
    print(
        fmt::format("none     Counts no cycles, and is fastest\n\nThe default is {}. "
                    "`s370 models NAME` prints a profile to start from.\n",
                    default_model));
  } else {
    std::vector<std::filesystem::path> read;
    print(listing(*load_model(name, read)));
  }
  return exit_success;
}

}  // namespace

const Command models_command{"models", "List the timing models, or print one's profile",
                             "  s370 models\n"
                             "  s370 models 360-91 > my.toml\n"
                             "  s370 models my.toml",
                             show_models};

}  // namespace s370::tools
