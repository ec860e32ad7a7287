// EXTRACT, for the task input/output table: the list of the step's DD names.
#include <string>
#include <vector>

#include <fmt/format.h>

#include "core/supervisor/services.hpp"

namespace s370::core {
namespace {

constexpr u8 tiot_field = 0x02;

/// The names of the job, the step and the procedure's step; an entry for each DD; a word of zeros.
std::vector<u8> input_output_table(const Task& task) {
  std::vector<u8> table = ebcdic_of(fmt::format("{:8}{:16}", "S370", "GO"));
  if (const DdStatements* statements = task.statements) {
    for (const std::string& name : statements->dd_names()) {
      // Byte 0 is the entry's length, and 4 the name. At 16 is an allocated device, without a UCB.
      std::vector<u8> entry = ebcdic_of(fmt::format("{:8.8}", name));
      entry.insert(entry.begin(), {20, 0, 1, 0});
      entry.insert(entry.end(), {0, 0, 0, 0, 0x80, 0, 0, 0});
      table.insert(table.end(), entry.begin(), entry.end());
    }
  }
  table.resize(table.size() + 4);
  return table;
}

}  // namespace

/// R1 addresses a list: the address for the answer, a TCB's address, and a bit for each field
/// wanted.
void extract_fields(Task& task) {
  const u32 list = task.gpr(1);
  if (task.fetch<u16>(list + 8) != tiot_field << 8)
    abend(0xF28, "SVC 40 (EXTRACT) is supplied only for FIELDS=TIOT");
  if (task.tiot == 0) {
    const std::vector<u8> table = input_output_table(task);
    task.reserve(task.tiot, table.size(), "the TIOT");
    task.machine.write(task.tiot, table);
  }
  task.store(task.fetch<u32>(list), bytes_of(task.tiot));
}

}  // namespace s370::core
