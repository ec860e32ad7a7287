// A job, from its cards to a short run that reads and writes its data sets. No file is bound.
#include "tools/jcl/job.hpp"

#include <stdexcept>
#include <string>
#include <string_view>

#include "tests/fuzz/fuzz.hpp"
#include "tools/session/session.hpp"
#include "tools/support/failure.hpp"

namespace s370::fuzz {
namespace {

struct Listener : tools::Frontend {
  void show(std::string_view text, bool /*urgent*/) override {
    require_plain(text.substr(text.starts_with('\f') ? 1 : 0));
  }
  void show_warning(const tools::Diagnostic& warning) override {
    require_plain(to_string(warning));
  }
};

void check_job(const loader::File& file) {
  const auto job = tools::read_job(file);
  if (!job) return;
  for (const tools::Binding& binding : job->definitions) {
    require(binding.path.empty() || binding.kind == tools::Binding::Kind::in_stream,
            "a job names no host file", binding.path.string());
  }
}

}  // namespace

void try_input(Input input) {
  // No folder can have this name, so COPY finds nothing.
  const loader::File file{"/dev/null/job", {input.begin(), input.end()}};
  Listener listener;
  try {
    check_job(file);
    tools::Session session{
        {.program = {.contents = {file}}, .engine = "interpret", .model = "none"}, listener};
    session.run({.count = 300});
    require(session.files_in_use().empty(), "a program reaches no host file");
  } catch (const tools::Failure& failure) {
    require_plain(failure.what());
  } catch (const loader::Error& error) {
    require_plain(error.what());
  } catch (const std::length_error&) {
    return;  // the program fills storage
  }
}

}  // namespace s370::fuzz
