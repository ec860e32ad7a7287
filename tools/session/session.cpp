#include "tools/session/session.hpp"

#include <algorithm>
#include <array>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include "tools/program/assist_fill.hpp"
#include "tools/program/locations.hpp"
#include "tools/support/failure.hpp"
#include "tools/support/text.hpp"
#include "tools/support/words.hpp"

namespace s370::tools {
namespace {

core::Engine engine_named(const std::string& name) {
  if (name == "auto") return core::Engine::automatic;
  if (name == "interpret") return core::Engine::interpret;
  if (name == "translate") return core::Engine::translate;
  throw Failure("--engine " + name + ": give auto, interpret or translate");
}

/// Storage keys cover 2 KiB each, so storage comes in such blocks.
std::uint32_t storage_of_size(const std::string& size) {
  const std::string text = upper_case(size);
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::string unit = text.substr(digits);
  const std::uint64_t scale = unit.empty()                                   ? 1
                              : unit == "K" || unit == "KB" || unit == "KIB" ? 1 << 10
                              : unit == "M" || unit == "MB" || unit == "MIB" ? 1 << 20
                                                                             : 0;
  const std::uint64_t count = parse_count(text.substr(0, digits)).value_or(0);
  const std::uint64_t bytes = count <= core::storage_size ? count * scale : 0;
  if (bytes == 0 || bytes > core::storage_size || bytes % 2048 != 0) {
    throw Failure(fmt::format(
        "--storage {}: give a multiple of 2K up to 16M, such as 64K, 2M or 65536", size));
  }
  return static_cast<std::uint32_t>(bytes);
}

std::string size_in_words(std::uint32_t bytes) {
  return bytes % (1 << 20) == 0 ? fmt::format("{} MiB", bytes >> 20)
                                : fmt::format("{} KiB", bytes >> 10);
}

}  // namespace

std::shared_ptr<const core::Profile> load_model(const std::string& name,
                                                std::vector<std::filesystem::path>& in_use) {
  if (name == "none") return nullptr;
  if (auto profile = core::built_in_profile(name)) return profile;
  if (std::error_code ignored; !std::filesystem::exists(name, ignored)) {
    std::string names = "none";
    for (const auto& each : core::built_in_profiles()) names.append(", ").append(each.name);
    throw Failure("model " + name + ": no such file, and not one of " + names);
  }
  in_use.emplace_back(name);
  return core::parse_profile(decode_text(loader::read_file(name).bytes), name);
}

Session::Session(const LoadOptions& options, Frontend& frontend)
    : Session(options, frontend, read_inputs(options.program, frontend)) {}

Session::Session(const LoadOptions& options, Frontend& frontend, Inputs inputs)
    : assist_(options.assist || inputs.job.assist),
      storage_size_(storage_of_size(options.storage)),
      machine_({.strict_alignment = options.strict_alignment ||
                                    (assist_ && (options.assist || !inputs.job.unaligned)),
                .host_supervisor = options.storage_image.empty(),
                .profile = load_model(options.model, files_in_use_),
                .engine = engine_named(options.engine),
                .storage = storage_size_}),
      frontend_(frontend),
      max_instructions_(options.max_instructions) {
  if (options.storage_image.empty()) {
    load_program(options, inputs);
  } else {
    load_storage_image(options.storage_image);
  }
  bind_data_sets(dd_table_, options.units, options.data_sets, inputs.job);
  if (options.plain_output) dd_table_.ignore_carriage_control();
  if (options.program_mask != 0) {
    core::Registers registers = machine_.registers();
    registers.psw = registers.psw.with_program_mask(options.program_mask);
    machine_.set_registers(registers);
  }
}

void Session::load_storage_image(const std::filesystem::path& path) {
  files_in_use_.push_back(path);
  program_.image.bytes = loader::read_file(path).bytes;
  if (program_.image.bytes.size() < 8 || program_.image.bytes.size() > storage_size_) {
    throw Failure(
        fmt::format("{}: an image of {} bytes; it must hold the restart PSW of 8 bytes, "
                    "and fit in {}",
                    path.string(), program_.image.bytes.size(), size_in_words(storage_size_)));
  }
  machine_.write(0, program_.image.bytes);
  machine_.restart();
}

void Session::load_program(const LoadOptions& options, Inputs& inputs) {
  if (options.linked) {
    program_.image = *options.linked;
  } else {
    program_.link(options.program, inputs, assist_, frontend_);
    files_in_use_.insert(files_in_use_.end(), program_.files_read.begin(),
                         program_.files_read.end());
    dd_table_.use_libraries(inputs.libraries, options.program.files);
  }
  frontend_.has_linked(program_.image);
  const auto end = static_cast<std::uint32_t>(program_.image.origin + program_.image.bytes.size());
  if (end > storage_size_) {
    throw Failure(fmt::format(
        "--storage {}: the program lies from {:06X} to {:06X}, and does not fit in {}{}",
        options.storage, program_.image.origin, end, size_in_words(storage_size_),
        program_.image.bytes.size() + 0x2000 <= storage_size_ ? "; --origin 1000 loads it lower"
                                                              : ""));
  }
  machine_.write(program_.image.origin, program_.image.bytes);
  if (assist_) fill_around_sections(machine_, program_.image, storage_size_);
  supervisor_.emplace(
      machine_, core::ProgramExtent{program_.image.origin, end, program_.image.entry}, dd_table_);
  core::use_dd_statements(*supervisor_, dd_table_);
  core::use_library(*supervisor_, program_.libraries);
  program_.libraries.name_modules_in(program_.image);
  if (assist_ || assembles_assist()) core::expect_assist(*supervisor_);
  if (assist_) fill_registers(machine_);
  if (options.program.arguments) {
    pass(*options.program.arguments);
  } else if (const auto parm = options.parms.empty() ? inputs.job.parm : options.parms.back()) {
    core::pass_arguments(*supervisor_, std::array{parm_field(*parm)});
  }
}

bool Session::assembles_assist() const {
  return std::ranges::any_of(program_.source_map.lines(), [&](const auto& line) {
    const core::Opcode* opcode = core::find_opcode(machine_.instruction_at(line.first));
    return opcode != nullptr && opcode->assist != core::Assist::none;
  });
}

void Session::pass(const std::vector<std::string>& operands) {
  is_call_ = true;
  std::vector<std::vector<std::uint8_t>> values;
  for (const std::string& operand : operands) {
    arguments_.push_back({assembler::encode_constant(operand)});
    values.push_back(arguments_.back().given.bytes);
  }
  auto argument = arguments_.begin();
  for (const std::uint32_t address : core::pass_arguments(*supervisor_, values))
    argument++->address = address;
  if (const auto ibcom = address_of_symbol(program_, fortran::ibcom_name);
      ibcom && ibcom != program_.image.entry)
    fortran::start_runtime(machine_, *supervisor_, *ibcom);
}

std::uint32_t Session::parse_address(std::string_view text) const {
  return tools::parse_address(program_, text, machine_.registers().psw.address());
}

std::string Session::model_name() const {
  return model() != nullptr ? one_line(model()->name) : "none";
}

std::string Session::text_of(const core::Instruction& instruction) const {
  const std::string text = core::disassemble(instruction);
  return program_.source_map.line_at(instruction.address) == nullptr
             ? text
             : fmt::format("{:8} {}", program_.source_map.label_at(instruction.address), text);
}

}  // namespace s370::tools
